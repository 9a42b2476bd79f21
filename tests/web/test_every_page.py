"""In Chromium: each page loads for its roles, fits a phone, and axe-core finds nothing serious, light or dark."""

import re

import pytest
from django.urls import get_resolver, reverse
from playwright.sync_api import expect

from tests.support.axe import serious_violations
from tests.support.browser import log_in, misfits_on_a_phone
from tradeguard.web.roles import GRANTS, Role, Scope, roles_with

SCHEMES = ("light", "dark")
MAIN_ROLES = ("manager", "unit", "operations")  # the others' pages are among theirs
# "Add a leg" only edits the strategy whose payoff is drawn.
ACTS = re.compile("^(Add(?! a leg)|Kill|Stop|Unstop|Unblock|Switch|Roll|Flatten|Withdraw|Approve|Acknowledge)\\b")


def pages():
    """The roles of each page that the project routes, whether or not a menu leads to it."""
    routes = [route for route in get_resolver().url_patterns if hasattr(getattr(route, "callback", None), "needs")]
    return {reverse(route.name): roles_with(route.callback.needs) for route in routes}


def staff(demo, role):
    """A login of a role that the demo has none of."""
    grant = GRANTS[role].at_home or GRANTS[role]
    rights = {"firm": "" if grant.scope == Scope.EXCHANGE else "HKCZZA"}
    rights |= {"participants": ["HKZZA"]} if grant.scope == Scope.SOME else {}
    made = demo.api("operations", "POST", "exchange/logins/", {"username": f"a-{role}", "role": role, **rights})[1]
    return f"a-{role}", made["password"]


def violations(page, schemes=SCHEMES):
    found = []
    for scheme in schemes:
        page.emulate_media(color_scheme=scheme)
        found += [f"{page.url}, {scheme}: {violation}" for violation in serious_violations(page)]
    return found


@pytest.fixture(scope="module")
def busy(demo):
    """A trade, a resting order and a breach, so that the pages have rows to show."""
    order = {"op": "order", "series": demo.info["future"], "price": demo.info["price"]}
    demo.api("manager", "POST", "imports/?effective=intraday", b"HKCZZA_HKZZA_BASE,GROSS_FUTURES,250000")
    demo.api("manager", "POST", "imports/?effective=next_day", b"HKCZZA_HKZZA_BASE,ORDER_RATE,50")
    for user, side, qty in (("ABC1001", "sell", 1), ("ZZA1234", "buy", 3)):
        assert demo.engine.call({**order, "user": user, "id": "1", "side": side, "qty": qty}, actor=user)["ok"]


@pytest.mark.parametrize("role", [Role.DESK, Role.AUDITOR, Role.EXCHANGE_AUDITOR])
def test_no_page_asks_for_what_a_narrower_role_may_not_have(visit, demo, busy, role):
    page = visit(None, "/account/")
    log_in(page, *staff(demo, role))
    faults = []
    page.on("response", lambda answer: answer.status < 400 or faults.append(f"{answer.url}: {answer.status}"))
    for path in (path for path, roles in pages().items() if role in roles):
        page.goto(path)
        expect(page.locator("main h1").first).to_be_attached()
        expect(page.locator("main .loading")).to_have_count(0)
        if role != Role.DESK:
            faults += [f"{path} offers {name}" for name in page.get_by_role("button", name=ACTS).all_inner_texts()]
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize("role", MAIN_ROLES)
def test_every_page_of_a_role(visit, busy, role):
    page = visit(role, "/account/")
    faults = []
    page.on("response", lambda answer: answer.status < 400 or faults.append(f"{answer.url}: {answer.status}"))
    mine = {path: [each for each in roles if each in MAIN_ROLES] for path, roles in pages().items() if role in roles}
    links = page.locator("header.top .menu a").evaluate_all("links => links.map((a) => a.getAttribute('href'))")
    assert {"/", "/account/", "/api-docs/"} < set(links) <= set(mine)
    for path, roles in mine.items():
        page.goto(path)
        expect(page.locator("main h1").first).to_be_attached()
        expect(page.locator("main .loading")).to_have_count(0)
        # The roles that share a page share its two schemes out between them.
        faults += violations(page, SCHEMES if len(roles) == 1 else [SCHEMES[roles.index(role) % 2]])
        faults += misfits_on_a_phone(page)
    assert not faults, "\n".join(faults)


def test_the_login_and_error_pages(visit):
    page = visit(None)
    faults = violations(page)
    page.goto("/no-such-page/")
    expect(page.get_by_role("heading")).to_have_text("There is no such page")
    assert not faults + violations(page)


def test_the_api_reference_describes_a_route_and_loads_nothing_from_elsewhere(visit, demo):
    page = visit("unit", "/account/")
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto("/api-docs/")
    page.get_by_role("searchbox").fill("kill")
    page.get_by_text("/api/v1/ptlgs/{name}/kill/").click()
    opened = page.locator("details.route[open]")
    for text in ("request_id", "remaining", "curl -X POST", "Trading Unit"):
        expect(opened).to_contain_text(text)
    assert not violations(page)
    assert all(url.startswith(demo.url) for url in asked)
