"""Flatten: a manager's closing orders. They take the path of any order, and their only rule is that they close."""

from heapq import nsmallest
from typing import Final

from tradeguard.engine.core import marks, trading
from tradeguard.engine.core.orders import Series, TradingId, side_name
from tradeguard.engine.core.screening import read_price, read_side
from tradeguard.engine.core.state import State
from tradeguard.engine.credit.account import Account
from tradeguard.engine.credit.holding import Holding
from tradeguard.engine.protocol.answers import ClosingRow, SentClosing
from tradeguard.engine.protocol.commands import Bands, Closeout, Closing, Flatten, Order
from tradeguard.engine.protocol.numbers import BadValue, format_price
from tradeguard.engine.protocol.replies import Placed, Refusal, Refused, Reply, invalid, refuse

PAGE: Final = 250  # positions in one answer
MOST_SLICES: Final = 10  # orders for one position, where the exchange's size limit splits it
WHOLE: Final = 10_000  # basis points


def _worst_price(series: Series, buy: bool, bands: Bands) -> int | None:
    """The edge of the band, on a tick. It reaches at least one tick, or a cheap option could never be closed."""
    mark, tick = series.mark, series.tick
    if mark is None:
        return None
    points = bands.futures if series.kind == "future" else bands.options
    width = max(abs(mark) * points // WHOLE, tick if points else 0)
    return max((mark + width) // tick if buy else -((width - mark) // tick), 1) * tick


def closeout(state: State, command: Closeout) -> Reply:
    top = state.account(command.account)
    holders = {account.name: account for account in top.subtree() if account.holdings}
    rows: list[ClosingRow] = []
    after = command.after or ("", "")
    for name in sorted(name for name in holders if name >= after[0]):
        holdings = holders[name].holdings
        held = [series for series, holding in holdings.items() if holding.qty and (name, series) > after]
        rows += [_row(state, holdings[series], command.bands) for series in nsmallest(PAGE - len(rows), held)]
        if len(rows) == PAGE:
            break
    unstopped = {group.participant for group in state.groups.values() if not group.stop_id}
    count = 0 if any(each.stop_id for each in top.lineage()) else _still_trading(top, unstopped)
    return command.answer({"rows": rows, "more": len(rows) == PAGE, "trading": count})


def _still_trading(account: Account, participants: set[str]) -> int:
    if account.stop_id:
        return 0
    if account.participant is not None:
        return int(account.participant in participants)
    return sum([_still_trading(child, participants) for child in account.children.values()])


def _row(state: State, holding: Holding, bands: Bands) -> ClosingRow:
    series, buy = state.series[holding.series.name], holding.qty < 0
    price = _worst_price(series, buy, bands)
    return {
        "account": holding.account.name,
        "participant": holding.account.participant or "",
        "series": series.name,
        "position": holding.qty,
        "working": holding.buying if buy else holding.selling,
        "mark": None if series.mark is None else format_price(series.mark),
        "marked_at": marks.marked_at(state, series),
        "stale": series.stale,
        "side": side_name(buy),
        "qty": max(holding.closable(buy), 0),
        "price": None if price is None else format_price(price),
        "obstacle": f"{series.name} is suspended" if series.suspended else None,
    }


def flatten(state: State, command: Flatten) -> Reply:
    """Each order stands alone, so that one which can't be sent holds up no other."""
    top = state.account(command.account)
    return command.answer({"results": [_close(state, top, closing, command) for closing in command.orders]})


def _close(state: State, top: Account, closing: Closing, command: Flatten) -> SentClosing:
    sent: SentClosing = {
        "account": closing.account,
        "series": closing.series,
        "side": closing.side,
        "ids": [],
        "qty": 0,
        "price": None,
        "filled": 0,
        "reason": None,
        "text": None,
    }
    account = state.accounts.by_name.get(closing.account)
    if account is None or account.participant is None or not account.is_within(top):
        sent["reason"], sent["text"] = "unknown_account", f"{closing.account} is no account of {top.name} that trades"
        return sent
    try:
        _send(state, account, closing, command, sent)
    except (BadValue, Refused) as error:
        refusal = error.refusal if isinstance(error, Refused) else invalid(str(error))
        sent["reason"], sent["text"] = refusal.reason, refusal.text
    _announce(state, account, closing, sent)
    return sent


def _send(state: State, account: Account, closing: Closing, command: Flatten, sent: SentClosing) -> None:
    """Fills in `sent` as it goes, and raises why it stopped short."""
    trading_id, series, buy = state.trading_ids.get(closing.user), state.listed(closing.series), read_side(closing.side)
    if trading_id is None or trading_id.group.participant != account.participant:
        raise Refused(refuse("unknown_user", f"{account.participant} has no trading ID {closing.user}"))
    price, worst = read_price(series, closing.price), _worst_price(series, buy, command.bands)
    if worst is not None:  # the mark may have moved since the preview
        price = min(price, worst) if buy else max(price, worst)
    sent["price"] = format_price(price)
    holding = account.holdings.get(series.name)
    room = 0 if holding is None else max(holding.closable(buy), 0)
    working = 0 if holding is None else holding.buying if buy else holding.selling
    wanted = min(closing.qty, room)
    while sent["qty"] < wanted:
        if len(sent["ids"]) == MOST_SLICES:
            text = f"The exchange takes orders of at most {series.central_max_size:,}, and {MOST_SLICES} were sent"
            raise Refused(refuse("central_size", text))
        order = Order(
            user=trading_id.name,
            id=_unused_id(trading_id),
            series=series.name,
            side=closing.side,
            qty=max(min(wanted - sent["qty"], series.central_max_size), 1),
            price=format_price(price),
            tif="day" if command.rest else "fak",
            info="Flatten",
            position="close",
            account=account.name,
        )
        sent["filled"] += _past_the_rules(state, order).filled
        sent["ids"].append(order.id)
        sent["qty"] += order.qty
    if room < closing.qty:
        text = f"Only {room:,} were left to close" if room else "Nothing was left to close"
        raise Refused(refuse("liquidate_only", text + (f", beyond {working:,} in open orders" if working else "")))


def _past_the_rules(state: State, order: Order) -> Placed:
    """Suspensions, the exchange's size limit and the market's sessions still hold."""
    before, state.acknowledged = state.acknowledged, True
    try:
        reply = trading.order(state, order)
    finally:
        state.acknowledged = before
    if isinstance(reply, Refusal):
        raise Refused(reply)
    assert isinstance(reply, Placed)
    return reply


def _unused_id(trading_id: TradingId) -> str:
    number = trading_id.order_count() + 1
    while trading_id.has_used(f"flatten-{number}"):
        number += 1
    return f"flatten-{number}"


def _announce(state: State, account: Account, closing: Closing, sent: SentClosing) -> None:
    text = f"Sent {sent['qty']:,} of {closing.qty:,} under {closing.user}"
    if sent["qty"]:
        text += f", at {sent['price']} or better, and {sent['filled']:,} filled at once"
    state.emit(
        {
            "event": "flatten",
            "alert": "info",
            "account": account.name,
            "clearer": account.clearer,
            "participant": account.participant or "",
            "id": sent["ids"][0] if sent["ids"] else "",
            "series": closing.series,
            "side": closing.side,
            "text": f"{text}. {sent['text']}" if sent["text"] else text,
        }
    )
