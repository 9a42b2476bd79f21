from tests.matrix.rows import EVERYONE, PUBLIC, Row
from tests.support import world
from tradeguard.exchange.models import Upload
from tradeguard.sheets.writing import xlsx_bytes
from tradeguard.web.models import ApiToken, GroupRole

WHY = {"reason": "The matrix"}
SERIES = {"series": world.FUTURE, **WHY}
NEW_SERIES = {"series": "HSIM7", "kind": "future", "type": "HSIF", "class": "HSIFUT", **WHY}
PAGES = ("", "firms/", "trading-ids/", "logins/", "series/", "uploads/", "currencies/", "calendar/")
LISTS = ("status", "calendar", "clearers", "participants", "trading-ids", "logins", "series", "uploads")
FILES = ("instruments.csv", "instruments.xlsx", "rates.csv", "rates.xlsx")


def ours(method, route, body=None, **options):
    return Row(f"{method} /api/v1/exchange/{route}", "operations", body, **options)


def a_token(logins):
    return {"id": ApiToken.objects.get_or_create(login=logins["approver"], name="old", digest="0")[0].pk}


def an_upload(logins):
    return {"id": Upload.objects.latest("id").pk}


ROWS = [
    Row("GET /workbook/", EVERYONE),
    Row("GET /api/v1/workbook.xlsx", EVERYONE),
    Row("POST /api/v1/workbook/", "manager operations", xlsx_bytes([["Currency", "Rate"]], title="Currencies")),
    Row("POST /api/v1/titles/", "manager operations", {"of": "user", "name": "ZZA1234", "title": "大華"}),
    Row("GET /api/v1/titles/", EVERYONE),
    *(Row(f"GET /operations/{page}", "operations") for page in PAGES),
    *(ours("GET", f"{route}/") for route in LISTS),
    *(ours("GET", route) for route in FILES),
    ours("POST", "clear-stuck/", WHY),
    ours("GET", "venue-orders/?participant=HKZZA"),
    ours("POST", "venue-orders/release/", {"user": "ZZA1234", "id": "none", **WHY}, status=404),
    ours("POST", "venues/resume/", {"venue": "NONE", **WHY}, status=409),
    ours("GET", "risk-functions/"),
    ours("POST", "risk-functions/", {"enabled": True, **WHY}),
    ours("POST", "matching/", {"matching": "internal", **WHY}),
    ours("POST", "calendar/", {"date": "2099-01-05", "kind": "closed", **WHY}),
    ours("POST", "currencies/", {"currency": "USD", "rate": "7.8", **WHY}),
    ours("GET", "currencies/"),
    ours("POST", "currencies/USD/delete/", WHY),
    ours("POST", "clearers/HKCZZA/secret/", WHY),
    ours("POST", "clearers/HKCZZA/revoke-secret/", WHY),
    ours("POST", "participants/", {"clearer": "HKCNEW", "participant": "HKNEW"}),
    ours("PUT", "participants/HKZZA/quota/", {"group_quota": 5}),
    ours("POST", "participants/HKNEW/delete/", WHY),
    ours("POST", "participants/HKNEW/keep/", WHY),
    ours("POST", "trading-ids/", {"name": "ZZA9000", "participant": "HKZZA"}),
    *(
        ours("POST", f"trading-ids/ZZA9000/{action}/", WHY)
        for action in ("secret", "revoke-secret", "suspend", "resume", "delete")
    ),
    Row("GET /operations/access/", "operations"),
    *(Row(f"GET /login/sso/{step}", PUBLIC, status=404) for step in ("", "callback/")),  # there is no provider
    *(ours("GET", f"{route}/") for route in ("roles", "accesses", "policy", "group-roles")),
    ours("POST", "policy/", {"token_days": 30, **WHY}),
    ours("POST", "group-roles/", {"group": "risk", "role": "manager", "firm": "HKCZZA"}),
    ours("POST", "group-roles/{id}/delete/", WHY, setup=lambda logins: {"id": GroupRole.objects.get().pk}),
    ours("POST", "logins/", {"username": "newcomer", "role": "unit", "firm": "HKZZA"}),
    ours("POST", "logins/approver/tokens/", {"name": "script", **WHY}),
    ours("DELETE", "logins/approver/tokens/{id}/", setup=a_token),
    *(
        ours("POST", f"logins/newcomer/{action}/", WHY)
        for action in ("reset-password", "reset-totp", "unlock", "log-out", "revoke")
    ),
    ours("POST", "series/", NEW_SERIES),
    ours("POST", "series/correct/", {"long_umr": "90000", **SERIES}),
    ours("POST", "series/suspend/", SERIES),
    ours("POST", "series/resume/", SERIES),
    ours("POST", "uploads/?kind=rates", b"HSIZ6,1,2"),
    ours("GET", "uploads/{id}/rows.csv", setup=an_upload),
    ours("GET", "uploads/{id}/withdraw/", setup=an_upload),
    ours("POST", "uploads/{id}/withdraw/", WHY, setup=an_upload),
]
