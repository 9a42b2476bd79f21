"""The state machine: commands in, replies and events out, with no I/O and no clock of its own."""

import hashlib
import hmac
from collections.abc import Callable
from typing import Any, Final, final

from tradeguard.engine.core import (
    account_views,
    block_trades,
    buttons,
    cancels,
    check,
    explain,
    external,
    finished,
    flatten,
    loads,
    marks,
    preview,
    queries,
    quotes,
    setup,
    snapshot,
    trading,
    views,
)
from tradeguard.engine.core.enforcement import enforce_limits
from tradeguard.engine.core.inventory import inventory
from tradeguard.engine.core.orders import DONE, Order
from tradeguard.engine.core.outside_fills import outside_fill
from tradeguard.engine.core.outside_orders import outside_order
from tradeguard.engine.core.recovering import recovering
from tradeguard.engine.core.state import State
from tradeguard.engine.market.handlers import MarketHooks
from tradeguard.engine.protocol import codec, commands
from tradeguard.engine.protocol.answers import GroupView
from tradeguard.engine.protocol.commands import Command
from tradeguard.engine.protocol.events import Event
from tradeguard.engine.protocol.numbers import BadValue, parse_time
from tradeguard.engine.protocol.replies import OK, Refused, Reply, invalid
from tradeguard.engine.risk.gauge import FAR, Gauge


def _tick(state: State, command: commands.Tick) -> Reply:
    loads.work(state)
    return OK


def _batch(state: State, command: commands.Batch) -> Reply:
    return setup.batch(state, command) if command.load is None else loads.take_part(state, command, command.load)


def _set_clock(state: State, command: commands.SetClock) -> Reply:
    state.clock_offset = parse_time(command.to, "to") - state.monitor.now
    return OK


# Any other command is the market's.
HANDLERS: Final[dict[object, Callable[[State, Any], Reply]]] = {
    commands.Order: trading.order,
    commands.Amend: trading.amend,
    commands.Cancel: cancels.cancel,
    commands.Quote: quotes.quote,
    commands.MassQuote: quotes.mass_quote,
    commands.BlockTrade: block_trades.block_trade,
    commands.Fill: external.fill,
    commands.Amended: external.amended,
    commands.Restated: external.restated,
    commands.Done: external.done,
    commands.Bust: external.bust,
    commands.Correct: external.correct,
    commands.OutsideFill: outside_fill,
    commands.OutsideOrder: outside_order,
    commands.Recovering: recovering,
    commands.Stop: buttons.press,
    commands.MassCancel: buttons.press,
    commands.Kill: buttons.press,
    commands.Unstop: buttons.unstop,
    commands.Unblock: buttons.unblock,
    commands.Flatten: flatten.flatten,
    commands.RiskFunctions: buttons.risk_functions,
    commands.Disconnect: cancels.disconnect,
    commands.StaleAfter: marks.stale_after,
    commands.Tick: _tick,
    commands.SetClock: _set_clock,
    commands.Batch: _batch,
    **dict.fromkeys(commands.SET_UP, setup.single),
    commands.Check: check.check,
    commands.Closeout: flatten.closeout,
    commands.Counters: queries.counters,
    commands.Status: queries.status,
    commands.Book: queries.book,
    commands.Overview: queries.overview,
    commands.GroupDetail: queries.group_detail,
    commands.Orders: queries.orders,
    commands.Trades: queries.trades,
    commands.AccountViews: account_views.views,
    commands.AccountPositions: account_views.positions,
    commands.AccountMargin: account_views.margin,
    commands.Marks: marks.marks,
    commands.Peaks: queries.peaks,
    commands.Inventory: inventory,
    commands.Preview: preview.preview,
    commands.Explain: explain.explain,
}
_QUERIES: Final[frozenset[object]] = frozenset(commands.QUERIES)


def new_state(events: bool) -> State:
    state = State(events)
    state.market = MarketHooks(state)
    return state


def advance(state: State, now_us: int) -> None:
    """Move the clock, which never goes back, and let the windows drain."""
    monitor = state.monitor
    now_us -= state.clock_offset
    if now_us > monitor.now:
        monitor.now = now_us
        while monitor.next_due <= now_us:
            name = monitor.pop_due()
            group = state.groups.get(name)
            if group is not None:
                group.expire(monitor)
            elif not name:
                state.market.wake()
            elif name == marks.TIMER:
                marks.wake(state)


def run(state: State, command: Command) -> Reply:
    """Apply a command at the present time."""
    if state.loading is not None and not isinstance(command, (*commands.PASS_A_LOAD, commands.Query)):
        loads.finish(state)
    handler = HANDLERS.get(type(command))
    try:
        reply = state.market.apply(command) if handler is None else handler(state, command)
    except BadValue as error:
        reply = invalid(str(error))
    except Refused as refused:
        reply = refused.refusal
    enforce_limits(state)
    finished.pack_some(state)
    return reply


