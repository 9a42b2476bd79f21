"""What we know of FIX 4.4's fields and messages: enough to check what we read, and to skip the rest safely."""

from typing import Final

from tradeguard.engine.gateways.fix import tags
from tradeguard.engine.gateways.fix.values import MsgType


def _tags(text: str) -> frozenset[int]:
    """Tags and ranges of them, such as "55 600-603"."""
    ranges = [part.split("-") for part in text.split()]
    return frozenset(tag for ends in ranges for tag in range(int(ends[0]), int(ends[-1]) + 1))


LAST_STANDARD_TAG: Final = 956
HEADER: Final = frozenset(
    [
        tags.BeginString,
        tags.BodyLength,
        tags.MsgSeqNum,
        tags.MsgType,
        tags.PossDupFlag,
        tags.SenderCompID,
        tags.SenderSubID,
        tags.SendingTime,
        tags.TargetCompID,
        tags.TargetSubID,
        tags.SecureDataLen,
        tags.SecureData,
        tags.PossResend,
        tags.OnBehalfOfCompID,
        tags.OnBehalfOfSubID,
        tags.OrigSendingTime,
        tags.DeliverToCompID,
        tags.DeliverToSubID,
        tags.SenderLocationID,
        tags.TargetLocationID,
        tags.OnBehalfOfLocationID,
        tags.DeliverToLocationID,
        tags.XmlDataLen,
        tags.XmlData,
        tags.MessageEncoding,
        tags.LastMsgSeqNumProcessed,
        tags.NoHops,
        tags.HopCompID,
        tags.HopSendingTime,
        tags.HopRefID,
    ]
)
REQUIRED_HEADER: Final = (tags.SenderCompID, tags.TargetCompID, tags.MsgSeqNum, tags.SendingTime)
SIGNATURE: Final = frozenset([tags.Signature, tags.SignatureLength])

# A session-level message takes these tags and no others. Other messages may carry any: we ignore what we don't read.
SESSION_TAGS: Final = {
    MsgType.Heartbeat: frozenset([tags.TestReqID]),
    MsgType.TestRequest: frozenset([tags.TestReqID]),
    MsgType.ResendRequest: frozenset([tags.BeginSeqNo, tags.EndSeqNo]),
    MsgType.Reject: frozenset(
        [
            tags.RefSeqNum,
            tags.Text,
            tags.EncodedTextLen,
            tags.EncodedText,
            tags.RefTagID,
            tags.RefMsgType,
            tags.SessionRejectReason,
        ]
    ),
    MsgType.SequenceReset: frozenset([tags.NewSeqNo, tags.GapFillFlag]),
    MsgType.Logout: frozenset([tags.Text, tags.EncodedTextLen, tags.EncodedText, tags.NextExpectedMsgSeqNum]),
    MsgType.Logon: frozenset(
        [
            tags.RawDataLength,
            tags.RawData,
            tags.EncryptMethod,
            tags.HeartBtInt,
            tags.ResetSeqNumFlag,
            tags.RefMsgType,
            tags.MaxMessageSize,
            tags.NoMsgTypes,
            tags.MsgDirection,
            tags.TestMessageIndicator,
            tags.Username,
            tags.Password,
            tags.NextExpectedMsgSeqNum,
        ]
    ),
}

MESSAGE_TYPES: Final = frozenset(
    [
        *"0123456789ABCDEFGHJKLMNPQRSTVWXYZabcdefghijklmnopqrstuvwxyz",
        *("A" + letter for letter in "ABCDEFGHIJKLMNOPQRSTUVWXYZ"),
        *("B" + letter for letter in "ABCDEFGH"),
    ]
)

