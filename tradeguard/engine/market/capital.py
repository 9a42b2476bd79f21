"""The capital-based position limit, which stands in for margin calls after hours."""

from typing import Final

from tradeguard.engine.core import cancels, ledger, trading
from tradeguard.engine.core.enforcement import enforce_limits
from tradeguard.engine.core.orders import FAK, TradingId
from tradeguard.engine.core.records import Terms
from tradeguard.engine.market import margin
from tradeguard.engine.market.admission import night_limits
from tradeguard.engine.market.margin import Capital
from tradeguard.engine.market.notation import band_around, notation
from tradeguard.engine.market.positions import Account, net
from tradeguard.engine.market.state import AFTER_HOURS, Listing, Market, price_or_none
from tradeguard.engine.protocol.events import AlertLevel, NoticeKind
from tradeguard.engine.protocol.market_answers import CapitalRow
from tradeguard.engine.protocol.market_commands import CapitalLimit, CapitalView, CloseOut, Deposit, DisconnectClearer
from tradeguard.engine.protocol.numbers import PRICE_SCALE, format_price, parse_cents
from tradeguard.engine.protocol.replies import OK, Reply, invalid

REVIEW_DELAY_US: Final = 1_000_000
WAKE: Final = ""  # the name that the state machine's clock keeps for the market
_CENT: Final = PRICE_SCALE // 100


