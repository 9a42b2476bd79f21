"""What a session of ours to another system is set up with. A kind of session is a dataclass, and a field is a key."""

import dataclasses
import datetime
import difflib
import re
import ssl
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, Self
from zoneinfo import ZoneInfo

from tradeguard.engine.gateways.fix.session import MAX_HEARTBEAT_SECONDS
from tradeguard.engine.gateways.fix.versions import FIX44, VERSIONS, Version

LONGEST_TEXT = 128
MISSING = "is missing"
_LONGEST_PASSWORD = 4096
_DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_RESET_TIME = re.compile(rf"(?:({'|'.join(_DAYS)}) )?([01]?[0-9]|2[0-3]):([0-5][0-9]) (\S+)")


class BadKey(Exception):
    """`inner` is the entry at fault, in a key that holds a table or a list."""

    def __init__(self, key: str, why: str, inner: str = "") -> None:
        super().__init__(f"`{key}` {why}")
        self.key, self.why, self.inner = key, why, inner


def key(read: Callable[[Any], object], default: object = dataclasses.MISSING) -> Any:
    """`read` takes what the file has, and raises ValueError(why) or ValueError(why, inner) for a bad value."""
    if isinstance(default, dict):
        return field(default_factory=dict, metadata={"read": read})
    return field(default=default, metadata={"read": read})


def text(value: object) -> str:
    if not isinstance(value, str) or not value.strip() or len(value) > LONGEST_TEXT or not value.isprintable():
        raise ValueError(f"must be printable text in quotes, of 1 to {LONGEST_TEXT} characters")
    return value


def number(low: int, high: int) -> Callable[[object], int]:
    def read(value: object) -> int:
        if type(value) is not int or not low <= value <= high:
            raise ValueError(f"must be a whole number from {low:,} to {high:,}")
        return value

    return read


def switch(value: object) -> bool:
    if not isinstance(value, bool):
        raise ValueError("must be true or false")
    return value


def path(value: object) -> Path:
    if not isinstance(value, str | Path) or not value or "\0" in str(value):
        raise ValueError("must be a file's name, in quotes")
    return Path(value)


class Address(NamedTuple):
    host: str
    port: int

    def __str__(self) -> str:
        return f"{self.host}:{self.port}"


def _address(value: object) -> Address:
    found = re.fullmatch(r"\[?([^\s/\[\]]{1,253})\]?:([0-9]{1,5})", value) if isinstance(value, str) else None
    if found is None or not found[1].isprintable() or int(found[2]) > 65_535:
        raise ValueError("must be HOST:PORT, with a port from 0 to 65535")
    return Address(found[1], int(found[2]))


def _version(value: object) -> Version:
    if not isinstance(value, str) or value not in VERSIONS:
        raise ValueError('must be "4.2", "4.4" or "5.0SP2"')
    return VERSIONS[value]


class ResetTime(NamedTuple):
    weekday: int | None
    time: datetime.time
    zone: ZoneInfo

    def last(self, now: float) -> float:
        """When it last came, in seconds since the epoch."""
        today = datetime.datetime.fromtimestamp(now, self.zone).date()
        days = (today - datetime.timedelta(back) for back in range(8))
        times = (datetime.datetime.combine(day, self.time, self.zone) for day in days)
        return next(at.timestamp() for at in times if at.timestamp() <= now and self.weekday in (None, at.weekday()))


def _reset(value: object) -> str | ResetTime:
    if value in ("never", "daily", "logon"):
        return str(value)
    found = _RESET_TIME.fullmatch(value) if isinstance(value, str) else None
    if found is None:
        raise ValueError('must be never, daily, logon, or a time such as "17:00 America/Chicago" or "Sun 09:00 UTC"')
    try:
        zone = ZoneInfo(found[4])
    except (KeyError, ValueError, OSError):
        raise ValueError(f"names the time zone {found[4]}, which this machine doesn't know") from None
    return ResetTime(_DAYS.index(found[1]) if found[1] else None, datetime.time(int(found[2]), int(found[3])), zone)


