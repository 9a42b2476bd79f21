import socket
from contextlib import closing

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.engine.server.any_bytes import SEEDS, check_line, check_stream
from tradeguard.engine.journal import backlog
from tradeguard.engine.journal.records import Pending
from tradeguard.engine.server import spool
from tradeguard.engine.server.loop import Loop
from tradeguard.engine.server.net import Connection
from tradeguard.engine.server.spool import Spool

seeded = settings(derandomize=True, deadline=None, database=None)


@seeded
@given(st.text("ab\n", max_size=60), st.integers(1, 12))
def test_lines_are_the_same_however_the_stream_is_cut(text, piece):
    check_stream(text.encode(), piece)


@seeded
@given(st.sampled_from(SEEDS), st.integers(0, 120), st.integers(0, 9), st.sampled_from([b"", b'"', b"}", b",", *SEEDS]))
def test_no_mangled_line_lets_a_trader_act_as_another(line, at, cut, insert):
    check_line(line[:at] + insert + line[at + cut :])


@pytest.mark.parametrize("busy", [False, True])
def test_a_flood_gets_one_turn_a_step_behind_new_input(busy):
    loop, turns = Loop(), []

    class Flood(Connection):
        def take_turn(self):
            turns.append("flood")
            loop.queue_last(self)

    class Trader(Connection):
        def on_data(self, data):
            turns.append(data.decode())

    ours, theirs = socket.socketpair()
    with theirs, closing(loop):
        Trader(loop, ours)
        loop.serve_ordinary()
        loop.wait(0.01, busy)  # with nothing to read, it still ends
        Flood(loop, socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
        loop.serve_ordinary()
        theirs.sendall(b"order")
        while len(turns) < 3:
            loop.wait(60, busy)
            loop.serve_ordinary()
    assert turns == ["flood", "order", "flood"]


def test_a_mailbox_knows_what_it_has_dropped(monkeypatch):
    monkeypatch.setattr(backlog, "KEPT", 8)
    box = backlog.Backlog()
    for seq in range(1, 31):
        box.add([seq], [b"%d" % seq])
        assert min(seq, 8) <= len(box.lines) <= 10
        assert box.after(0) == [b"%d" % kept for kept in range(box.forgotten + 1, seq + 1)]


def test_the_spool_never_grows_and_skips_a_torn_slot(tmp_path):
    file, presses = tmp_path / spool.FILE_NAME, [Pending(str(n), "unit", "{}") for n in range(3)]
    pending = Spool(tmp_path)
    size = file.stat().st_size
    for press in [*presses, presses[0]]:
        pending.add(press)
    with file.open("r+b") as torn:
        torn.write(b"\xff" * 10)
    assert pending.read() == presses[1:]
    pending.clear(lambda press: press == presses[2])
    assert pending.read() == presses[1:2]
    pending.clear(lambda press: True)
    assert file.read_bytes() == bytes(size)
    pending.close()