def in_words(amount: int) -> str:
    dollars, cents = divmod(abs(amount) // _CENT, 100)
    return f"{'-' if amount < 0 else ''}HK${dollars:,}" + (f".{cents:02}" if cents else "")


def is_night(market: Market) -> bool:
    return any(underlying.phase == AFTER_HOURS for underlying in market.listed_underlyings())


def review_soon(market: Market) -> None:
    """A review values every position, so a burst of trades gets one."""
    if market.capital and not market.review_at and is_night(market):
        market.review_at = market.state.monitor.now + REVIEW_DELAY_US
        market.state.monitor.schedule(market.review_at, WAKE)


def wake(market: Market) -> None:
    market.review_at = 0
    if is_night(market):
        review_all(market)


def _net_margin(market: Market, clearer: str) -> tuple[int, int]:
    accounts, prices = market.accounts.get(clearer, []), {}
    for account in accounts:
        series = market.state.series.get(account.series)
        price = None if series is None else series.settlement if series.last_price is None else series.last_price
        if price is not None:
            prices[account.series] = price
    return margin.net_margin(accounts, prices)


def review_all(market: Market, ending: bool = False) -> None:
    for clearer in sorted(market.capital):
        _review(market, clearer, ending)


def _review(market: Market, clearer: str, ending: bool = False) -> None:
    capital = market.capital[clearer]
    required, loss = _net_margin(market, clearer)
    changed = margin.review(capital, required, loss)
    excess = in_words(required + loss - (capital.limit or 0))
    needed = in_words(margin.deposit_needed(capital, required + loss))
    over = f"{clearer} is {excess} over its capital-based position limit"
    alert: AlertLevel
    alert, text = "info", f"{clearer} is back within its capital-based position limit"
    if capital.state == "covered":
        text = f"{over}, which its advance deposit covers"
    elif capital.state != "within" and ending:
        alert, text, changed = "breach", f"{over}, and did not comply by the end of the session", True
    elif capital.state == "over":
        alert, text = "warning", f"{over}. It must comply by the end of this session, or have {needed} on deposit"
    elif capital.state == "adding":
        alert, text = "breach", f"{over}, and keeps adding risk. Operations can disconnect it"
    if changed:
        market.announce("capital_state", text, {"clearer": clearer, "state": capital.state, "alert": alert})
    if ending:
        capital.state, capital.told_at_margin = "within", 0


def _change(market: Market, clearer: str, kind: NoticeKind, text: str, why: str) -> Reply:
    market.announce(kind, text, {"clearer": clearer}, why)
    if is_night(market):
        _review(market, clearer)
    return OK


def set_limit(market: Market, command: CapitalLimit) -> Reply:
    market.require_clearer(command.clearer)
    limit = None if command.limit is None else parse_cents(command.limit, "limit") * _CENT
    market.capital.setdefault(command.clearer, Capital()).limit = limit
    text = f"Capital-based position limit: {'none' if limit is None else in_words(limit)}"
    return _change(market, command.clearer, "capital_limit", text, command.why)


def deposit(market: Market, command: Deposit) -> Reply:
    market.require_clearer(command.clearer)
    amount = parse_cents(command.amount, "amount") * _CENT
    market.capital.setdefault(command.clearer, Capital()).deposit = amount
    return _change(market, command.clearer, "deposit", f"Advance deposit held: {in_words(amount)}", command.why)


def disconnect(market: Market, command: DisconnectClearer) -> Reply:
    """Unlike a stop, the clearer's own managers can't lift it, and it holds with the risk functions off."""
    state, clearer = market.state, command.clearer
    market.require_clearer(clearer)
    cancelled = remaining = 0
    if command.disconnected:
        state.barred.add(clearer)
        members = [each for each in state.trading_ids.values() if each.group.clearer == clearer]
        orders = [order for trading_id in members for order in trading_id.live()]
        cancelled, remaining = cancels.cancel_all(state, orders, "disconnected")
        text = f"Operations disconnected {clearer}: {cancelled} cancelled, {remaining} remaining"
        market.announce("clearer_disconnected", text, {"clearer": clearer, "alert": "breach"}, command.why)
    else:
        state.barred.discard(clearer)
        text = f"Operations connected {clearer} again"
        market.announce("clearer_connected", text, {"clearer": clearer, "alert": "info"}, command.why)
    return command.answer({"cancelled": cancelled, "remaining": remaining})


def close_out(market: Market, command: CloseOut) -> Reply:
    """The orders count toward their group like any other, but no block or limit refuses them."""
    state, clearer = market.state, command.clearer
    market.require_clearer(clearer)
    if clearer not in state.barred:
        return invalid(f"Disconnect the `clearer` {clearer} first, so that it can't open new positions")
    trading_ids: dict[str, TradingId] = {}
    for trading_id in state.trading_ids.values():
        if trading_id.group.base or trading_id.group.participant not in trading_ids:
            trading_ids[trading_id.group.participant] = trading_id
    closed = remaining = 0
    for account in list(market.accounts.get(clearer, [])):
        listing, qty = market.listings.get(account.series), abs(net(account.next))
        if qty and listing is not None and listing.is_trading() and account.participant in trading_ids:
            closed += _close(market, listing, account, trading_ids[account.participant])
        remaining += abs(net(account.next))
    text = f"Operations closed {closed} of {clearer}'s contracts out; {remaining} remain"
    market.announce("closed_out", text, {"clearer": clearer, "alert": "breach"}, command.why)
    return command.answer({"closed": closed, "remaining": remaining})


def _close(market: Market, listing: Listing, account: Account, trading_id: TradingId) -> int:
    """No further from the market than the error band and the price limit allow."""
    state, series, buy = market.state, listing.series, net(account.next) < 0
    found = notation(market, listing, None)
    if found is None or state.external:
        return 0
    low, high = band_around(listing, found.price)
    limits = night_limits(market, listing) or (low, high)
    price = min(high, limits[1]) if buy else max(low, limits[0], series.tick)
    market.close_outs += 1
    while trading_id.has_used(f"close-out-{market.close_outs}"):
        market.close_outs += 1
    id, stake, terms = f"close-out-{market.close_outs}", trading_id.group.stake(series, buy), Terms(position="close")
    order = ledger.register(state, trading_id, id, series, stake, price, abs(net(account.next)), FAK, terms)
    trading.launch(state, order)
    enforce_limits(state)
    return order.filled


def _row(market: Market, clearer: str) -> CapitalRow:
    stored = market.capital.get(clearer) or Capital()
    capital = Capital(stored.limit, stored.deposit, stored.state, stored.told_at_margin)
    required, loss = _net_margin(market, clearer)
    margin.review(capital, required, loss)  # of a copy: the alert follows within a second
    return {
        "clearer": clearer,
        "limit": price_or_none(capital.limit),
        "margin": format_price(required),
        "loss": format_price(loss),
        "net_margin": format_price(required + loss),
        "excess": format_price(0 if capital.limit is None else max(required + loss - capital.limit, 0)),
        "deposit": format_price(capital.deposit),
        "deposit_needed": format_price(margin.deposit_needed(capital, required + loss)),
        "state": capital.state,
        "disconnected": clearer in market.state.barred,
    }


def view(market: Market, command: CapitalView) -> Reply:
    names = [clearer for clearer in market.clearers() if command.clearer in (None, clearer)]
    return command.answer({"clearers": [_row(market, clearer) for clearer in names], "after_hours": is_night(market)})