# The required tags of the messages that we act on. A venue's reports have none here: none is refused for its form.
REQUIRED: Final[dict[str, tuple[int, ...]]] = {
    MsgType.TestRequest: (tags.TestReqID,),
    MsgType.ResendRequest: (tags.BeginSeqNo, tags.EndSeqNo),
    MsgType.Reject: (tags.RefSeqNum,),
    MsgType.SequenceReset: (tags.NewSeqNo,),
    MsgType.Logon: (tags.EncryptMethod, tags.HeartBtInt),
    MsgType.NewOrderSingle: (tags.ClOrdID, tags.Symbol, tags.Side, tags.TransactTime, tags.OrdType),
    MsgType.OrderCancelRequest: (tags.ClOrdID, tags.OrigClOrdID),
    MsgType.OrderCancelReplaceRequest: (tags.ClOrdID, tags.OrigClOrdID),
    MsgType.OrderStatusRequest: (tags.ClOrdID,),
    MsgType.Quote: (tags.QuoteID, tags.Symbol),
    MsgType.QuoteCancel: (tags.QuoteID, tags.QuoteCancelType),
    MsgType.MassQuote: (tags.QuoteID, tags.NoQuoteSets),
    MsgType.OrderMassCancelRequest: (tags.ClOrdID, tags.MassCancelRequestType),
    MsgType.NewOrderMultileg: (tags.ClOrdID, tags.Side, tags.NoLegs, tags.TransactTime, tags.OrdType),
    MsgType.MultilegOrderCancelReplace: (tags.ClOrdID, tags.OrigClOrdID),
    MsgType.OrderMassStatusRequest: (tags.MassStatusReqID, tags.MassStatusReqType),
}

# A field of raw bytes, which may hold the delimiter, by the tag that gives its length just before it.
DATA_AFTER: Final = {
    **{length: length + 1 for length in (90, 95, 212, 348, 350, 352, 354, 356, 358, 360, 362, 364, 445, 618, 621)},
    tags.SignatureLength: tags.Signature,
}

_INSTRUMENT: Final = (
    "55 65 48 22 454 460 461 167 762 200 541 201 202 206 207 223-228 231 239 240 255 470-472 543 947 106 107 348-351 "
    "667 691 864 873-876"
)
INSTRUMENT: Final = _tags(_INSTRUMENT)
_UNDERLYING: Final = "305-313 315-318 241-247 256 362-365 435 436 457 462 463 542 592-595 763 810 877-879 882-887 941"
_LEG: Final = (
    "600-604 607-624 248-254 257 556 596-599 739 740 764 942 955 956 "
    "539 564-566 587 588 637 654 670 676-681 683 684 686 687 690"
)
_QUOTE_ENTRY: Final = f"299 {_INSTRUMENT} 555 132-135 15 40 60 62 64 188-193 336 368 625 631-634 642 643"


class Group:
    """A repeating group: the tag that begins each entry, and all that an entry may hold."""

    def __init__(self, first: int, members: str) -> None:
        self.first = first
        self.members = _tags(members) | {first}
        self._listed = members

    def widened(self, members: str) -> "Group":
        return Group(self.first, f"{self._listed} {members}")


# By the tag that counts the entries. What we only skip goes by number.
GROUPS: Final = {
    78: Group(79, "80 467 539 661 736 948"),
    136: Group(137, "138 139 891"),
    232: Group(233, "234"),
    tags.NoQuoteEntries: Group(tags.QuoteEntryID, _QUOTE_ENTRY),
    tags.NoQuoteSets: Group(tags.QuoteSetID, f"{_UNDERLYING} 295 304 367 893"),
    382: Group(375, "337 437 438 655"),
    tags.NoMsgTypes: Group(tags.RefMsgType, "385"),
    tags.NoTradingSessions: Group(tags.TradingSessionID, "625"),
    tags.NoPartyIDs: Group(tags.PartyID, "447 452 802"),
    454: Group(455, "456"),
    457: Group(458, "459"),
    518: Group(519, "520 521"),
    539: Group(524, "525 538 804"),
    tags.NoLegs: Group(tags.LegSymbol, _LEG),
    604: Group(605, "606"),
    tags.NoHops: Group(tags.HopCompID, "629 630"),
    670: Group(671, "672-675 756"),
    683: Group(688, "689"),
    711: Group(311, _UNDERLYING),
    735: Group(695, ""),
    756: Group(757, "758 759 806"),
    802: Group(523, "803"),
    804: Group(545, "805"),
    806: Group(760, "807"),
    864: Group(865, "866-868"),
    887: Group(888, "889"),
    948: Group(949, "950-952"),
    952: Group(953, "954"),
}
# In a QuoteCancel the entries have no QuoteEntryID, and begin with the Symbol.
QUOTE_CANCEL_ENTRIES: Final = Group(tags.Symbol, f"{_INSTRUMENT} 205 311 555 711 788 898 913-919")
# An entry takes in the tags above the standard's, as a firm's own. We read these, and they belong to the message.
NEVER_IN_A_GROUP: Final = frozenset([tags.SelfMatchPreventionID, tags.SelfMatchPreventionInstruction])

