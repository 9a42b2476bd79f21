"""The class behind `tradeguard.library`: a state machine, a clock, and a method for each everyday command."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import Any, Final, Literal, NamedTuple, TypeAlias, cast, final

from mypy_extensions import mypyc_attr

from tradeguard.engine.core import finished, loads, trading
from tradeguard.engine.core.cancels import cancel_order
from tradeguard.engine.core.enforcement import enforce_limits
from tradeguard.engine.core.machine import StateMachine, advance, run
from tradeguard.engine.core.orders import GTD, PLAIN
from tradeguard.engine.core.records import Terms
from tradeguard.engine.core.screening import check_price, check_until, read_id, read_qty, read_side, read_text
from tradeguard.engine.core.state import State
from tradeguard.engine.protocol import codec, commands
from tradeguard.engine.protocol.commands import MAX_TEXT, Side, SmpCancels, Tif
from tradeguard.engine.protocol.elapsed import awake_time, steady_time
from tradeguard.engine.protocol.numbers import BadValue, parse_price
from tradeguard.engine.protocol.replies import Checked, Ok, Placed, Refusal, Refused, Reply, invalid, unknown
from tradeguard.engine.risk.gauge import FAR

Event: TypeAlias = dict[str, Any]  # a caller reads any field without first testing the kind

_ORDER_BYTES: Final = 300


class SetUpError(ValueError):
    """A set-up call, or a question about a group or an account, was refused. `refusal` says why."""

    @property
    def refusal(self) -> Refusal:
        refusal: Refusal = self.args[0]
        return refusal

    def __str__(self) -> str:
        return self.refusal.text


class AccountState(NamedTuple):
    counters: dict[str, Decimal | None]  # AVAILABLE is None with no credit line
    positions: dict[str, int]
    blocks: list[str]


@final
@mypyc_attr(acyclic=True)
class Order:
    """An order read ahead of its check. A field that can't be read raises ValueError."""

    def __init__(
        self,
        user: str,
        id: str,
        series: str,
        side: Side,
        qty: int,
        price: str | int | Decimal,
        tif: Tif = "day",
        until: datetime.date | None = None,
        smp: str | None = None,
        smp_cancels: SmpCancels = "newest",
        *,
        account: str | None = None,
    ) -> None:
        if (tif == "gtd") != (until is not None) or isinstance(until, datetime.datetime):
            raise BadValue("`until` is a date that goes with `tif` gtd, and only with it")
        if smp == "" or smp_cancels not in ("newest", "oldest"):
            raise BadValue("`smp` can't be empty, and `smp_cancels` must be newest or oldest")
        self.user: Final = user
        self.id: Final = read_id(id)
        self.series: Final = series
        self.qty: Final = read_qty(qty)
        self.account: Final = account
        self._buy: Final = read_side(side)
        self._price: Final = parse_price(price)
        self._tif: Final = trading.read_tif(tif)
        plain = until is None and smp is None and smp_cancels == "newest"
        self._terms: Final = PLAIN if plain else Terms(until, smp=read_text(smp, "smp"), smp_cancels=smp_cancels)


