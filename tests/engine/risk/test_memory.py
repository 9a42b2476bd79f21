"""A rule's memory is one class: listed in the rulebook, it hears all that it needs and outlasts a restart."""

import pytest

from tests.engine.market.floor import NEAR, Floor
from tradeguard.engine.risk import rulebook
from tradeguard.engine.risk.memory import Memory, chain_memories, each_memory, recall
from tradeguard.library import COMPILED

pytestmark = pytest.mark.skipif(COMPILED, reason="a compiled class takes no subclass")


@pytest.fixture
def floor(monkeypatch):
    class Diary(Memory):
        def __init__(self):
            super().__init__("diary")
            self.lines = []

        def accepted(self, message, monitor):
            self.lines.append(f"{message.user} sent {message.size()}")

        def traded(self, stake, qty, quote, monitor):
            self.lines.append(f"{'quote' if quote else 'order'} traded {qty} {stake.series.name}")

        def start_day(self, monitor):
            self.lines = []

        def dump(self):
            return self.lines or None

        def load(self, stored, group, series, monitor):
            self.lines = stored

    monkeypatch.setattr(rulebook, "chain_memories", lambda memories: chain_memories([*memories, Diary()]))
    return Floor()


def diaries(floor, user):
    trading_id = floor.machine.state.trading_ids[user]
    return [recall(memory, "diary").lines for memory in (trading_id.memory, trading_id.group.memory)]


def test_it_hears_what_is_accepted_and_traded_until_the_roll(floor):
    floor.ok("limit", ptlg="GA", name="MAX_SIZE", tradable="HSIF", value=5)
    floor.ok("quote", user="A", id="q", series=NEAR, bid={"price": 25990, "qty": 5}, ask={"price": 26010, "qty": 5})
    assert floor.order("A", "buy", 6, 25000)["reason"] == "max_size"
    floor.restart()
    floor.order("B", "buy", 2, 26010)
    floor.restart()
    assert diaries(floor, "A") == [["A sent 2", f"quote traded 2 {NEAR}"]] * 2
    assert diaries(floor, "B") == [["B sent 1", f"order traded 2 {NEAR}"]] * 2
    floor.ok("roll", date="2026-11-17")
    assert diaries(floor, "A") == [[], []]


def test_an_owners_memories_have_different_names():
    for first in (rulebook.new_group("G", "C", "P", True).memory, rulebook.new_user_memory()):
        names = [memory.name for memory in each_memory(first)]
        assert names and len(set(names)) == len(names)
