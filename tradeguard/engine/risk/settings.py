"""The limits set on a group or on one of its tradables."""

from typing import Final, final

from mypy_extensions import mypyc_attr

from tradeguard.engine.protocol.limits import LIMITS

DEFAULTS: Final[dict[str, int]] = {name: spec.default for name, spec in LIMITS.items()}


@final
@mypyc_attr(acyclic=True)
class Settings:
    """Defaults are left out of both dicts."""

    def __init__(self) -> None:
        self.clearers: dict[str, int] = {}
        self.own: dict[str, int] = {}  # the Trading Unit's

    def get(self, name: str) -> int:
        """The value in force."""
        value = self.clearers.get(name, DEFAULTS[name])
        return LIMITS[name].tighter(value, self.own[name]) if name in self.own else value

    def set(self, name: str, value: int, own: bool) -> None:
        values = self.own if own else self.clearers
        if value == DEFAULTS[name]:
            values.pop(name, None)
        else:
            values[name] = value