@final
class RiskEngine:
    """One thread at a time may use it."""

    def __init__(
        self,
        matching: Literal["external", "internal"] = "external",
        *,
        clock: Callable[[], float] | None = None,
        events: bool = False,
    ) -> None:
        """`clock` gives seconds since the Unix epoch. With `events`, call `take_events` to keep memory bounded."""
        self._clock: Final = clock or awake_time
        self._offset_us = 0  # from that clock to the time
        self._offset_until = FAR if clock else 0
        self._machine = StateMachine(events)
        self._reserved: list[bytes] = []
        self._set_up({"op": "mode", "matching": matching})

    # Set-up. These raise SetUpError, since a limit that silently failed to be set would protect nobody.

    def add_series(
        self,
        series: str,
        kind: Literal["future", "call", "put"],
        *,
        type: str,
        class_: str,
        long_umr: str | int | Decimal,
        short_umr: str | int | Decimal,
        tick: str | int | Decimal = 1,
        settlement: str | int | Decimal | None = None,
        underlying: str | None = None,
        multiplier: str | int | Decimal | None = None,
        currency_rate: str | int | Decimal | None = None,
    ) -> None:
        names = {"op": "instrument", "series": series, "kind": kind, "type": type, "class": class_}
        rates = {"long_umr": long_umr, "short_umr": short_umr, "multiplier": multiplier, "currency_rate": currency_rate}
        self._set_up({**names, **rates, "tick": tick, "settlement": settlement, "underlying": underlying})

    def add_group(self, ptlg: str, *, clearer: str, participant: str, base: bool = False) -> None:
        self._set_up({"op": "group", "ptlg": ptlg, "clearer": clearer, "participant": participant, "base": base})

    def add_user(self, user: str, *, participant: str, ptlg: str | None = None, account: str | None = None) -> None:
        self._set_up({"op": "user", "user": user, "participant": participant, "ptlg": ptlg, "account": account})

    def set_limit(self, ptlg: str, name: str, value: int, *, tradable: str | None = None) -> None:
        self._set_up({"op": "limit", "ptlg": ptlg, "name": name, "value": value, "tradable": tradable})

    def roll(self, date: datetime.date) -> None:
        self._set_up({"op": "roll", "date": date})

    # Set-up of credit

    def add_account(
        self, account: str, *, clearer: str, parent: str | None = None, participant: str | None = None
    ) -> None:
        self._set_up(
            {"op": "account", "account": account, "clearer": clearer, "parent": parent, "participant": participant}
        )

    def set_account_limit(self, account: str, name: str, value: int, *, tradable: str | None = None) -> None:
        self._set_up({"op": "limit", "account": account, "name": name, "value": value, "tradable": tradable})

    def set_holding(self, account: str, series: str, qty: int, price: str | int | Decimal | None = None) -> None:
        self._set_up({"op": "holding", "account": account, "series": series, "qty": qty, "price": price})

    def set_equity(self, account: str, amount: str | int | Decimal) -> None:
        self._set_up({"op": "equity", "account": account, "amount": amount})

    def set_prices(self, prices: Mapping[str, str | int | Decimal]) -> None:
        self._set_up({"op": "price", "prices": dict(prices)})

    def add_commodity(self, commodity: str, *, spread_charge: str | int | Decimal = 0) -> None:
        self._set_up({"op": "commodity", "commodity": commodity, "spread_charge": spread_charge})

    def set_risk_array(
        self,
        series: str,
        losses: Sequence[str | int | Decimal],
        *,
        commodity: str,
        month: str,
        delta: str | int | Decimal,
        short_minimum: str | int | Decimal = 0,
    ) -> None:
        names = {"op": "risk_array", "series": series, "commodity": commodity, "month": month}
        self._set_up({**names, "losses": losses, "delta": delta, "short_minimum": short_minimum})

    # Trading. A refusal is returned, not raised.

    def order(
        self,
        user: str,
        id: str,
        series: str,
        side: Side,
        qty: int,
        price: str | int | Decimal,
        tif: Tif = "day",
        *,
        account: str | None = None,
    ) -> Placed | Refusal:
        try:
            order = Order(user, id, series, side, qty, price, tif, account=account)
        except BadValue as error:
            return invalid(str(error))
        return self.submit(order)

    def submit(self, order: Order) -> Placed | Refusal:
        """An order built beforehand."""
        state = self._state()
        trading_id = state.trading_ids.get(order.user)
        if trading_id is None:
            return unknown("user", order.user)
        series = state.series.get(order.series)
        if series is None or series.retired:
            return unknown("series", order.series)
        try:
            price = check_price(series, order._price)
            if order._tif == GTD:
                check_until(state, GTD, order._terms.until)
            account = state.account_for(trading_id, order.account)
        except BadValue as error:
            return invalid(str(error))
        except Refused as refused:
            return refused.refusal
        reply: Any = trading.submit(
            state,
            trading_id,
            order.id,
            series,
            order._buy,
            price,
            order.qty,
            order._tif,
            order._terms,
            False,
            account,
        )
        finished.pack_some(state)
        return reply

    def check(
        self,
        user: str,
        series: str,
        side: Side,
        qty: int,
        price: str | int | Decimal,
        tif: Tif = "day",
        *,
        account: str | None = None,
    ) -> Checked | Refusal:
        return self._run(commands.Check(user, series, side, qty, price, tif, account=account))

    def amend(
        self, user: str, id: str, *, qty: int | None = None, price: str | int | Decimal | None = None
    ) -> Placed | Refusal:
        return self._run(commands.Amend(user, id, qty, price))

    def cancel(self, user: str, id: str) -> Ok | Refusal:
        state = self._state()
        reply: Any = cancel_order(state, user, id, None)
        enforce_limits(state)
        finished.pack_some(state)
        return reply

    # What the venue reports

    def fill(self, user: str, id: str, qty: int, price: str | int | Decimal, trade_id: str) -> Ok | Refusal:
        if not isinstance(trade_id, str) or not 0 < len(trade_id) <= MAX_TEXT:
            return invalid(f"`trade_id` must be 1 to {MAX_TEXT} characters")
        return self._run(commands.Fill(user, id, qty, price, trade_id))

    def amended(self, user: str, id: str, qty: int) -> Ok | Refusal:
        return self._run(commands.Amended(user, id, qty))

    def done(self, user: str, id: str) -> Ok | Refusal:
        return self._run(commands.Done(user, id))

    # Everything else

    def apply(self, command: Mapping[str, object]) -> Reply:
        """Any command of the protocol, as a dict."""
        try:
            checked = codec.convert(dict(command))
        except codec.Invalid as error:
            return error.reply
        reply = run(self._state(), checked)
        self._finish_load()
        return reply

    def counters(self, ptlg: str, tradable: str | None = None) -> dict[str, Decimal]:
        values = self._set_up({"op": "counters", "ptlg": ptlg, "tradable": tradable})["counters"]
        return {name: Decimal(value) for name, value in values.items()}

    def blocks(self, ptlg: str) -> list[str]:
        return list(self._set_up({"op": "counters", "ptlg": ptlg})["blocks"])

    def account(self, account: str) -> AccountState:
        reply = self._set_up({"op": "counters", "account": account})
        counters = {name: None if value is None else Decimal(value) for name, value in reply["counters"].items()}
        return AccountState(counters, reply["positions"], reply["blocks"])

    def reserve(self, orders: int) -> None:
        """Touch the memory for this many more orders now, so that none waits for the system to map a page."""
        blocks = [bytes(_ORDER_BYTES) for _ in range(orders)]
        self._reserved = blocks[::1000]  # Python gives back each megabyte that has nothing left in it

    def take_events(self) -> list[Event]:
        return cast(list[Event], self._machine.take_events())

    def snapshot(self) -> bytes:
        return self._machine.snapshot()

    def restore(self, snapshot: bytes) -> None:
        """Replace the whole state. If it raises BadSnapshot, nothing has changed."""
        self._machine = StateMachine.restore(snapshot, self._machine.state.recording)
        self._finish_load()

    def _finish_load(self) -> None:
        """Nothing ticks here, and `submit` doesn't look for a load."""
        if self._machine.loading:
            loads.finish(self._machine.state)

    def _state(self) -> State:
        state = self._machine.state
        now_us = int(self._clock() * 1e6)
        if now_us >= self._offset_until:  # once a second, since `steady_time` costs half as much as an order
            self._offset_us, self._offset_until = int(steady_time() * 1e6) - now_us, now_us + 1_000_000
        advance(state, now_us + self._offset_us)
        return state

    def _run(self, command: commands.Command) -> Any:
        return run(self._state(), command)

    def _set_up(self, command: Mapping[str, object]) -> Any:
        reply = self.apply(command)
        if isinstance(reply, Refusal):
            raise SetUpError(reply)
        return reply
