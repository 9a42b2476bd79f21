"""Reading a message's fields, and finding what is wrong with them.

A trading system sends the same few sequences of tags all day. So the structure of each sequence is worked out once, as
a layout, and a later message only has to be compared with it. Most values are the last message's, and are kept.
"""

import re
from typing import Final

from tradeguard.engine.gateways.fix import dictionary as fix44
from tradeguard.engine.gateways.fix import tags
from tradeguard.engine.gateways.fix.values import MsgType, MultiLegReportingType
from tradeguard.engine.gateways.fix.versions import FIX44, Version
from tradeguard.engine.gateways.fix.wire import MINUTE_ENDS, SOH, Garbled, is_at

_TAG: Final = re.compile(rb"(-?[0-9]{1,9})=")
_MOST_LAYOUTS: Final = 64
_LONGEST_KEPT_LAYOUT: Final = 400
_LOW_TAGS: Final = 80
_MOST_PASSED: Final = 4096
_LONGEST_PASSED: Final = 36
_PASSED: Final[dict[str, set[str]]] = {}  # recent values by pattern, since prices and sizes come again and again
_RARE_TERMS: Final = frozenset([tags.ExpireDate, tags.SelfMatchPreventionID, tags.SelfMatchPreventionInstruction])


class Fault:
    """Why a message gets a session-level Reject: a SessionRejectReason, and the tag at fault if there is one."""

    def __init__(self, reason: int, tag: int | None = None) -> None:
        self.reason = reason
        self.tag = tag


class Slot:
    """Where a field is among a message's values."""

    def __init__(self, position: int, tag: int, value: str) -> None:
        self.position = position
        self.tag = tag
        self.prefix = f"{tag}="
        self.last_field = f"{self.prefix}{value}\x01"
        self.checks: list[Check] = []


class Check:
    """What a field's value must look like."""

    def __init__(self, pattern: str, reason: int) -> None:
        self.reason = reason
        self._match = re.compile(pattern).fullmatch
        self._is_time = pattern == fix44.FORMATS[tags.SendingTime]
        self._passed = set() if reason == fix44.BAD_COUNT else _PASSED.setdefault(pattern, set())
        self._minute, self._size = "", -1  # of the last time to match

    def passes(self, value: str) -> bool:
        if self._is_same_minute(value) if self._is_time else value in self._passed:
            return True
        if self._match(value) is None:
            return False
        if self._is_time:
            self._minute, self._size = value[:MINUTE_ENDS], len(value)
        elif len(value) <= _LONGEST_PASSED:
            if len(self._passed) == _MOST_PASSED:
                self._passed.clear()
            self._passed.add(value)
        return True

    def _is_same_minute(self, time: str) -> bool:
        """Whether it differs from the last to pass only in its seconds, which are well formed."""
        if len(time) != self._size or not is_at(time, 0, self._minute):
            return False
        for at in range(MINUTE_ENDS, len(time)):
            code = ord(time[at])
            if not (code == 46 if at == MINUTE_ENDS + 2 else 48 <= code <= (53 if at == MINUTE_ENDS else 57)):
                return False
        return True


class Section:
    """The fields of a message, or of one entry of a repeating group."""

    def __init__(self) -> None:
        self.slots: dict[int, Slot] = {}
        self.low_slots: list[Slot | None] = [None] * _LOW_TAGS  # the same by index, for the tags read most
        self.groups: dict[int, list[Section]] = {}

    def add(self, slot: Slot) -> None:
        self.slots[slot.tag] = slot
        if 0 <= slot.tag < _LOW_TAGS:
            self.low_slots[slot.tag] = slot

    def find(self, tag: int) -> Slot | None:
        return self.low_slots[tag] if 0 <= tag < _LOW_TAGS else self.slots.get(tag)


