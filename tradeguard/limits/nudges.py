"""Tells this process's open consoles that a firm's settings have changed, whichever process changed them."""

from collections import defaultdict

from django.db.models import Count, Q, Sum

from tradeguard.limits.models import PENDING, Change
from tradeguard.ptlg.hub import tell_consoles
from tradeguard.ptlg.models import Account, Participant, TradingId

Marks = dict[tuple[str, str], set[tuple[object, ...]]]

_seen: Marks = {}


def _marks() -> Marks:
    """By clearer and participant: a few figures, of which every change of its settings moves at least one."""
    rules = ("title", "clearer__title", "group_quota", "clearer__four_eyes__off_asked_by")
    preset = (f"clearer__safe_preset__{name}" for name in ("collar", "asked_by", "asked_collar"))
    firms = Participant.objects.values_list("clearer__name", "name", *rules, *preset)
    ids = TradingId.objects.values_list("participant__clearer__name", "participant__name", "suspended", "title")
    pending = Change.objects.filter(state__in=PENDING).values_list("change_set__clearer", "participant", "state")
    accounts = Account.objects.values_list("clearer__name", "participant__name")
    marks: Marks = defaultdict(set)
    for rows in (
        firms.annotate(Sum("groups__id"), Sum("groups__version")),
        ids.annotate(Sum("id"), Sum("account")),
        accounts.annotate(Sum("id"), Sum("version"), Sum("parent")),
        pending.annotate(Count("id"), Sum("id"), unconfirmed=Count("id", filter=Q(confirmed=""))),
    ):
        for clearer, participant, *figures in rows:
            marks[clearer, participant or ""].add(tuple(figures))
    return dict(marks)


def nudge_consoles() -> None:
    global _seen
    before, _seen = _seen, _marks()
    for firm in before.keys() | _seen.keys():
        if before.get(firm) != _seen.get(firm):
            tell_consoles("settings", *firm)