@final
class StateMachine:
    """The same commands at the same times give the same replies, events and hash."""

    def __init__(self, events: bool = True) -> None:
        """Without `events`, none are kept; the state is the same."""
        self.state = new_state(events)

    @staticmethod
    def restore(data: bytes, events: bool = True) -> "StateMachine":
        """A new state machine from a snapshot. Raises BadSnapshot."""
        machine = StateMachine(events)
        snapshot.load(machine.state, data)
        return machine

    def apply(self, command: Command, now_us: int = 0) -> Reply:
        """A query leaves the clock alone. A command's `at` is ignored."""
        kind = type(command)
        if now_us > self.now_us and kind not in _QUERIES and (kind in HANDLERS or not commands.is_query(command)):
            advance(self.state, now_us)
        return run(self.state, command)

    def apply_at(self, command: Command) -> Reply:
        """As `replay` does: at the command's own `at`, if it has one."""
        at = command.at
        if at is not None:
            try:
                advance(self.state, parse_time(at))
            except BadValue as error:
                return invalid(str(error))
        return run(self.state, command)

    def apply_line(self, line: bytes) -> bytes:
        try:
            command = codec.decode(line)
        except codec.Invalid as error:
            return codec.encode(error.reply)
        return codec.encode(self.apply_at(command))

    def apply_lines(self, lines: list[bytes]) -> bytes:
        """The replies as JSON Lines, each followed by its events if they are kept."""
        output: list[bytes] = []
        for line in lines:
            output.append(self.apply_line(line))
            if self.state.events:
                output += [codec.encode(event) for event in self.take_events()]
        output.append(b"")
        return b"\n".join(output)

    def take_events(self) -> list[Event]:
        events = self.state.events
        self.state.events = []
        return events

    def take_changed(self) -> list[GroupView]:
        """The groups that have changed since the last call."""
        changed = [group for group in self.state.groups.values() if group.changed]
        for group in changed:
            group.changed = False
        return [views.group_view(self.state, group) for group in changed]

    def snapshot(self) -> bytes:
        return snapshot.dump(self.state)

    def state_hash(self) -> str:
        return hashlib.sha256(self.snapshot()).hexdigest()

    # Cheap look-ups for the runtime, the gateways and what-if runs

    @property
    def date(self) -> str | None:
        return None if self.state.date is None else self.state.date.isoformat()

    @property
    def now_us(self) -> int:
        return self.state.monitor.now + self.state.clock_offset

    @property
    def risk_enabled(self) -> bool:
        return self.state.monitor.enabled

    @property
    def external(self) -> bool:
        return self.state.external

    @property
    def loading(self) -> bool:
        """Whether a load is half applied, and needs more ticks."""
        return self.state.loading is not None

    def next_due_us(self) -> int | None:
        """The earliest time at which a tick may change more than the clock."""
        due = self.state.monitor.next_due
        return None if due == FAR else due + self.state.clock_offset

    def admits(self, name: str, secret_hash: str, clearer: bool = False) -> bool:
        """Whether this trading ID, or this clearer's drop copy, may be logged in with this secret."""
        if clearer:
            known = self.state.clearer_secrets.get(name)
        else:
            trading_id = self.state.trading_ids.get(name)
            barred = trading_id is None or trading_id.suspended or trading_id.group.clearer in self.state.barred
            known = None if trading_id is None or barred else trading_id.secret
        return known is not None and secret_hash.isascii() and hmac.compare_digest(known, secret_hash)

    def counter(self, ptlg: str, name: str, tradable: str | None = None) -> Gauge | None:
        """A counter that has a limit, live until the next roll: `.value` (times `.scale`), `.limit` and `.level`."""
        group = self.state.groups.get(ptlg)
        return None if group is None else explain.find_gauge(group, name, tradable)

    def group_names(self) -> list[str]:
        return list(self.state.groups)

    def clearer_of(self, user: str) -> str | None:
        trading_id = self.state.trading_ids.get(user)
        return None if trading_id is None else trading_id.group.clearer

    def last_seq(self, user: str) -> int:
        trading_id = self.state.trading_ids.get(user)
        return 0 if trading_id is None else trading_id.seq

    def order(self, user: str, id: str) -> Order | None:
        """Any order of the day, to read and not to change. `views.order_row` gives it as JSON."""
        trading_id = self.state.trading_ids.get(user)
        return None if trading_id is None else finished.fetch(self.state, trading_id, id)

    def glance(self, user: str, id: str) -> Order | None:
        """The same, for going through many: it leaves an order packed, and its copy knows of no later report."""
        trading_id = self.state.trading_ids.get(user)
        return None if trading_id is None else finished.read(self.state, trading_id, id)

    def is_live(self, user: str, id: str) -> bool:
        trading_id = self.state.trading_ids.get(user)
        order = None if trading_id is None else trading_id.unpacked.get(id)
        return order is not None and order.state != DONE

    def live_orders(self, user: str | None = None) -> list[Order]:
        trading_ids = self.state.trading_ids
        names = list(trading_ids) if user is None else [user]
        return [order for name in names if name in trading_ids for order in trading_ids[name].live()]
