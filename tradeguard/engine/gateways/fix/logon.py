"""A new connection, until its Logon has been read and accepted."""

from collections.abc import Callable

from tradeguard.engine.gateways.fix import tags, versions
from tradeguard.engine.gateways.fix.message import Message, Parser
from tradeguard.engine.gateways.fix.session import AWAY, LOGON_TIMEOUT, Session, logon_fault
from tradeguard.engine.gateways.fix.values import MsgType
from tradeguard.engine.gateways.fix.versions import Version
from tradeguard.engine.gateways.fix.wire import Clock, Garbled, Reader, TooLong, clean, frame_as

MAX_LOGON_BYTES = 4096


class Refused(Exception):
    """The connection must close, after `farewell` has been written."""

    def __init__(self, why: str, farewell: bytes = b"", tell: bool = False) -> None:
        super().__init__(why)
        self.farewell = farewell
        self.tell = tell  # its Password was right, so it is always told why


class Visitor:
    """`authenticate` gives the session of a SenderCompID and Password, or raises Refused."""

    def __init__(self, us: str, clock: Clock, authenticate: Callable[[str, str], Session]) -> None:
        self.deadline = clock.at_us + LOGON_TIMEOUT
        self._us = us
        self._clock = clock
        self._authenticate = authenticate
        self._reader = Reader()

    def feed(self, data: bytes) -> Session | None:
        """The session, once it has answered the Logon."""
        self._reader.feed(data)
        try:
            first = self._reader.next()
            if first is None and self._reader.waiting() <= MAX_LOGON_BYTES:
                return None
            if first is None or len(first) > MAX_LOGON_BYTES:
                raise Refused(f"A Logon is at most {MAX_LOGON_BYTES} bytes")
            logon = Parser(versions.of_logon(first)).parse(first)
        except (Garbled, TooLong) as error:
            raise Refused(str(error)) from None
        try:
            session = self._admit(logon)
        except Refused as refusal:
            raise Refused(f"{logon.get(tags.SenderCompID)[:64]!r}: {refusal}", self._farewell(logon, refusal)) from None
        session.accept(logon, self._reader)
        return session

    def _admit(self, logon: Message) -> Session:
        if fault := logon_fault(logon, self._clock.utc_us):
            raise Refused(fault)
        if logon.get(tags.TargetCompID) != self._us:
            raise Refused(f"TargetCompID must be {self._us}")
        password = next(filter(None, map(logon.get, logon.layout.version.password_tags)), "")
        session = self._authenticate(logon.get(tags.SenderCompID), password)
        if session.state != AWAY:
            raise Refused("Already logged on")
        return session

    def _farewell(self, logon: Message, refusal: Refused) -> bytes:
        resets = logon.get(tags.ResetSeqNumFlag) == "Y"
        if not logon.get(tags.SenderCompID) or not (resets or refusal.tell):
            return b""
        us, them = logon.get(tags.TargetCompID) or self._us, logon.get(tags.SenderCompID)
        return notice(logon.layout.version, us, them, self._clock, str(refusal), resets)


def notice(version: Version, us: str, them: str, clock: Clock, why: str, resets: bool) -> bytes:
    """Last words that use none of the session's sequence numbers.

    The other side would count a Logout, and later skip a real message with that number. So only one that starts its
    numbers again at every logon gets one. Any other gets News marked as a duplicate, which its engine logs and drops.
    """
    parties = f"{tags.SenderCompID}={us}\x01{tags.SendingTime}={clock.stamp}\x01{tags.TargetCompID}={them}\x01"
    if resets:
        head = f"{tags.MsgType}={MsgType.Logout}\x01{tags.MsgSeqNum}=1\x01{parties}"
    else:
        head = (
            f"{tags.MsgType}={MsgType.News}\x01{tags.MsgSeqNum}=1\x01{tags.PossDupFlag}=Y\x01{parties}"
            f"{tags.OrigSendingTime}={clock.stamp}\x01{tags.Headline}=Disconnected\x01{tags.NoLinesOfText}=1\x01"
        )
    return frame_as(version.begin_string, f"{head}{tags.Text}={clean(why)}\x01")
