import pytest

from tests.engine.market.floor import Floor


@pytest.fixture
def floor():
    return Floor()
