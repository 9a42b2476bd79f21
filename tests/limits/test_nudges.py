"""Open consoles hear of every change of their own firm's settings, and of no other firm's."""

from tests.limits.desk import item, limit, new_group, tomorrow
from tradeguard.limits import nudges
from tradeguard.limits.models import FourEyes
from tradeguard.ptlg.models import Clearer, Participant, TradingId

FIRM = ("HKCZZA", "HKZZA")


def test_each_kind_of_change_is_told_once_to_its_firm_alone(desk, monkeypatch):
    heard = []
    monkeypatch.setattr(nudges, "tell_consoles", lambda event, *firm: heard.append(firm))

    def told():
        heard.clear()
        nudges.nudge_consoles()
        return set(heard)

    def withdraw_all():
        desk.post("changes/withdraw/", {"ids": [each["id"] for each in desk.pending()]})

    told()
    steps = {
        "a tradable's limit": lambda: desk.save(limit("MAX_SIZE", 9, "HSIF")),
        "a unit's own": lambda: desk.save(limit("ORDER_RATE", 10, kind="own_limit"), role="unit"),
        "a recipient": lambda: desk.save(item("recipient", "risk@example.com", 1)),
        "staging": lambda: desk.save(tomorrow("MAX_SIZE", 8, "HSIF")),
        "a cut that holds it": lambda: desk.save(limit("MAX_SIZE", 7, "HSIF")),
        "confirming": desk.confirm_all,
        "withdrawing": withdraw_all,
        "a new group": lambda: desk.save(*new_group()),
        "the roll": desk.roll,
        "a request": lambda: desk.save(limit("MAX_SIZE", 99, "HSIF"), role="unit", note="More, please"),
        "withdrawing the request": withdraw_all,
        "the quota": lambda: Participant.objects.filter(name="HKZZA").update(group_quota=3),
        "a suspension": lambda: TradingId.objects.filter(name="ZZA1234").update(suspended=True),
    }
    for name, step in steps.items():
        step()
        assert (told(), told()) == ({FIRM}, set()), name
    FourEyes.objects.create(clearer=Clearer.objects.get(name="HKCZZA"))
    assert told() == {FIRM, ("HKCZZA", "HKZZAMM")}
    for collar in (500, 900, None, 500):  # on, two requests to loosen it, and their rejection
        desk.post("safe-preset/", {"collar": collar})
        assert told() == {FIRM, ("HKCZZA", "HKZZAMM")}, collar
