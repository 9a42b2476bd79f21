"""Managing positions: take-up, net-down, finalizing and the roll."""

from tradeguard.engine.core import finished, postings, tape
from tradeguard.engine.core.orders import side_name
from tradeguard.engine.core.screening import read_price
from tradeguard.engine.credit import account as credit
from tradeguard.engine.market import booking, calls, capital, error_trades, positions
from tradeguard.engine.market.notation import band_around, notation
from tradeguard.engine.market.positions import Account, Position
from tradeguard.engine.market.state import Listing, Market, read_terms
from tradeguard.engine.market.stored import OutsideTrade, Part
from tradeguard.engine.protocol import market_answers as answers
from tradeguard.engine.protocol.events import NoticeKind
from tradeguard.engine.protocol.market_commands import (
    Accounts,
    ClearingList,
    Finalize,
    GiveUps,
    NetDown,
    Positions,
    Settlement,
    TakeUp,
    TakeUps,
    UndoTakeUp,
)
from tradeguard.engine.protocol.numbers import BadValue, format_price
from tradeguard.engine.protocol.replies import OK, Refused, Reply, invalid, refuse
from tradeguard.engine.risk.group import Group


def _outright(market: Market, name: str) -> Listing:
    listing = market.listing(name)
    if listing.legs:
        raise BadValue(f"The `series` {name} is a combination, which is cleared as its legs")
    return listing


def _announce(market: Market, firm: Group, kind: NoticeKind, text: str, why: str = "") -> None:
    market.announce(kind, text, {"clearer": firm.clearer, "participant": firm.participant}, why)
    capital.review_soon(market)


def take_up(market: Market, command: TakeUp) -> Reply:
    firm, buy, close = market.firm(command.participant), command.side == "buy", command.position == "close"
    account = None if command.account is None else market.state.account_of(firm, command.account)
    if command.trade is not None:
        return _move_trade(market, firm, command.trade, command, account)
    listing = _outright(market, command.series)
    series = listing.series
    price = read_price(series, command.price)
    if market.finalized and not command.t1:
        return refuse("session", "The day is finalized. Only an after-hours trade, with `t1`, can still be taken up")
    if command.check_price:
        _require_near_the_market(market, listing, price)
    part = Part(buy, firm.participant, series.name, buy, price, command.qty)
    booking.book_part(market, part, firm.clearer, close, command.t1)
    market.last_take_up += 1
    taken = OutsideTrade(market.last_take_up, market.state.monitor.now, part, command.t1, False, command.account)
    market.take_ups.append(taken)
    if series.mark is None:
        postings.set_mark(market.state, series, price)
    _post(market, taken, 1)
    _announce(market, firm, "taken_up", f"Took up from outside: {_in_words(taken)}")
    return OK


def _signed(part: Part) -> int:
    return part.qty if part.buy else -part.qty


def _post(market: Market, taken: OutsideTrade, sign: int) -> None:
    if taken.account is not None:
        account, qty = market.state.account(taken.account), sign * _signed(taken.part)
        account.holding(market.state.series[taken.part.series]).add_trade(qty, qty * taken.part.price, taken.night)
        account.in_use = True


def in_accounts(market: Market) -> list[tuple[str, str, int, int]]:
    return [
        (each.account, each.part.series, _signed(each.part), each.part.price)
        for each in market.take_ups
        if each.account is not None and not each.undone
    ]


def _in_words(taken: OutsideTrade) -> str:
    part, night = taken.part, ", after hours" if taken.night else ""
    return f"{side_name(part.buy)} {part.qty} {part.series} at {format_price(part.price)}{night}"


def _require_near_the_market(market: Market, listing: Listing, price: int) -> None:
    """The trade may have been made at any time of the day, so every price of the day counts."""
    now = notation(market, listing, None)
    prices = [] if now is None else [now.price]
    if listing.series.settlement is not None:
        prices.append(listing.series.settlement)
    traded = error_trades.day_range(listing)
    if traded is not None:
        prices += [traded[0], traded[1]]
    name = listing.series.name
    if not prices:
        raise Refused(refuse("no_notation", f"{name} has no price to compare with. Operations can set its settlement"))
    low, high = max(band_around(listing, min(prices))[0], 0), band_around(listing, max(prices))[1]
    if not low <= price <= high:
        band = f"{format_price(low)} to {format_price(high)}"
        raise Refused(refuse("price_limit", f"{format_price(price)} is far from today's {name}. It may be from {band}"))