_WHOLE: Final = r"[0-9]{1,18}"
_DECIMAL: Final = r"-?(?:[0-9]{1,20}(?:\.[0-9]{0,20})?|\.[0-9]{1,20})"
_DATE: Final = r"[0-9]{4}(?:0[1-9]|1[0-2])(?:0[1-9]|[12][0-9]|3[01])"
_TIMESTAMP: Final = _DATE + r"-(?:[01][0-9]|2[0-3]):[0-5][0-9]:(?:[0-5][0-9]|60)(?:\.[0-9]{1,9})?"

# The form of each field that has one. MsgSeqNum is left to the session, which reads it first.
FORMATS: Final = {
    **dict.fromkeys(
        (
            tags.BeginSeqNo,
            tags.EndSeqNo,
            tags.NewSeqNo,
            tags.RefSeqNum,
            tags.HeartBtInt,
            tags.MaxMessageSize,
            tags.NextExpectedMsgSeqNum,
        ),
        _WHOLE,
    ),
    **dict.fromkeys(
        (
            tags.OrderQty,
            tags.Price,
            tags.StopPx,
            tags.MinQty,
            tags.MaxFloor,
            tags.BidPx,
            tags.OfferPx,
            tags.BidSize,
            tags.OfferSize,
            tags.DefBidSize,
            tags.DefOfferSize,
            tags.LegPrice,
            tags.LegRatioQty,
            tags.LegQty,
        ),
        _DECIMAL,
    ),
    **dict.fromkeys(
        (
            tags.SendingTime,
            tags.TransactTime,
            tags.ValidUntilTime,
            tags.OrigSendingTime,
            tags.ExpireTime,
            tags.EffectiveTime,
        ),
        _TIMESTAMP,
    ),
    **dict.fromkeys(
        (tags.PossDupFlag, tags.PossResend, tags.GapFillFlag, tags.ResetSeqNumFlag, tags.TestMessageIndicator), "[YN]"
    ),
    tags.ExpireDate: _DATE,
}

_SECURITY_TYPES: Final = (
    "ABS|AMENDED|AN|BA|BN|BOX|BRADY|BRIDGE|BUYSELL|CB|CD|CL|CMBS|CMO|COFO|COFP|CORP|CP|CPP|CS|DEFLTED|DINP|DN|DUAL|"
    "EUCD|EUCORP|EUCP|EUSOV|EUSUPRA|FAC|FADN|FOR|FORWARD|FUT|GO|IET|LOFC|LQN|MATURED|MBS|MF|MIO|MLEG|MPO|MPP|MPT|MT|"
    "MTN|NONE|ONITE|OPT|PEF|PFAND|PN|PS|PZFJ|RAN|REPLACD|REPO|RETIRED|REV|RVLV|RVLVTRM|SECLOAN|SECPLEDGE|SPCLA|SPCLO|"
    "SPCLT|STN|STRUCT|SUPRA|SWING|TAN|TAXA|TBA|TBILL|TBOND|TCAL|TD|TECP|TERM|TINT|TIPS|TNOTE|TPRN|TRAN|UST|USTB|VRDN|"
    "WAR|WITHDRN|XCN|XLINKD|YANK|YCD"
)

# The values that FIX 4.4 defines. One that it defines and we don't offer gets a business refusal instead.
VALUES: Final = {
    tags.HandlInst: "[1-3]",
    tags.OrdType: "[1-46-9DEGI-MP]",
    tags.Side: "[1-9A-G]",
    tags.TimeInForce: "[0-7]",
    tags.PositionEffect: "[OCRF]",
    tags.SecurityType: _SECURITY_TYPES,
    tags.QuoteCancelType: "[1-4]",
    tags.QuoteResponseLevel: "[0-2]",
    tags.MassCancelRequestType: "[1-7]",
    tags.MassStatusReqType: "[1-8]",
    tags.LegSide: "[1-9A-G]",
}

