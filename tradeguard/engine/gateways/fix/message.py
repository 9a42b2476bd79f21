"""Reading a message's fields, and finding what is wrong with them.

A trading system sends the same few sequences of tags all day. So the structure of each sequence is worked out once, as
a layout, and a later message only has to be compared with it.
"""

import re
from typing import Final

from tradeguard.engine.gateways.fix import dictionary as fix44
from tradeguard.engine.gateways.fix import tags
from tradeguard.engine.gateways.fix.values import MsgType
from tradeguard.engine.gateways.fix.versions import FIX44, Version
from tradeguard.engine.gateways.fix.wire import SOH, Garbled

_TAG: Final = re.compile(rb"(-?[0-9]{1,9})=")
_MOST_LAYOUTS: Final = 64
_LONGEST_KEPT_LAYOUT: Final = 400
_LOW_TAGS: Final = 80
_MOST_PASSED: Final = 256
_LONGEST_PASSED: Final = 40


class Fault:
    """Why a message gets a session-level Reject: a SessionRejectReason, and the tag at fault if there is one."""

    def __init__(self, reason: int, tag: int | None = None) -> None:
        self.reason = reason
        self.tag = tag


class Slot:
    """Where a field is among a message's fields, and where its value begins."""

    def __init__(self, position: int, tag: int) -> None:
        self.position = position
        self.tag = tag
        self.prefix = f"{tag}="
        self.start = len(self.prefix)


class Check:
    """What a field's value must look like."""

    def __init__(self, slot: Slot, pattern: str, reason: int) -> None:
        self.slot = slot
        self.match = re.compile(pattern).fullmatch
        self.reason = reason
        self.last_passed = ""
        self._fraction = slot.start + len("20000101-00:00:00.") if pattern == fix44.FORMATS[tags.SendingTime] else 0

    def is_same_second(self, field: str) -> bool:
        """Whether it is a time that differs from the last to pass only in the digits after the point."""
        last, at = self.last_passed, self._fraction
        return 0 < at < len(field) == len(last) and field[:at] == last[:at] and whole(field[at:]) >= 0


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

    def __init__(self, kind: str, numbers: list[int], version: Version) -> None:
        self.kind = kind
        self.version = version
        self.slots = [Slot(position, tag) for position, tag in enumerate(numbers)]
        self.is_admin = kind in fix44.SESSION_TAGS
        self.conditions = [slot for slot in self.slots if slot.tag in version.conditions]
        self.sessions = [slot for slot in self.slots if slot.tag == tags.TradingSessionID and version.after_hours]
        self.describes = tags.SecurityID in numbers or tags.SecurityType in numbers
        self.top = Section()
        self.checks: list[Check] = []
        self.passed: dict[str, Check] = {}  # recent fields, since prices and sizes come again and again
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

    def fits(self, fields: list[str]) -> bool:
        if len(fields) != len(self.slots):
            return False
        for slot in self.slots:
            field = fields[slot.position]
            if len(field) == slot.start or not field.startswith(slot.prefix):
                return False
        return True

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
                self.checks.append(Check(slot, fix44.FORMATS[tag], fix44.BAD_FORMAT))
            elif tag in self.version.values:
                self.checks.append(Check(slot, self.version.values[tag], fix44.BAD_VALUE))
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
            self.checks.append(Check(count, f"0*{len(entries)}", fix44.BAD_COUNT))
        return position


class Fields:
    """Values by tag."""

    def __init__(self, fields: list[str], section: Section) -> None:
        self.fields = fields
        self.section = section

    def get(self, tag: int) -> str:
        """The value, or "" if the tag is absent."""
        slot = self.section.find(tag)
        return "" if slot is None else self.fields[slot.position][slot.start :]

    def has(self, tag: int) -> bool:
        return self.section.find(tag) is not None

    def put(self, tag: int, value: str) -> None:
        """Change a field, or add one at the end."""
        if tag not in self.section.slots:  # the section is its layout's, and the list is the whole message's
            section = Section()
            section.groups = self.section.groups
            for slot in [*self.section.slots.values(), Slot(len(self.fields), tag)]:
                section.add(slot)
            self.fields, self.section = [*self.fields, ""], section
        self.fields[self.section.slots[tag].position] = f"{tag}={value}"

    def group(self, count_tag: int) -> list["Fields"]:
        return [Fields(self.fields, entry) for entry in self.section.groups.get(count_tag, [])]


