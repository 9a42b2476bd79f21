"""FIX 4.4's message types and enumerated values. Not enums: mypyc puts a plain constant in where it is used."""

from typing import Final


class MsgType:
    Heartbeat: Final = "0"
    TestRequest: Final = "1"
    ResendRequest: Final = "2"
    Reject: Final = "3"
    SequenceReset: Final = "4"
    Logout: Final = "5"
    ExecutionReport: Final = "8"
    OrderCancelReject: Final = "9"
    Logon: Final = "A"
    News: Final = "B"
    NewOrderSingle: Final = "D"
    OrderCancelRequest: Final = "F"
    OrderCancelReplaceRequest: Final = "G"
    OrderStatusRequest: Final = "H"
    Quote: Final = "S"
    MarketDataRequest: Final = "V"
    MarketDataSnapshotFullRefresh: Final = "W"
    MarketDataIncrementalRefresh: Final = "X"
    MarketDataRequestReject: Final = "Y"
    QuoteCancel: Final = "Z"
    MassQuoteAcknowledgement: Final = "b"
    MassQuote: Final = "i"
    BusinessMessageReject: Final = "j"
    OrderMassCancelRequest: Final = "q"
    OrderMassCancelReport: Final = "r"
    NewOrderMultileg: Final = "AB"
    MultilegOrderCancelReplace: Final = "AC"
    TradeCaptureReport: Final = "AE"
    OrderMassStatusRequest: Final = "AF"
    QuoteStatusReport: Final = "AI"


class Side:
    BUY: Final = "1"
    SELL: Final = "2"
    UNDISCLOSED: Final = "7"


class OrdType:
    MARKET: Final = "1"
    LIMIT: Final = "2"
    STOP: Final = "3"
    STOP_LIMIT: Final = "4"


class TimeInForce:
    DAY: Final = "0"
    GOOD_TILL_CANCEL: Final = "1"
    AT_THE_OPENING: Final = "2"
    IMMEDIATE_OR_CANCEL: Final = "3"
    FILL_OR_KILL: Final = "4"
    GOOD_TILL_DATE: Final = "6"


class PositionEffect:
    CLOSE: Final = "C"


class ExecTransType:
    """FIX 4.2's, which some venues keep."""

    NEW: Final = "0"
    CANCEL: Final = "1"
    CORRECT: Final = "2"
    STATUS: Final = "3"


class ExecType:
    NEW: Final = "0"
    PARTIAL_FILL: Final = "1"  # FIX 4.2's, which some venues keep
    FILL: Final = "2"  # FIX 4.2's, which some venues keep
    DONE_FOR_DAY: Final = "3"
    CANCELED: Final = "4"
    REPLACED: Final = "5"
    PENDING_CANCEL: Final = "6"
    REJECTED: Final = "8"
    SUSPENDED: Final = "9"
    PENDING_NEW: Final = "A"
    EXPIRED: Final = "C"
    RESTATED: Final = "D"
    PENDING_REPLACE: Final = "E"
    TRADE: Final = "F"
    TRADE_CORRECT: Final = "G"
    TRADE_CANCEL: Final = "H"
    ORDER_STATUS: Final = "I"


class OrdStatus:
    NEW: Final = "0"
    PARTIALLY_FILLED: Final = "1"
    FILLED: Final = "2"
    DONE_FOR_DAY: Final = "3"
    CANCELED: Final = "4"
    REPLACED: Final = "5"  # FIX 4.2's
    PENDING_CANCEL: Final = "6"
    REJECTED: Final = "8"
    SUSPENDED: Final = "9"
    PENDING_NEW: Final = "A"
    EXPIRED: Final = "C"
    PENDING_REPLACE: Final = "E"


class OrdRejReason:
    BROKER_OPTION: Final = "0"
    EXCHANGE_CLOSED: Final = "2"
    UNKNOWN_ORDER: Final = "5"
    DUPLICATE_ORDER: Final = "6"
    OTHER: Final = "99"


class CxlRejReason:
    TOO_LATE: Final = "0"
    UNKNOWN_ORDER: Final = "1"


class CxlRejResponseTo:
    CANCEL: Final = "1"
    REPLACE: Final = "2"


class ExecRestatementReason:
    MARKET_OPTION: Final = "8"


class MultiLegReportingType:
    LEG: Final = "2"
    MULTILEG: Final = "3"


class PartyIDSource:
    PROPRIETARY: Final = "D"


class PartyRole:
    EXECUTING_FIRM: Final = "1"
    EXECUTING_TRADER: Final = "12"
    GIVE_UP_FIRM: Final = "14"


class BusinessRejectReason:
    UNSUPPORTED_MESSAGE_TYPE: Final = 3
    NOT_AUTHORIZED: Final = 6
