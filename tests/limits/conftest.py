import pytest

from tests.limits.desk import Desk
from tests.support.world import DATE, accounts
from tradeguard.exchange import agreement
from tradeguard.exchange.provision import provision
from tradeguard.limits.signals import announced


@pytest.fixture
def desk(market, api, clock):
    clock(f"{DATE} 10:00")  # or a roll would go to the real date, past the expiry of the world's series
    return Desk(market, api)


@pytest.fixture
def tree(desk, monkeypatch):
    """The desk, with the world's accounts. Whatever a test does to them, the tables must agree with the engine."""
    provision(accounts(), actor="set-up")
    monkeypatch.setattr(agreement, "_standing", (0.0, (True, "")))
    yield desk
    agrees, why = agreement.probe()
    assert agrees and "enforces" in why, why


@pytest.fixture
def news():
    heard = []

    def hear(news, **_):
        heard.append(news)

    announced.connect(hear)
    yield heard
    announced.disconnect(hear)


@pytest.fixture
def clock(monkeypatch):
    """clock("2026-11-17 06:00") sets the time, in Hong Kong."""
    from datetime import datetime

    monkeypatch.setattr("tradeguard.web.clock.engine_health", lambda timeout: {})  # as if it had no clock of its own

    def set_to(text):
        monkeypatch.setattr("django.utils.timezone.now", lambda: datetime.fromisoformat(f"{text}+08:00"))

    return set_to