class Layout:
    """What follows from a message's type and the order of its tags alone."""

    def __init__(self, numbers: list[int], values: list[str], version: Version) -> None:
        kind = self.kind = values[2]
        self.kind_field = f"{tags.MsgType}={kind}\x01"
        self.version = version
        self.slots = [Slot(position, tag, values[position]) for position, tag in enumerate(numbers)]
        self.is_admin = kind in fix44.SESSION_TAGS
        self.conditions = [slot for slot in self.slots if slot.tag in version.conditions]
        self.sessions = [slot for slot in self.slots if slot.tag == tags.TradingSessionID and version.after_hours]
        self.describes = tags.SecurityID in numbers or tags.SecurityType in numbers
        self.has_rare_terms = not _RARE_TERMS.isdisjoint(numbers)
        self.top = Section()
        self._last_values = values.copy()
        self._checks: list[tuple[Slot, Check]] = []
        self._all_passed = False  # of the last values
        self.fault: Fault | None = None
        # The groups of a message that we don't read are unknown to us, and a venue's report must never be lost.
        self._strict = kind in fix44.REQUIRED or self.is_admin
        if kind not in version.message_types and not kind.startswith("U"):
            self.fault = Fault(fix44.BAD_TYPE)
        self._check_tags(numbers)
        position = 0
        while position < len(numbers):
            position = self._place(position, self.top)
        for tag in fix44.REQUIRED_HEADER + version.required.get(kind, ()):
            if tag not in self.top.slots and not (tag == tags.Symbol and tags.SecurityID in self.top.slots):
                self._fail(fix44.TAG_MISSING, tag)

    def read(self, text: str) -> list[str] | None:
        """The values of a message that has this layout, and no empty one."""
        at = 0
        for slot in self.slots:
            end = at + len(slot.last_field)
            if text.find(slot.last_field, at, end) < 0:
                start = at + len(slot.prefix)
                end = text.find(SOH, start, len(text)) + 1
                if end <= start + 1 or not is_at(text, at, slot.prefix):
                    return None
                value = self._last_values[slot.position] = text[start : end - 1]
                slot.last_field = text[at:end]
                for check in slot.checks:
                    self._all_passed = self._all_passed and check.passes(value)
            at = end
        return self._last_values.copy() if at == len(text) else None

    def fault_of_values(self) -> Fault | None:
        """Of the message that was read last."""
        if not self._all_passed:
            for slot, check in self._checks:
                if not check.passes(self._last_values[slot.position]):
                    return Fault(check.reason, slot.tag)
            self._all_passed = True
        return None

    def _check(self, slot: Slot, pattern: str, reason: int) -> None:
        slot.checks.append(check := Check(pattern, reason))
        self._checks.append((slot, check))

    def _fail(self, reason: int, tag: int) -> None:
        if self.fault is None:
            self.fault = Fault(reason, tag)

    def _check_tags(self, numbers: list[int]) -> None:
        allowed = self.version.session_tags.get(self.kind)
        in_body = False
        for tag in numbers:
            if tag in self.version.header:
                if in_body and self._strict:
                    self._fail(fix44.OUT_OF_ORDER, tag)
                continue
            in_body = True
            if tag <= 0:
                self._fail(fix44.INVALID_TAG, tag)
            elif allowed is None or tag in allowed or tag in fix44.SIGNATURE:
                continue
            elif tag <= fix44.LAST_STANDARD_TAG:
                self._fail(fix44.TAG_NOT_FOR_TYPE, tag)
            elif self.kind not in (MsgType.Logon, MsgType.Logout):  # Firms and venues add their own tags to these.
                self._fail(fix44.INVALID_TAG, tag)

    def _place(self, position: int, section: Section) -> int:
        """Put a field in its block, with the entries that it counts. Returns the position after them."""
        slot = self.slots[position]
        tag = slot.tag
        if tag not in section.slots:
            section.add(slot)
        elif self._strict:
            self._fail(fix44.TAG_REPEATED, tag)
        if self._strict or tag in fix44.HEADER:
            if tag in fix44.FORMATS:
                self._check(slot, fix44.FORMATS[tag], fix44.BAD_FORMAT)
            elif tag in self.version.values:
                self._check(slot, self.version.values[tag], fix44.BAD_VALUE)
        group = (
            fix44.QUOTE_CANCEL_ENTRIES
            if (self.kind, tag) == (MsgType.QuoteCancel, tags.NoQuoteEntries)
            else self.version.groups.get(tag)
        )
        return position + 1 if group is None else self._place_entries(slot, group, section)

    def _place_entries(self, count: Slot, group: fix44.Group, section: Section) -> int:
        entries: list[Section] = []
        position = count.position + 1
        while position < len(self.slots):
            tag = self.slots[position].tag
            is_member = tag in group.members or (tag > fix44.LAST_STANDARD_TAG and tag not in fix44.NEVER_IN_A_GROUP)
            if tag == group.first:
                entries.append(Section())
            elif not entries or not is_member:
                break
            position = self._place(position, entries[-1])
        section.groups[count.tag] = entries
        if self._strict:
            self._check(count, f"0*{len(entries)}", fix44.BAD_COUNT)
        return position


