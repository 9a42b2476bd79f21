from functools import partial

import pytest

from tradeguard.demo.services import Postgres, Redis


@pytest.mark.parametrize("server", [partial(Postgres, durable=False), Redis], ids=["postgresql", "redis"])
def test_a_server_left_by_a_killed_demo_is_ended(tmp_path, server):
    with server(tmp_path / "server") as orphan, server(tmp_path / "server") as successor:
        assert successor.answers()
        assert orphan.process.wait(60) == 0
