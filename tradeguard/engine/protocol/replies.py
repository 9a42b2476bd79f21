"""The replies. Each has `ok`, and goes through `codec.encode`. They may be shared, so never change one."""

from collections.abc import Mapping
from typing import Any, Final, Generic, Literal, TypeAlias, TypeVar

from msgspec import Struct

from tradeguard.engine.protocol.reasons import REASONS, Reason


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
    reason: Reason
    text: str
    code: int | None = None  # HKATS's
    limit: str | None = None  # the limit's name
    allowed: int | None = None  # the limit's value
    value: int | str | None = None  # the size or the counter; money is a string
    counter: str | None = None
    tradable: str | None = None
    max_qty: int | None = None  # only from `check`
    index: int | None = None  # of the command that a batch was refused for
    account: str | None = None  # whose limit, block or stop it was


class Answer(dict[str, Any]):
    """Any other accepted command's reply."""

    ok = True

    def __init__(self, **fields: Any) -> None:
        super().__init__(ok=True, **fields)


class Checked(Answer):
    """The answer to `check`, whose `max_qty` can be read as a refusal's is."""

    @property
    def max_qty(self) -> int:
        max_qty: int = self["max_qty"]
        return max_qty


Fields = TypeVar("Fields", bound=Mapping[str, object])


class Answered(Generic[Fields]):
    """Ties a command to the fields of its answer, so that mypy checks who builds them and who reads them."""

    __slots__ = ()

    def answer(self, fields: Fields) -> Answer:
        return Answer(**fields)


Reply: TypeAlias = Ok | Placed | Refusal | Answer

OK: Final = Ok(True)
UNCHANGED: Final = Ok(True)  # the same to a client; by its identity, the server knows that nothing was done

_UNKNOWN: Final[dict[str, tuple[Reason, str]]] = {
    "user": ("unknown_user", "trading ID"),
    "group": ("unknown_group", "group"),
    "account": ("unknown_account", "account"),
    "commodity": ("unknown_commodity", "commodity"),
    "series": ("unknown_series", "series"),
    "order": ("unknown_order", "open order"),
}


class Refused(Exception):
    """Raised, before anything has changed, to answer a command with a refusal."""

    def __init__(self, refusal: Refusal) -> None:
        super().__init__(refusal.text)
        self.refusal = refusal


def refuse(reason: Reason, text: str) -> Refusal:
    return Refusal(False, reason, text)


def invalid(text: str) -> Refusal:
    return Refusal(False, "invalid", text)


def unknown(what: Literal["user", "group", "account", "commodity", "series", "order"], name: str) -> Refusal:
    reason, noun = _UNKNOWN[what]
    return Refusal(False, reason, f"There is no {noun} {name}")


def hkats_refusal(
    reason: Reason,
    limit: str | None = None,
    allowed: int | None = None,
    value: int | str | None = None,
    counter: str | None = None,
    tradable: str | None = None,
) -> Refusal:
    meaning = REASONS[reason]
    return Refusal(False, reason, meaning.text, meaning.code, limit, allowed, value, counter, tradable)
