from contextlib import ExitStack

import pytest

from tests.engine.gateways.fix.peer import Client
from tests.engine.server.conftest import certificate, database_url, log_in, postgres_server, start  # noqa: F401


@pytest.fixture
def log_on():
    with ExitStack() as stack:

        def log_on(engine, user, **options):
            client = Client(user)
            stack.callback(client.close)
            return client.log_on(engine.query({"op": "health"})["fix_port"], **options)

        yield log_on
