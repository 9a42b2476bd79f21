"""How FIX 4.2 and 5.0 SP2 differ from 4.4, which is all that the rest of the gateway speaks and all that is stored.

What we send is translated as it leaves. What we read needs little of that, as 4.4's tags mean the same in the others.
Only a 4.2 report differs, and `venue_totals.Execution` reads that form in every version, as some venues never left it.
"""

from typing import Final

from tradeguard.engine.gateways.fix import dictionary as fix44
from tradeguard.engine.gateways.fix import tags
from tradeguard.engine.gateways.fix.dictionary import Group
from tradeguard.engine.gateways.fix.values import ExecTransType, ExecType, MsgType, OrdStatus, PartyRole
from tradeguard.engine.gateways.fix.wire import BEGIN_STRING, SOH, optional

Field = tuple[int, str]


class Version:
    """FIX 4.4, and what a message in it is checked against."""

    def __init__(self, name: str = "4.4", begin_string: str = BEGIN_STRING) -> None:
        self.name = name
        self.begin_string = begin_string
        self.application = ""  # the DefaultApplVerID of its Logon
        self.password_tags = [tags.Password]
        self.party_tags: dict[str, int] = {}  # by PartyRole, where there are no Parties
        self.after_hours = ""  # the TradingSessionID that stands for T+1
        self.header = fix44.HEADER
        self.message_types = fix44.MESSAGE_TYPES
        self.session_tags = dict(fix44.SESSION_TAGS)
        self.required = dict(fix44.REQUIRED)
        self.groups = dict(fix44.GROUPS)
        self.values = dict(fix44.VALUES)
        self.conditions = frozenset(fix44.CONDITIONS) - frozenset(fix44.LATER_CONDITIONS)

    def credentials(self, sender: str, username: str, password: str) -> str:
        """The fields of our Logon."""
        return optional(tags.Username, username or (sender if password else "")) + optional(tags.Password, password)

    def write(self, kind: str, body: str) -> tuple[str, str]:
        """The type and body of a FIX 4.4 message, in this version."""
        return kind, body

    def _widen(self, count: int, members: str) -> None:
        self.groups[count] = self.groups[count].widened(members)


# For a field whose values FIX 4.2 has fewer of: the highest there, and what stands for any other. "" leaves it out.
_CODES_42: Final = {
    tags.OrdRejReason: (8, "0"),  # broker option
    tags.CxlRejReason: (3, "2"),  # broker option
    tags.ExecRestatementReason: (5, "4"),  # broker option
    tags.BusinessRejectReason: (5, "0"),  # other
    tags.QuoteRejectReason: (9, ""),
    tags.QuoteEntryRejectReason: (9, ""),
    tags.SessionRejectReason: (11, ""),
}
_PARTIES: Final = frozenset([tags.NoPartyIDs, tags.PartyID, tags.PartyIDSource, tags.PartyRole])
_NOT_IN_42: Final = {
    MsgType.ExecutionReport: frozenset(
        [tags.CopyMsgIndicator, tags.NoLegs, tags.LegSymbol, tags.LegRatioQty, tags.LegSide]
    ),
    MsgType.OrderStatusRequest: frozenset([tags.OrdStatusReqID]),
    MsgType.QuoteStatusReport: frozenset([tags.Symbol]),
}
EXEC_TYPE_OF_42: Final = {
    ExecTransType.CANCEL: ExecType.TRADE_CANCEL,
    ExecTransType.CORRECT: ExecType.TRADE_CORRECT,
    ExecTransType.STATUS: ExecType.ORDER_STATUS,
}
_TRANS_TYPES: Final = {kind: trans_type for trans_type, kind in EXEC_TYPE_OF_42.items()}


class Fix42(Version):
    """It has no mass cancel, mass status or multileg order. A client that sends 4.4's gets 4.4's answers."""

    def __init__(self) -> None:
        super().__init__("4.2", "FIX.4.2")
        self.password_tags = [tags.Password, tags.RawData]
        self.party_tags = {
            PartyRole.EXECUTING_FIRM: tags.ExecBroker,
            PartyRole.EXECUTING_TRADER: tags.ClientID,
            PartyRole.GIVE_UP_FIRM: tags.ClearingFirm,
        }
        self.header |= {tags.OnBehalfOfSendingTime}
        self._widen(tags.NoQuoteSets, "314")
        self._widen(tags.NoQuoteEntries, "205")
        self.values[tags.OrdType] = "[1-9A-IP]"
        self.values[tags.Side] = "[1-9]"
        self.values[tags.SecurityType] += r"|\?|FHA|FHL|FN|GN|GOVT|MUNI|RP|RVRP|SL|ZOO"

    def credentials(self, sender: str, username: str, password: str) -> str:
        """FIX 4.2 has only RawData for a password. A venue that wants a user's name has borrowed 4.4's fields."""
        if username or not password:
            return super().credentials(sender, username, password)
        return f"{tags.RawDataLength}={len(password.encode())}\x01{tags.RawData}={password}\x01"

    def write(self, kind: str, body: str) -> tuple[str, str]:
        fields, lacking = _split(body), _NOT_IN_42.get(kind, _PARTIES)
        given = dict(fields)
        written: list[Field] = []
        party = ""
        for tag, value in fields:
            if tag == tags.PartyID:
                party = value
            elif tag == tags.PartyRole and value in self.party_tags and self.party_tags[value] not in given:
                written.append((self.party_tags[value], party))
            elif tag in _PARTIES or tag in lacking:
                continue
            elif tag in _CODES_42 and value.isdecimal() and int(value) > _CODES_42[tag][0]:
                written.append((tag, _CODES_42[tag][1]))
            elif tag == tags.ExecType:
                written += _execution_42(value, given)
            elif tag == tags.OrdStatus and value == OrdStatus.NEW and given.get(tags.ExecType) == ExecType.REPLACED:
                written.append((tag, OrdStatus.REPLACED))
            else:
                written.append((tag, value))
        return MsgType.MassQuoteAcknowledgement if kind == MsgType.QuoteStatusReport else kind, _join(written)


