"""Why a command can be refused: one table, which the tests hold docs/commands.md to."""

from typing import Final, Literal, NamedTuple, TypeAlias

Reason: TypeAlias = Literal[
    "stopped",
    "order_rate",
    "exposure",
    "throttle",
    "position",
    "max_size",
    "max_block_size",
    "message_rate",
    "repeated",
    "price_collar",
    "would_breach",
    "reduce_only",
    "not_listed",
    "order_value",
    "quote_protection",
    "self_match",
    "unknown_account",
    "liquidate_only",
    "account_position",
    "credit",
    "central_size",
    "invalid",
    "unknown_user",
    "unknown_group",
    "unknown_clearer",
    "unknown_commodity",
    "unknown_series",
    "unknown_order",
    "unknown_trade",
    "unknown_call",
    "duplicate_id",
    "no_margin_rate",
    "no_route",
    "recovering",
    "suspended",
    "still_over_limit",
    "stale_stop",
    "protected",
    "disabled",
    "session",
    "price_limit",
    "not_prescribed",
    "tmc_limit",
    "no_notation",
    "inside_band",
    "no_consent",
    "forbidden",
    "too_many_connections",
    "unsupported",
    "too_late",
    "pending",
    "venue",
    "unavailable",
    "in_doubt",
    "set_aside",
    "internal_error",
    "queued",
    "outbox_order",
    "request_id_reused",
]


class FixReasons(NamedTuple):
    """FIX 4.4's numbers, in which 99 is "other"."""

    order: int = 99  # OrdRejReason
    cancel: int = 99  # CxlRejReason
    quote: int = 99  # QuoteRejectReason, and QuoteEntryRejectReason


class Meaning(NamedTuple):
    words: str
    fix: FixReasons = FixReasons()
    rule: bool = False  # a risk rule of a group or an account gives it
    code: int | None = None  # HKATS's
    text: str = ""  # HKATS's sentence for that code


_OVER_LIMIT: Final = FixReasons(order=3, cancel=2, quote=3)
_ABORTED: Final = ". Transaction aborted"


def _rule(words: str, code: int | None = None, text: str = "") -> Meaning:
    return Meaning(words, _OVER_LIMIT, True, code, text)


REASONS: Final[dict[Reason, Meaning]] = {
    # The risk rules, in the order in which they are tried
    "stopped": _rule("Stopped", -850002, f"User is in a blocked pre-trade risk state{_ABORTED}"),
    "order_rate": _rule("Blocked by its order rate", -850004, f"User has breached order rate limit{_ABORTED}"),
    "exposure": _rule("Blocked by its exposure", -850006, f"User has breached an intraday exposure limit{_ABORTED}"),
    "throttle": _rule("Blocked by its throttle", -850010, "User has exceeded Execution Throttle limit"),
    "position": _rule("Blocked by its position", -850014, "User has exceeded Position limit"),
    "max_size": _rule("Order too large", -850008, f"User has exceeded max order size limit{_ABORTED}"),
    "max_block_size": _rule("Block trade too large", -850012, "User has exceeded Max. Block Trade Size limit"),
    "message_rate": _rule("Too many messages"),
    "repeated": _rule("Repeated order"),
    "price_collar": _rule("Outside the price collar"),
    "would_breach": _rule("Could have breached a hard limit"),
    "reduce_only": _rule("Did not reduce the position"),
    "not_listed": _rule("Not among the group's tradables"),
    "order_value": _rule("Order worth too much"),
    "quote_protection": _rule("Quotes frozen after a run of fills"),
    "self_match": _rule("Would have traded with the group's own order"),
    # Credit
    "unknown_account": Meaning("No such account", FixReasons(order=15), True),
    "liquidate_only": _rule("Did not close a position of the account"),
    "account_position": _rule("Over the account's position limit"),
    "credit": _rule("Not enough credit"),
    # The state machine
    "central_size": Meaning("Larger than the series allows", _OVER_LIMIT),
    "invalid": Meaning("Not a valid command"),
    "unknown_user": Meaning("No such trading ID"),
    "unknown_group": Meaning("No such group"),
    "unknown_clearer": Meaning("No such clearer"),
    "unknown_commodity": Meaning("No such commodity"),
    "unknown_series": Meaning("No such series", FixReasons(order=1, quote=1)),
    "unknown_order": Meaning("No such open order", FixReasons(order=5, cancel=1)),
    "unknown_trade": Meaning("No such trade"),
    "unknown_call": Meaning("No such margin call, or its lines are not kept"),
    "duplicate_id": Meaning("The id is taken", FixReasons(order=6, cancel=6, quote=6)),
    "no_margin_rate": Meaning("No margin rate"),
    "no_route": Meaning("No venue takes the series"),
    "recovering": Meaning("Its venue is being recovered"),
    "suspended": Meaning("Suspended"),
    "still_over_limit": Meaning("Still over its limit"),
    "stale_stop": Meaning("A newer stop stands"),
    "protected": Meaning("A newer block or stop stands"),
    "disabled": Meaning("The risk functions are switched off"),
    # The built-in market
    "session": Meaning("Not allowed in this phase", FixReasons(order=2, cancel=2, quote=2)),
    "price_limit": Meaning("Outside the after-hours price limit"),
    "not_prescribed": Meaning("Not a prescribed strategy"),
    "tmc_limit": Meaning("Too many tailor-made combinations today"),
    "no_notation": Meaning("No notation price"),
    "inside_band": Meaning("Inside the error band"),
    "no_consent": Meaning("A side has not consented"),
    # The gateways
    "forbidden": Meaning("Not allowed on this connection"),
    "too_many_connections": Meaning("Too many connections"),
    "unsupported": Meaning("Not supported over FIX", FixReasons(order=11)),
    "too_late": Meaning("The order has already ended", FixReasons(cancel=0)),
    "pending": Meaning("An earlier request to end the order waits for the venue", FixReasons(cancel=3)),
    "venue": Meaning("Refused by the outside venue"),
    # The server
    "unavailable": Meaning("The engine can't take commands"),
    "in_doubt": Meaning("May yet take effect"),
    "set_aside": Meaning("The engine failed on this command"),
    "internal_error": Meaning("The engine failed on this query"),
    "queued": Meaning("Kept by a standby"),
    "outbox_order": Meaning("The outbox number is out of order"),
    "request_id_reused": Meaning("The request id belongs to another command"),
}

BLOCKS: Final[frozenset[Reason]] = frozenset({"order_rate", "exposure", "throttle", "position"})  # until Unblock
