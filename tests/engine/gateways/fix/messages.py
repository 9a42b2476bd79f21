"""Writing and reading FIX in tests, with none of the code under test. `|` stands for the delimiter."""

import re
from datetime import UTC, datetime

BEGIN_STRINGS = {"4.2": b"FIX.4.2", "4.4": b"FIX.4.4", "5.0SP2": b"FIXT.1.1"}
_MESSAGE = re.compile(rb"8=FIX[T.0-9]+\x019=(\d+)\x01(.*?\x01)10=(\d{3})\x01", re.DOTALL)


class Received(dict):
    """A message's first value for each tag. `pairs` has all its fields in order."""

    def __init__(self, body: bytes):
        fields = (field.split("=", 1) for field in body.decode().split("\x01")[:-1])
        self.pairs = [(int(tag), value) for tag, value in fields]
        super().__init__(reversed(self.pairs))

    def all(self, tag):
        return [value for each, value in self.pairs if each == tag]

    def has(self, expected: str):
        wanted = {int(tag): value for tag, value in (field.split("=", 1) for field in expected.split("|"))}
        assert {tag: self.get(tag, "") for tag in wanted} == wanted, self.pairs
        return self


def wrap(body: str | bytes, version="4.4") -> bytes:
    data = body.replace("|", "\x01").encode() if isinstance(body, str) else body
    data = b"8=%s\x019=%d\x01%s" % (BEGIN_STRINGS[version], len(data), data)
    return data + b"10=%03d\x01" % (sum(data) % 256)


def stamp(seconds: float | None = None) -> str:
    moment = datetime.now(UTC) if seconds is None else datetime.fromtimestamp(seconds, UTC)
    return moment.strftime("%Y%m%d-%H:%M:%S.%f")[:-3]


def build(
    kind: str, number: int, sender: str, target: str, body: str = "", at: float | None = None, version="4.4"
) -> bytes:
    body = body.replace("=NOW", f"={stamp(at)}")  # our ClOrdIDs spell any word in time
    return wrap(f"35={kind}|34={number}|49={sender}|52={stamp(at)}|56={target}|{body}{'|' if body else ''}", version)


def split(data: bytes, version="4.4") -> tuple[list[Received], bytes]:
    """The whole messages at the start of `data`, each checked, and what is left."""
    messages, at = [], 0
    while found := _MESSAGE.match(data, at):
        assert found[0].startswith(b"8=%s\x01" % BEGIN_STRINGS[version]), found[0]
        assert int(found[1]) == len(found[2]), found[0]
        assert int(found[3]) == sum(found[0][:-7]) % 256, found[0]
        messages.append(Received(found[2]))
        at = found.end()
    return messages, data[at:]
