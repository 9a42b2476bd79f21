"""Each release's stored data folder or PostgreSQL database opens whole, and trading goes on in it."""

import json
from pathlib import Path

import pytest

from tests.engine.gateways.fix.peer import Client
from tests.engine.server.conftest import postgres_server  # noqa: F401
from tests.releases import postgresql
from tests.releases.reading import read_in_new_process
from tests.support.archives import unpack
from tests.support.demo import manage
from tests.support.engine import running_engine

HERE = Path(__file__).parent
RELEASES = sorted(path.stem for path in HERE.glob("*.json"))
DUMPS = sorted(path.name.removesuffix(".tar.xz") for path in HERE.glob("*-postgresql.tar.xz"))


@pytest.fixture(params=RELEASES + DUMPS)
def stored(request, tmp_path):
    """The data folder, what it showed, and its database's URL if that is not SQLite."""
    unpack(HERE / f"{request.param}.tar.xz", tmp_path)
    if request.param in RELEASES:
        return tmp_path, json.loads((HERE / f"{request.param}.json").read_text()), ""
    url = request.getfixturevalue("postgres_server").create_database()
    postgresql.load(tmp_path / "dump.sql", url)
    return tmp_path, json.loads((tmp_path / "shown.json").read_text()), url


def lost(then, now, where=""):
    """What a release showed and today's doesn't. New fields and new rows are no loss."""
    if isinstance(then, dict) and isinstance(now, dict):
        return [each for key, value in then.items() for each in lost(value, now.get(key, ...), f"{where} {key}")]
    if isinstance(then, list) and isinstance(now, list):
        return [f"{where}: {row}" for row in then if all(lost(row, other) for other in now)]
    return [] if then == now else [f"{where}: {then!r} became {now!r}"]


def test_a_loss_is_noticed():
    assert RELEASES and DUMPS
    then = {"rows": [{"qty": 1}, {"qty": 2}], "note": None}
    assert not lost(then, {"rows": [{"qty": 3}, {"qty": 2}, {"qty": 1, "new": 0}], "note": None})
    assert len(lost(then, {"rows": [{"qty": 1}]})) == 2


def test_it_shows_all_that_it_showed(stored):
    folder, shown, url = stored
    assert lost(shown["replies"], read_in_new_process(folder, shown["days"], url)) == []
    verified = manage("verify-audit", "--data", folder, env={"DATABASE_URL": url})
    assert verified.returncode == 0, verified.stderr


def test_trading_goes_on(stored):
    folder, _, url = stored
    card = json.loads((folder / "demo.json").read_text())
    order = {"op": "order", "id": "later", "series": card["future"], "side": "sell", "price": 1, "qty": 21}
    with running_engine(folder, "--manual-clock", "--fix-port", "0", database_url=url) as engine:

        def answer(user, command):
            with engine.trader(user, card["traders"][user]) as trader:
                return trader.request(command)

        assert answer("ZZA2001", order)["reason"] == "exposure"
        assert answer("QRS1001", order)["reason"] == "stopped"
        assert answer("ABC1001", order | {"id": "hit"})["reason"] == "duplicate_id"
        assert [trade["qty"] for trade in answer("ABC1001", order)["trades"]] == [5, 16]

        fix = Client("ABC1002")
        fix.next_out = 4
        fix.knock(engine.query({"op": "health"})["fix_port"], secret=card["traders"]["ABC1002"]).expect("35=A|34=4")
        fix.send("2", "7=2|16=2").expect("35=8|43=Y|11=over-fix")
        fix.close()
