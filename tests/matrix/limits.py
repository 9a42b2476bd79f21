from itertools import count

from tests.limits.desk import limit
from tests.matrix.rows import EVERYONE, Row, open_accounts
from tests.support.world import ACCOUNT, BASE
from tradeguard.limits import templates
from tradeguard.limits.drafts import Draft, Edit
from tradeguard.limits.models import Change, State
from tradeguard.limits.saving import save

_values = count(1000)
DRAFT = {"changes": [limit("ORDER_RATE", 10**6)]}


def ask(logins):
    draft = Draft(edits=[Edit("limit", BASE, next(_values), "NET_OPTIONS")])
    return {"id": save(logins["unit"], draft)["change_sets"][0]}


def stage(logins):
    save(logins["manager"], Draft(edits=[Edit("limit", BASE, next(_values), "GROSS_OPTIONS", effective="next_day")]))
    return {"id": Change.objects.filter(state=State.STAGED).latest("id").id}


def template(logins):
    made = templates.keep(logins["manager"], name=f"T{next(_values)}", of_accounts=False, limits={}, tradables={})
    return {"id": made.id, "name": made.name}


ROWS = [
    Row("GET /templates/", "manager"),
    Row("GET /api/v1/templates/", "manager", setup=template),
    Row("POST /api/v1/templates/", "manager", lambda made: {"name": f"{made['name']}b"}, setup=template),
    Row(
        "PUT /api/v1/templates/{id}/",
        "manager",
        lambda made: {"name": made["name"], "version": 1},
        setup=template,
        other=404,
    ),
    Row("DELETE /api/v1/templates/{id}/", "manager", setup=template, other=404),
    Row("POST /api/v1/changes/copy/", "manager", {"like": BASE, "to": [BASE]}),
    Row("GET /api/v1/safe-preset/", "manager"),
    Row("POST /api/v1/safe-preset/", "manager", {"collar": None}),
    Row("GET /api/v1/accounts/", EVERYONE, setup=open_accounts),
    Row(f"GET /api/v1/accounts/{ACCOUNT}/settings/", EVERYONE),
    *(Row(f"GET /{page}/", EVERYONE) for page in ("morning", "changes", "requests", "limits-files")),
    Row("GET /day-roll/", "operations"),
    Row("POST /api/v1/changes/review/", "manager unit", DRAFT),
    Row("POST /api/v1/changes/", "manager unit", DRAFT),
    Row(
        "POST /api/v1/changes/withdraw/", "manager unit", lambda made: {"change_set": made["id"]}, setup=ask, other=404
    ),
    Row(
        "POST /api/v1/changes/confirm/",
        "manager",
        lambda made: {"changes": [{"id": made["id"], "hold": "None."}]},
        setup=stage,
        other=404,
    ),
    Row("GET /api/v1/requests/{id}/review/", "manager", setup=ask, other=404),
    Row("POST /api/v1/requests/{id}/approve/", "manager", setup=ask, other=404),
    Row("POST /api/v1/requests/{id}/reject/", "manager", setup=ask, other=404),
    Row("POST /api/v1/four-eyes/", "manager", {"enabled": False}),
    Row("POST /api/v1/imports/?effective=intraday", "manager", f"{BASE},NET_FUTURES,25m".encode(), other=400),
    Row("GET /api/v1/requests/", EVERYONE, setup=ask),
    *(
        Row(f"GET /api/v1/{route}", EVERYONE)
        for route in (
            "limits/catalogue/",
            "tradables/",
            "settings/",
            f"ptlgs/{BASE}/settings/",
            "changes/",
            "four-eyes/",
            "exports/limits.csv",
            "exports/limits.xlsx",
            "morning/",
        )
    ),
    Row("GET /api/v1/day-roll/", "operations"),
    Row("POST /api/v1/day-roll/", "operations"),
]
