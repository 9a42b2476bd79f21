"""Limits on trial. They hold all day, whatever the day's own commands set them to."""

from collections.abc import Callable, Iterable
from typing import Any

from msgspec.structs import replace

from tradeguard.engine.core.state import State
from tradeguard.engine.protocol import codec
from tradeguard.engine.protocol.commands import Account, Batch, Command, Group, Limit, Remove
from tradeguard.engine.protocol.subjects import holder_of
from tradeguard.sheets.limits_file import LimitCommand


class TrialRefused(Exception):
    """The engine would not take the limits, so a run would wrongly find that they block nothing."""


def _key(limit: Limit) -> tuple[str, str, str | None, bool]:
    return holder_of(limit.ptlg, limit.account), limit.name, limit.tradable, limit.own


class Trial:
    def __init__(self, limits: Iterable[LimitCommand] = ()) -> None:
        """Of two for one limit, the later counts."""
        self._limits: dict[tuple[str, str, str | None, bool], Limit] = {}
        removed: dict[tuple[str, str], bool] = {}
        for each in limits:
            limit = codec.convert({name: value for name, value in each.items() if name != "removed"})
            if isinstance(limit, Limit):
                self._limits[_key(limit)] = limit
                removed[each.get("ptlg", ""), each.get("tradable", "")] = each.get("removed", False)
        self._removed = [key for key, gone in removed.items() if gone]
        self._by_holder: dict[str, list[Limit]] = {}
        for limit in self._limits.values():
            self._by_holder.setdefault(_key(limit)[0], []).append(limit)

    def __bool__(self) -> bool:
        return bool(self._limits)

    def opening(self, holders: Iterable[str]) -> Batch:
        return Batch(commands=[limit for name in holders for limit in self._by_holder.get(name, ())])

    def unlist(self, state: State) -> None:
        """A limit lists its tradable, and the engine removes none within a day. `LISTED_ONLY` must find it gone."""
        for ptlg, tradable in self._removed:
            if ptlg in state.groups:
                state.groups[ptlg].position(tradable).listed = False

    def pinned(self, command: Command) -> Command:
        """The command, with the tried value in place of any that it sets."""
        if isinstance(command, Batch):
            steps: list[Any] = [self.pinned(step) for step in command.commands]
            return replace(command, commands=steps)
        return self._limits.get(_key(command), command) if isinstance(command, Limit) else command

    def after(self, command: Command, holders: Callable[[], list[str]]) -> Batch:
        """What to set again once the command has made a group or an account, or removed a tradable with its limits."""
        steps = command.commands if isinstance(command, Batch) else [command]
        if any(isinstance(step, Remove) for step in steps):
            return self.opening(holders())
        made = [step.ptlg for step in steps if isinstance(step, Group)]
        return self.opening(made + [holder_of(account=step.account) for step in steps if isinstance(step, Account)])
