import pytest

from tests.engine.desk import Desk
from tradeguard.engine.core.packs import SIZES


@pytest.fixture(autouse=True)
def tiny_packs(monkeypatch):
    """So that every engine in this process packs its orders and trades all the time."""
    monkeypatch.setattr(SIZES, "rows", 2)
    monkeypatch.setattr(SIZES, "waiting", 1)


@pytest.fixture
def desk():
    return Desk()


@pytest.fixture
def outside():
    """In front of another venue."""
    return Desk("external")
