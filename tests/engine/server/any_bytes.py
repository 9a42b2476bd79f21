"""What holds for any bytes sent to the gateway. The tests and fuzz/gateway_lines.py share it."""

from tradeguard.engine.gateways import jsonl, rights
from tradeguard.engine.journal.records import Record
from tradeguard.engine.protocol.codec import decode, encode
from tradeguard.engine.protocol.commands import Command
from tradeguard.engine.server.net import Lines

LIMIT = 9
SEEDS = [
    b'{"op":"order","id":"1","series":"S","side":"buy","price":1.5,"qty":1,"note":{"user":"OTHER"}}',
    b'{"op":"cancel","user":"OTHER","id":"1"}',
    b'{"op":"cancel","us\\u0065r":"OTHER","id":"1","at":null}',
    b'\xef\xbb\xbf{"op":"book","series":"S","user":"ME"}\r',
    b'{"op":"kill","user":"ME"}',
    b'{"op":"heartbeat"}',
    b'{"op":"login","user":"ME","secret":"s","heartbeat":1,"after":0}',
]


def check_line(line):
    encode(jsonl._read_login(line))
    outcome, whole = rights.Reader("ME").read(line)
    if not isinstance(outcome, Command):
        assert encode(outcome).startswith(b'{"ok":')
        return
    assert type(outcome) in rights.ALLOWED
    assert getattr(outcome, "user", "ME") == "ME"
    assert outcome.at is None
    assert decode(whole) == outcome, "Recovery would apply another command"
    assert Record(0, "ME", whole, b"").command.get("user", "ME") == "ME", "The audit trail would name another ID"


def check_stream(data, piece):
    lines = Lines(LIMIT)
    found = [line for start in range(0, len(data), piece) for line in lines.split(data[start : start + piece])]
    found += lines.split(b"\n")
    assert found == [line if len(line) <= LIMIT else None for line in data.split(b"\n")]
