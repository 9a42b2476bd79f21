"""The replies. Each has `ok`, and goes through `codec.encode`. They may be shared, so never change one."""

from typing import Any, Final, TypeAlias

from msgspec import Struct


class Ok(Struct, frozen=True, gc=False):
    ok: bool


class Execution(Struct, frozen=True, gc=False):
    price: str
    qty: int
    trade: int


class Placed(Struct, frozen=True, gc=False):
    """An accepted order or amendment."""

    ok: bool
    filled: int
    open: int
    trades: tuple[Execution, ...]


class Refusal(Struct, frozen=True, omit_defaults=True, gc=False):
    ok: bool
    reason: str
    text: str
    code: int | None = None  # HKATS's
    limit: str | None = None  # the limit's name
    allowed: int | None = None  # the limit's value
    value: int | str | None = None  # the size or the counter; money is a string
    counter: str | None = None
    tradable: str | None = None
    max_qty: int | None = None  # only from `check`
    index: int | None = None  # of the command that a batch was refused for


class Answer(dict[str, Any]):
    """Any other accepted command's reply."""

    ok = True

    def __init__(self, **fields: Any) -> None:
        super().__init__(ok=True, **fields)


Reply: TypeAlias = Ok | Placed | Refusal | Answer

OK: Final = Ok(True)

HKATS_REFUSALS: Final = {
    "stopped": (-850002, "User is in a blocked pre-trade risk state. Transaction aborted"),
    "order_rate": (-850004, "User has breached order rate limit. Transaction aborted"),
    "exposure": (-850006, "User has breached an intraday exposure limit. Transaction aborted"),
    "throttle": (-850010, "User has exceeded Execution Throttle limit"),
    "position": (-850014, "User has exceeded Position limit"),
    "max_size": (-850008, "User has exceeded max order size limit. Transaction aborted"),
    "max_block_size": (-850012, "User has exceeded Max. Block Trade Size limit"),
}


class Refused(Exception):
    """Raised, before anything has changed, to answer a command with a refusal."""

    def __init__(self, refusal: Refusal) -> None:
        super().__init__(refusal.text)
        self.refusal = refusal


def refuse(reason: str, text: str) -> Refusal:
    return Refusal(False, reason, text)


def invalid(text: str) -> Refusal:
    return Refusal(False, "invalid", text)


def unknown(what: str, name: str) -> Refusal:
    """`what` is user, group, series or order."""
    noun = {"user": "trading ID", "order": "open order"}.get(what, what)
    return Refusal(False, f"unknown_{what}", f"There is no {noun} {name}")


def hkats_refusal(
    reason: str,
    limit: str | None = None,
    allowed: int | None = None,
    value: int | str | None = None,
    counter: str | None = None,
    tradable: str | None = None,
) -> Refusal:
    code, text = HKATS_REFUSALS[reason]
    return Refusal(False, reason, text, code, limit, allowed, value, counter, tradable)
