from tests.alerts.test_sounds import wav_file
from tests.matrix.rows import EVERYONE, Row
from tradeguard.alerts.models import Alert, Destination, WebhookHost
from tradeguard.alerts.services import announce

OWNERS = "manager operations"
ORIGIN = "http://127.0.0.1"  # only stored: no row here makes the server connect to it


def an_alert(logins):
    logins["manager"].email = "risk@example.com"
    logins["manager"].save()
    announce(kind="news", title="About ZZA", clearer="HKCZZA", participant="HKZZA", author="manager")


def a_host(logins):
    Destination.objects.all().delete()
    return {"id": WebhookHost.objects.get_or_create(origin=ORIGIN)[0].id}


def a_webhook(logins):
    WebhookHost.objects.all().delete()
    return {"id": Destination.objects.create(clearer="HKCZZA", address=f"{ORIGIN}/ZZA").id}


def a_breach(logins):
    return {"id": Alert.objects.create(level="breach", title="Ours", clearer="HKCZZA", participant="HKZZA").id}


ROWS = [
    Row("GET /alerts/", EVERYONE),
    Row("GET /mail/", EVERYONE),
    Row("GET /sounds/", EVERYONE),
    Row("GET /destinations/", OWNERS),
    Row("GET /api/v1/alerts/", EVERYONE, setup=an_alert),
    Row("POST /api/v1/alerts/acknowledge/", EVERYONE, lambda it: {"alerts": [it["id"]]}, setup=a_breach, other=404),
    Row("GET /api/v1/handover/", EVERYONE),
    Row("POST /api/v1/handover/", EVERYONE, {"text": "A quiet night"}),
    Row("GET /api/v1/destinations/", OWNERS, setup=a_webhook),
    Row("POST /api/v1/destinations/{id}/test/", OWNERS, setup=a_webhook, other=404),
    Row("DELETE /api/v1/destinations/{id}/", OWNERS, setup=a_webhook, other=404),
    Row("POST /api/v1/destinations/", OWNERS, {"kind": "mail", "address": "risk@example.com"}, setup=a_host),
    Row("GET /api/v1/mail/", EVERYONE, setup=an_alert),
    Row("GET /api/v1/sounds/", EVERYONE),
    Row("PUT /api/v1/sounds/breach/", EVERYONE, {"muted": True}),
    Row("GET /api/v1/sounds/breach/wav/", EVERYONE),
    Row("PUT /api/v1/sounds/breach/wav/", EVERYONE, wav_file(), content_type="audio/wav"),
    Row("DELETE /api/v1/sounds/breach/wav/", EVERYONE),
    Row("GET /api/v1/webhooks/", OWNERS, setup=a_webhook),
    Row("POST /api/v1/webhooks/{id}/test/", OWNERS, setup=a_webhook, other=404),
    Row("DELETE /api/v1/webhooks/{id}/", OWNERS, setup=a_webhook, other=404),
    Row("POST /api/v1/webhooks/", OWNERS, {"url": f"{ORIGIN}/hook"}, setup=a_host),
    Row("GET /api/v1/webhook-hosts/", "operations"),
    Row("POST /api/v1/webhook-hosts/", "operations", {"origin": ORIGIN}),
    Row("DELETE /api/v1/webhook-hosts/{id}/", "operations", setup=a_host),
]
