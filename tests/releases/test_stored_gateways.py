"""A release's routes, tickets and copied orders open whole, and late reports and a Kill Switch still find them."""

from pathlib import Path

import pytest

from tests.engine.server.market import BUYER, GROUP, OTHER_GROUP, SERIES
from tests.releases.gateways import ENDS, FILLED, REFUSED, gateways, show, shown
from tests.releases.test_crashed_journals import unpack
from tests.releases.test_stored_folders import lost
from tradeguard.engine.journal.history import History

ARCHIVES = sorted(Path(__file__).parent.glob("*-gateways.tar.xz"))
BUST = "17=B|19=F|150=H|39=4|32=10|14=0|151=0"


@pytest.mark.parametrize("end", ENDS)
@pytest.mark.parametrize("archive", ARCHIVES, ids=lambda path: path.name.split("-")[0])
def test_every_order_is_still_known(archive, end, tmp_path):
    notes = unpack(archive, end, tmp_path)
    names = notes["names"]
    with gateways(tmp_path) as (engine, venue, copy, client):

        def bought(ptlg):
            return engine.query({"op": "counters", "ptlg": ptlg, "tradable": "HSIF"})["counters"]["TRADED_BOUGHT"]

        assert lost(notes["shown"], shown(engine)) == []
        venue.next_out, copy.next_out, client.next_out = notes["next"]
        venue.accept()
        copy.accept()
        asked = {venue.expect("35=H")[11] for _ in range(4)}
        assert asked == {names[name] for name in ("open-1", "filled-1", "open-2", "filled-2")}
        client.log_on(engine.health()["fix_port"]).drain()

        client.send("H", f"11=replaced-2|55={SERIES}|54=1").expect(f"150=I|39=4|37={BUYER}:cancelled-2")
        client.send("H", f"11=filled-2|55={SERIES}|54=1").expect("150=I|39=2|6=100")
        venue.report({11: names["filled-2"]}, BUST)
        client.expect("150=H|11=filled-2")
        venue.send("8", f"37=O{names['cancelled-2']}|55={SERIES}|54=1|17=L|150=F|39=4|32=2|31=99|14=2|151=0")
        client.expect("150=F|11=replaced-2|32=2")
        assert bought(GROUP) == 2

        for name in ("filled-1", "filled-2"):
            show(copy, name, f"97=Y|{FILLED}")
        assert bought(OTHER_GROUP) == 10
        show(copy, "filled-2", BUST)
        assert bought(OTHER_GROUP) == 0

        assert engine.call({"op": "kill", "ptlg": GROUP})["remaining"] == 2
        assert {message[41] for message in venue.drain() if message[35] == "F"} == {names["open-1"], names["open-2"]}
    with History(tmp_path, "") as history:
        events = [event for batch in history.batches(0, 1_000) for record in batch.records for event in record.events]
    counts = [event.get("count", 1) for event in events if event["event"] == "refused"]
    assert sum(counts) == REFUSED > len(counts)
