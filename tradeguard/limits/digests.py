"""A save does only what its review showed, and replaces only what its page showed."""

import hashlib
from collections.abc import Sequence

from tradeguard.engine.protocol.answers import AccountBreach, Breach
from tradeguard.engine.protocol.subjects import subject_of
from tradeguard.limits.drafts import counted
from tradeguard.web.errors import Refused

AnyBreach = Breach | AccountBreach
_LENGTH = 32


def of(changes: Sequence[object], breaches: Sequence[AnyBreach] = ()) -> str:
    """A hash of the changes, followed by one of their breaches if there are any."""
    return with_breaches(_hash(changes), breaches)


def with_breaches(digest: str, breaches: Sequence[AnyBreach]) -> str:
    """The digest of the same changes, with these breaches in place of its own."""
    blocked = sorted((*subject_of(each), each["counter"], each["tradable"] or "") for each in breaches)
    return digest[:_LENGTH] + (_hash(blocked) if blocked else "")


def check(digest: str, changes: Sequence[object], breaches: Sequence[AnyBreach] = ()) -> None:
    """Having nothing left to do is no conflict: it is most likely a save that is sent again."""
    if not (digest and changes):
        return
    check_start(digest, of(changes))
    if breaches and digest != of(changes, breaches):
        first, *others = blocked = {subject_of(each) for each in breaches}
        alike = all(each.field == first.field for each in others)
        whom = (counted(len(blocked), first.noun) if alike else "groups and accounts") if others else first.name
        text = f"The counters have moved since your review, and this would block {whom}. Nothing was saved."
        raise Refused("conflict", f"{text} Review it again.", status=409)


def check_start(digest: str, of_changes: str) -> None:
    if digest and not digest.startswith(of_changes):
        raise Refused("conflict", "The settings have changed since your review. Review it again.", status=409)


def overtaken(item: str, now: str) -> Refused:
    """The refusal of a save whose page showed a value that has changed since."""
    text = f"{item} changed after your page showed it, and is now: {now}. Nothing was saved."
    return Refused("conflict", f"{text} Look at it again.", status=409)


def _hash(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:_LENGTH]
