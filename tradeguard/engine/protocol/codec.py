"""JSON Lines to commands, and commands, replies and events to JSON."""

import re
from decimal import Decimal, InvalidOperation
from functools import reduce
from itertools import accumulate
from operator import or_
from typing import Any, Final

import msgspec

from tradeguard.engine.protocol.commands import COMMANDS, Command
from tradeguard.engine.protocol.market_commands import MARKET_COMMANDS
from tradeguard.engine.protocol.replies import Refusal, invalid

MAX_LINE: Final = 64 * 1024 * 1024  # room for a batch of a whole market's series
MAX_DEPTH: Final = 128

_BOM: Final = b"\xef\xbb\xbf"
_NOT_STRUCTURE: Final = bytes(byte for byte in range(256) if byte not in b'"[]{}')
_STRING: Final = re.compile(rb'"[^"]*"')
_STEP: Final = {ord("["): 1, ord("{"): 1, ord("]"): -1, ord("}"): -1}
_LONGEST_TEXT: Final = 300


class Invalid(ValueError):
    """A line that isn't a command."""

    @property
    def reply(self) -> Refusal:
        return invalid(str(self))


def _exact(literal: str) -> object:
    try:
        return Decimal(literal)
    except InvalidOperation:
        return literal  # an exponent too large for Decimal; the state machine refuses it, naming the field


_ANY_COMMAND: Final[Any] = reduce(or_, [*COMMANDS, *MARKET_COMMANDS])
_decode: Final[Any] = msgspec.json.Decoder(_ANY_COMMAND, float_hook=_exact).decode
_encode: Final[Any] = msgspec.json.Encoder().encode


def _too_deep(line: bytes) -> bool:
    if line.count(b"[") + line.count(b"{") <= MAX_DEPTH:
        return False
    structure = line.replace(b"\\\\", b"").replace(b'\\"', b"").translate(None, _NOT_STRUCTURE)
    brackets = _STRING.sub(b"", structure.replace(b'""', b"")).replace(b'"', b"")
    return any(map(MAX_DEPTH.__lt__, accumulate(map(_STEP.__getitem__, brackets))))


def _explain(error: Exception) -> str:
    text = str(error).replace("`$.", "`")
    if len(text) > _LONGEST_TEXT:  # it quotes the input, and ends with the field
        text = text[: _LONGEST_TEXT - 100] + " ... " + text[-95:]
    return text


def decode(line: bytes) -> Command:
    """One line's command. Raises `Invalid`."""
    if len(line) > 2 * MAX_DEPTH:
        if len(line) > MAX_LINE:
            raise Invalid(f"The line is longer than {MAX_LINE:,} bytes")
        if _too_deep(line):
            raise Invalid(f"The line is nested more than {MAX_DEPTH} deep")
    try:
        command: Command = _decode(line)
    except UnicodeDecodeError:
        raise Invalid("The line is not UTF-8") from None
    except msgspec.DecodeError as error:
        if line.startswith(_BOM) and not line.startswith(_BOM, len(_BOM)):
            return decode(line[len(_BOM) :])
        raise Invalid(_explain(error)) from None
    return command


def encode(value: object) -> bytes:
    """Compact JSON, without a line end."""
    line: bytes = _encode(value)
    return line


def convert(fields: object) -> Command:
    """The checked command for a dict, or for a struct built by hand. Raises `Invalid`."""
    try:
        line = encode(fields)
    except (TypeError, ValueError, RecursionError, msgspec.EncodeError) as error:
        raise Invalid(_explain(error)) from None
    return decode(line)
