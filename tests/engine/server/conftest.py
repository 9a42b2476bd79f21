import subprocess
from contextlib import ExitStack

import pytest

from tests.engine.server import market
from tests.support import services
from tests.support.engine import running_engine


@pytest.fixture(scope="session")
def postgres_server():
    with services.postgres() as server:
        yield server


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request):
    return request.getfixturevalue("postgres_server").create_database() if request.param == "postgresql" else ""


@pytest.fixture
def start(tmp_path):
    """Starts engines on the test's folder. The first gets the small market, unless `matching` is None."""
    with ExitStack() as stack:
        started = []

        def start(*flags, matching="internal", data=tmp_path, **options):
            engine = stack.enter_context(running_engine(data, *flags, **options))
            if matching and not started:
                assert engine.call(market.set_up(matching))["ok"]
            started.append(engine)
            return engine

        yield start


@pytest.fixture
def log_in():
    with ExitStack() as stack:
        yield lambda engine, user, **options: stack.enter_context(engine.trader(user, market.SECRET, **options))


@pytest.fixture(scope="session")
def certificate(tmp_path_factory):
    """A self-signed certificate for 127.0.0.1, and its key."""
    folder = tmp_path_factory.mktemp("tls")
    cert, key = str(folder / "cert.pem"), str(folder / "key.pem")
    command = ["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes"]
    command += ["-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1", "-out", cert, "-keyout", key]
    subprocess.run(command, check=True, capture_output=True)
    return cert, key
