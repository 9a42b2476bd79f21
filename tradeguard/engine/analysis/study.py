"""Tries a limits file on a file of order flow, and gathers all that the report says."""

import gzip
import shutil
import sys
import zlib
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import TypedDict

from tradeguard import compiled
from tradeguard.engine.analysis import flow_file
from tradeguard.engine.analysis.blotter.entries import Hints
from tradeguard.engine.analysis.blotter.flow import EVERY, Blotter, read_blotter
from tradeguard.engine.analysis.blotter.listing import Listed, check_worth
from tradeguard.engine.analysis.blotter.reading import Reading
from tradeguard.engine.analysis.blotter.source import Bounds
from tradeguard.engine.analysis.flow.lines import GZIP, read_lines
from tradeguard.engine.analysis.flow_file import Names, Played
from tradeguard.engine.analysis.story import Story
from tradeguard.engine.analysis.suggest import suggested
from tradeguard.engine.analysis.words import first_faults, listed
from tradeguard.engine.protocol import codec
from tradeguard.engine.protocol.limits import LIMITS, NO_LIMIT, label
from tradeguard.engine.protocol.subjects import spec_of
from tradeguard.sheets import limits_file
from tradeguard.sheets.limits_file import LimitCommand
from tradeguard.sheets.table import MAX_BYTES, Unreadable

MOST_DRAWN = 40


class Suggestion(TypedDict):
    ptlg: str
    name: str
    tradable: str
    label: str
    tried: int
    peak: Decimal
    value: int


@dataclass
class Study:
    flow: str
    limits_file: str
    limits: list[LimitCommand]
    tried: Played
    as_it_was: Played
    suggestions: list[Suggestion]
    series: list[Listed] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    reading: Reading | None = None  # of a file that is not JSON Lines


def study(
    flow: str, limits_path: str | None, hints: Hints, scratch: Path, progress: bool, upload: Bounds | None = None
) -> Study:
    """Raises Unreadable or FlowError. An `upload` has bounds of its own, takes one core, and is never JSON Lines."""
    notes: list[str] = []
    rows = _read_limits(limits_path, notes) if limits_path else []
    path, blotter = _as_commands(flow, hints, {row["ptlg"] for row in rows}, scratch, notes, upload)
    series, reading = (blotter.series, blotter.reading) if blotter else ([], None)
    names = flow_file.names_in(path)
    if reading and not names.groups:
        raise Unreadable(" ".join([f"{flow} has no orders left to try.", *reading.omissions()]))
    if not names.groups:
        raise Unreadable(f"{flow} sets up no group. It needs instrument, group and user commands before its orders.")
    limits = _resolved(rows, names, notes)
    if any(limit["name"] == "MAX_ORDER_VALUE" and limit["value"] != NO_LIMIT for limit in limits):
        check_worth(series, notes)
    drawn = list(dict.fromkeys([*(limit["ptlg"] for limit in limits), *names.groups]))[:MOST_DRAWN]
    if len(names.groups) > MOST_DRAWN:
        notes.append(f"Counters are drawn, and limits suggested, for {MOST_DRAWN} of the {len(names.groups):,} groups.")
    if limits and upload:
        tried, as_it_was = flow_file.play(path, limits, drawn), flow_file.play(path, [], drawn)
    elif limits:
        # A block hides what the group would have gone on to do, so the flow is also played as it was.
        with ProcessPoolExecutor(1, initializer=compiled.activate) as pool:
            other = pool.submit(flow_file.play, path, [], drawn)
            tried, as_it_was = flow_file.play(path, limits, drawn, progress), other.result()
    else:
        tried = as_it_was = flow_file.play(path, [], drawn, progress)
    if not as_it_was.orders:
        raise Unreadable(" ".join([f"{flow} has no orders.", *as_it_was.notes]))
    if not tried.timed:
        notes.append("The flow has no times, so the order rate and the throttle count it as one burst.")
    suggestions = _suggestions(as_it_was.stories, limits, names)
    return Study(
        flow, limits_path or "", limits, tried, as_it_was, suggestions, series, notes + as_it_was.notes, reading
    )


def _read_limits(path: str, notes: list[str]) -> list[LimitCommand]:
    with open(path, "rb") as source:
        file = limits_file.parse(source.read(MAX_BYTES + 1))
    if file.faults:
        faults = [f"{path}{f', line {line}' if line else ''}: {text}" for line, text in file.faults]
        raise Unreadable(first_faults(faults))
    of_groups = [row for row in file.commands() if "ptlg" in row]
    if accounts := listed(sorted(file.accounts())):
        text = f"The rows of {accounts} are not tried, since accounts are tried only in the console's What if?"
        if not of_groups:
            raise Unreadable(text)
        notes.append(text)
    return of_groups


