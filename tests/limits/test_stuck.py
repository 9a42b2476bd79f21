"""Operations clear a change that the engine took and the console failed to record."""

import pytest

from tests.support.world import BASE
from tradeguard.limits import store
from tradeguard.limits.models import Change, Limit
from tradeguard.web import health
from tradeguard.web.models import AuditNote, OutboxRow


def cut(api, *limits):
    rows = "".join(f"{BASE},{name},{value}\n" for name, value in limits)
    assert api("manager").post("/api/v1/imports/?effective=intraday", rows, content_type="text/csv").status_code == 200


def stuck(api):
    return api("operations").get("/api/v1/exchange/status/").json()["stuck"]


def clear(api):
    assert api("operations").post("/api/v1/exchange/clear-stuck/", {"reason": "A test"}).status_code == 200
    audited = AuditNote.objects.get(fields__item__startswith="Stuck change").fields["new"]
    assert stuck(api) == 0 and health.checks("outbox")[0].ok
    return audited


@pytest.fixture
def broken(market, api, monkeypatch):
    """A cut is stuck, and the fault lasts until this is undone."""
    with monkeypatch.context() as patch:
        patch.setattr(store, "write", lambda *_: 1 / 0)
        cut(api, ("ORDER_RATE", 7), ("GROSS_FUTURES", 900))
        assert (stuck(api), set(Change.objects.values_list("state", flat=True))) == (1, {"sending"})
        yield patch


@pytest.mark.parametrize("rate", [7, 5])
def test_it_is_recorded_except_where_a_later_change_has_replaced_it(broken, market, api, rate):
    broken.undo()
    if rate != 7:
        cut(api, ("ORDER_RATE", rate))
    assert clear(api) == "Recorded"
    saved = dict(Limit.objects.filter(group__name=BASE).values_list("name", "value"))
    assert saved == {"ORDER_RATE": rate, "GROSS_FUTURES": 900}
    assert saved.items() <= market.query({"op": "group_detail", "ptlg": BASE})["limits"].items()
    assert set(Change.objects.values_list("state", flat=True)) == {"in_force"}


@pytest.mark.parametrize("row_is_gone", [False, True])
def test_what_still_cant_be_recorded_is_dropped_and_its_author_is_told(broken, api, row_is_gone):
    if row_is_gone:
        OutboxRow.objects.all().delete()
    assert clear(api) == "Not recorded"
    assert set(Change.objects.values_list("state", flat=True)) == {"dropped"}
    assert "save it again" in str(api("manager").get("/api/v1/alerts/").json())
