"""In Chromium, against npm's oidc-provider on loopback."""

import json
import os
import shutil
import subprocess
from contextlib import closing
from http.client import HTTPConnection

import pytest
from playwright.sync_api import expect

from tests.support.axe import assert_accessible
from tests.support.browser import log_in
from tests.support.demo import ROOT, Demo
from tests.support.world import BASE

WHY = {"reason": "A test"}


class Provider:
    def __init__(self, file, node):
        self.file, self.state = file, {"people": {}}
        command = [node, ROOT / "tests/support/provider.js", file]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        self.issuer = f"http://localhost:{int(self.process.stdout.readline())}"

    def set(self, **state):
        self.state |= state
        self.file.with_suffix(".new").write_text(json.dumps(self.state))
        self.file.with_suffix(".new").replace(self.file)

    def serve(self, redirect):
        """It builds itself on its first request, which on a busy machine outlasts the product's patience."""
        self.set(redirect=redirect)
        with closing(HTTPConnection(self.issuer.removeprefix("http://"))) as connection:
            connection.request("GET", "/.well-known/openid-configuration")
            assert json.load(connection.getresponse())["issuer"] == self.issuer

    def knows(self, subject, name, *groups):
        self.set(people={subject: {"preferred_username": name, "email": "ada@example.com", "groups": groups}})

    def stop(self):
        self.process.terminate()
        self.process.communicate()


@pytest.fixture(scope="module")
def provider(tmp_path_factory):
    node = os.environ.get("NODE") or shutil.which("node")
    if not (node and (ROOT / "node_modules/oidc-provider").exists()):
        pytest.skip("needs the npm package oidc-provider, which scripts/test installs")
    running = Provider(tmp_path_factory.mktemp("provider") / "people.json", node)
    yield running
    running.stop()


@pytest.fixture(scope="module")
def demo(tmp_path_factory, provider):
    names = {"ISSUER": provider.issuer, "CLIENT_ID": "tradeguard", "CLIENT_SECRET": "secret"}
    env = {f"TRADEGUARD_OIDC_{name}": value for name, value in names.items()} | {"no_proxy": "localhost"}
    with Demo(tmp_path_factory.mktemp("demo"), "--no-traffic", env=env) as running:
        provider.serve(f"{running.url}/login/sso/callback/")
        yield running


def sign_on(visit, subject, path="/account/"):
    page = visit(None, f"/login/?next={path}")
    page.get_by_role("link", name="Log in with single sign-on").click()
    page.fill("[name=person]", subject)
    with page.expect_navigation():
        page.press("[name=person]", "Enter")
    return page


def give_role(demo, group, role, **more):
    body = {"group": group, "role": role, "firm": "HKCZZA", **more}
    assert demo.api("operations", "POST", "exchange/group-roles/", body)[0] == 200


def test_a_group_gives_a_role_until_operations_take_it_away(visit, demo, provider):
    operations = visit("operations", "/operations/access/")
    operations.get_by_role("button", name="Add a group").click()
    operations.fill("[name=group]", "desk-a")
    operations.select_option("[name=role]", "desk")
    operations.select_option("[name=firm]", "HKCZZA")
    operations.get_by_role("checkbox", name="HKZZA").first.check()
    expect(operations.locator(".choices")).to_have_css("display", "grid")
    operations.get_by_role("button", name="Add", exact=True).click()
    expect(operations.get_by_role("row", name="desk-a")).to_contain_text("Manager of some participants")
    assert_accessible(operations)
    provider.knows("0", "ada", "desk-a")
    ada = sign_on(visit, "0")
    assert ada.url == f"{demo.url}/account/"
    expect(ada.locator("main")).to_contain_text("sso:ada · Manager of some participants · HKCZZA · HKZZA")
    operations.get_by_role("button", name="Remove desk-a").click()
    operations.fill("[name=reason]", "A test")
    operations.get_by_role("button", name="Remove", exact=True).click()
    expect(ada.get_by_text("You are logged out.")).to_be_visible()


def test_a_name_takes_over_no_login_and_a_lost_group_loses_its_role(visit, demo, provider):
    give_role(demo, "risk", "manager")
    give_role(demo, "audit", "auditor")
    local = demo.info["logins"]["operations"]["username"]
    provider.knows("1", local, "canteen")
    refused = sign_on(visit, "1")
    expect(refused.get_by_role("alert")).to_contain_text("None of your groups has a role here")
    assert_accessible(refused)
    provider.knows("1", local, "audit", "risk")
    first = sign_on(visit, "1")
    expect(first.locator("main")).to_contain_text(f"sso:{local} · Risk Limit Manager · HKCZZA")
    assert demo.api("operations", "GET", "me/")[1]["role"] == "operations"
    for action in ("reset-password", "tokens"):
        body = WHY | ({"name": "script"} if action == "tokens" else {})
        assert demo.api("operations", "POST", f"exchange/logins/sso:{local}/{action}/", body)[0] == 409

    provider.knows("1", local, "audit")
    second = sign_on(visit, "1")
    expect(second.locator("main")).to_contain_text("Clearer's auditor")
    expect(first.get_by_text("You are logged out.")).to_be_visible()

    # Someone new who is given the same name gets a login of their own.
    provider.knows("2", local, "audit")
    assert sign_on(visit, "2", "/healthz").request.get("/api/v1/me/").json()["username"] == f"sso:{local}-2"

    provider.knows("1", local, "audit")
    demo.api("operations", "POST", f"exchange/logins/sso:{local}/revoke/", WHY)
    expect(sign_on(visit, "1").get_by_role("alert")).to_contain_text("Your login is revoked")


def test_buttons_and_local_logins_work_while_the_provider_hangs(visit, demo, provider, request):
    stray = visit(None, "/login/sso/callback/?code=1&state=2")
    expect(stray.get_by_role("alert")).to_contain_text("did not go through")

    away = stray.request.get("/login/sso/", max_redirects=0).headers["location"]
    state = away.partition("state=")[2].partition("&")[0]
    provider.set(hang=True)
    request.addfinalizer(lambda: provider.set(hang=False))
    stray.evaluate("(url) => { location.href = url; }", f"/login/sso/callback/?code=1&state={state}")
    while provider.process.stdout.readline() not in ("hanging\n", ""):
        pass
    assert demo.api("manager", "POST", f"ptlgs/{BASE}/kill/", {})[0] == 200
    expect(stray.get_by_role("alert")).to_contain_text("not answering")
    stray.goto("/login/?next=/healthz")
    log_in(stray, **demo.info["logins"]["unit"])
    assert stray.request.get("/api/v1/me/").ok
