"""Between the engine's words and FIX's codes."""

from typing import Final

from tradeguard.engine.core.orders import PLAIN, TIF_NAMES, Order
from tradeguard.engine.core.records import Terms
from tradeguard.engine.gateways.fix import order_types, tags
from tradeguard.engine.gateways.fix.values import OrdType, Side, TimeInForce
from tradeguard.engine.gateways.fix.wire import optional
from tradeguard.engine.protocol.reasons import REASONS
from tradeguard.engine.protocol.replies import Refusal

SIDES: Final = {Side.BUY: "buy", Side.SELL: "sell"}
TIFS: Final = {
    "": "day",
    TimeInForce.DAY: "day",
    TimeInForce.GOOD_TILL_CANCEL: "gtc",
    TimeInForce.GOOD_TILL_DATE: "gtd",
    TimeInForce.IMMEDIATE_OR_CANCEL: "fak",
    TimeInForce.FILL_OR_KILL: "fok",
}
_TIF_CODES: Final = {name: code for code, name in TIFS.items() if code}
# By the engine's number for the time in force.
_TIF_FIELDS: Final = [f"{tags.TimeInForce}={_TIF_CODES[name]}\x01" for name in TIF_NAMES]
_LIMIT_ORDER: Final = [order_types.fields_of(PLAIN) + field for field in _TIF_FIELDS]
_AUCTION_ORDER: Final = f"{tags.OrdType}={OrdType.MARKET}\x01{tags.TimeInForce}={TimeInForce.AT_THE_OPENING}\x01"
SMP_CANCELS: Final = {"1": "newest", "2": "oldest"}  # cancel aggressive, and cancel passive
_SMP_CODES: Final = {name: code for code, name in SMP_CANCELS.items()}


def order_reason(refusal: Refusal) -> int:
    """OrdRejReason."""
    return REASONS[refusal.reason].fix.order


def cancel_reason(refusal: Refusal) -> int:
    """CxlRejReason."""
    return REASONS[refusal.reason].fix.cancel


def quote_reason(refusal: Refusal) -> int:
    """QuoteRejectReason, and QuoteEntryRejectReason."""
    return REASONS[refusal.reason].fix.quote


def refusal_text(refusal: Refusal) -> str:
    """HKATS's code if there is one, then the reason's word and the sentence."""
    code = "" if refusal.code is None else f"{refusal.code} "
    limit = "" if refusal.allowed is None or refusal.limit is None else f" ({refusal.limit} is {refusal.allowed})"
    return f"{code}{refusal.reason}: {refusal.text}{limit}"


def side(buy: bool) -> str:
    return Side.BUY if buy else Side.SELL


def smp_fields(terms: Terms) -> str:
    if terms.smp is None:
        return ""
    instruction = f"{tags.SelfMatchPreventionInstruction}={_SMP_CODES[terms.smp_cancels]}\x01"
    return optional(tags.SelfMatchPreventionID, terms.smp) + instruction


def account_code(order: Order) -> str:
    account = order.account
    return "" if account is None else account.code


def terms_fields(tif: int, terms: Terms, code: str) -> str:
    """OrdType and TimeInForce, with ExpireDate and Account if the order has them. `code` outranks its customer."""
    if terms is PLAIN and not code:
        return _LIMIT_ORDER[tif]
    kind = _AUCTION_ORDER if terms.auction else order_types.fields_of(terms) + _TIF_FIELDS[tif]
    until = "" if terms.until is None else terms.until.isoformat().replace("-", "")
    return f"{kind}{optional(tags.ExpireDate, until)}{optional(tags.Account, code or terms.customer or '')}"
