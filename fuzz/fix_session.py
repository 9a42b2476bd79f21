"""Fuzz the FIX reader, parser and session layer.

    TRADEGUARD_COMPILED=0 python fuzz/fix_session.py -max_total_time=60 -len_control=0 -max_len=96

See driver.py. Random bytes never pass a checksum, so most stretches of the input choose a type, a number, a body and
more fields, and get a right header and trailer. Whatever arrives, nothing may raise, all that we send must be
well-formed, and a remembered layout must read a message exactly as a fresh parser does.
"""

import driver

with driver.instrumented():
    from tradeguard.engine.gateways.fix.logon import Refused, Visitor
    from tradeguard.engine.gateways.fix.message import Parser
    from tradeguard.engine.gateways.fix.sender import Sender
    from tradeguard.engine.gateways.fix.session import AWAY, Session
    from tradeguard.engine.gateways.fix.store import Store
    from tradeguard.engine.gateways.fix.versions import FIX44, VERSIONS, Version
    from tradeguard.engine.gateways.fix.wire import Clock, Garbled, Reader

LINE = 12
CLOCK = Clock(1_800_000_000_000_000)
KINDS = [
    kind.encode()
    for kind in ["0", "1", "2", "3", "4", "5", "A", "D", "F", "G", "H", "S", "Z", "i", "q", "AB", "AF", "8", "9"]
]
BODIES = [
    b"",
    b"98=0|108=30|141=Y|",
    b"7=1|16=0|",
    b"36=9|123=Y|",
    b"11=a|55=X|54=1|60=20270115-08:00:00|40=2|38=1|44=5|",
    b"117=q|296=1|302=a|295=1|299=1|55=X|",
    b"354=3|355=a|b|",
]


TAGS = [0, 7, 11, 16, 34, 35, 36, 43, 49, 52, 54, 55, 58, 112, 122, 123, 141, 295, 296, 299, 354, 355, 555, 600, 5000]
VALUES = [b"", b"0", b"1", b"2", b"-1", b"9" * 20, b"Y", b"x", b"\xff", b"a|b", CLOCK.stamp.encode()]


def more_fields(choices: bytes) -> bytes:
    pairs = zip(choices[::2], choices[1::2], strict=False)
    return b"".join(b"%d=%s|" % (TAGS[tag % len(TAGS)], VALUES[value % len(VALUES)]) for tag, value in pairs)


def wrap(kind: bytes, number: int, body: bytes, version: Version = FIX44) -> bytes:
    body = (b"35=%s|34=%d|49=THEM|52=%s|56=US|%s" % (kind, number, CLOCK.stamp.encode(), body)).replace(b"|", b"\x01")
    data = b"8=%s\x019=%d\x01%s" % (version.begin_string.encode(), len(body), body)
    return data + b"10=%03d\x01" % (sum(data) % 256)


def reading(parser: Parser, data: bytes) -> object:
    try:
        message = parser.parse(data)
    except Garbled:
        return None
    fault = message.fault and (message.fault.reason, message.fault.tag)
    return fault, {tag: message.get(tag) for tag in message.section.slots}


def one_input(data: bytes) -> None:
    session = Session(Sender("US", "THEM", Store(), CLOCK, []))
    try:
        Visitor("US", CLOCK, lambda *_: session).feed(data)
    except Refused:
        session.drop("Refused")
    if session.state == AWAY:
        logon = wrap(b"A", 1, b"98=0|108=30|1137=9|", list(VERSIONS.values())[sum(data) % len(VERSIONS)])
        Visitor("US", CLOCK, lambda *_: session).feed(logon)
    version = session.sender.version
    parser = Parser(version)
    for start in range(0, len(data), LINE):
        line = data[start : start + LINE]
        if len(line) > 3 and line[0] < 240:
            body = BODIES[line[2] % len(BODIES)] + more_fields(line[4 : 4 + line[3] % 5 * 2])
            line = wrap(KINDS[line[0] % len(KINDS)], session.store.next_in + line[1] % 4 - 1, body, version)
            assert reading(parser, line[:-7]) == reading(Parser(version), line[:-7])
        session.reader.feed(line)
        while message := session.next():
            session.sender.reject_business(message, 0, message.get(58) or "Refused", message.get(11))
    for sent in session.sender.take_output():
        reader = Reader()
        reader.feed(sent)
        assert Parser(version).parse(reader.next()).fault is None, sent


if __name__ == "__main__":
    driver.run(one_input, [wrap(kind, 1, body) for kind in (b"A", b"D") for body in BODIES])