def _execution_42(kind: str, given: dict[int, str]) -> list[Field]:
    """ExecTransType tells a bust, a correction or a status, and ExecType then follows OrdStatus."""
    status = given.get(tags.OrdStatus, "")
    fields = [(tags.ExecTransType, _TRANS_TYPES.get(kind, ExecTransType.NEW))]
    if kind == ExecType.ORDER_STATUS:
        return [*fields, (tags.ExecType, status)]
    if tags.LastQty in given:
        return [*fields, (tags.ExecType, ExecType.FILL if status == OrdStatus.FILLED else ExecType.PARTIAL_FILL)]
    return [*fields, (tags.ExecType, kind), (tags.LastQty, "0"), (tags.LastPx, "0")]


class Fix50Sp2(Version):
    def __init__(self) -> None:
        super().__init__("5.0SP2", "FIXT.1.1")
        self.application = "9"
        self.after_hours = "6"
        self.header |= {tags.ApplVerID, tags.CstmApplVerID, tags.ApplExtID}
        self.message_types |= {"B" + letter for letter in "IJKLMNOPQRSTUVWXYZ"} | {"C" + letter for letter in "ABCDE"}
        self.session_tags[MsgType.Logon] |= {tags.Text, tags.EncodedTextLen, tags.EncodedText}
        self.session_tags[MsgType.Reject] |= {tags.RefApplVerID, tags.RefCstmApplVerID, tags.RefApplExtID}
        order = (tags.ClOrdID, tags.Side, tags.TransactTime, tags.OrdType)
        self.required[MsgType.NewOrderSingle] = (*order, tags.Symbol)
        self.required[MsgType.NewOrderMultileg] = order
        self.conditions = frozenset(fix44.CONDITIONS)
        self._widen(tags.NoLegs, "675 685")
        self._widen(tags.NoQuoteEntries, "528 529 775")
        self.groups[768] = Group(769, "770 771")
        # An entry takes in any tag above 4.4's, so these need only their first.
        self.groups.update({count: Group(count + 1, "") for count in (957, 1018, 1052, 1058, 1062, 1445, 1461)})
        self.groups.update({count: Group(count + 1, "") for count in (1483, 1491, 1494)})
        self.values[tags.ApplVerID] = self.application
        self.values[tags.OrdType] = "[1-9A-MPQ]"
        self.values[tags.TimeInForce] = "[0-9]"
        self.values[tags.PositionEffect] = "[OCRFND]"
        self.values[tags.QuoteCancelType] = "[1-8]"
        self.values[tags.QuoteResponseLevel] = "[0-3]"
        self.values[tags.MassCancelRequestType] = "[1-9A-C]"
        self.values[tags.MassStatusReqType] = "[1-9]|10"
        self.values[tags.SecurityType] += (
            r"|\?|BDN|CAMM|CAN|CASH|CDS|CMB|CTB|EUFRN|FRN|FXFWD|FXNDF|FXSPOT|FXSWAP|IRS|OOC|OOF|OOP|PROV|SLQN|TB|TLQN|TMCP"
        )

    def write(self, kind: str, body: str) -> tuple[str, str]:
        if kind == MsgType.Logon:
            return kind, f"{body}{tags.DefaultApplVerID}={self.application}\x01"
        fields = _split(body)
        given = dict(fields)
        written: list[Field] = []
        for tag, value in fields:
            if tag == tags.MaxFloor and tags.DisplayQty not in given:
                written.append((tags.DisplayQty, value))
            elif tag == tags.TradingSessionID and value == fix44.AFTER_HOURS:
                written.append((tag, self.after_hours))
            else:
                written.append((tag, value))
        if kind == MsgType.OrderMassCancelReport:
            written.append((tags.MassActionReportID, given[tags.OrderID]))
        return kind, _join(written)


def _split(body: str) -> list[Field]:
    """No field of ours holds the delimiter."""
    parts = [field.partition("=") for field in body.split(SOH)[:-1]]
    return [(int(tag), value) for tag, _, value in parts]


def _join(fields: list[Field]) -> str:
    return "".join([f"{tag}={value}\x01" for tag, value in fields if value])


FIX44: Final = Version()
VERSIONS: Final = {version.name: version for version in (Fix42(), FIX44, Fix50Sp2())}


def of_logon(data: bytes) -> Version:
    """By its BeginString. One that we don't speak is read as FIX 4.4, and then refused."""
    begin_string = data.partition(b"\x01")[0][2:].decode("latin-1")
    return next((version for version in VERSIONS.values() if version.begin_string == begin_string), FIX44)