@dataclass(kw_only=True)
class Settings:
    """The keys that every kind of session has."""

    name: str = key(text)
    address: Address = key(_address)
    sender: str = key(text)
    target: str = key(text)
    version: Version = key(_version, FIX44)
    username: str | None = key(text, None)
    password_file: Path | None = key(path, None)
    tls: bool | None = key(switch, None)
    ca: Path | None = key(path, None)
    cert: Path | None = key(path, None)
    cert_key: Path | None = key(path, None)
    heartbeat: int = key(number(1, MAX_HEARTBEAT_SECONDS), 10)
    timeout: int = key(number(1, MAX_HEARTBEAT_SECONDS), 10)
    reset: str | ResetTime = key(_reset, "never")
    password: str = field(default="", repr=False)
    context: ssl.SSLContext | None = None

    @classmethod
    def read(cls, given: Mapping[str, object], folder: Path) -> Self:
        """Raises BadKey. A file's name is taken from `folder`."""
        keys = {each.name: each for each in dataclasses.fields(cls) if "read" in each.metadata}
        values: dict[str, Any] = {}
        for name, value in given.items():
            if name not in keys:
                close = difflib.get_close_matches(name, keys, 1)
                raise BadKey(name, "is not a key here. " + (f"Is it `{close[0]}`?" if close else _choices(keys)))
            try:
                read = keys[name].metadata["read"](value)
            except ValueError as error:
                raise BadKey(name, *error.args) from None
            values[name] = folder / read if isinstance(read, Path) else read
        for name, each in keys.items():
            if name not in values and each.default is each.default_factory is dataclasses.MISSING:
                raise BadKey(name, MISSING)
        settings = cls(**values)
        settings.complete()
        return settings

    def complete(self) -> None:
        """Check the keys against each other, and read the files that they name. Raises BadKey."""
        if self.password_file:
            try:
                with self.password_file.open(encoding="utf-8-sig") as file:
                    self.password = file.read(_LONGEST_PASSWORD + 1).strip()
            except (OSError, UnicodeError) as error:
                raise BadKey("password_file", f"can't be read: {error}") from None
            if not self.password.isprintable() or len(self.password) > _LONGEST_PASSWORD:
                raise BadKey("password_file", "holds a password that must be one line of text")
        if self.cert_key and not self.cert:
            raise BadKey("cert_key", "needs `cert`")
        if self.tls is False and (self.ca or self.cert):
            raise BadKey("tls", "can't be false beside `ca` or `cert`")
        if self.tls or self.ca or self.cert:
            self.context = self._tls_context()

    def clash(self, earlier: "Settings") -> None:
        """Raises BadKey if the two can't be in one file."""
        if self.name == earlier.name:
            raise BadKey("name", f"is {self.name} twice")
        if self.link() == earlier.link():
            raise BadKey("address", f"is that of {earlier.name}, with the same `sender` and `target`")

    def link(self) -> tuple[str, str, str]:
        return str(self.address), self.sender, self.target

    def connection(self) -> tuple[object, ...]:
        """What can't change without a new logon."""
        return self.link(), self.version, self.context is None, self.heartbeat, self.timeout

    def _tls_context(self) -> ssl.SSLContext:
        try:
            context = ssl.create_default_context(cafile=self.ca)
        except OSError as error:
            raise BadKey("ca", f"names {self.ca}, whose certificates can't be used: {error}") from None
        try:
            if self.cert:
                context.load_cert_chain(self.cert, self.cert_key, password="")  # or OpenSSL would ask at the terminal
        except OSError as error:
            raise BadKey("cert", f"names {self.cert}, which can't be used with its key: {error}") from None
        return context


def _choices(keys: Mapping[str, object]) -> str:
    return f"The keys are {', '.join(keys)}"
