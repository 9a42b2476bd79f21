"""A log of FIX messages, such as QuickFIX keeps, as a table with a row for each event of an order."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from tradeguard.engine.analysis.blotter.reading import Reading
from tradeguard.engine.analysis.blotter.sections import REPEATS, Section
from tradeguard.sheets.bounds import Allowance
from tradeguard.sheets.table import Row, Unreadable

START = re.compile(r"8=FIXT?\.\d\.\d(\x01|\||\^A|<SOH>|\\x01|\\001|␁|[;, ])9=\d")
_HEADER = "Event,Time (UTC),Order ID,Account,Exec ID,ExecRefID,Symbol,Side,OrderQty,LastQty,CumQty,Price,LastPx,TIF,"
_HEADER += "Put/Call,SecurityType,Strike,Expiry,Multiplier,Currency,SecurityDesc"
_EXEC_TYPES = {"0": "new", "1": "part", "2": "fill", "F": "part", "3": "cancel", "4": "cancel", "C": "cancel"}
_EXEC_TYPES |= {"5": "amend", "8": "reject", "H": "bust", "G": "correct"}
_TRANSACTION_TYPES = {"1": "bust", "2": "correct", "3": ""}  # before FIX 4.3
_TIFS = {"1": "gtc", "6": "gtc", "3": "fak", "4": "fok"}
_RIGHTS = {"0": "put", "1": "call", "OP": "put", "OC": "call"}
_TERMS = ("55", "48", "107", "54", "167", "200", "201", "202", "461", "541", "59")
_SESSION = {"0", "1", "2", "3", "4", "5", "A"}

Message = dict[str, str]


@dataclass
class _Order:
    id: str
    account: str
    terms: Message  # its series and side, which a report need not repeat in full


def section(text: str, rows: Allowance, reading: Reading) -> Section:
    log = _Log(reading)
    for line, message in _messages(text, rows, reading):
        log.take(line, message)
    if not log.section.rows:
        raise Unreadable("The FIX log has no orders and no execution reports.")
    if len(log.sessions) > 1:  # an order that was passed on from one to another counts in each
        reading.form += f" of {len(log.sessions)} sessions, each with orders of its own"
    return log.section


def _messages(text: str, rows: Allowance, reading: Reading) -> Iterator[tuple[int, Message]]:
    for number, found in enumerate(re.finditer(r"([^\r\n]*)(?:\r\n?|\n|$)", text), 1):
        line = found[1]
        starts = list(START.finditer(line))
        rows.spend(len(starts) or bool(found[0]))
        if line.strip() and not starts:
            reading.leave_out("Lines with no FIX message", number)
        for start, end in zip(starts, [*(each.start() for each in starts[1:]), None], strict=False):
            fields = [field.partition("=") for field in line[start.start() : end].split(start[1])]
            message = {tag: value for tag, _, value in reversed(fields)}  # a repeating group must not hide the first
            if "10" in message:
                yield number, message
            else:
                reading.leave_out("Messages that are cut short", number)


class _Log:
    def __init__(self, reading: Reading) -> None:
        self.section, self._reading = Section(Row(1, _HEADER.split(","))), reading
        self._orders: dict[tuple[str, str, str], _Order] = {}  # by the client's CompID, a tag and its value
        self._ids: set[str] = set()
        self.sessions: set[frozenset[str | None]] = set()

    def take(self, line: int, message: Message) -> None:
        kind = message.get("35", "")
        client = message.get("49" if kind in ("D", "F", "G") else "56", "")
        names = [("11", message.get("11")), ("11", message.get("41")), ("37", message.get("37"))]
        if kind in ("3", "j") and message.get("372", "D") == "D":
            names = [("34", message.get("45")), ("11", message.get("379"))]
        keys = [(client, tag, value) for tag, value in names if value and value not in ("NONE", "0")]
        order = next((self._orders[key] for key in keys if key in self._orders), None)
        event, reason = self._event(kind, message, order)
        if event and (order is None or kind == "D"):
            id = (message.get("41") or message.get("11") or message.get("37", ""))[:80]
            id = id if id and id not in self._ids else f"{id} line {line}"
            terms = {tag: message[tag] for tag in _TERMS if tag in message}
            order = _Order(id, message.get("1") or client, terms)
            self._ids.add(order.id)
            self.sessions.add(frozenset((message.get("49"), message.get("56"))))
            keys += [(client, "34", message.get("34", ""))] if kind == "D" else []
        if order:
            self._orders |= dict.fromkeys(keys, order)
        if order and event:
            whole = message if message.get("442") == "2" else message | order.terms  # a leg has a series of its own
            self.section.rows.append(Row(line, _cells(event, order, whole)))
        elif reason:
            self._reading.leave_out(reason, line)

    def _event(self, kind: str, message: Message, order: _Order | None) -> tuple[str, str]:
        """What the message does to its order, or else why it is left out."""
        if kind == "D":
            return ("", REPEATS) if order and "Y" in (message.get("43"), message.get("97")) else ("new", "")
        if kind in ("3", "j") and order and message.get("372", "D") == "D":
            return "reject", ""
        if kind in ("F", "G", "9"):
            return "", ""  # only the report that grants a request changes the order
        if kind != "8":
            return "", "Session messages" if kind in _SESSION else f"Messages of type {kind[:4]}, which are not read"
        if message.get("442") == "3":
            return "", "Combinations, which count only by their legs"
        usual = _EXEC_TYPES.get(message.get("150") or message.get("39", ""), "")
        event = _TRANSACTION_TYPES.get(message.get("20", ""), usual)
        if event == "new" and order:
            return "", ""
        return event, "Reports that change nothing"


def _cells(event: str, order: _Order, message: Message) -> list[str]:
    def tag(*tags: str) -> str:
        return next((message[each] for each in tags if message.get(each)), "")

    traded = event in ("part", "fill", "bust", "correct")
    right = _RIGHTS.get(tag("201") or tag("461")[:2], "")
    return [
        *(event, tag("60", "52"), order.id, order.account, tag("17") if traded else "", tag("19")),
        *(tag("55").replace("[N/A]", "") or tag("107", "48"), tag("54"), tag("38"), tag("32") if traded else ""),
        *(tag("14") if traded else "", tag("44"), tag("31"), _TIFS.get(tag("59"), "day"), right),
        *(tag("167"), tag("202"), tag("541", "200"), tag("231"), tag("15"), tag("107")),
    ]
