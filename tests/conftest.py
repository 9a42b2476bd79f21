import os

import pytest

from tests.support import world
from tests.support.browser import Visits, chromium
from tests.support.demo import Demo
from tradeguard.demo.services import ServiceMissing

LONG = ("matrix", "product", "releases", "server")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker("browser")
    # Files with long tests go first, so that no worker is left alone with one at the end.
    long = {item.path for item in items if item.get_closest_marker("browser") or item.path.parent.name in LONG}
    items.sort(key=lambda item: item.path not in long)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """A missing system package skips its tests by name, except in CI."""
    report = yield
    if call.excinfo and call.excinfo.errisinstance(ServiceMissing):
        report.outcome, report.longrepr = "skipped", (str(item.path), item.location[1], str(call.excinfo.value))
    if report.skipped and os.environ.get("CI") and "package" in str(report.longrepr):
        report.outcome, report.longrepr = "failed", f"CI may not skip: {report.longrepr}"
    return report


@pytest.fixture
def engine(tmp_path, settings):
    """The client of a real engine process, which Django is pointed at."""
    from tests.support.engine import running_engine

    settings.DATA_DIR = tmp_path / "data"
    with running_engine(settings.DATA_DIR) as process:
        yield process.client


@pytest.fixture
def market(engine, db):
    """The engine and the models, both holding the small world of support/world.py."""
    from tradeguard.exchange.provision import provision

    provision(world.commands(), actor="set-up")
    return engine


@pytest.fixture
def tree(market):
    """The market, with its small tree of accounts."""
    from tradeguard.exchange.provision import provision

    provision(world.accounts(), actor="set-up")
    return market


@pytest.fixture
def logins(db):
    from tradeguard.web.models import Login

    return {
        name: Login.objects.create_user(name, password=world.PASSWORD, role=role, firm=firm)
        for name, (role, firm) in world.LOGINS.items()
    }


@pytest.fixture
def api(logins):
    """api("manager") is an API client with that login's token. It holds each reply to the OpenAPI schema."""
    from tests.support.schema import CheckedClient
    from tradeguard.web.tokens import issue_token

    clients = {}

    def client(name):
        if name not in clients:
            clients[name] = CheckedClient()
            clients[name].default_format = "json"
            clients[name].credentials(HTTP_AUTHORIZATION=f"Token {issue_token(logins[name], 'test')}")
        return clients[name]

    return client


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with Demo(tmp_path_factory.mktemp("demo"), "--no-traffic") as running:
        yield running


@pytest.fixture(scope="module")
def browser():
    # Not for the whole session: Playwright leaves an event loop running, and Django refuses to query under one.
    # The shell is Chromium without its windows, and loads a page in less than half the CPU time.
    with chromium("chromium-headless-shell") as running:
        yield running


@pytest.fixture
def visit(browser, demo):
    visits = Visits(browser, demo)
    yield visits
    visits.close()
