"""Plays a file of commands through a fresh engine."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import accumulate
from operator import attrgetter
from typing import Any

from tradeguard.engine.analysis.flow.lines import numbered_lines, read_chunks
from tradeguard.engine.analysis.story import Story
from tradeguard.engine.analysis.tracker import LONGEST_UNSAMPLED_US, DayTracker
from tradeguard.engine.analysis.trial import Trial
from tradeguard.engine.analysis.words import counted
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.protocol import codec
from tradeguard.engine.protocol.commands import TRADING, Batch, Cancel, Command, Group, Instrument, Tick
from tradeguard.engine.protocol.numbers import BadValue, parse_time
from tradeguard.sheets.limits_file import LimitCommand

# A command that follows no time at all gets a microsecond of its own, so that there is something to draw along.
UNTIMED_BEFORE_US = 10**12
ORDERS = [kind for kind in TRADING if kind is not Cancel]


@dataclass
class Names:
    groups: list[str] = field(default_factory=list)
    types: dict[str, str] = field(default_factory=dict)  # each tradable's type: its own name, if it is one


@dataclass
class Played:
    stories: list[Story]
    orders: int
    timed: bool
    notes: list[str]


def names_in(path: str) -> Names:
    names = Names()
    for lines in read_chunks(path):
        text = b"".join(lines)
        for line in lines if b'"group"' in text or b'"instrument"' in text else []:
            with suppress(codec.Invalid):
                command = codec.decode(line)
                for step in command.commands if isinstance(command, Batch) else [command]:
                    if isinstance(step, Group) and step.ptlg not in names.groups:
                        names.groups.append(step.ptlg)
                    elif isinstance(step, Instrument):
                        names.types |= {step.class_: step.type, step.type: step.type}
    return names


def play(path: str, limits: list[LimitCommand], drawn: list[str], progress: bool = False) -> Played:
    tracker = DayTracker(StateMachine(), Trial(limits), drawn)
    unread: list[tuple[bytes, str]] = []
    kinds: Counter[type[Command]] = Counter()
    now = bad_lines = 0
    for lines in read_chunks(path, progress):
        try:
            batch, times = _decoded(lines, now)
        except (codec.Invalid, BadValue):
            faults = [_fault(line) for line in lines]
            bad_lines += sum(map(bool, faults))
            unread = unread or [(line, fault) for line, fault in zip(lines, faults, strict=True) if fault][:1]
            batch, times = _decoded([line for line, fault in zip(lines, faults, strict=True) if not fault], now)
        kinds.update(map(type, batch))
        if times:
            if now < UNTIMED_BEFORE_US <= times[-1]:
                tracker.start_us = next(at for at in times if at >= UNTIMED_BEFORE_US)
            _play_with_lulls(tracker, batch, times)
            now = times[-1]
    notes = [
        f"{counted(count, 'command')} could not run. The first: {tracker.first_fault[reason].rstrip('.')}."
        for reason, count in tracker.not_run.items()
    ]
    for line, fault in unread:
        number = next(number for number, each in numbered_lines(path) if each == line)
        notes.insert(0, f"{counted(bad_lines, 'line')} could not be read. The first is line {number}: {fault}.")
    stories = tracker.stories(tracker.machine.group_names())
    return Played(stories, sum(kinds[kind] for kind in ORDERS), now >= UNTIMED_BEFORE_US, notes)


def _decoded(lines: list[bytes], now: int) -> tuple[list[Command], list[int]]:
    batch = list(map(codec.decode, lines))
    stamps: list[Any] = list(map(attrgetter("at"), batch))
    times = list(map(parse_time, stamps)) if all(stamps) else [parse_time(at) if at else 0 for at in stamps]
    if now < UNTIMED_BEFORE_US:
        times = [at or now + index for index, at in enumerate(times, 1)]
    if times and (times[0] < now or times != sorted(times)):
        times = list(accumulate(times, max, initial=now))[1:]
    return batch, times


def _fault(line: bytes) -> str:
    try:
        _decoded([line], 0)
    except (codec.Invalid, BadValue) as error:
        return str(error)
    return ""


def _play_with_lulls(tracker: DayTracker, batch: list[Command], times: list[int]) -> None:
    """A file has no clock ticks, so without these a window would be drawn full until the next order."""
    start = 0
    for index in range(len(times)) if times[-1] - tracker.machine.now_us > LONGEST_UNSAMPLED_US else ():
        if times[index] - (times[index - 1] if index else tracker.machine.now_us) > LONGEST_UNSAMPLED_US:
            tracker.play(batch[start:index], times[start:index])
            start = index
            while (due := tracker.machine.next_due_us()) is not None and tracker.machine.now_us < due < times[index]:
                tracker.play([Tick()], [due])
    tracker.play(batch[start:], times[start:])
