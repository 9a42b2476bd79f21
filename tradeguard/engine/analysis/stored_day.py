"""Plays a day of the journal again. Like the follower, it runs in a child process, without Django."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from tradeguard.engine.analysis import subjects
from tradeguard.engine.analysis.incidents import Incidents
from tradeguard.engine.analysis.journal_search import Reader, batches_of
from tradeguard.engine.analysis.story import REFUSED, Revisited, Story, TriedDay, concerned, differ
from tradeguard.engine.analysis.tracker import DayTracker
from tradeguard.engine.analysis.trial import Trial
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.journal.history import Batch, History, Record
from tradeguard.engine.journal.rerun import accepted_part
from tradeguard.engine.protocol import codec
from tradeguard.engine.protocol.subjects import holder_of, subject
from tradeguard.sheets.limits_file import LimitCommand

MOST_DRAWN = 20
MOST_ACCOUNTS = 200

Progress = Callable[[float], None]


def opening(history: History, date: str) -> StateMachine:
    return StateMachine.restore(history.day(date).snapshot)


def applied(batches: list[Batch]) -> list[Record]:
    """With the counts of refusals that were not kept, each of which is a tick."""
    return [each for batch in batches for each in batch.records if not each.set_aside or each.counts_refusals]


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
    history: History,
    progress: Progress,
    date: str,
    groups: list[str],
    limits: list[LimitCommand],
    accounts: Sequence[str] = (),
    participants: Sequence[str] | None = None,
) -> TriedDay:
    """The day of each of these with the limits on trial, beside its incidents as they were stored.

    Of the accounts, it gives only those with limits on trial, or whose day would have gone differently. With
    `participants`, one that was another's on that day counts as absent.
    """
    machine, seen = opening(history, date), [holder_of(account=name) for name in accounts]
    actual = defaultdict(
        Incidents, {holder: subjects.opening_incidents(machine, holder) for holder in (*groups, *seen)}
    )
    on_trial = dict.fromkeys(holder_of(limit.get("ptlg"), limit.get("account")) for limit in limits)
    tracker = DayTracker(machine, Trial(limits), list(on_trial or groups)[:MOST_DRAWN])
    for records in _pages(history, date, progress):
        tracker.play([codec.decode(record.command_json) for record in records], [record.at_us for record in records])
        for record in _with_reports(records):
            for event in record.events:
                for holder in concerned(event):
                    actual[holder].take(record.at_us, event)
                    if record.set_aside:  # only their count was kept, so they can't be tried, and stay refused
                        tracker.incidents[holder].take(record.at_us, event)

    def beside_actual(holders: list[str]) -> list[Story]:
        stories = zip(holders, tracker.stories(holders), strict=True)
        return [story | {"actual": actual[holder].shown()} for holder, story in stories]

    if participants is not None:
        seen = [each for each in seen if tracker.owners[each].issubset(participants)]
    present = set(subjects.all_in(machine)).intersection([*groups, *seen])
    changed = [each for each in seen if differ(tracker.incidents[each].shown(), actual[each].shown())]
    shown = list(dict.fromkeys(changed + [each for each in seen if each in on_trial and each in present]))
    return {
        "groups": beside_actual(sorted(present.intersection(groups))),
        "accounts": beside_actual(shown[:MOST_ACCOUNTS]),
        "accounts_changed": len(changed),
        "absent": sorted(subject(each).name for each in on_trial.keys() - present),
    }


def revisit(
    history: History,
    progress: Progress,
    date: str,
    ptlg: str,
    counter: str,
    tradable: str,
    at: int,
    whole: bool,
    account: str = "",
) -> Revisited:
    """A group's or account's story, with the make-up of one counter at `at`. Unless `whole`, it ends there."""
    holder = holder_of(ptlg, account)
    tracker = DayTracker(opening(history, date), drawn=[holder], thorough=True)
    moment, reached = None, not at
    for records in _pages(history, date, progress):
        cut = len(records) if reached else bisect_right(records, at, key=lambda record: record.at_us)
        retell(tracker, records[:cut])
        if cut < len(records):
            moment, reached = tracker.explain(holder, counter, tradable), True
            if not whole:
                break
            retell(tracker, records[cut:])
    if not reached:
        moment = tracker.explain(holder, counter, tradable)
    return {"story": tracker.stories([holder], (counter, REFUSED))[0], "moment": moment}


def _with_reports(records: list[Record]) -> list[Record]:
    """Those with an event for a firm. Most pages have none, which one search of them all shows."""
    if b'"clearer"' not in b"".join([record.events_json for record in records]):
        return []
    return [record for record in records if b'"clearer"' in record.events_json]


def _pages(history: History, date: str, progress: Progress) -> Iterator[list[Record]]:
    """Up to the next roll, or to what today held when this began."""
    seqs = batches_of(history, date)
    after, reader = seqs.start - 1, Reader(history)
    while page := [batch for batch in reader.page(after) if batch.seq in seqs]:
        yield applied(page)
        after = page[-1].seq
        progress((after - seqs.start + 1) / len(seqs))
