"""The ClOrdIDs that we give to what we send to venues."""

import string
from typing import Final

from tradeguard.engine.server.host import Host

_DIGITS: Final = string.digits + string.ascii_uppercase
_PAIRS: Final = [first + second for first in _DIGITS for second in _DIGITS]
_PAIR: Final = 36 * 36


class ClOrdIds:
    """Shared by all venues, since two sessions may lead to one broker."""

    def __init__(self, host: Host) -> None:
        self._host = host
        self._state = host.state
        self._last_number = 0
        self._high, self._start = -1, ""  # the first six characters last for over a second

    def new(self) -> str:
        """Ten characters, from the time, so that they differ from those of every earlier day and process."""
        return self._spell(self._host.now_us())

    def of_new_order(self) -> str:
        """The same without reading the clock, since the order's command has just done so."""
        return self._spell(self._state.now_us)

    def _spell(self, now_us: int) -> str:
        number = self._last_number = max(now_us, self._last_number + 1)
        if number // _PAIR**2 != self._high:
            high = self._high = number // _PAIR**2
            self._start = _PAIRS[high // _PAIR**2 % _PAIR] + _PAIRS[high // _PAIR % _PAIR] + _PAIRS[high % _PAIR]
        return f"{self._start}{_PAIRS[number // _PAIR % _PAIR]}{_PAIRS[number % _PAIR]}"
