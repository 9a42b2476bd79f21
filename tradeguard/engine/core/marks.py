"""Stale marks: those that nothing has set for longer than `stale_after`. They still count, and people are told."""

from heapq import nsmallest
from typing import Final

from tradeguard.engine.core.orders import Series
from tradeguard.engine.core.state import State
from tradeguard.engine.protocol import commands
from tradeguard.engine.protocol.account_answers import MarkRow
from tradeguard.engine.protocol.events import Notice
from tradeguard.engine.protocol.numbers import format_price
from tradeguard.engine.protocol.replies import OK, Reply
from tradeguard.engine.risk.contract import Contract

TIMER: Final = "\0marks"  # no group can have this name
SECOND: Final = 1_000_000
QUIET_US: Final = 300 * SECOND  # between two alerts, or a series that seldom trades would raise one after another
MOST_NAMED: Final = 5


def stale_after(state: State, command: commands.StaleAfter) -> Reply:
    if command.seconds != state.stale_after:
        state.stale_after, state.marks_quiet_until = command.seconds, 0
        text = f"A mark is stale after {command.seconds:,} s" if command.seconds else "No mark is ever stale"
        state.emit({"event": "stale_after", "text": text})
        for series in state.series.values():
            series.told = False
        _look(state)
    return OK


def wake(state: State) -> None:
    if state.stale_after and state.monitor.now >= state.marks_due:  # else it is the timer of an earlier setting
        _look(state)


def is_ageing(state: State, series: Contract, now_us: int) -> bool:
    """Whether a price that repeats its mark is worth journaling, to keep that fresh."""
    return state.stale_after > 0 and now_us - state.clock_offset - series.marked_at >= state.stale_after * SECOND // 4


def _look(state: State) -> None:
    now, life = state.monitor.now, state.stale_after * SECOND
    oldest, untold = now, False
    for series in state.series.values():
        if not _is_marked(series):
            continue
        state.accounts.set_stale(series, life > 0 and (series.marked_at < 0 or now - series.marked_at >= life))
        if not series.stale:
            oldest = min(oldest, series.marked_at)
        elif not (untold or series.told):
            untold = _is_relied_on(state, series)
    if untold and now >= state.marks_quiet_until:
        _alert(state)
    state.marks_due = max(oldest + life, now + SECOND) if life else 0
    if life:
        state.monitor.schedule(state.marks_due, TIMER)


def _is_marked(series: Series) -> bool:
    return series.mark is not None and not series.retired and not series.legs


def _holders(state: State, series: Series) -> set[str]:
    return {holding.account.clearer for holding in state.accounts.holdings_in(series) if holding.qty}


def _is_relied_on(state: State, series: Series) -> bool:
    """Most series keep their settlement price all day, and nobody minds."""
    holders = state.accounts.holders.get(series)
    return series.priced_after >= 0 or (holders is not None and any(holding.qty for holding in holders.values()))


def _alert(state: State) -> None:
    """When prices stop, the marks turn stale one by one. This alert stands for all of them, until each is set again."""
    state.marks_quiet_until = state.monitor.now + QUIET_US
    by_clearer: dict[str, list[str]] = {}
    stale: list[str] = []
    for series in state.series.values():
        if _is_marked(series) and _is_relied_on(state, series):
            series.told = True
            if series.stale:
                stale.append(series.name)
                for clearer in _holders(state, series):
                    by_clearer.setdefault(clearer, []).append(series.name)
    for clearer in sorted(by_clearer):
        state.emit({**_notice(state, by_clearer[clearer]), "clearer": clearer})
    if not by_clearer:
        state.emit(_notice(state, stale))


def _notice(state: State, names: list[str]) -> Notice:
    more = f" and {len(names) - MOST_NAMED:,} more" if len(names) > MOST_NAMED else ""
    text = f"No price has come for {', '.join(names[:MOST_NAMED])}{more} in {state.stale_after:,} s"
    text += ". Profit, loss limits and price collars go by the old marks until one does"
    return {"event": "stale_marks", "alert": "warning", "text": text}


def marked_at(state: State, series: Contract) -> str | None:
    return None if series.mark is None or series.marked_at < 0 else state.format_time(series.marked_at)


def marks(state: State, command: commands.Marks) -> Reply:
    """Every firm may see this, so nothing in it tells which series are held."""
    wanted = command.search.upper()
    names = state.series if command.series is None else dict.fromkeys(command.series)
    marked = [state.series[name] for name in names if name in state.series and _is_marked(state.series[name])]
    found = [series for series in marked if wanted in series.name.upper()]
    keys = [(series.priced_after < 0, not series.stale, series.name) for series in found]
    page = nsmallest(command.offset + command.limit, keys)[command.offset :]
    rows = [_row(state, state.series[name]) for _, _, name in page]
    stale = len([series for series in marked if series.stale and series.priced_after >= 0])
    return command.answer({"marks": rows, "total": len(keys), "stale": stale, "stale_after": state.stale_after})


def _row(state: State, series: Series) -> MarkRow:
    mark = format_price(series.mark or 0)
    return {"series": series.name, "mark": mark, "marked_at": marked_at(state, series), "stale": series.stale}
