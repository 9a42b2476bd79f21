"""The rehearsal's day. Each scene acts, and returns a notice that says what really came of it."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

from tradeguard.demo.rehearsal.driver import ALGO, MAKER, OTHER, SMALL, UNIT, Driver
from tradeguard.engine.protocol.control import Message
from tradeguard.limits import roll

ALGO_GROUP = "HKCZZA_HKZZA_ALGO"
CLEARER, OVERTRADER = "HKCZZA", "HKCABC"

Play = Callable[[Driver], str]


@dataclass(frozen=True)
class Scene:
    day: str
    time: str
    play: Play


SCENES: list[Scene] = []


def at(time: str, day: str = "today") -> Callable[[Play], Play]:
    def add(play: Play) -> Play:
        SCENES.append(Scene(day, time, play))
        return play

    return add


def told(reply: Message, words: str) -> str:
    return words.format_map(reply) if reply["ok"] else f"it was refused: {reply['text']}"


def hkd(amount: str) -> str:
    return f"HK${abs(Decimal(amount)):,.0f}"


@at("08:30")
def before_the_open(driver: Driver) -> str:
    return "The rehearsal begins. The clock runs fast and skips quiet hours. Trade, set limits or press any button."


@at("08:46")
def pre_open(driver: Driver) -> str:
    level = driver.level()
    driver.order(UNIT, "buy", 10, None)
    for user, side, qty, away in ((UNIT, "buy", 5, 20), (ALGO, "buy", 5, -40), (OTHER, "sell", 8, -10)):
        driver.order(user, side, qty, level + away)
    driver.order(OTHER, "sell", 6, level + 10)
    driver.order(MAKER, "sell", 10, level + 30)
    return (
        f"Pre-open: orders gather and nothing trades. The indicative opening price is {driver.row()['opening_price']}."
    )


@at("09:11:30")
def pre_allocation(driver: Driver) -> str:
    receipt = told(driver.send("kill", ptlg=ALGO_GROUP), "{cancelled} cancelled, {remaining} remaining until the open")
    return f"Pre-allocation forbids cancelling. HKZZA presses Kill Switch for its ALGO group: {receipt}."


@at("09:13:30")
def auction(driver: Driver) -> str:
    row = driver.row()
    return f"The auction trades {row['opening_qty']} {driver.spot} at {row['opening_price']}."


@at("09:16")
def market_opens(driver: Driver) -> str:
    driver.send("unstop", ptlg=ALGO_GROUP)
    driver.quote_every_outright()
    return "The market is open. The killed order was cancelled first, and the market maker quotes futures and options."


@at("10:00")
def baits(driver: Driver) -> str:
    far_bid = driver.level(driver.far)
    driver.quote(driver.far, far_bid, 15)
    driver.order(UNIT, "buy", 4, far_bid - int(driver.row()["bid"] or driver.level()), driver.spread)
    taken = told(driver.order(OTHER, "sell", 2, far_bid, driver.far, tif="fak"), "{filled} trade, both legs at once")
    return f"A calendar spread bid makes a bait order in {driver.far}. HKABC sells into it: {taken}."


@at("10:30")
def tailor_made(driver: Driver) -> str:
    legs = [{"series": series, "ratio": ratio} for series, ratio in zip(driver.calls, (1, -2, 1), strict=True)]
    price = int(driver.ask("strategy", legs=legs)["reference_price"])
    first = driver.send("tmc", user=UNIT, id=driver.new_id(), legs=legs, side="buy", price=price, qty=10)
    turned = [leg | {"ratio": ratio} for leg, ratio in zip(legs, (-1, 2, -1), strict=True)]
    second = driver.send("tmc", user=OTHER, id=driver.new_id(), legs=turned, side="buy", price=-price, qty=4)
    return (
        f"HKZZA builds a strategy: {told(first, 'a {strategy}, listed as {series}')}. "
        f"HKABC enters its legs reversed: {told(second, 'that is an order to {side} at {price}, and {filled} trade')}."
    )


@at("11:00")
def error_trade(driver: Driver) -> str:
    distant = [row for row in driver.ask("market", underlying="HHI")["series"] if row["kind"] == "future"][-1]
    series, wrong = distant["series"], int(distant["settlement"]) * 9 // 10
    driver.order(OTHER, "buy", 2, wrong, series)
    slip = driver.order(SMALL, "sell", 2, wrong, series, tif="fak")
    if not slip.get("trades"):
        return f"HKQRS mistypes a price in {series}: {told(slip, 'nothing trades')}."
    why = "Mistyped price"
    cancelled = told(driver.send("cancel_trade", trade=slip["trades"][0]["trade"], why=why), "it is cancelled")
    return f"HKQRS sells {series} at {wrong}, 10% too low. Operations find it outside the error band: {cancelled}."


@at("11:30")
def give_up(driver: Driver) -> str:
    driver.quote(driver.spot, driver.level(), 2)
    bought = driver.order(OTHER, "buy", 3, driver.level() + 20, tif="fak", give_up="HKZZA")
    return f"HKABC buys for a client of HKZZA: {told(bought, '{filled} given up')}. Take them up on the Clearing page."


@at("12:05")
def lunch(driver: Driver) -> str:
    return "Lunch. The market is closed, and orders stay in the books for the afternoon's auction."


@at("14:30")
def runaway(driver: Driver) -> str:
    reply: Message = {"ok": True}
    for step in range(30):
        if not (reply := driver.order(ALGO, "buy", 50, driver.level() - 100 - step))["ok"]:
            break
    return f"A program of HKZZA's runs away. It sends order {step + 1}, and {told(reply, 'no limit has stopped it')}."


@at("14:35")
def kill_switch(driver: Driver) -> str:
    receipt = told(driver.send("kill", ptlg=ALGO_GROUP), "{cancelled} orders cancelled, {remaining} remaining")
    return f"Kill Switch: {receipt}. The group stays stopped and blocked until its manager lifts both."


@at("16:20")
def orders_for_the_night(driver: Driver) -> str:
    level = driver.level()
    driver.order(UNIT, "buy", 1, level - 400, id="day")
    driver.order(UNIT, "buy", 2, level - 410, id="good-till", tif="gtc")
    driver.order(UNIT, "buy", 3, level - 420, id="day-t1", t1=True)
    return "HKZZA leaves three orders: a day order, a good-till order, and a day order marked T+1."


@at("16:31")
def day_ends(driver: Driver) -> str:
    return "The day session has ended, and the tailor-made combinations have gone with it."


@at("17:16")
def after_hours(driver: Driver) -> str:
    day, good_till, t1 = (driver.ask("status", user=UNIT, id=id).get("state") for id in ("day", "good-till", "day-t1"))
    return f"After hours. The day order is {day}, the good-till order is {good_till}, and the T+1 order is {t1}."


@at("18:00")
def price_limit(driver: Driver) -> str:
    reply = driver.order(UNIT, "buy", 1, driver.level() * 106 // 100, tif="fak")
    return f"HKZZA bids 6% above the day's last trade, and {told(reply, 'it passed')}."


@at("18:46")
def finalized(driver: Driver) -> str:
    return "The day's clearing is finalized. Current positions are frozen, and trades change only the next day's."


def _buys(driver: Driver, qty: int) -> Message:
    price = driver.level()
    driver.order(MAKER, "sell", qty, price, t1=True)
    driver.order(OTHER, "buy", qty, price, tif="fak")
    return dict(driver.ask("capital", clearer=OVERTRADER)["clearers"][0])


@at("21:00")
def over_the_limit(driver: Driver) -> str:
    driver.send("capital_limit", clearer=CLEARER, limit=500_000_000, why="From its liquid capital")
    driver.send("capital_limit", clearer=OVERTRADER, limit=8_000_000, why="From its liquid capital")
    capital = _buys(driver, 150)
    return f"{OVERTRADER} buys heavily, and is {hkd(capital['excess'])} over its capital-based position limit."


@at("22:00")
def adding_risk(driver: Driver) -> str:
    driver.send("deposit", clearer=OVERTRADER, amount=1_000_000, why="Advance deposit received")
    needed = hkd(_buys(driver, 40)["deposit_needed"])
    return f"Told to comply, it deposits HK$1,000,000 and buys more. It now needs {needed}. Operations are alerted."


@at("23:00")
def close_out(driver: Driver) -> str:
    driver.order(SMALL, "buy", 60, driver.level() - 25, t1=True)
    driver.order(MAKER, "buy", 200, driver.level() - 30, t1=True, position="close")
    why = "Still adding risk above its limit"
    driver.send("disconnect_clearer", clearer=OVERTRADER, why=why)
    closed = told(driver.send("close_out", clearer=OVERTRADER, why=why), "{closed} contracts closed, {remaining} left")
    return f"Operations disconnect {OVERTRADER} and close it out: {closed}."


def _latest_call(driver: Driver) -> str:
    call = driver.ask("calls", clearer=CLEARER, limit=1)["calls"][0]
    if not call["collected"]:
        return f"{CLEARER}'s comes to {hkd(call['call'])}, and is not collected"
    if Decimal(call["call"]) < 0:
        return f"{CLEARER} may withdraw {hkd(call['call'])}"
    return f"{CLEARER} owes {hkd(call['call'])} by {call['due']}"


@at("03:46", "night")
def day_end_call(driver: Driver) -> str:
    return f"The night session closed at 03:00. The day-end margin calls are out: {_latest_call(driver)}."


@at("07:30", "tomorrow")
def day_roll(driver: Driver) -> str:
    roll.roll_to(driver.next_day, driver.actor)
    driver.send("disconnect_clearer", clearer=OVERTRADER, disconnected=False, why="Back within its limit")
    state = driver.ask("status", user=UNIT, id="good-till").get("state", "gone")
    return f"The day rolls. Counters start from zero, night trades become current, and the good-till order is {state}."


@at("08:50", "tomorrow")
def bad_news(driver: Driver) -> str:
    lower = int(driver.row()["settlement"]) - 350
    driver.order(MAKER, "buy", 20, lower)
    driver.order(OTHER, "sell", 20, lower)
    return f"Bad news overnight: the indicative opening price is {driver.row()['opening_price']}."


@at("09:31", "tomorrow")
def market_open_call(driver: Driver) -> str:
    return f"The market-open calls are made at the opening price: {_latest_call(driver)}."


@at("09:45", "tomorrow")
def the_end(driver: Driver) -> str:
    driver.quote_every_outright()
    return "The rehearsal is over, and the clock has stopped. The market stays open, and both days are in the reports."
