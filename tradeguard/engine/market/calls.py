"""Settlement prices and the two margin calls."""

from typing import Final

from tradeguard.engine.core.account_setup import settle
from tradeguard.engine.market import capital, margin
from tradeguard.engine.market.booking import is_night_trade
from tradeguard.engine.market.notation import sets_price
from tradeguard.engine.market.positions import Account, net
from tradeguard.engine.market.state import Listing, Market
from tradeguard.engine.market.stored import Call, CallLine
from tradeguard.engine.protocol import market_answers as answers
from tradeguard.engine.protocol.commands import Number
from tradeguard.engine.protocol.events import Particulars
from tradeguard.engine.protocol.market_commands import CallLines, Calls, MarginCall, Settled, Settlement
from tradeguard.engine.protocol.numbers import BadValue, format_price, parse_price
from tradeguard.engine.protocol.replies import Reply, refuse

KEPT_CALLS: Final = 40  # for each clearer; the audit trail has them all
CALLS_WITH_LINES: Final = 6  # of those; a call has a line for every account, and snapshots hold them
DUE: Final = {"day_end": "09:15", "market_open": "12:00"}


def _read_prices(market: Market, given: dict[str, Number]) -> dict[str, int]:
    prices = {market.listing(name).series.name: parse_price(value, f"prices.{name}") for name, value in given.items()}
    for name, price in prices.items():
        if price < 0 and not market.listings[name].legs:
            raise BadValue(f"`prices.{name}` can't be negative")
    return prices


def _first_trade(market: Market, listing: Listing) -> int | None:
    """The calculated opening price, if the auction traded."""
    for trade in map(market.state.trades.at, listing.trades):
        if sets_price(trade) and not is_night_trade(market, trade):
            return trade.price
    return None


def _own_price(market: Market, listing: Listing, opening: bool) -> int | None:
    return _first_trade(market, listing) if opening else listing.day_last


def _traded_or_theoretical(market: Market, listing: Listing, opening: bool) -> int | None:
    """A future that has not traded moves as far from its settlement price as the spot month has."""
    series, own = listing.series, _own_price(market, listing, opening)
    if own is not None or series.settlement is None:
        return own
    spot = market.spot(listing) if series.kind == "future" else listing
    moved = _own_price(market, spot, opening)
    if moved is None or spot.series.settlement is None:
        return series.settlement
    return max(series.settlement + moved - spot.series.settlement, series.tick)


def settlement(market: Market, command: Settlement) -> Reply:
    given = _read_prices(market, command.prices)
    outrights = [listing for listing in market.listings.values() if not listing.legs]
    found = [given.get(each.series.name, _traded_or_theoretical(market, each, False)) for each in outrights]
    changed = 0
    for listing, price in zip(outrights, found, strict=True):
        if price is not None and price != listing.series.settlement:
            listing.series.settlement = listing.settled = price
            settle(market.state, listing.series)
            changed += 1
    market.announce("settled", f"Settlement prices changed in {changed} series, {len(given)} of them by hand", {})
    return command.answer({"changed": changed})


def settled(market: Market, command: Settled) -> Reply:
    names = list(market.listings) if command.series is None else command.series
    prices = {}
    for name in names:
        listing = market.listings.get(name)
        if listing is not None and listing.settled is not None:
            prices[name] = format_price(listing.settled)
    return command.answer({"prices": prices})


def _price(market: Market, account: Account, given: dict[str, int], market_open: bool) -> int:
    listing = market.listings.get(account.series)
    price = given.get(account.series)
    if price is None and listing is not None:
        series = listing.series
        price = _traded_or_theoretical(market, listing, True) if market_open else series.settlement
        price = series.last_price if price is None else price
    if price is None and net(margin.called_position(account, market_open)):
        raise BadValue(f"`prices` must have {account.series}, which has no settlement price and has not traded")
    return price or 0


