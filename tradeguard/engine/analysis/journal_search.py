"""Finding a day, and one moment of it, in the journal."""

from tradeguard.engine.analysis.story import concerned
from tradeguard.engine.journal.history import Batch, History, Record
from tradeguard.engine.protocol.events import RefusedEvent

SCANNED_AT_ONCE = 20
PAGE_BYTES = 1 << 18  # a page that stays in the processor's cache plays faster


class Reader:
    """The journal measures every batch that is asked for, so this asks for about as many as filled the last page."""

    def __init__(self, history: History) -> None:
        self._history, self._wanted = history, SCANNED_AT_ONCE

    def page(self, after: int) -> list[Batch]:
        page = self._history.batches(after, self._wanted, PAGE_BYTES)
        self._wanted = max(2 * len(page), SCANNED_AT_ONCE)
        return page


def batches_of(history: History, date: str) -> range:
    """Those after the day's roll."""
    last = history.last_seq()  # first, in case a roll comes meanwhile
    later = [day for day in history.days() if day > date]
    return range(history.day_start(date) + 1, history.day_start(later[0]) if later else last + 1)


def refusal_at(
    history: History, date: str, holder: str, counter: str, at_us: int
) -> tuple[Record, RefusedEvent] | None:
    """The group's or account's refusal on this counter at exactly that time."""
    seqs = batches_of(history, date)
    after = _last_before(history, seqs, at_us)
    while page := [batch for batch in history.batches(after, SCANNED_AT_ONCE) if batch.seq in seqs]:
        for record in (record for batch in page for record in batch.records if record.at_us >= at_us):
            if record.at_us > at_us:
                return None
            for event in record.events:
                if event["event"] == "refused" and (event["counter"] or "") == counter and holder in concerned(event):
                    return record, event
        after = page[-1].seq
    return None


def _last_before(history: History, seqs: range, at_us: int) -> int:
    """A batch that ends before that time, found by halving. One with no records counts as later, which is safe."""
    low, high = seqs.start - 1, seqs.stop - 1
    while low < high:
        middle = (low + high + 1) // 2
        ends = [
            batch.records[-1].at_us for batch in history.batches(middle - 1, SCANNED_AT_ONCE, 1 << 14) if batch.records
        ]
        low, high = (middle, high) if ends and ends[0] < at_us else (low, middle - 1)
    return low