def _as_commands(
    flow: str, hints: Hints, limited: set[str], scratch: Path, notes: list[str], upload: Bounds | None
) -> tuple[str, Blotter | None]:
    """The path of the flow as JSON Lines, which is read more than once, and the blotter that it was made from."""
    path = Path(flow)
    if flow == "-" or (path.exists() and not path.is_file() and not path.is_dir()):
        path = scratch / "piped"
        with path.open("wb") as copy, sys.stdin.buffer if flow == "-" else open(flow, "rb") as pipe:
            shutil.copyfileobj(pipe, copy)
    if not upload and next(read_lines(str(path)), b"").lstrip(b"\xef\xbb\xbf \t").startswith(b"{"):
        if hints != Hints():
            raise Unreadable(
                "--column, --dates, --zone, --margin and --rate are for CSV and xlsx. "
                "A JSON Lines flow has its own set-up."
            )
        return str(path), None
    try:
        blotter = read_blotter(_table_bytes(path, (upload or Bounds()).bytes), hints, limited, notes, upload)
        with (scratch / "flow.jsonl").open("wb") as out:
            out.writelines(codec.encode(command) + b"\n" for command in blotter.commands)
    except Unreadable as error:
        raise Unreadable(f"{flow}: {error}") from None
    return out.name, blotter


def _table_bytes(path: Path, most: int) -> bytes:
    with path.open("rb") as file:
        try:
            return (gzip.open(file) if file.peek(2).startswith(GZIP) else file).read(most + 1)
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise Unreadable(f"It is damaged: {error}.") from None


def _resolved(rows: list[LimitCommand], names: Names, notes: list[str]) -> list[LimitCommand]:
    """The limits with the flow's own names. A row for every group or tradable gives way to one that names it."""
    groups = {name.upper(): [name] for name in names.groups} | {EVERY: names.groups}
    tradables: dict[str | None, list[str | None]] = {name.upper(): [name] for name in names.types}
    tradables |= {None: [None], EVERY: list(dict.fromkeys(names.types.values()))}
    limits = {
        (ptlg, row["name"], tradable): row | limits_file.limit_command(ptlg, row["name"], tradable or "", row["value"])
        for row in sorted(rows, key=lambda row: (row["ptlg"] != EVERY, row.get("tradable") != EVERY))
        for ptlg in groups.get(row["ptlg"], ())
        for tradable in tradables.get(row.get("tradable"), ())
    }
    strangers = [
        f"The limits name the {kind} {listed(sorted(map(str, unknown)))}, but the flow has only {listed(known)}."
        for kind, unknown, known in (
            ("group", {row["ptlg"] for row in rows} - groups.keys(), names.groups),
            ("tradable", {row.get("tradable") for row in rows} - tradables.keys(), sorted(names.types)),
        )
        if unknown
    ]
    if rows and not limits:
        raise Unreadable(" ".join([*strangers, f"Write {EVERY} for every group, or every tradable."]))
    notes += [f"{text} Those rows do nothing." for text in strangers]
    return list(limits.values())


def _suggestions(stories: list[Story], limits: list[LimitCommand], names: Names) -> list[Suggestion]:
    """For each limit of a group or a type, and of a class that has limits on trial, whose counters moved."""
    tried = {(limit["ptlg"], limit["name"], limit.get("tradable", "")): limit["value"] for limit in limits}
    wanted = {"", *names.types.values(), *(tradable for _, _, tradable in tried)}
    peaks: dict[tuple[str, str, str], Decimal] = {}
    for story in stories:
        for each in story["counters"]:
            if (spec := spec_of(each["counter"])) and each["tradable"] in wanted and Decimal(each["peak"]) > 0:
                key = (story["ptlg"], spec.name, each["tradable"])
                peaks[key] = max(peaks.get(key, Decimal(0)), Decimal(each["peak"]))
    order = list(LIMITS)
    return [
        {
            "ptlg": ptlg,
            "name": name,
            "tradable": tradable,
            "label": label(name, tradable),
            "tried": tried.get((ptlg, name, tradable), NO_LIMIT),
            "peak": peaks[ptlg, name, tradable],
            "value": suggested(peaks[ptlg, name, tradable]),
        }
        for ptlg, name, tradable in sorted(peaks, key=lambda key: (key[0], key[2], order.index(key[1])))
    ]