# The fields that change an order's or a quote's size, price, life or visibility in ways that we don't offer, each with
# the values that change nothing.
_NONE: Final = ""
ZERO: Final = r"-?0*\.?0*"
AFTER_HOURS: Final = "T+1"  # a TradingSessionID
# Those that came with FIX 5.0. In an earlier version they are tags that we don't know.
LATER_CONDITIONS: Final = {
    **dict.fromkeys(
        (
            tags.SecondaryDisplayQty,
            tags.DisplayWhen,
            tags.DisplayMethod,
            tags.DisplayLowQty,
            tags.DisplayHighQty,
            tags.DisplayMinIncr,
            tags.RefreshQty,
            tags.MaxPriceLevels,
            tags.PegPriceType,
            tags.TriggerType,
            tags.TriggerAction,
            tags.TriggerPrice,
            tags.TriggerNewPrice,
            tags.TriggerOrderType,
            tags.TriggerNewQty,
            tags.ExposureDuration,
        ),
        _NONE,
    ),
    tags.NoStrategyParameters: ZERO,
    tags.PriceProtectionScope: ZERO,
    tags.MatchIncrement: "1",
    tags.MultilegPriceMethod: "0",  # a net price
    tags.PrivateQuote: "N",
}
CONDITIONS: Final = {
    **LATER_CONDITIONS,
    # Size
    tags.MinQty: _NONE,
    tags.CashOrderQty: ZERO,
    tags.OrderPercent: ZERO,
    tags.OrderQty2: ZERO,
    tags.QtyType: "1",  # contracts
    tags.MinBidSize: ZERO,
    tags.MinOfferSize: ZERO,
    tags.LegSwapType: _NONE,
    tags.ParticipationRate: ZERO,
    # Price
    tags.StopPx: _NONE,
    tags.PriceType: "2",  # per unit
    tags.Price2: ZERO,
    tags.Spread: ZERO,
    tags.Yield: ZERO,
    tags.PegOffsetValue: ZERO,
    tags.DiscretionInst: _NONE,
    tags.DiscretionOffsetValue: ZERO,
    tags.LegPrice: ZERO,
    tags.LegBidPx: ZERO,
    tags.LegOfferPx: ZERO,
    # Life
    tags.EffectiveTime: _NONE,
    tags.ExpireTime: _NONE,
    tags.ValidUntilTime: _NONE,
    tags.QuoteSetValidUntilTime: _NONE,
    tags.TradingSessionID: "T|DAY|1",  # the day session
    tags.TradingSessionSubID: _NONE,
    # Visibility
    tags.MaxFloor: _NONE,
    tags.MaxShow: _NONE,
    tags.DisplayQty: _NONE,
    # Any of these
    tags.ExecInst: _NONE,
    tags.TargetStrategy: _NONE,
    tags.TargetStrategyParameters: _NONE,
    tags.NoStipulations: ZERO,
    tags.NoLegStipulations: ZERO,
    tags.NoQuoteQualifiers: ZERO,
    tags.QuoteType: "1",  # tradeable
}

# SessionRejectReason.
INVALID_TAG: Final = 0
TAG_MISSING: Final = 1
TAG_NOT_FOR_TYPE: Final = 2
NO_VALUE: Final = 4
BAD_VALUE: Final = 5
BAD_FORMAT: Final = 6
COMP_ID: Final = 9
SENDING_TIME: Final = 10
BAD_TYPE: Final = 11
TAG_REPEATED: Final = 13
OUT_OF_ORDER: Final = 14
BAD_COUNT: Final = 16

REJECT_TEXTS: Final = {
    INVALID_TAG: "Invalid tag number",
    TAG_MISSING: "Required tag missing",
    TAG_NOT_FOR_TYPE: "Tag not defined for this message type",
    NO_VALUE: "Tag specified without a value",
    BAD_VALUE: "Value is incorrect (out of range) for this tag",
    BAD_FORMAT: "Incorrect data format for value",
    COMP_ID: "CompID problem",
    SENDING_TIME: "SendingTime accuracy problem",
    BAD_TYPE: "Invalid MsgType",
    TAG_REPEATED: "Tag appears more than once",
    OUT_OF_ORDER: "Tag specified out of required order",
    BAD_COUNT: "Incorrect NumInGroup count for repeating group",
}