class Fields:
    """Values by tag."""

    def __init__(self, values: list[str], section: Section) -> None:
        self.values = values
        self.section = section

    def get(self, tag: int) -> str:
        """The value, or "" if the tag is absent."""
        slot = self.section.find(tag)
        return "" if slot is None else self.values[slot.position]

    def has(self, tag: int) -> bool:
        return self.section.find(tag) is not None

    def put(self, tag: int, value: str) -> None:
        """Change a field, or add one at the end."""
        if tag not in self.section.slots:  # the section is its layout's, and the list is the whole message's
            section = Section()
            section.groups = self.section.groups
            for slot in [*self.section.slots.values(), Slot(len(self.values), tag, value)]:
                section.add(slot)
            self.values, self.section = [*self.values, ""], section
        self.values[self.section.slots[tag].position] = value

    def group(self, count_tag: int) -> list["Fields"]:
        return [Fields(self.values, entry) for entry in self.section.groups.get(count_tag, [])]


class Message(Fields):
    def __init__(self, values: list[str], layout: Layout, fault: Fault | None) -> None:
        self.values = values
        self.section = layout.top
        self.kind = layout.kind
        self.is_admin = layout.is_admin
        self.conditions = layout.conditions  # those in its groups too
        self.fault = fault or layout.fault or layout.fault_of_values()
        self.layout = layout
        for slot in layout.sessions:
            if values[slot.position] == layout.version.after_hours:
                values[slot.position] = fix44.AFTER_HOURS

    def tag_numbers(self) -> list[int]:
        """The tag of each of `values`."""
        added = [slot for slot in self.section.slots.values() if slot.position >= len(self.layout.slots)]
        return [slot.tag for slot in self.layout.slots + added]

    def is_resent(self) -> bool:
        """PossDupFlag or PossResend: its sender doesn't know whether we have had it."""
        return self.get(tags.PossDupFlag) == "Y" or self.get(tags.PossResend) == "Y"

    def is_of_a_leg(self) -> bool:
        return self.get(tags.MultiLegReportingType) == MultiLegReportingType.LEG

    def party(self, role: str) -> str:
        """Who has this PartyRole; "" if the message doesn't say."""
        parties = {party.get(tags.PartyRole): party.get(tags.PartyID) for party in self.group(tags.NoPartyIDs)}
        own_tag = self.layout.version.party_tags.get(role)
        return parties.get(role, "") or ("" if own_tag is None else self.get(own_tag))


def _decode(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("latin-1")


def _split(data: bytes) -> tuple[list[int], list[str]]:
    """A message's tags and values, taking a data field by its length."""
    numbers: list[int] = []
    values: list[str] = []
    at = 0
    while at < len(data):
        named = _TAG.match(data, at)
        if named is None:
            raise Garbled("A field must be a tag number, an equals sign and a value")
        tag, start = int(named[1]), named.end()
        end = data.find(b"\x01", start)
        if numbers and fix44.DATA_AFTER.get(numbers[-1]) == tag:
            end = start + max(whole(values[-1]), 0)
        if end < 0 or data[end : end + 1] != b"\x01":
            raise Garbled("A field does not end where it should")
        numbers.append(tag)
        values.append(_decode(data[start:end]))
        at = end + 1
    return numbers, values


def whole(text: str) -> int:
    """A FIX sequence number or length; -1 if the text is anything else."""
    if not 0 < len(text) <= 18:
        return -1
    number = 0
    for index in range(len(text)):
        digit = ord(text[index]) - 48
        if digit < 0 or digit > 9:
            return -1
        number = number * 10 + digit
    return number


class Parser:
    """Turns a reader's output into messages, remembering the layouts of one counterparty."""

    def __init__(self, version: Version = FIX44) -> None:
        self._version = version
        self._layouts: list[Layout] = []  # the latest first

    def parse(self, data: bytes) -> Message:
        text, layouts = _decode(data), self._layouts
        kind_at = text.find(SOH, text.find(SOH, 0, len(text)) + 1, len(text)) + 1
        for index, layout in enumerate(layouts):
            if is_at(text, kind_at, layout.kind_field) and (values := layout.read(text)) is not None:
                if index > 1:  # orders and cancels take turns
                    layouts.insert(0, layouts.pop(index))
                return Message(values, layout, None)
        return self._parse_new(data)

    def _parse_new(self, data: bytes) -> Message:
        numbers, values = _split(data)
        if len(numbers) < 3 or numbers[2] != tags.MsgType:
            raise Garbled("MsgType must be the third field")
        layout = Layout(numbers, values, self._version)
        empty = [tag for tag, value in zip(numbers, values, strict=True) if not value]
        if not any(tag in fix44.DATA_AFTER for tag in numbers) and not empty and len(numbers) <= _LONGEST_KEPT_LAYOUT:
            self._layouts = [layout, *self._layouts[: _MOST_LAYOUTS - 1]]
        if layout.kind == MsgType.ExecutionReport:  # An empty Text is no reason to lose a fill.
            empty = [tag for tag in empty if tag in fix44.HEADER]
        return Message(values, layout, Fault(fix44.NO_VALUE, empty[0]) if empty else None)
