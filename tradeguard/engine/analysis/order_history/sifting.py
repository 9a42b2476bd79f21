"""Picks from a day of the journal the few orders that a search needs. Searching bytes is far quicker than reading them.

Every test of bytes here may pass too much, and never too little. The search's own SQL has the last word.
A pattern starts in mid-word where its first byte is then a rarer one, which makes it quicker.
"""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from tradeguard.engine.analysis.order_history import tables
from tradeguard.engine.journal.history import History, Span
from tradeguard.engine.journal.records import Row, read_body

if TYPE_CHECKING:  # it imports the engine's core, which a day that lacks the order can do without
    from tradeguard.engine.analysis.order_history.steps import DayReader

Test = Callable[[bytes], bool]

FEW = 4  # words; the bytes are searched once for each, so with more it is quicker to pick out the ids
MANY = 50  # and with more than these, to read the records
FIRST_BATCHES = 2
_NEAR = 20  # batches, which one statement reads sooner than two
_SIDE = re.compile(r"\.(bid|ask)$")
_PLAIN = re.compile(r"[ !#-\[\]-~]+")  # JSON need not escape these
escaped = re.compile(rb"\\u00").search
_routed = re.compile(rb"x\.(?:routes|copied)").search  # the `fix.` rows name their orders, but not in JSON
_ids_in = re.compile(rb'ids?"\s*:\s*"?([^"]*)').findall  # of a list, such as Flatten's, it gives the bracket


class Sifter:
    def __init__(self, database: tables.Database, scratch: Path, history: History, span: Span) -> None:
        self._database, self._scratch, self._history, self._span = database, scratch, history, span
        self._set_ups: list[int] = []  # the batches that may change the set-up, as far as `_followed`
        self._followed = span.opening

    def load(self, asked: Mapping[str, str], firm: Mapping[str, list[str]], most: int) -> Iterator[int]:
        """Fills the tables, with more each time. Each gives the entry after which no order that matches is left out."""
        if id := asked.get("order_id"):
            yield from self._load({id, f"{id}.bid", f"{id}.ask"})
        elif venue_id := asked.get("venue_id"):
            if seqs := self._seqs(_holding([venue_id])):
                from tradeguard.engine.analysis.order_history.steps import venue_ids

                named = (each for row in self._rows(seqs) for each in venue_ids(read_body(row).writes))
                yield from self._load({id for _, id, venues in named if venues == venue_id})
        else:
            yield from self._load_newest(asked, firm, most)

    def _load_newest(self, asked: Mapping[str, str], firm: Mapping[str, list[str]], most: int) -> Iterator[int]:
        """The day's last batches say which orders to load. Some of those may turn out to have begun earlier."""
        terms = {name: [value] for name, value in asked.items()}
        if "account" in asked:  # it may have become a trading ID's default, in a batch that has none of the other terms
            named = self._may_match({"account": terms["account"]})
            if not any(self._newest(named)):
                return
        if "account" in asked or (firm and "trading_id" not in asked):
            self._follow(self._span.last)
        wanted = self._may_match(terms if "trading_id" in asked else {**firm, **terms})
        ids: set[str] = set()
        users: set[str] = set()
        opened, size, newest = 0, FIRST_BATCHES, self._newest(wanted)
        while seqs := sorted(islice(newest, size)):
            for steps, _ in self._reader(seqs, wanted):
                for step in steps:
                    if all(getattr(step, name) in values for name, values in (*firm.items(), *terms.items())):
                        ids.add(step.order_id)
                        users.add(step.trading_id)
                        opened += step.opens
            if opened >= most and len(seqs) == size:
                yield from self._load(ids, users, seqs[0])
            size *= 4
        yield from self._load(ids, users)

    def _may_match(self, terms: Mapping[str, list[str]]) -> Test:
        """A record names an order's trading ID. That stands for its firm, its default account and carried terms."""
        texts = {name: {*values} for name, values in terms.items()}
        if terms.keys() - {"trading_id"}:
            reader = self._reader([], lambda _: False)
            for _ in reader:
                pass
            for name, values in terms.items():
                texts[name].update(*(reader.set_up.users_with[name, value] for value in values))
        tests = [_holding(each) for each in texts.values()]
        return lambda data: all(test(data) for test in tests)

    def _load(self, ids: set[str], users: Collection[str] = (), since: int = 0) -> Iterator[int]:
        """Every step of these orders. It gives how many came before that batch, or nothing if no batch names one."""
        wanted, theirs = _naming(ids), _holding(users or [""], FEW)
        if ids and (seqs := self._seqs(lambda data: theirs(data) and wanted(data))):
            reader = self._reader(seqs, wanted, since)
            tables.load(self._database, self._scratch, reader, ids)
            yield reader.earlier

    def _reader(self, seqs: list[int], wanted: Test, since: int = 0) -> "DayReader":
        from tradeguard.engine.analysis.order_history.steps import DayReader

        set_ups = self._follow(seqs[-1]) if seqs else self._set_ups
        return DayReader(self._opening, self._rows(sorted({*seqs, *set_ups})), wanted, since)

    @cached_property
    def _opening(self) -> bytes:
        return self._history.day(self._span.date).snapshot

    def _follow(self, last: int) -> list[int]:
        from tradeguard.engine.analysis.order_history.steps import may_set_up

        self._set_ups += [row.seq for row in self._between(self._followed, last) if may_set_up(row)]
        self._followed = max(self._followed, last)
        return self._set_ups

    def _seqs(self, test: Test) -> list[int]:
        return [row.seq for row in self._history.rows_of(self._span) if test(row.body)]

    def _newest(self, test: Test) -> Iterator[int]:
        first, size = self._span.last, _NEAR
        while first > self._span.opening:
            first, last, size = max(first - size, self._span.opening), first, 2 * size
            yield from reversed([row.seq for row in self._between(first, last) if test(row.body)])

    def _rows(self, seqs: list[int]) -> Iterator[Row]:
        first, chosen = 0, set(seqs)
        for place, seq in enumerate(seqs):
            if place + 1 == len(seqs) or seqs[place + 1] > seq + _NEAR:
                yield from (row for row in self._between(seqs[first] - 1, seq) if row.seq in chosen)
                first = place + 1

    def _between(self, after: int, last: int) -> Iterator[Row]:
        return self._history.rows_of(self._span._replace(opening=after, last=last))


def _holding(texts: Collection[str], most: int = MANY) -> Test:
    """Whether JSON may hold one of these. A program may have escaped any character."""
    words = {max(re.split(r"[^\w-]", text, flags=re.ASCII), key=len).encode() for text in texts}
    return lambda data: len(words) > most or any(map(data.__contains__, words)) or bool(escaped(data))


def _naming(ids: set[str]) -> Test:
    """Whether a batch or a record may name one of these orders. A quote's id has no side."""
    ids = {_SIDE.sub("", id) for id in ids}
    plain = {id for id in ids if _PLAIN.fullmatch(id)}
    names = {(id + side).encode() for id in plain for side in ("", ".bid", ".ask")} | {b"["}
    odd, words, slashed = _holding(ids - plain, FEW), _holding(ids, FEW), any("/" in id for id in plain)

    def test(data: bytes) -> bool:
        if not words(data):
            return False
        named = _ids_in(data.replace(b"\\/", b"/") if slashed else data)
        return not names.isdisjoint(named) or odd(data) or bool(_routed(data))

    return test
