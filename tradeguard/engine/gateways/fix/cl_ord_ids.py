"""The ClOrdIDs that we give to what we send to venues."""

import string
from typing import Final

from tradeguard.engine.server.host import Host

_DIGITS: Final = string.digits + string.ascii_uppercase


class ClOrdIds:
    """Shared by all venues, since two sessions may lead to one broker."""

    def __init__(self, host: Host) -> None:
        self._host = host
        self._last_number = 0

    def new(self) -> str:
        """Ten characters, from the time, so that they differ from those of every earlier day and process."""
        number = self._last_number = max(self._host.now_us(), self._last_number + 1)
        name = ""
        while number:
            name, number = _DIGITS[number % 36] + name, number // 36
        return name