def undo_take_up(market: Market, command: UndoTakeUp) -> Reply:
    firm = market.firm(command.participant)
    found = [each for each in market.take_ups if each.number == command.number]
    if not found or found[0].part.participant != firm.participant:
        return refuse("unknown_trade", f"{firm.participant} has no take-up {command.number} today")
    taken = found[0]
    if taken.undone:
        return invalid(f"The take-up {taken.number} is already undone")
    if market.finalized and not taken.night:
        return refuse("session", "The day is finalized, so its trades can't change any more")
    market.listing(taken.part.series)  # a position in a removed series has been settled
    booking.unbook_part(market, taken.part, taken.night)
    _post(market, taken, -1)
    taken.undone = True
    _announce(market, firm, "take_up_undone", f"Undid the take-up from outside: {_in_words(taken)}", command.why)
    return OK


def _move_trade(market: Market, firm: Group, number: int, command: TakeUp, account: credit.Account | None) -> Reply:
    buy, trade = command.side == "buy", market.state.trade(number)
    order = None if trade is None else finished.order_of(market.state, trade, buy)
    if trade is None or order is None or order.terms.give_up != firm.participant:
        raise Refused(refuse("unknown_trade", f"No trade {number} was given up to {firm.participant} today"))
    error_trades.require_changeable(market, trade)
    booked = market.bookings[number]
    what = f"{command.side} {trade.qty} {trade.series.name} at {format_price(trade.price)}"
    if buy in booked.taken_up:
        return invalid(f"The `trade` {number} is already taken up")
    if (command.series, command.qty) != (trade.series.name, trade.qty) or (
        read_price(trade.series, command.price) != trade.price
    ):
        return invalid(f"The `trade` {number} is: {what}")
    booking.list_give_ups(market, trade, False)
    booked.taken_up.append(buy)
    booking.list_give_ups(market, trade, True)
    for part in booked.parts:
        if part.side == buy:
            booking.unbook_part(market, part, booked.night)
            part.participant = firm.participant
            booking.book_part(market, part, firm.clearer, command.position == "close", booked.night)
    postings.take_up(market.state, trade, buy, account, booked.night)
    postings.price_legs(market.state, trade, booked.leg_prices)
    broker = order.trading_id.group
    _announce(market, broker, "given_up", f"Gave up trade {number} to {firm.participant}: {what}")
    _announce(market, firm, "taken_up", f"Took up trade {number} from {broker.participant}: {what}")
    return OK


def net_down(market: Market, command: NetDown) -> Reply:
    firm, qty = market.firm(command.participant), command.qty
    account = _account(market, command.participant, command.series)
    in_next = min(account.next.long, account.next.short)
    most = in_next if market.finalized else min(in_next, account.current.long, account.current.short)
    if most < qty <= in_next:
        return refuse("session", f"Until `finalize`, the next day can't be netted on its own; `qty` may be {most}")
    if qty > most:
        return invalid(f"`qty` may be at most {most}, the smaller of the long and the short position")
    positions.net_down(account.next, qty)
    if not market.finalized:
        positions.net_down(account.current, qty)
    _announce(market, firm, "netted_down", f"Netted down {qty} {command.series}")
    return OK


def finalize(market: Market, command: Finalize) -> Reply:
    if command.prices is not None:
        calls.settlement(market, Settlement(prices=command.prices))
    if not market.finalized:
        market.finalized = True
        market.announce("finalized", "The current day's positions are finalized", {}, command.why)
    return OK


def close_day(market: Market) -> None:
    for account in market.all_accounts():
        positions.roll(account)
    market.bookings.clear()
    market.give_ups = tape.Runs()
    market.take_ups = []
    market.finalized = False


def open_day(market: Market) -> None:
    """Drops empty accounts. The others follow their participant to its clearer of the new day."""
    accounts, market.accounts, market.accounts_of = market.all_accounts(), {}, {}
    for listing in filter(None, [market.listings.get(account.series) for account in accounts]):
        listing.accounts.clear()
    market.unlisted.clear()
    for account in accounts:
        base, listed = market.state.bases.get(account.participant), market.listings.get(account.series)
        account.clearer = account.clearer if base is None else base.clearer
        account.terms = account.terms if listed is None else read_terms(listed.series)
        if not positions.is_empty(account):
            market.add_account(account)


