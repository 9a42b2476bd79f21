"""Tries a file's commands on a copy of the engine, so that its preview is the engine's own answer."""

import zlib
from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import groupby, islice

from tradeguard.engine.analysis.credit_files.findings import KINDS, SHOWN, Line, Prepared, Shortfall
from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.credit.account import Account
from tradeguard.engine.credit.margin import MONEY_DECIMALS
from tradeguard.engine.protocol import commands
from tradeguard.engine.protocol.codec import encode
from tradeguard.engine.protocol.numbers import format_cents, format_scaled
from tradeguard.engine.protocol.replies import Refusal
from tradeguard.sheets.bounds import Unreadable
from tradeguard.sheets.writing import Cells, csv_bytes

PART = 500  # commands
OVER_A_LIMIT = "over_a_limit"  # in the report
HEADER = ("What", "Line", "Account", "Name", "Before", "After", "Note")


class Faulty(Exception):
    def __init__(self, faults: list[tuple[int, str]]) -> None:
        self.faults = sorted(faults)


class Proposal:
    """It changes the machine that it is given."""

    def __init__(self, machine: StateMachine, accounts: Iterable[Account]) -> None:
        self.machine = machine
        self.before = {account: (_over(account), _margin(account), _available(account)) for account in accounts}

    def apply(self, steps: Sequence[commands.SetUp]) -> None:
        if len(steps) > commands.MAX_LOAD:
            raise Unreadable(f"The file makes more than {commands.MAX_LOAD:,} changes.")
        reply = self.machine.apply(commands.Batch(commands=list(steps)))
        if isinstance(reply, Refusal):
            raise Unreadable(f"The engine would refuse it: {reply.text}.")

    def prepared(
        self,
        steps: Sequence[commands.SetUp],
        lines: list[Line],
        summary: str,
        notes: list[str],
        *,
        loosens: bool = False,
        file_date: str | None = None,
    ) -> Prepared:
        lines, short = sorted(lines, key=lambda line: KINDS.index(line.what)), self._shortfalls()
        shown = [line for _, same in groupby(lines, lambda line: line.what) for line in islice(same, SHOWN)]
        report = [HEADER, *map(_short_row, short), *map(_row, lines)]
        parts = (encode(steps[start : start + PART]) for start in range(0, len(steps), PART))
        return {
            "findings": {
                "business_date": str(self.machine.date),
                "file_date": file_date,
                "summary": summary,
                "changes": len(steps),
                "loosens": loosens,
                "notes": [_storable(note) for note in notes[:SHOWN]],
                "counts": dict(Counter(line.what for line in lines)),
                "lines": [
                    line._asdict() | {"name": _storable(line.name), "text": _storable(line.text)} for line in shown
                ],
                "short_count": len(short),
                "short": short[:SHOWN],
            },
            "report": zlib.compress(csv_bytes(report), 1),
            "parts": zlib.compress(b"\n".join(parts), 1),
        }

    def _shortfalls(self) -> list[Shortfall]:
        found: list[Shortfall] = [
            {
                "account": account.name,
                "why": why,
                "already": set(why) <= set(was),
                "old_margin": margin,
                "margin": _margin(account),
                "old_available": available,
                "available": _available(account),
            }
            for account, (was, margin, available) in sorted(self.before.items(), key=lambda item: item[0].available())
            if (why := _over(account))
        ]
        return sorted(found, key=lambda each: each["already"])


def _storable(text: str) -> str:
    """PostgreSQL holds no NUL, and a file's own words may have one."""
    return text.replace("\0", " ")


def _over(account: Account) -> list[str]:
    funds = ["CREDIT_LINE"] if account.has_line and account.available() < 0 else []
    return funds + [gauge.limit_name for gauge in account.gauges() if gauge.over_limit()]


def _margin(account: Account) -> str:
    return format_cents(account.worst_margin)


def _available(account: Account) -> str | None:
    return format_scaled(account.available(), MONEY_DECIMALS) if account.has_line else None


def _row(line: Line) -> Cells:
    """As text, a negative figure would be guarded against passing for a formula."""
    figures = (Decimal(text) if text else "" for text in (line.old, line.new))
    return line.what, line.line or "", line.account, line.name, *figures, line.text


def _short_row(each: Shortfall) -> tuple[str, ...]:
    note = "" if each["available"] is None else f"AVAILABLE goes from {each['old_available']} to {each['available']}"
    return OVER_A_LIMIT, "", each["account"], " ".join(each["why"]), each["old_margin"], each["margin"], note
