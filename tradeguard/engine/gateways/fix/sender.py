"""The sending half of a session: numbering messages, keeping them, and sending them again."""

from collections.abc import Callable
from typing import Final

from tradeguard.engine.gateways.fix import dictionary as fix44
from tradeguard.engine.gateways.fix import tags
from tradeguard.engine.gateways.fix.message import Fault, Message
from tradeguard.engine.gateways.fix.store import NOT_RESENT, Store
from tradeguard.engine.gateways.fix.values import MsgType
from tradeguard.engine.gateways.fix.versions import FIX44, Version
from tradeguard.engine.gateways.fix.wire import SOH, TRAILER_BYTES, Clock, clean, frame, frame_as, optional

# A long resend goes out in parts, so that it never holds up a Kill Switch.
_RESENT_AT_ONCE: Final = 500
_ENVELOPE_BYTES: Final = 100  # about what the header and the trailer add
# OnBehalfOf and DeliverTo change places in an answer.
_REVERSED_ROUTE: Final = (
    (tags.DeliverToCompID, tags.OnBehalfOfCompID),
    (tags.DeliverToSubID, tags.OnBehalfOfSubID),
    (tags.OnBehalfOfCompID, tags.DeliverToCompID),
    (tags.OnBehalfOfSubID, tags.DeliverToSubID),
    (tags.DeliverToLocationID, tags.OnBehalfOfLocationID),
    (tags.OnBehalfOfLocationID, tags.DeliverToLocationID),
)


