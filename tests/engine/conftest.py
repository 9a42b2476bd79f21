import pytest

from tests.engine.desk import Desk
from tests.support.tiny_packs import TINY
from tradeguard.engine.core.packs import SIZES


@pytest.fixture(autouse=True)
def tiny_packs(monkeypatch):
    """So that every engine in this process packs its orders and trades all the time."""
    for name, size in TINY.items():
        monkeypatch.setattr(SIZES, name, size)


@pytest.fixture
def desk():
    return Desk()


@pytest.fixture
def outside():
    """In front of another venue."""
    return Desk("external")