class Message(Fields):
    def __init__(self, fields: list[str], layout: Layout, fault: Fault | None) -> None:
        self.fields = fields
        self.section = layout.top
        self.kind = layout.kind
        self.is_admin = layout.is_admin
        self.conditions = layout.conditions  # those in its groups too
        self.fault = fault or layout.fault or _check_values(fields, layout)
        self.layout = layout
        for slot in layout.sessions:
            if fields[slot.position][slot.start :] == layout.version.after_hours:
                fields[slot.position] = slot.prefix + fix44.AFTER_HOURS

    def party(self, role: str) -> str:
        """Who has this PartyRole; "" if the message doesn't say."""
        parties = {party.get(tags.PartyRole): party.get(tags.PartyID) for party in self.group(tags.NoPartyIDs)}
        own_tag = self.layout.version.party_tags.get(role)
        return parties.get(role, "") or ("" if own_tag is None else self.get(own_tag))


def _check_values(fields: list[str], layout: Layout) -> Fault | None:
    for check in layout.checks:
        field = fields[check.slot.position]
        if field == check.last_passed:
            continue
        if not check.is_same_second(field) and layout.passed.get(field) is not check:
            if check.match(field, check.slot.start) is None:
                return Fault(check.reason, check.slot.tag)
            if len(layout.passed) == _MOST_PASSED:
                layout.passed.clear()
            if len(field) <= _LONGEST_PASSED:
                layout.passed[field] = check
        check.last_passed = field
    return None


def _decode(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("latin-1")


def _split(data: bytes) -> tuple[list[int], list[str]]:
    """A message's tags and fields, taking a data field by its length."""
    numbers: list[int] = []
    fields: list[str] = []
    at = 0
    while at < len(data):
        named = _TAG.match(data, at)
        if named is None:
            raise Garbled("A field must be a tag number, an equals sign and a value")
        tag, start = int(named[1]), named.end()
        end = data.find(b"\x01", start)
        if numbers and fix44.DATA_AFTER.get(numbers[-1]) == tag:
            end = start + max(whole(fields[-1].partition("=")[2]), 0)
        if end < 0 or data[end : end + 1] != b"\x01":
            raise Garbled("A field does not end where it should")
        numbers.append(tag)
        fields.append(f"{tag}={_decode(data[start:end])}")
        at = end + 1
    return numbers, fields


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
        self._layouts: dict[str, list[Layout]] = {}
        self._count = 0

    def parse(self, data: bytes) -> Message:
        fields = _decode(data).split(SOH)
        fields.pop()
        if len(fields) < 3:
            raise Garbled("MsgType must be the third field")
        known = self._layouts.get(fields[2])
        if known is not None:
            for layout in known:
                if layout.fits(fields):
                    return Message(fields, layout, None)
        return self._parse_new(data)

    def _parse_new(self, data: bytes) -> Message:
        numbers, fields = _split(data)
        if len(numbers) < 3 or numbers[2] != tags.MsgType:
            raise Garbled("MsgType must be the third field")
        layout = Layout(fields[2][3:], numbers, self._version)
        empty = [slot.tag for slot in layout.slots if len(fields[slot.position]) == slot.start]
        if not any(tag in fix44.DATA_AFTER for tag in numbers) and not empty and len(numbers) <= _LONGEST_KEPT_LAYOUT:
            if self._count == _MOST_LAYOUTS:
                self._layouts.clear()
                self._count = 0
            self._layouts.setdefault(fields[2], []).append(layout)
            self._count += 1
        if layout.kind == MsgType.ExecutionReport:  # An empty Text is no reason to lose a fill.
            empty = [tag for tag in empty if tag in fix44.HEADER]
        return Message(fields, layout, Fault(fix44.NO_VALUE, empty[0]) if empty else None)
