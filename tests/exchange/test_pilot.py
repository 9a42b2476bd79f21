"""In Chromium: `tradeguard pilot`, as its page in the manual tells."""

import pytest
from playwright.sync_api import expect

from tests.engine.gateways.fix.peer import Venue
from tests.exchange.test_outside_venue import BASE, connect
from tests.ptlg.screen import change
from tests.support.axe import assert_accessible
from tests.support.demo import Demo, manage
from tradeguard import environment


class Pilot(Demo):
    command = "pilot"

    def __init__(self, folder, file):
        super().__init__(folder, file)
        self.ports = ["--port", "0"]


@pytest.fixture(scope="module")
def copy():
    copy = Venue()
    yield copy
    copy.shut()


@pytest.fixture(scope="module")
def demo(tmp_path_factory, copy):
    folder = tmp_path_factory.mktemp("pilot")
    (folder / "copy.toml").write_text(copy.copy_entry("BROKER", "DESK1"))
    with Pilot(folder, folder / "copy.toml") as running:
        yield running


def test_it_shows_what_a_limit_would_have_refused_and_says_that_nothing_was(demo, copy, visit):
    assert "This is a pilot" in demo.output
    connect(copy)
    change(demo, {"kind": "limit", "ptlg": BASE, "name": "MAX_SIZE", "tradable": "HSIF", "value": 100})
    page = visit("manager", f"/?ptlg={BASE}")
    expect(page.get_by_role("alert").filter(has_text="This is a pilot.")).to_be_visible()
    fill = f"54=1|17=1|150=F|39=2|38=400|32=400|31={demo.info['price']}|14=400|151=0"
    copy.send("8", f"37=X1|55={demo.info['future']}|{fill}").send("8", f"37=X2|55=UNLISTED|{fill}")
    assert copy.drain() == []
    assert demo.engine.query({"op": "counters", "ptlg": BASE, "tradable": "HSIF"})["counters"]["TRADED_BOUGHT"] == 400
    expect(page.locator("main")).to_contain_text("Would have refused: max size")
    assert_accessible(page)
    page.goto("/audit/")
    expect(page.get_by_role("row", name="Would have refused: max size")).to_contain_text("not really refused")
    operations = visit("operations", "/alerts/")
    expect(operations.locator("main")).to_contain_text("There is no series UNLISTED")


def test_its_day_rolls_when_a_real_one_does(demo):
    """A demo's lasts 24 hours from its start, which would empty the counters in the middle of each session."""
    assert "TRADEGUARD_DEMO" not in environment.read(demo.folder)


def test_a_file_with_a_venue_is_refused(copy, tmp_path):
    (tmp_path / "venues.toml").write_text(copy.entry("BROKER"))
    done = manage("pilot", "venues.toml", cwd=tmp_path)
    assert done.returncode == 2 and "a pilot sends no order" in done.stderr
    assert not (tmp_path / "pilot").exists()