class Sender:
    """Adds itself to `touched` whenever it has output, or its store has changed.

    It is given FIX 4.4 and keeps FIX 4.4. So a message goes, and goes again, in the version of the last logon.
    """

    def __init__(self, us: str, them: str, store: Store, clock: Clock, touched: list["Sender"]) -> None:
        self.us = us
        self.them = them
        self.store = store
        self.clock = clock
        self.version: Version = FIX44
        self.addressing = ""  # header fields, such as TargetSubID, for what is sent once
        self.may_keep: Callable[[str, int], bool] | None = None  # an answer about a firm, of so many bytes
        self.live = False
        self.sent_at = 0
        self.is_touched = False
        self._touched = touched
        self._output: list[bytes] = []
        self._resend_from = 0
        self._resend_to = 0
        self._after_resend: list[bytes] = []
        self._from = f"\x01{tags.SenderCompID}={clean(us)}\x01{tags.SendingTime}="
        self._to = f"\x01{tags.TargetCompID}={clean(them)}\x01"

    def touch(self) -> None:
        if not self.is_touched:
            self.is_touched = True
            self._touched.append(self)

    def send(self, kind: str, body: str) -> None:
        """Send an application message, or keep it until the other side is back."""
        message = self._frame(kind, body)
        if self.live:
            self._write(message if self.version is FIX44 else self._translated(kind, body))
            self.store.add(message)
        else:
            self.store.owe(message)
            self.touch()

    def answer(self, kind: str, body: str, participant: str = "") -> None:
        """Send what changed no order, such as a refusal or a status. It is kept only within the firm's allowance.

        A drop copy has an allowance for each `participant`, so that one's flood loses nothing of another's.
        """
        may_keep = self.may_keep
        if may_keep is None or may_keep(participant, len(body) + _ENVELOPE_BYTES):
            self.send(kind, body)
        elif self.live:
            self.send_once(kind, body)

    def send_once(self, kind: str, body: str, addressing: str | None = None) -> None:
        """Send a message that a resend skips with a gap fill."""
        body = (self.addressing if addressing is None else addressing) + body
        message = self._frame(kind, body) if self.version is FIX44 else self._translated(kind, body)
        self.store.add(NOT_RESENT)
        self._write(message)

    def send_anew(self, message: bytes) -> None:
        """Send a kept message under a new number, as a PossResend."""
        kind, _, body = _open(message)
        self.send(kind, body if body.startswith(f"{tags.PossResend}=Y\x01") else f"{tags.PossResend}=Y\x01" + body)

    def reject(self, message: Message, fault: Fault) -> None:
        route = "".join(optional(ours, message.get(theirs)) for theirs, ours in _REVERSED_ROUTE)
        tag = "" if fault.tag is None else f"{tags.RefTagID}={fault.tag}\x01"
        text = fix44.REJECT_TEXTS[fault.reason]
        kind = optional(tags.RefMsgType, message.kind)
        self.send_once(
            MsgType.Reject,
            (
                f"{route}{tags.RefSeqNum}={message.get(tags.MsgSeqNum)}\x01{tags.Text}={text}\x01{tag}{kind}"
                f"{tags.SessionRejectReason}={fault.reason}\x01"
            ),
        )

    def reject_business(self, message: Message, reason: int, text: str, reference: str = "") -> None:
        about = f"{tags.RefMsgType}={message.kind}\x01{optional(tags.BusinessRejectRefID, reference)}"
        self.answer(
            MsgType.BusinessMessageReject,
            (
                f"{tags.RefSeqNum}={message.get(tags.MsgSeqNum)}\x01{tags.Text}={clean(text)}\x01{about}"
                f"{tags.BusinessRejectReason}={reason}\x01"
            ),
        )

    def resend(self, first: int, last: int) -> None:
        """Answer a ResendRequest. A `last` of 0 means everything."""
        newest = self.store.next_out - 1
        last = newest if last == 0 else min(last, newest)
        first = max(first, 1)
        if first <= last:
            if self._resend_from:
                first, last = min(first, self._resend_from), max(last, self._resend_to)
            self._resend_from, self._resend_to = first, last
            self.continue_resend()

    def is_resending(self) -> bool:
        return self._resend_from > 0

    def continue_resend(self) -> None:
        first = number = self._resend_from
        for _ in range(_RESENT_AT_ONCE):
            if not 0 < number <= self._resend_to:
                break
            kept = self.store.next_kept(number, self._resend_to)
            if kept > number:
                self._output.append(self.gap_fill(number, kept))
                number = kept
            else:
                kind, stamp, body = _open(self.store.get(number))
                self._output.append(self._duplicate(kind, number, stamp, body))
                number += 1
        self.store.paid(first, number - 1)
        self._resend_from = number
        if number > self._resend_to:
            self._end_resend()
        self.sent_at = self.clock.at_us
        self.touch()

    def gap_fill(self, number: int, next_number: int) -> bytes:
        return self._duplicate(
            MsgType.SequenceReset,
            number,
            self.clock.stamp,
            f"{self.addressing}{tags.NewSeqNo}={next_number}\x01{tags.GapFillFlag}=Y\x01",
        )

    def restart_at(self, number: int) -> None:
        self._end_resend()
        self.store.restart_at(number)
        self.touch()

    def hang_up(self) -> None:
        self.live = False
        self._end_resend()
        self.touch()

    def first_unwritten(self) -> int:
        return self.store.next_out - len(self._after_resend)

    def take_output(self) -> list[bytes]:
        output, self._output = self._output, []
        return output

    def take_lone_output(self) -> bytes:
        """The last message, if no other is ahead of it."""
        return self._output.pop() if len(self._output) == 1 and not self._resend_from else b""

    def _end_resend(self) -> None:
        self._resend_from = 0
        self._output += self._after_resend
        self._after_resend = []

    def _write(self, message: bytes) -> None:
        (self._after_resend if self._resend_from else self._output).append(message)
        self.sent_at = self.clock.at_us
        self.touch()

    def _frame(self, kind: str, body: str) -> bytes:
        return frame(self._numbered(kind, body))

    def _translated(self, kind: str, body: str) -> bytes:
        kind, body = self.version.write(kind, body)
        return frame_as(self.version.begin_string, self._numbered(kind, body))

    def _numbered(self, kind: str, body: str) -> str:
        number = self.store.next_out
        return f"{tags.MsgType}={kind}\x01{tags.MsgSeqNum}={number}{self._from}{self.clock.stamp}{self._to}{body}"

    def _duplicate(self, kind: str, number: int, first_sent: str, body: str) -> bytes:
        parties = f"{self._from}{self.clock.stamp}{self._to}"
        kind, body = self.version.write(kind, body)
        return frame_as(
            self.version.begin_string,
            f"{tags.MsgType}={kind}\x01{tags.MsgSeqNum}={number}\x01{tags.PossDupFlag}=Y{parties}"
            f"{tags.OrigSendingTime}={first_sent}\x01{body}",
        )


def _open(message: bytes) -> tuple[str, str, str]:
    """The type, SendingTime and body of a message that we framed."""
    _, _, kind, _, _, stamp, _, body = message[:-TRAILER_BYTES].decode().split(SOH, 7)
    return kind[3:], stamp[3:], body
