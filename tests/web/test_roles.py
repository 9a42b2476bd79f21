"""The table of roles is the only place that knows them."""

import re

from tests.limits.desk import limit
from tests.support.demo import ROOT
from tests.support.world import BASE, OTHER
from tradeguard.web.models import Login
from tradeguard.web.roles import GRANTS, Grant, Permission, Scope

CODE = ROOT / "tradeguard"
SCRIPTS = [path for path in CODE.glob("static/**/*.js") if "vendor" not in path.parts]


def test_no_code_tests_for_a_role_by_name():
    by_name = re.compile(r"\b(login|user|me)\.role (===?|!==?|in|not in) |role(=| [!=]= )Role\.")
    assert [path.name for path in (*CODE.rglob("*.py"), *SCRIPTS) if by_name.search(path.read_text())] == []


def test_the_pages_ask_only_for_permissions_that_exist():
    asked = {name for path in SCRIPTS for name in re.findall(r'\bmay\("(\w+)"\)', path.read_text())}
    assert "trade" in asked
    assert asked <= {name.lower() for name in Permission.__members__}


def test_a_new_role_is_one_row(market, logins, api, client, monkeypatch):
    logins["reader"] = Login.objects.create(username="reader", role="reader", firm="HKCZZA")
    assert api("reader").get(f"/api/v1/ptlgs/{BASE}/").status_code == 403

    monkeypatch.setitem(GRANTS, "reader", Grant(Scope.CLEARER, Permission.SEE))
    reader = api("reader")
    assert [reader.get(f"/api/v1/ptlgs/{name}/").status_code for name in (BASE, OTHER)] == [200, 404]
    assert reader.post(f"/api/v1/ptlgs/{BASE}/kill/").status_code == 403
    assert reader.post("/api/v1/changes/", {"changes": [limit("ORDER_RATE", 7)]}).status_code == 403
    client.force_login(logins["reader"], backend="django.contrib.auth.backends.ModelBackend")
    links = client.get("/").content
    assert b'href="/audit/"' in links and b'href="/destinations/"' not in links
    assert client.get("/destinations/").status_code == 403
