"""`outside_fill`: a trade done elsewhere. It gets an order of its own, filled at once, and counts as any other."""

from tradeguard.engine.core import ledger
from tradeguard.engine.core.orders import DAY, PLAIN, side_name
from tradeguard.engine.core.screening import read_qty, read_side, read_text
from tradeguard.engine.core.state import State, firm
from tradeguard.engine.protocol.commands import OutsideFill
from tradeguard.engine.protocol.events import Notice
from tradeguard.engine.protocol.numbers import format_price, parse_price
from tradeguard.engine.protocol.replies import OK, Reply


def outside_fill(state: State, command: OutsideFill) -> Reply:
    buy, qty, price = read_side(command.side), read_qty(command.qty), parse_price(command.price)
    read_text(command.source, "source")
    read_text(command.trade_id, "trade_id")
    trading_id, series = state.trading_id(command.user), state.listed(command.series)
    account, key = state.account_for(trading_id, command.account), (command.user, command.source, command.trade_id)
    if key in state.outside_fills:
        return OK
    state.outside_fills[key] = None
    id = f"outside\u00a0{state.monitor.last_trade + 1}"  # no program's id may have this space
    stake = trading_id.group.stake(series, buy)
    order = ledger.register(state, trading_id, id, series, stake, price, qty, DAY, PLAIN, account)
    trade = ledger.record(state, series, price, qty, order if buy else None, None if buy else order, "elsewhere")
    ledger.count_fill(state, order, qty)
    ledger.finish(state, order)
    what = f"{side_name(buy)} {qty:,} {series.name} at {format_price(price)}"
    notice: Notice = {
        "event": "outside_fill",
        "text": f"Trade {command.trade_id} from {command.source or 'elsewhere'}: {what}",
        **firm(trading_id.group),
        "user": trading_id.name,
        "series": series.name,
        "trade": trade.number,
        "price": format_price(price),
        "qty": qty,
    }
    if account is not None:
        notice["account"] = account.name
    state.emit(notice)
    return OK
