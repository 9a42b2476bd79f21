from datetime import timedelta

from django.utils import timezone

from tradeguard.alerts.models import Alert, Mail
from tradeguard.alerts.services import announce, prune
from tradeguard.limits import signals
from tradeguard.web.models import AuditNote


def titles(client, **query):
    return [alert["title"] for alert in client.get("/api/v1/alerts/", query).json()["alerts"]]


def test_each_role_sees_its_own_alerts_newest_first(api):
    announce(kind="news", title="unit's", clearer="HKCZZA", participant="HKZZA", level="notice")
    announce(kind="news", title="clearer's", clearer="HKCZZA")
    announce(kind="news", title="operations'")
    first, second, third = Alert.objects.order_by("id").values_list("id", flat=True)

    assert titles(api("unit")) == titles(api("manager"), level="notice") == ["unit's"]
    assert titles(api("manager")) == ["clearer's", "unit's"]
    assert titles(api("other")) == titles(api("manager"), exchange=1) == []
    assert titles(api("operations"), exchange=1) == titles(api("operations"), after=second) == ["operations'"]
    assert titles(api("operations"), after=first, before=third) == ["clearer's"]


def test_a_search_finds_the_words_on_screen_in_any_case(api):
    announce(kind="news", title="Gross Futures Long", text="520,000 against a limit of 500,000", clearer="HKCZZA")
    announce(kind="news", title="Kill Switch", level="warning")

    for words in ("gross futures long", "520,000", "520000 hkczza"):
        assert titles(api("operations"), q=words) == ["Gross Futures Long"]
    assert titles(api("operations"), q="warning the exchange") == ["Kill Switch"]
    assert titles(api("manager"), q="kill") == []


def test_an_overdue_roll_alerts_mails_and_is_audited_for_operations(api):
    for who, address in (("manager", "desk@example.com"), ("operations", "night@example.com")):
        assert api(who).put("/api/v1/me/email/", {"email": address}).json()["email"] == address
    assert api("unit").put("/api/v1/me/email/", {"email": "a@example.com\nBcc: b@example.com"}).status_code == 400

    signals.announce(signals.News(kind="roll_overdue", subject="The roll is overdue", text="Late.", url="/day-roll/"))

    (alert,) = api("operations").get("/api/v1/alerts/").json()["alerts"]
    assert (alert["level"], alert["url"]) == ("breach", "/day-roll/")
    assert titles(api("manager")) == []
    assert Mail.objects.get().address == "night@example.com"
    assert AuditNote.objects.filter(fields__item="The roll is overdue").count() == 1


def test_a_key_is_announced_once(db):
    for _ in range(2):
        announce(kind="news", title="Once", level="warning", key="the key")
    assert (Alert.objects.count(), AuditNote.objects.count()) == (1, 1)


def test_alerts_leave_the_feed_after_ninety_days(db):
    for days in (91, 89):
        Alert.objects.create(at=timezone.now() - timedelta(days=days), title=str(days))
    prune()
    assert Alert.objects.get().title == "89"
