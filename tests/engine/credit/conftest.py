import pytest

from tests.engine.credit.firm import Firm


@pytest.fixture
def firm():
    firm = Firm()
    yield firm
    firm.restart()


@pytest.fixture
def routed():
    firm = Firm("external")
    yield firm
    firm.restart()