# Queries


def _account(market: Market, participant: str, series: str) -> Account:
    listing = _outright(market, series)
    return listing.accounts.get(participant) or Account(participant, "", series, read_terms(listing.series))


def _sides(position: Position) -> answers.Sides:
    return {"long": position.long, "short": position.short}


def _three(account: Account) -> answers.Positions:
    return {"overnight": _sides(account.overnight), "current": _sides(account.current), "next": _sides(account.next)}


def position_of(market: Market, command: Positions) -> Reply:
    market.firm(command.participant)
    return command.answer(_three(_account(market, command.participant, command.series)))


def covers(command: ClearingList, clearer: str, participant: str) -> bool:
    if command.participants is not None and participant not in command.participants:
        return False
    return command.clearer in (None, clearer) and command.participant in (None, participant)


def _by_name(account: Account) -> tuple[str, str]:
    return account.participant, account.series


def _is_shown(account: Account, unsettled: bool) -> bool:
    if unsettled and (account.cost or account.night_cost or account.collateral):
        return True
    held = [account.current, account.next] if unsettled else [account.overnight, account.current, account.next]
    return any(each.long or each.short for each in held)


def accounts(market: Market, command: Accounts) -> Reply:
    if command.participant is not None:
        firms = market.accounts_of.get(command.participant, [])
    else:
        firms = market.all_accounts() if command.clearer is None else market.accounts.get(command.clearer, [])
    held = [
        account
        for account in firms
        if covers(command, account.clearer, account.participant) and _is_shown(account, command.unsettled)
    ]
    rows: list[answers.AccountRow] = [
        {
            "clearer": account.clearer,
            "participant": account.participant,
            "series": account.series,
            "clearing_house": account.terms.clearing_house,
            **_three(account),
            "margin": format_price((account.current.long + account.current.short) * account.terms.margin),
        }
        for account in sorted(held, key=_by_name)[command.offset : command.offset + command.limit]
    ]
    return command.answer({"positions": rows, "total": len(held), "finalized": market.finalized})


def _is_yours(market: Market, command: GiveUps, taker: str) -> bool:
    base = market.state.bases.get(taker)
    return base is not None and covers(command, base.clearer, taker)


def _give_up_row(market: Market, command: GiveUps, place: int) -> answers.GiveUp:
    trade, order, buy = finished.side_at(market.state, place)
    booked, taker = market.bookings[trade.number], order.terms.give_up or ""
    return {
        "trade": trade.number,
        "broker": order.trading_id.group.participant,
        "participant": taker,
        "yours": _is_yours(market, command, taker),
        "series": trade.series.name,
        "side": side_name(buy),
        "price": format_price(trade.price),
        "qty": trade.qty,
        "t1": booked.night,
        "taken": buy in booked.taken_up,
    }


def give_ups(market: Market, command: GiveUps) -> Reply:
    """Those that wait come first."""
    waiting: list[tape.Run] = []
    taken: list[tape.Run] = []
    for (broker, taker, is_taken), run in market.give_ups.by_key.items():
        if _is_yours(market, command, taker) or covers(command, broker.clearer, broker.participant):
            (taken if is_taken else waiting).append(run)
    places = tape.page(waiting, command.offset, command.limit)
    places += tape.page(taken, max(command.offset - tape.total(waiting), 0), command.limit - len(places))
    rows = [_give_up_row(market, command, place) for place in places]
    return command.answer({"give_ups": rows, "total": tape.total(waiting + taken)})


def take_ups(market: Market, command: TakeUps) -> Reply:
    found = [
        each
        for each in reversed(market.take_ups)
        if covers(command, booking.account_of_part(market, each.part).clearer, each.part.participant)
    ]
    rows: list[answers.TakeUp] = [
        {
            "number": each.number,
            "at": market.state.format_time(each.at),
            "participant": each.part.participant,
            "series": each.part.series,
            "side": side_name(each.part.buy),
            "price": format_price(each.part.price),
            "qty": each.part.qty,
            "t1": each.night,
            "undone": each.undone,
        }
        for each in found[command.offset : command.offset + command.limit]
    ]
    return command.answer({"take_ups": rows, "total": len(found)})
