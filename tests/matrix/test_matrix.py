"""Every role, another firm and a stranger, on every route and method."""

import re
from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.conf import settings
from django.contrib.auth import HASH_SESSION_KEY
from django.urls import Resolver404, URLResolver, get_resolver, resolve, reverse
from rest_framework.test import APIClient

from tests.matrix import staff
from tests.matrix.rows import Row
from tests.support.schema import CheckedClient
from tradeguard.web.models import Login
from tradeguard.web.roles import Role

METHODS = ("GET", "POST", "PUT", "PATCH", "DELETE")
OWN_FIRM = "ZZA"
OUTSIDERS = {"other": "manager", "other_unit": "unit"}
RANDOM_TOKEN = re.compile("[A-Za-z0-9]{32,}")  # such as a page's CSRF token, which may spell a firm's name by chance


def rows_of(app: str) -> list[Row]:
    return import_module(f"tests.matrix.{app}").ROWS if find_spec(f"tests.matrix.{app}") else []


def routes(patterns, prefix="") -> Iterator[tuple[str, object]]:
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from routes(pattern.url_patterns, prefix + str(pattern.pattern))
        else:
            yield prefix + str(pattern.pattern).removeprefix("^"), pattern.callback


def methods_of(view) -> list[str]:
    view_class = getattr(view, "view_class", None)
    if view_class is None:
        return ["GET"]
    return [m for m in METHODS if m.lower() in view_class.http_method_names and hasattr(view_class, m.lower())]


def match(row: Row):
    """The row's route. A {placeholder} stands for a number, a date or a UUID, whichever the route takes."""
    path = row.path.partition("?")[0]
    for sample in ("1", "2030-01-02", "00000000-0000-0000-0000-000000000000"):
        with suppress(Resolver404):
            return resolve(re.sub(r"\{\w+\}", sample, path))
    raise AssertionError(f"No route answers {row.request}")


@pytest.mark.parametrize("app", settings.APPS)
def test_every_route_and_method_of_an_app_has_a_row(app):
    urls = import_module(f"tradeguard.{app}.urls")
    served = [*routes(urls.pages), *routes(urls.api, "api/v1/")]
    listed = {(row.method, match(row).route) for row in rows_of(app)}
    missing = [f"{m} /{route}" for route, view in served for m in methods_of(view) if (m, route) not in listed]
    assert not missing, f"Add to tests/matrix/{app}.py:\n" + "\n".join(missing)


def test_every_route_belongs_to_an_app():
    apps = [import_module(f"tradeguard.{app}.urls") for app in settings.APPS]
    of_apps = [route for urls in apps for route, _ in (*routes(urls.pages), *routes(urls.api, "api/v1/"))]
    assert sorted(route for route, _ in routes(get_resolver().url_patterns)) == sorted(of_apps)


def client_of(login: Login) -> CheckedClient:
    """It logs in again only once a row has ended its session."""
    login.refresh_from_db()
    client = vars(login).setdefault("client", CheckedClient(raise_request_exception=False))
    if client.session.get(HASH_SESSION_KEY) != login.get_session_auth_hash():
        client.force_login(login, backend=settings.AUTHENTICATION_BACKENDS[-1])
    return client


def send(row: Row, method: str, login: Login | None, logins) -> tuple[str, int, str]:
    """What was asked, and the answer's status and text."""
    filling = (row.setup(logins) if row.setup else None) or {}
    client = client_of(login) if login else CheckedClient(raise_request_exception=False)
    path, body = row.path.format(**filling), row.body(filling) if callable(row.body) else row.body
    encoding = {"content_type": row.content_type} if isinstance(body, bytes) else {"format": "json"}
    response = client.get(path) if method == "GET" else getattr(client, method.lower())(path, body, **encoding)
    content = b"".join(response) if response.streaming else response.content
    if content.startswith(b"PK"):
        with ZipFile(BytesIO(content)) as workbook:
            content = b"".join(workbook.read(name) for name in workbook.namelist() if name.startswith("xl/"))
    status = response.status_code
    if status == 302 and "next=" in response["Location"] and response["Location"].startswith(settings.LOGIN_URL):
        status = 401
    return f"{path} {body}", status, RANDOM_TOKEN.sub("", content.decode(errors="replace"))


def fault(row: Row, who: str, logins) -> str | None:
    asked, status, text = send(row, row.method, logins.get(who), logins)
    is_api = row.path.startswith("/api/")
    expected = row.status
    if OUTSIDERS.get(who, who) not in row.roles.split():
        expected = 401 if who == "anonymous" else 403
    elif who in OUTSIDERS and (row.other or (is_api and OWN_FIRM in asked)):
        expected = row.other or 404
    if status != expected if expected else not 200 <= status < 300:
        return f"{row.request} as {who}: {status}, not {expected or '2xx'}: {text[:200]}"
    if who in ("anonymous", *OUTSIDERS) and OWN_FIRM not in asked and OWN_FIRM in text and "anonymous" not in row.roles:
        return f"{row.request} shows another firm's data to {who}"
    return None


def staff_faults(row: Row, people, logins) -> Iterator[str]:
    for who, login in people.items():
        if (expected := staff.expected(row, who, match(row).func)) is not None:
            asked, status, text = send(row, row.method, login, logins)
            if why := staff.fault(row, who, expected, asked, status, text):
                yield f"{row.request} as {who}: {why}: {text[:200]}"


@pytest.mark.parametrize("app", [app for app in settings.APPS if rows_of(app)])
def test_each_role_gets_what_its_row_says(app, market, logins):
    logins = {**logins, "other_unit": Login.objects.create(username="other-unit", role="unit", firm="HKABC")}
    faults, people = [], staff.logins()
    for row in rows_of(app):
        allowed = [role for role in row.roles.split() if role != "anonymous"]
        refused = [role for role in ("manager", "unit", "operations") if role not in allowed]
        # Those who are refused go first, while the thing that the row acts on is still there.
        faults += [fault(row, who, logins) for who in ("anonymous", *refused, *OUTSIDERS)]
        faults += staff_faults(row, people, logins)
        faults += [fault(row, who, logins) for who in allowed]
    assert not any(faults), "\n".join(filter(None, faults))


def test_the_matrix_tries_every_role():
    assert {"manager", "unit", "operations", *(role for role, *_ in staff.STAFF.values())} == set(Role.values)


def test_a_method_that_a_route_does_not_list_is_refused(db, logins, settings):
    settings.PASSWORD_CHECKS_A_MINUTE = 1000
    client = APIClient()
    client.force_login(logins["operations"], backend=settings.AUTHENTICATION_BACKENDS[-1])
    rows = {match(row).route: row for app in settings.APPS for row in rows_of(app)}
    for row in rows.values():
        found = match(row)
        path = reverse(found.view_name, kwargs=found.kwargs)
        for method in set(METHODS) - set(methods_of(found.func)):
            assert client.generic(method, path).status_code == 405, f"{method} {path}"
