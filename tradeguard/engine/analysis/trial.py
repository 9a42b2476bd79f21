"""Limits on trial. They hold all day, whatever the day's own commands set them to."""

from collections.abc import Iterable
from typing import Any

from msgspec.structs import replace

from tradeguard.engine.protocol import codec
from tradeguard.engine.protocol.commands import Batch, Command, Group, Limit, Remove
from tradeguard.sheets.limits_file import LimitCommand


class TrialRefused(Exception):
    """The engine would not take the limits, so a run would wrongly find that they block nothing."""


def _key(limit: Limit) -> tuple[str | None, str, str | None, bool]:
    return limit.ptlg, limit.name, limit.tradable, limit.own


class Trial:
    def __init__(self, limits: Iterable[LimitCommand] = ()) -> None:
        """Of two for one limit, the later counts."""
        self._limits = {_key(limit): limit for limit in map(codec.convert, limits) if isinstance(limit, Limit)}
        self._by_group: dict[str, list[Limit]] = {}
        for limit in self._limits.values():
            self._by_group.setdefault(limit.ptlg or "", []).append(limit)

    def __bool__(self) -> bool:
        return bool(self._limits)

    def opening(self, groups: Iterable[str]) -> Batch:
        return Batch(commands=[limit for name in groups for limit in self._by_group.get(name, ())])

    def pinned(self, command: Command) -> Command:
        """The command, with the tried value in place of any that it sets."""
        if isinstance(command, Batch):
            steps: list[Any] = [self.pinned(step) for step in command.commands]
            return replace(command, commands=steps)
        return self._limits.get(_key(command), command) if isinstance(command, Limit) else command

    def after(self, command: Command, groups: list[str]) -> Batch:
        """What to set again once the command has made a group, or removed a tradable with its limits."""
        steps = command.commands if isinstance(command, Batch) else [command]
        if any(isinstance(step, Remove) for step in steps):
            return self.opening(groups)
        return self.opening(step.ptlg for step in steps if isinstance(step, Group) and step.ptlg in groups)
