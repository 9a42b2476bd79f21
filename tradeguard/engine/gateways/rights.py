"""Reads a trading ID's lines, and refuses all that it may not send."""

from typing import Any, Final

import msgspec
from msgspec.structs import replace

from tradeguard.engine.protocol.codec import Invalid, decode, encode
from tradeguard.engine.protocol.commands import COMMANDS, TRADING, Book, Check, Command, Query, Status
from tradeguard.engine.protocol.market_commands import MARKET_COMMANDS, MARKET_TRADING, PUBLIC_QUERIES
from tradeguard.engine.protocol.replies import OK, Reply, invalid, refuse

ALLOWED: Final = frozenset([*TRADING, Check, Status, Book, *MARKET_TRADING, *PUBLIC_QUERIES])
QUERIES: Final = frozenset(kind for kind in ALLOWED if issubclass(kind, Query))
BY_OP: Final = {kind.__struct_config__.tag: kind for kind in (*COMMANDS, *MARKET_COMMANDS)}
BOM: Final = b"\xef\xbb\xbf"
KEPT_AS_SENT: Final = 512  # bytes of a line

_decode_fields: Final[Any] = msgspec.json.Decoder(dict[str, msgspec.Raw]).decode


class Reader:
    def __init__(self, user: str) -> None:
        self.user = user
        self._user_json = encode(user)
        self._ending = b',"user":' + self._user_json + b"}"

    def read(self, line: bytes) -> tuple[Command | Reply, bytes]:
        """The command and its line with `user` filled in, or else the reply to give."""
        line = line.strip()
        named = line.find(b'"user"') >= 0  # `in` on bytes first fails to read its operand as a number, which is slow
        whole = line[:-1] + self._ending if not named and line.endswith(b"}") else line
        try:
            command: Any = decode(whole)
            if type(command) in ALLOWED and command.user == self.user and command.at is None and whole[0] == 0x7B:
                return (command, whole) if len(whole) <= KEPT_AS_SENT else _lean(command, whole)
        except (Invalid, AttributeError):
            pass
        return self._read_slowly(line.removeprefix(BOM))

    def _read_slowly(self, line: bytes) -> tuple[Command | Reply, bytes]:
        try:
            fields = _decode_fields(line)
            op = msgspec.json.decode(fields["op"], type=str)
            user = msgspec.json.decode(fields.pop("user", self._user_json), type=str)
        except (msgspec.DecodeError, UnicodeDecodeError, RecursionError, KeyError):
            return _fault_of(line), line
        if op == "heartbeat":
            return OK, line
        if op == "login":
            return refuse("forbidden", f"This connection is logged in already, as {self.user}"), line
        if op not in BY_OP:
            return _fault_of(line), line
        if BY_OP[op] not in ALLOWED:
            return refuse("forbidden", f"The order gateway does not take `{op}`"), line
        if user != self.user:
            return refuse("forbidden", f"This connection acts only for {self.user}"), line
        if "at" in fields:
            return refuse("forbidden", "The engine stamps the time: leave out `at`"), line
        if "user" in BY_OP[op].__struct_fields__:
            fields["user"] = msgspec.Raw(self._user_json)
        whole = encode(fields)
        try:
            command = decode(whole)
            return (command, whole) if len(whole) <= KEPT_AS_SENT else _lean(command, whole)
        except Invalid as error:
            return error.reply, line


def _lean(command: Command, line: bytes) -> tuple[Command, bytes]:
    """A long line goes to the journal without its `note` and `expect`, and without padding that doubles it."""
    plain = encode(replace(command, note=None, expect=None))
    if command.note is None and command.expect is None and len(line) <= 2 * len(plain):
        return command, line
    return decode(plain), plain


def _fault_of(line: bytes) -> Reply:
    try:
        decode(line)
    except Invalid as error:
        return error.reply
    return invalid("`user` must be a string")
