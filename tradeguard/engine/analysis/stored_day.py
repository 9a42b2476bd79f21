"""Plays a day of the journal again. Like the follower, it runs in a child process, without Django."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator

from tradeguard.engine.analysis.breakdown import group_detail
from tradeguard.engine.analysis.incidents import Incidents
from tradeguard.engine.analysis.journal_search import Reader, batches_of
from tradeguard.engine.analysis.story import REFUSED, Revisited, TriedDay
from tradeguard.engine.analysis.tracker import DayTracker
from tradeguard.engine.analysis.trial import Trial
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.journal.history import Batch, History, Record
from tradeguard.engine.journal.rerun import accepted_part
from tradeguard.engine.protocol import codec
from tradeguard.sheets.limits_file import LimitCommand

MOST_DRAWN = 20

Progress = Callable[[float], None]


def opening(history: History, date: str) -> StateMachine:
    return StateMachine.restore(history.day(date).snapshot)


def applied(batches: list[Batch]) -> list[Record]:
    return [record for batch in batches for record in batch.records if not record.set_aside]


def retell(tracker: DayTracker, records: list[Record]) -> None:
    """Play them as they happened: what was accepted or refused stays so, whatever this release's rules say."""
    commands, times, start = [*map(accepted_part, records)], [record.at_us for record in records], 0
    tracker.machine.state.acknowledged = True
    for end, record in enumerate(records, 1):
        if b'"refused"' in record.events_json:
            tracker.play(commands[start:end], times[start:end])
            tracker.take([event for event in record.events if event["event"] == "refused"])
            start = end
    tracker.play(commands[start:], times[start:])
    tracker.machine.state.acknowledged = False


def try_limits(
    history: History, progress: Progress, date: str, groups: list[str], limits: list[LimitCommand]
) -> TriedDay:
    """Each of these groups' day with the limits on trial, beside its incidents as they were stored."""
    machine = opening(history, date)
    actual: dict[str, Incidents] = defaultdict(Incidents)
    for name in groups:
        if detail := group_detail(machine, name):
            actual[name].open_with(machine.now_us, detail)
    drawn = list(dict.fromkeys(limit["ptlg"] for limit in limits) or groups)[:MOST_DRAWN]
    tracker = DayTracker(machine, Trial(limits), drawn)
    for records in _pages(history, date, progress):
        tracker.play([codec.decode(record.command_json) for record in records], [record.at_us for record in records])
        for record in _with_reports(records):
            for event in record.events:
                if "ptlg" in event:
                    actual[event["ptlg"]].take(record.at_us, event)
    present = sorted(set(groups).intersection(machine.group_names()))
    return {"groups": [story | {"actual": actual[story["ptlg"]].shown()} for story in tracker.stories(present)]}


def revisit(
    history: History, progress: Progress, date: str, ptlg: str, counter: str, tradable: str, at: int, whole: bool
) -> Revisited:
    """A group's story with the make-up of one counter at `at`. Unless `whole`, the story ends there."""
    tracker = DayTracker(opening(history, date), drawn=[ptlg], thorough=True)
    moment, reached = None, not at
    for records in _pages(history, date, progress):
        cut = len(records) if reached else bisect_right(records, at, key=lambda record: record.at_us)
        retell(tracker, records[:cut])
        if cut < len(records):
            moment, reached = tracker.explain(ptlg, counter, tradable), True
            if not whole:
                break
            retell(tracker, records[cut:])
    if not reached:
        moment = tracker.explain(ptlg, counter, tradable)
    return {"story": tracker.stories([ptlg], (counter, REFUSED))[0], "moment": moment}


def _with_reports(records: list[Record]) -> list[Record]:
    """Those with an event for a group. Most pages have none, which one search of them all shows."""
    if b'"ptlg"' not in b"".join([record.events_json for record in records]):
        return []
    return [record for record in records if b'"ptlg"' in record.events_json]


def _pages(history: History, date: str, progress: Progress) -> Iterator[list[Record]]:
    """Up to the next roll, or to what today held when this began."""
    seqs = batches_of(history, date)
    after, reader = seqs.start - 1, Reader(history)
    while page := [batch for batch in reader.page(after) if batch.seq in seqs]:
        yield applied(page)
        after = page[-1].seq
        progress((after - seqs.start + 1) / len(seqs))
