"""The notes that one shift leaves for the next."""

from django.db.models import QuerySet

from tradeguard.alerts.models import HandoverNote
from tradeguard.alerts.remarks import desk_of
from tradeguard.web.models import Login


def notes_of(login: Login) -> QuerySet[HandoverNote]:
    """A note may speak of all that its author sees, so a login that sees only part of its firm reads only its like."""
    notes = HandoverNote.objects.filter(desk=desk_of(login)).order_by("-id")
    return notes if login.sees(login.firm, "") else notes.filter(reach=_reach(login))


def leave_note(login: Login, text: str) -> HandoverNote:
    return HandoverNote.objects.create(desk=desk_of(login), reach=_reach(login), by=login.username, text=text)


def _reach(login: Login) -> str:
    return str(sorted(login.scope().items()))
