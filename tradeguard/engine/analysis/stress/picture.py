"""Copies what a stress needs out of a state machine. This is where exact amounts become a model's floats."""

from datetime import date

from tradeguard.engine.analysis.stress.grid import Holder, Picture
from tradeguard.engine.analysis.stress.repricing import Marked
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.core.orders import Series
from tradeguard.engine.credit.account import EXACT_DECIMALS, Account
from tradeguard.engine.protocol.numbers import PRICE_SCALE, format_time


def take_picture(machine: StateMachine, moment: int, clearer: str, only: frozenset[str] | None, top: str) -> Picture:
    state, at = machine.state, format_time(machine.now_us)
    accounts, arrays = state.accounts.by_name, state.accounts.arrays
    chosen = accounts.values() if not top else accounts[top].subtree() if top in accounts else []
    holders = [
        _holder(account)
        for account in chosen
        if account.participant and clearer in ("", account.clearer) and (only is None or account.participant in only)
    ]
    # By product, so that a series which is still without an array moves with the rest.
    commodities = {series.underlying: array.commodity.name for series, array in arrays.items()}
    listed = {name: _marked(series, commodities) for name, series in state.series.items() if not series.legs}
    exposed = [holder for holder in holders if holder.positions or holder.equity < 0]
    return Picture(moment, at, state.date or date.fromisoformat(at[:10]), listed, exposed)


def _holder(account: Account) -> Holder:
    equity = (account.exact_opening() + account.exact_pnl()) / 10**EXACT_DECIMALS
    return Holder(account.name, equity, [(name, held.qty) for name, held in account.holdings.items() if held.qty])


def _marked(series: Series, commodities: dict[str, str]) -> Marked:
    spec = series.spec
    return Marked(
        name=series.name,
        kind=series.kind,
        underlying=commodities.get(series.underlying, series.underlying),
        product=series.underlying,
        expiry=spec.expiry,
        strike=None if spec.strike is None else float(spec.strike),
        mark=None if series.mark is None else series.mark / PRICE_SCALE,
        point=series.point_value() / PRICE_SCALE**2,
        stale=series.stale,
    )
