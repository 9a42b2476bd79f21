"""Between the engine's words and FIX's codes."""

from typing import Final

from tradeguard.engine.core.orders import PLAIN
from tradeguard.engine.core.records import Terms
from tradeguard.engine.gateways.fix.wire import optional
from tradeguard.engine.protocol.replies import Refusal

SIDES: Final = {"1": "buy", "2": "sell"}
TIFS: Final = {"": "day", "0": "day", "1": "gtc", "3": "fak", "4": "fok", "6": "gtd"}
_LIMIT_ORDER: Final = [f"40=2\x0159={code}\x01" for code in "01634"]  # by the engine's number for the time in force
AFTER_HOURS: Final = "T+1"

# ExecType, and where it has the same meaning, OrdStatus.
NEW: Final = "0"
PARTLY_FILLED: Final = "1"
FILLED: Final = "2"
DONE_FOR_DAY: Final = "3"
CANCELED: Final = "4"
REPLACED: Final = "5"
PENDING_CANCEL: Final = "6"
REJECTED: Final = "8"
SUSPENDED: Final = "9"
EXPIRED: Final = "C"
RESTATED: Final = "D"
PENDING_REPLACE: Final = "E"
TRADE: Final = "F"
TRADE_CORRECT: Final = "G"
TRADE_CANCEL: Final = "H"
STATUS: Final = "I"

# BusinessRejectReason.
UNSUPPORTED_TYPE: Final = 3
NOT_AUTHORIZED: Final = 6

_OTHER: Final = 99
_LIMITS: Final = ("message_rate", "repeated", "price_collar", "would_breach", "reduce_only", "central_size")
_ORDER_REASONS: Final = {"unknown_series": 1, "session": 2, "unknown_order": 5, "duplicate_id": 6, "unsupported": 11}
_CANCEL_REASONS: Final = {"too_late": 0, "unknown_order": 1, "session": 2, "duplicate_id": 6}
_QUOTE_REASONS: Final = {"unknown_series": 1, "session": 2, "duplicate_id": 6}


def _is_limit(refusal: Refusal) -> bool:
    return refusal.code is not None or refusal.reason in _LIMITS


def order_reason(refusal: Refusal) -> int:
    """OrdRejReason."""
    return 3 if _is_limit(refusal) else _ORDER_REASONS.get(refusal.reason, _OTHER)


def cancel_reason(refusal: Refusal) -> int:
    """CxlRejReason."""
    return 2 if _is_limit(refusal) else _CANCEL_REASONS.get(refusal.reason, _OTHER)


def quote_reason(refusal: Refusal) -> int:
    """QuoteRejectReason, and QuoteEntryRejectReason."""
    return 3 if _is_limit(refusal) else _QUOTE_REASONS.get(refusal.reason, _OTHER)


def refusal_text(refusal: Refusal) -> str:
    """HKATS's code if there is one, then the reason's word and the sentence."""
    code = "" if refusal.code is None else f"{refusal.code} "
    limit = "" if refusal.allowed is None or refusal.limit is None else f" ({refusal.limit} is {refusal.allowed})"
    return f"{code}{refusal.reason}: {refusal.text}{limit}"


def terms_fields(tif: int, terms: Terms) -> str:
    """OrdType and TimeInForce, with ExpireDate and Account if the order has them."""
    if terms is PLAIN:
        return _LIMIT_ORDER[tif]
    kind = "40=1\x0159=2\x01" if terms.auction else _LIMIT_ORDER[tif]
    until = "" if terms.until is None else terms.until.isoformat().replace("-", "")
    return f"{kind}{optional(432, until)}{optional(1, terms.customer or '')}"
