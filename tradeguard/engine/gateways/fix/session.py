"""The FIX session layer, for both sides and every version. It does no I/O: it is given bytes and the time."""

import re
from typing import Final

from tradeguard.engine.gateways.fix import dictionary as fix44
from tradeguard.engine.gateways.fix import tags
from tradeguard.engine.gateways.fix.message import Fault, Message, Parser, whole
from tradeguard.engine.gateways.fix.sender import Sender
from tradeguard.engine.gateways.fix.values import MsgType
from tradeguard.engine.gateways.fix.versions import VERSIONS, Version
from tradeguard.engine.gateways.fix.wire import SECOND, Garbled, Reader, TooLong, is_at, optional, seconds_of

AWAY: Final = 0
LOGGING_ON: Final = 1
ACTIVE: Final = 2
LOGGING_OUT: Final = 3

MAX_CLOCK_SKEW_SECONDS: Final = 120
MAX_HEARTBEAT_SECONDS: Final = 3600
LOGON_TIMEOUT: Final = 10 * SECOND
_LOGOUT_TIMEOUT: Final = 2 * SECOND
_MOST_EARLY_FIELDS: Final = 100_000
_MOST_GARBLED_IN_A_ROW: Final = 100
_MOST_FETCHED_AFTER_A_RESTART: Final = 10_000
_NOT_A_FIELD: Final = re.compile(rb"(?<=\x01)(?![0-9]{1,9}=)[^\x01]*\x01")
_PROBE: Final = "PROBE"


