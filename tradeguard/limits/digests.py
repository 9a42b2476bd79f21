"""A save does only what its review showed, and replaces only what its page showed."""

import hashlib
from collections.abc import Sequence

from tradeguard.engine.protocol.answers import Breach
from tradeguard.limits.drafts import counted
from tradeguard.web.errors import Refused


def of(changes: Sequence[object], breaches: Sequence[Breach] = ()) -> str:
    """A hash of the changes, followed by one of their breaches if there are any."""
    blocked = sorted((each["ptlg"], each["counter"], each["tradable"] or "") for each in breaches)
    return _hash(changes) + (_hash(blocked) if blocked else "")


def check(digest: str, changes: Sequence[object], breaches: Sequence[Breach] = ()) -> None:
    """Having nothing left to do is no conflict: it is most likely a save that is sent again."""
    if not (digest and changes):
        return
    check_start(digest, of(changes))
    if breaches and digest != of(changes, breaches):
        groups = sorted({each["ptlg"] for each in breaches})
        whom = groups[0] if len(groups) == 1 else counted(len(groups), "group")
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
    return hashlib.sha256(repr(value).encode()).hexdigest()[:32]