def margin_call(market: Market, command: MarginCall) -> Reply:
    market.require_clearer(command.clearer)
    given, market_open = _read_prices(market, command.prices), command.kind == "market_open"
    date = None if market.state.date is None else market.state.date.isoformat()
    earlier = [call for call in market.calls if call.clearer == command.clearer]
    for call in earlier if command.once else []:
        if call.kind == command.kind and call.date == date:
            return command.answer(_row(market, call))
    if capital.is_night(market):
        return refuse("session", "There are no margin calls during after_hours. Make it once that session is closed")
    covered = [each for each in market.accounts.get(command.clearer, []) if each.terms.after_hours or not market_open]
    lines = [margin.line_of(account, _price(market, account, given, market_open), market_open) for account in covered]
    collateral = sum([account.collateral for account in covered])
    variation, required = sum([line.variation for line in lines]), sum([line.margin for line in lines])
    collected = not market_open or variation + required - collateral >= margin.LEAST_MARKET_OPEN_CALL
    call = Call(
        command.clearer, command.kind, date, market.state.monitor.now, collateral, variation, required, collected
    )
    call.number = market.calls[-1].number + 1 if market.calls else 1
    call.lines = _kept_lines(lines)
    if collected:
        margin.collect(lines)
    if len(earlier) >= CALLS_WITH_LINES:
        earlier[-CALLS_WITH_LINES].lines = None
    if len(earlier) >= KEPT_CALLS:
        market.calls.remove(earlier[0])
    market.calls.append(call)
    _announce(market, call)
    return command.answer(_row(market, call))


def _by_series(line: CallLine) -> tuple[str, str]:
    return line.series, line.participant


def _kept_lines(lines: list[margin.Line]) -> list[CallLine]:
    kept = []
    for line in lines:
        account, long, short = line.account, line.position.long, line.position.short
        if long or short or line.variation or account.collateral:
            money = (line.variation, line.margin, account.collateral)
            kept.append(CallLine(account.participant, account.series, long, short, line.price, *money))
    return sorted(kept, key=_by_series)


def _amount(call: Call) -> int:
    return call.variation + call.margin - call.collateral


def _announce(market: Market, call: Call) -> None:
    amount = _amount(call)
    fields: Particulars = {"clearer": call.clearer, "kind": call.kind}
    text = f"{call.kind.replace('_', '-').capitalize()} margin call: "
    if not call.collected:
        text += f"{capital.in_words(amount)}, not collected"
    elif amount > 0:
        text += f"{capital.in_words(amount)} is due by {DUE[call.kind]}"
        fields["alert"] = "warning"
    else:
        text += f"{capital.in_words(-amount)} may be withdrawn"
    market.announce("margin_call", text, {**fields, "call": format_price(amount), "collected": call.collected})


def _row(market: Market, call: Call) -> answers.MarginCall:
    return {
        "collateral": format_price(call.collateral),
        "variation": format_price(call.variation),
        "margin": format_price(call.margin),
        "call": format_price(_amount(call)),
        "collected": call.collected,
        "clearer": call.clearer,
        "kind": call.kind,
        "date": call.date,
        "at": market.state.format_time(call.at),
        "due": DUE[call.kind],
        "number": None if call.lines is None else call.number,
    }


def calls(market: Market, command: Calls) -> Reply:
    if command.participant is not None:
        raise BadValue("Calls are made on a `clearer`, not on a `participant`")
    found = [call for call in reversed(market.calls) if command.clearer in (None, call.clearer)]
    page = found[command.offset : command.offset + command.limit]
    return command.answer({"calls": [_row(market, call) for call in page], "total": len(found)})


def call_lines(market: Market, command: CallLines) -> Reply:
    for call in market.calls:
        if call.number == command.number and call.lines is not None and command.clearer in (None, call.clearer):
            lines = [line for line in call.lines if command.participant in (None, line.participant)]
            page = lines[command.offset : command.offset + command.limit]
            return command.answer({"lines": [_line_row(line) for line in page], "total": len(lines)})
    return refuse(
        "unknown_call", f"There is no call {command.number}. Only the last {CALLS_WITH_LINES} keep their lines"
    )


def _line_row(line: CallLine) -> answers.CallLine:
    return {
        "participant": line.participant,
        "series": line.series,
        "long": line.long,
        "short": line.short,
        "price": format_price(line.price) if line.price or line.long != line.short else None,  # a flat one needs none
        "variation": format_price(line.variation),
        "margin": format_price(line.margin),
        "collateral": format_price(line.collateral),
        "call": format_price(line.variation + line.margin - line.collateral),
    }