def logon_fault(logon: Message, at_us: int) -> str:
    """Why a first message can't open a session, whoever sent it; "" if it can."""
    if logon.kind != MsgType.Logon:
        return "The first message must be a Logon"
    version = logon.layout.version
    if logon.get(tags.BeginString) != version.begin_string:
        return f"BeginString must be one of {', '.join([each.begin_string for each in VERSIONS.values()])}"
    if version.application and logon.get(tags.DefaultApplVerID) != version.application:
        return f"DefaultApplVerID must be {version.application}, for FIX {version.name}"
    if logon.fault is not None:
        return f"{fix44.REJECT_TEXTS[logon.fault.reason]}: {logon.fault.tag}"
    if whole(logon.get(tags.MsgSeqNum)) < 1:
        return "MsgSeqNum must be a positive number"
    if abs(seconds_of(logon.get(tags.SendingTime)) - at_us // SECOND) > MAX_CLOCK_SKEW_SECONDS:
        return f"SendingTime is more than {MAX_CLOCK_SKEW_SECONDS} seconds from ours"
    if logon.get(tags.EncryptMethod) != "0":
        return "EncryptMethod must be 0"
    if int(logon.get(tags.HeartBtInt)) > MAX_HEARTBEAT_SECONDS:
        return f"HeartBtInt must be at most {MAX_HEARTBEAT_SECONDS}"
    return ""


class Session:
    """Reads one counterparty's messages in sequence, and answers the session-level ones through `sender`.

    When `state` falls back to AWAY, the caller writes what the sender still has and closes the connection.
    As the initiator it faces a venue, whose reports must never be lost. So it refuses nothing for its form.
    """

    def __init__(self, sender: Sender, resend_seconds: int = 10) -> None:
        self.sender = sender
        self.store = sender.store
        self.clock = sender.clock
        self.state = AWAY
        self.reader = Reader()
        self.ended_by = ""
        self.logon_number = 0  # of our last Logon
        self.was_reset = False  # by that Logon
        self.skipped = False  # a number has gone by whose message we never read; the caller clears it
        self._resend_timeout = resend_seconds * SECOND
        self._parser = Parser()
        self._initiator = False
        self._heartbeat = 0
        self._heard_at = 0
        self._tested = False
        self._deadline = 0
        self._probe_by = 0
        self._garbled = 0
        # Messages ahead of a gap. None stands for one that has been acted on already.
        self._early: dict[int, Message | None] = {}
        self._early_fields = 0
        self._gap_end = 0
        self._gap_seen = (0, 0)

    def speak(self, version: Version) -> None:
        """Only between connections."""
        if version is not self.sender.version:
            self.sender.version, self._parser = version, Parser(version)

    def accept(self, logon: Message, reader: Reader) -> None:
        """Answer a Logon that `logon_fault` and the caller's authentication have passed."""
        self.speak(logon.layout.version)
        self._connect(reader, int(logon.get(tags.HeartBtInt)))
        self._on_logon(logon)

    def initiate(self, heartbeat_seconds: int, credentials: str, reset: bool) -> None:
        self._connect(Reader(), heartbeat_seconds)
        self._initiator = True
        self._deadline = self.clock.at_us + LOGON_TIMEOUT
        if reset:
            self._reset()
        self._send_logon(reset, credentials)

    def logout(self, text: str = "") -> None:
        """Say goodbye, and wait a moment for the answer. No more application messages are read."""
        if self.state in (LOGGING_ON, ACTIVE):
            self.sender.send_once(MsgType.Logout, optional(tags.Text, text))
            self.sender.live = False
            self.state = LOGGING_OUT
            self.ended_by = text
            self._deadline = self.clock.at_us + _LOGOUT_TIMEOUT

    def end(self, text: str) -> None:
        """Log out without waiting."""
        self.logout(text)
        self.drop(text)

    def drop(self, why: str) -> None:
        if self.state != AWAY:
            self.state = AWAY
            self.ended_by = self.ended_by or why
            self.sender.hang_up()
            self._forget_gap()

    def next(self) -> Message | None:
        """The next message for the application: its own kinds, and the session-level ones that it may care about."""
        while self.state != AWAY:
            if self._early and self.store.next_in in self._early:
                message = self._take_early()
            else:
                message = self._read()
                if message is None:
                    return None
                message = self._on_message(message)
            if message is not None and (self.state == ACTIVE or message.kind == MsgType.Logout):
                return message
        return None

    def tick(self) -> None:
        now = self.clock.at_us
        if self.state != ACTIVE:
            if self.state != AWAY and now >= self._deadline:
                self.drop("No answer to our Logon" if self.state == LOGGING_ON else "No answer to our Logout")
            return
        self._watch_gap(now)
        if not self._heartbeat:
            return
        patience = self._heartbeat * 12 // 10
        if (self._tested and now >= self._deadline) or 0 < self._probe_by <= now:
            self.drop("No answer to a TestRequest")
        elif self._tested:
            pass
        elif now - self._heard_at >= patience:
            self._tested = True
            self._deadline = now + patience
            self.sender.send_once(MsgType.TestRequest, f"{tags.TestReqID}=TEST\x01")
        else:
            self.keep_alive()

    def keep_alive(self) -> None:
        """Also while its input waits for us, as it does through a load, or the other side would hang up."""
        if self.state == ACTIVE and 0 < self._heartbeat <= self.clock.at_us - self.sender.sent_at:
            self.sender.send_once(MsgType.Heartbeat, "")

    def probe(self) -> None:
        """Make sure that the other side still reads us. It won't if we lost its ResendRequest, until a new logon."""
        if not self._probe_by:
            self._probe_by = self.clock.at_us + self._heartbeat * 12 // 10
            self.sender.send_once(MsgType.TestRequest, f"{tags.TestReqID}={_PROBE}\x01")

    def excuse_silence(self) -> None:
        """We are not reading just now, so the other side is not to be timed out."""
        self._heard_at = self.clock.at_us

    def _connect(self, reader: Reader, heartbeat_seconds: int) -> None:
        self.reader = reader
        self.state = LOGGING_ON
        self.ended_by = ""
        self._heartbeat = heartbeat_seconds * SECOND
        self._heard_at = self.clock.at_us
        self._tested = False
        self._garbled = self._probe_by = 0
        self.sender.take_output()

    def _read(self) -> Message | None:
        while self.state != AWAY:
            try:
                data = self.reader.next()
                if data is None:
                    return None
                message = self._parse(data)
            except Garbled as error:
                # FIX ignores it: the next good message shows the gap, and that is sent again.
                self._garbled += 1
                if self.state == LOGGING_ON or self._garbled > _MOST_GARBLED_IN_A_ROW:
                    self.end(f"Garbled input: {error}")
                elif self._initiator and self._garbled == 1:
                    self.sender.send_once(MsgType.TestRequest, f"{tags.TestReqID}=GARBLED\x01")
            except TooLong as excess:
                if self._initiator and self.state == ACTIVE:  # or it would be sent again after every logon
                    self._skip_to(self.store.next_in + 1)
                self.end(str(excess))
            else:
                self._garbled = 0
                self._heard_at = self.clock.at_us
                self._tested = False
                return message
        return None

    def _parse(self, data: bytes) -> Message:
        if not self._initiator:
            return self._parser.parse(data)
        try:
            message = self._parser.parse(data)
        except Garbled:
            message = self._parser.parse(_NOT_A_FIELD.sub(b"", data))
        message.fault = None
        if message.kind == MsgType.Heartbeat and message.get(tags.TestReqID) == _PROBE:
            self._probe_by = 0
        return message

    def _on_message(self, message: Message) -> Message | None:
        number = whole(message.get(tags.MsgSeqNum))
        self.sender.touch()
        if number < 0 and self._initiator and self.state == ACTIVE:
            return None if message.is_admin else message
        if not self._is_ours(message, number):
            return None
        if message.fault is None and message.is_admin and self._out_of_turn(message, number):
            return message
        if number > self.store.next_in:
            self._keep_early(number, message)
        elif number == self.store.next_in:
            return self._in_turn(message)
        elif message.get(tags.PossDupFlag) == "Y":
            self._check_duplicate(message)
        else:
            self._too_low(number)
        return None

    def _is_ours(self, message: Message, number: int) -> bool:
        """Whether the header shows the right version, parties and time. If not, the session ends."""
        if message.values[0] != self.sender.version.begin_string:
            self._count(number)
            self.logout("Incorrect BeginString")
        elif number < 0:
            self.end("MsgSeqNum is missing or not a number")
        elif self.state == LOGGING_ON and message.kind not in (MsgType.Logon, MsgType.Logout):
            self.end("The first message must be a Logon")
        elif self._wrong_party(message.get(tags.SenderCompID), self.sender.them) or self._wrong_party(
            message.get(tags.TargetCompID), self.sender.us
        ):
            self._reject_and_logout(message, number, fix44.COMP_ID)
        elif message.fault is None and not self._initiator and not self._is_timely(message.get(tags.SendingTime)):
            self._reject_and_logout(message, number, fix44.SENDING_TIME)
        else:
            return True
        return False

    def _wrong_party(self, given: str, expected: str) -> bool:
        return given != expected and given != ""  # An absent one is rejected as a missing tag.

    def _is_timely(self, stamp: str) -> bool:
        clock = self.clock
        return (
            is_at(stamp, 0, clock.minute) or abs(seconds_of(stamp) - clock.utc_us // SECOND) <= MAX_CLOCK_SKEW_SECONDS
        )

    def _out_of_turn(self, message: Message, number: int) -> bool:
        """Act on the messages that don't wait for their turn in the sequence. False for the others."""
        if message.kind == MsgType.Logon:
            self._on_logon(message)
        elif message.kind == MsgType.Logout:
            self._count(number)
            if self.state == ACTIVE:
                self.sender.send_once(MsgType.Logout, "")
            self.drop(message.get(tags.Text) or "Logged out")
        elif message.kind == MsgType.ResendRequest:
            # Both sides may have a gap at once, and neither must wait for the other.
            if number >= self.store.next_in or message.get(tags.PossDupFlag) != "Y":
                self.sender.resend(whole(message.get(tags.BeginSeqNo)), max(whole(message.get(tags.EndSeqNo)), 0))
            self._count_or_ask(number)
        elif message.kind == MsgType.SequenceReset and message.get(tags.GapFillFlag) != "Y":
            self._on_sequence_reset(message)
        else:
            return False
        return True

    def _in_turn(self, message: Message) -> Message | None:
        self.store.next_in += 1
        if message.fault is not None:
            self.sender.reject(message, message.fault)
        elif message.get(tags.PossDupFlag) == "Y" and not self._check_duplicate(message):
            pass
        elif message.kind == MsgType.TestRequest:
            self.sender.send_once(MsgType.Heartbeat, optional(tags.TestReqID, message.get(tags.TestReqID)))
        elif message.kind == MsgType.SequenceReset:
            self._on_sequence_reset(message)
        elif message.kind != MsgType.Heartbeat:
            return message
        return None

    def _on_logon(self, logon: Message) -> None:
        number = whole(logon.get(tags.MsgSeqNum))
        asked_by_us = self._initiator and self.state == LOGGING_ON
        reset = logon.get(tags.ResetSeqNumFlag) == "Y"
        if self.state == LOGGING_OUT:
            return
        if self.state == ACTIVE and not reset:
            self.end("Already logged on")
            return
        # Many engines start from 1 each day by their schedule, with no ResetSeqNumFlag.
        afresh = reset or (number == 1 and self.store.rolled)
        owed = self.store.owed() if afresh else []
        if asked_by_us and (afresh or number < self.store.next_in):
            # A venue may have numbered reports for us since it started again. Far from 1, it has rather fallen back.
            self.store.next_in = 1 if number <= _MOST_FETCHED_AFTER_A_RESTART else number
        elif afresh:
            self._reset()
        if number < self.store.next_in:
            self._too_low(number)
            return
        if not asked_by_us:
            self._send_logon(reset, "")
        self.state = ACTIVE
        self.sender.live = True
        self._count_or_ask(number)
        for message in owed:
            self.sender.send_anew(message)

    def _send_logon(self, reset: bool, credentials: str) -> None:
        self.logon_number, self.was_reset = self.store.next_out, reset
        flag = f"{tags.ResetSeqNumFlag}=Y\x01" if reset else ""
        self.sender.send_once(
            MsgType.Logon,
            f"{tags.EncryptMethod}=0\x01{tags.HeartBtInt}={self._heartbeat // SECOND}\x01{flag}{credentials}",
        )

    def _reset(self) -> None:
        self.store.next_in = 1
        self.sender.restart_at(1)
        self._forget_gap()

    def _count(self, number: int) -> None:
        if number == self.store.next_in:
            self.store.next_in += 1

    def _count_or_ask(self, number: int) -> None:
        if number > self.store.next_in:
            self._keep_early(number, None)
        self._count(number)

    def _too_low(self, number: int) -> None:
        self.end(f"MsgSeqNum too low, expecting {self.store.next_in} but received {number}")

    def _reject_and_logout(self, message: Message, number: int, reason: int) -> None:
        self._count(number)
        self.sender.reject(message, Fault(reason))
        self.logout()
        self.ended_by = fix44.REJECT_TEXTS[reason]

    def _check_duplicate(self, message: Message) -> bool:
        """A possible duplicate must say when it was first sent, and that can't be later than now."""
        if self._initiator or message.kind == MsgType.SequenceReset or message.fault is not None:
            return True
        if not message.get(tags.OrigSendingTime):
            self.sender.reject(message, Fault(fix44.TAG_MISSING, tags.OrigSendingTime))
        elif seconds_of(message.get(tags.OrigSendingTime)) > seconds_of(message.get(tags.SendingTime)):
            self._reject_and_logout(message, -1, fix44.SENDING_TIME)
        else:
            return True
        return False

    def _on_sequence_reset(self, reset: Message) -> None:
        number = whole(reset.get(tags.NewSeqNo))
        if number >= self.store.next_in:
            self._skip_to(number)
        elif not self._initiator:
            self.sender.reject(reset, Fault(fix44.BAD_VALUE))
        elif number > 0 and reset.get(tags.GapFillFlag) != "Y":
            self._forget_gap()
            self._skip_to(number)
        else:
            self.skipped = True

    def _skip_to(self, number: int) -> None:
        self.store.next_in, self.skipped = number, True
        self.sender.touch()
        self._early = {later: message for later, message in self._early.items() if later >= number}

    def _keep_early(self, number: int, message: Message | None) -> None:
        if not self._early:
            self._early_fields = 0
        # What doesn't fit is safe to drop, since we ask for everything from the gap on.
        if self._early_fields < _MOST_EARLY_FIELDS:
            self._early[number] = message
            self._early_fields += 1 if message is None else len(message.values)
        if self._gap_end < self.store.next_in:
            self._gap_end = number
            self._ask_resend()

    def _take_early(self) -> Message | None:
        message = self._early.pop(self.store.next_in)
        self.sender.touch()
        if message is None:
            self.store.next_in += 1
            return None
        return self._in_turn(message)

    def _ask_resend(self) -> None:
        self._gap_seen = (self.store.next_in, self.clock.at_us)
        self.sender.send_once(MsgType.ResendRequest, f"{tags.BeginSeqNo}={self.store.next_in}\x01{tags.EndSeqNo}=0\x01")

    def _watch_gap(self, now: int) -> None:
        """A resend stalls when it is garbled too. A client is asked again, but a venue's later reports can't wait."""
        if not self.has_gap():
            return
        number, since = self._gap_seen
        if number != self.store.next_in:
            self._gap_seen = (self.store.next_in, now)
        elif now - since < self._resend_timeout:
            pass
        elif self._initiator:
            self._skip_to(min(self._early) if self._early else self._gap_end + 1)
        else:
            self._ask_resend()

    def has_gap(self) -> bool:
        return self._gap_end >= self.store.next_in or bool(self._early)

    def _forget_gap(self) -> None:
        self._early = {}
        self._gap_end = 0
