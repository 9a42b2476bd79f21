import pytest

from tests.support import world
from tradeguard.client import EngineClient, EngineUnavailable
from tradeguard.engine.protocol import parts
from tradeguard.exchange.models import Series, Upload
from tradeguard.exchange.provision import provision
from tradeguard.limits.models import BusinessDay, Tradable

pytestmark = pytest.mark.usefixtures("on_the_worlds_day")

NEW_FUTURE = "series,kind,type,class,underlying,long_umr,short_umr\nHTIZ6,future,HTIF,HTIFUT,HTI,30000,30000\n"


def exposure(engine):
    return engine.query({"op": "counters", "ptlg": world.BASE})["counters"]["GROSS_FUTURES_LONG"]


def test_uploads_apply_at_the_roll_in_their_order_and_not_before(market, operations, order, notes):
    preview = operations.upload("instruments", NEW_FUTURE, query="&dry_run=1")
    assert (preview["added"], preview["id"], Upload.objects.count()) == (1, None, 0)
    operations.upload("instruments", NEW_FUTURE, query="&filename=new.csv&reason=Listing")
    rates = operations.upload("rates", "HSIZ6,250000,100000\nHTIZ6,31000.25,31000\nHHIZ6,40000,40000")
    assert (rates["changed"], rates["unchanged"], rates["cautions"]) == (2, 1, 1)
    assert rates["changes"][0]["differences"] == [{"field": "long_umr", "old": "100000", "new": "250000"}]
    assert order("HTIZ6")["reason"] == "unknown_series"
    assert order(tif="gtc")["ok"] and exposure(market) == "100000"

    operations.roll()

    assert exposure(market) == "250000"
    assert order("HTIZ6")["ok"] and exposure(market) == "281000.25"
    assert operations.terms("HTIZ6")["long_umr"] == "31000.25"
    assert operations.terms("HSIZ6")["after_hours"] == "optional"
    assert Tradable.objects.get(name="HTIFUT").market == "HTI"
    assert [row["state"] for row in operations.get("uploads/")["results"]] == ["applied", "applied"]
    assert [(note["reason"], note["new"]) for note in notes("new.csv")] == [("Listing", "1 added"), ("", "In force")]


def test_a_file_with_a_fault_stages_nothing(market, operations):
    refusal = operations.upload("rates", "HSIZ6,1,1\nNONE,1,1\nHHIZ6,x,1", 400)
    assert [fault["line"] for fault in refusal["faults"]] == [2, 3]
    assert "not a text file" in operations.upload("rates", b"%PDF-1.7", 400)["text"]
    assert operations.upload("rates", b"x" * (16 * 2**20 + 1), 413)["reason"] == "too_large"
    assert not Upload.objects.exists()


def test_a_withdrawn_upload_takes_only_what_depends_on_it(market, operations, order):
    first = operations.upload("instruments", NEW_FUTURE)["id"]
    operations.upload("rates", "HTIZ6,1,1\nHHIZ6,41000,41000")
    operations.post(f"uploads/{first}/withdraw/")
    assert operations.post(f"uploads/{first}/withdraw/", 409)["reason"] == "not_staged"

    operations.roll()

    assert order("HTIZ6")["reason"] == "unknown_series"
    assert operations.terms("HHIZ6")["long_umr"] == "41000"
    assert "HTIZ6" in operations.get("uploads/")["results"][0]["outcome"]


@pytest.mark.parametrize("lost", [0, 1, 2])
def test_many_series_go_ahead_of_the_roll_and_any_reply_may_be_lost(market, operations, order, monkeypatch, lost):
    rows = "".join(f"HTI{n},future,HTIF,HTIFUT,HTI,{n + 1},1\n" for n in range(1_001))
    operations.upload("instruments", NEW_FUTURE.splitlines(keepends=True)[0] + rows)
    call, sent = EngineClient.call, []

    def losing_one(client, command, **options):
        reply = call(client, command, **options)
        if "load" in command:
            sent.append(command["part"])
            if len(sent) == lost + 1:
                assert market.call({"op": "kill", "user": "ZZA1234"}, actor="unit")["ok"]
                raise EngineUnavailable("The reply was lost")
        return reply

    monkeypatch.setattr(EngineClient, "call", losing_one)
    operations.roll()

    assert sent == [*range(lost + 1), 0, 1, 2]
    assert str(BusinessDay.objects.current()) == "2026-11-17" and operations.terms("HTI1000")["long_umr"] == "1001"
    assert order("HTI1000")["reason"] == "stopped"


@pytest.mark.parametrize("most", [1, 1_000])
def test_an_upload_that_the_engine_refuses_is_dropped_and_the_day_still_rolls(market, operations, monkeypatch, most):
    monkeypatch.setattr(parts, "MAX_PART", most)
    first = operations.upload("instruments", NEW_FUTURE)["id"]
    operations.upload("instruments", "series,kind,type,class,legs\nSPREAD,combo,S,SC,HTIZ6:1 HSIZ6:-1")
    operations.upload("rates", "HHIZ6,41000,41000")
    operations.post(f"uploads/{first}/withdraw/")

    operations.roll()

    assert [row["state"] for row in operations.get("uploads/")["results"]] == ["applied", "dropped", "withdrawn"]
    assert operations.terms("SPREAD") is None
    assert str(BusinessDay.objects.current()) == "2026-11-17"


def test_expired_and_removed_series_leave_the_engine_and_the_models_alike(market, operations, order):
    last_day = {"op": "instrument", "kind": "future", "type": "T", "class": "C", "expiry": world.DATE}
    legs = [{"series": "OLD", "ratio": -1}, {"series": "HSIZ6", "ratio": 1}]
    spread = {"op": "instrument", "series": "OLD/Z6", "kind": "combo", "type": "S", "class": "SC", "legs": legs}
    provision([last_day | {"series": "OLD"}, last_day | {"series": "POSTPONED"}, spread], actor="test")
    operations.upload("instruments", "series,expiry,remove\nPOSTPONED,2026-11-17,\nMHIZ6,,Y")

    operations.roll()

    for series in ("OLD", "OLD/Z6", "MHIZ6"):
        assert order(series)["reason"] == "unknown_series"
        assert not Series.objects.filter(name=series).exists()
    assert order("POSTPONED")["reason"] == "no_margin_rate"

    operations.roll()

    assert not Series.objects.filter(name="POSTPONED").exists()


def test_templates_list_real_series_and_exports_upload_again_unchanged(engine, operations):
    assert operations.upload("instruments", operations.get("instruments.xlsx", template=1))["added"] == 5
    operations.roll()
    provision([{"op": "instrument", "series": "BARE", "kind": "put", "type": "T", "class": "C"}], actor="test")

    for kind, count in (("instruments", 6), ("rates", 5)):
        for suffix in ("csv", "xlsx"):
            again = operations.upload(kind, operations.get(f"{kind}.{suffix}"))
            assert (again["unchanged"], again["id"], again["changes"]) == (count, None, [])


def test_a_colleague_reads_back_what_an_upload_holds(market, operations):
    staged = operations.upload("instruments", 'Symbol;Long rate;Remove\nhsiz6;"120,000.50";\nMHIZ6;;y')
    rows = operations.get(f"uploads/{staged['id']}/rows.csv").decode("utf-8-sig").splitlines()
    assert rows == ["series,long_umr,remove", "HSIZ6,120000.5,", "MHIZ6,,Y"]


def test_withdrawing_an_upload_names_the_later_ones_that_need_it(market, operations):
    first = operations.upload("instruments", NEW_FUTURE)["id"]
    rates = operations.upload("rates", "HTIZ6,31000,31000")["id"]
    spread = operations.upload("instruments", "series,kind,type,class,legs\nS1,combo,S,SC,HTIZ6:-1 HSIZ6:1")["id"]
    apart = operations.upload("rates", "HSIZ6,110000,110000")["id"]
    assert operations.get(f"uploads/{rates}/withdraw/")["stranded"] == []

    warned = operations.get(f"uploads/{first}/withdraw/")["stranded"]

    assert warned[0] == f"Upload {rates} of rates can't apply whole without upload {first}. There is no series HTIZ6."
    assert operations.post(f"uploads/{first}/withdraw/")["stranded"] == warned
    outcomes = dict(Upload.objects.values_list("id", "outcome"))
    assert [outcomes[each] for each in (rates, spread, apart)] == [*warned, ""]
    operations.roll()
    assert {row.pk for row in Upload.objects.all() if row.outcome} == {first, rates, spread}


def test_a_removal_says_that_positions_are_settled(market, operations):
    (change,) = operations.upload("instruments", "series,remove\nHHIZ6,Y", query="&dry_run=1")["changes"]
    assert change["caution"] == "Its open orders are cancelled, and positions in it are settled in cash"


def test_an_upload_does_not_undo_a_correction_that_its_preview_did_not_show(market, operations):
    file = "HSIZ6,110000,110000"
    seen = operations.upload("rates", file, query="&dry_run=1")["digest"]
    operations.post("series/correct/", series="HSIZ6", long_umr="150k")
    assert operations.upload("rates", file, status=409, query=f"&digest={seen}")["reason"] == "conflict"

    seen = operations.upload("rates", file, query="&dry_run=1")["digest"]
    first, repeat = (operations.upload("rates", file, query=f"&digest={seen}") for _ in range(2))
    assert (first["changed"], repeat["id"]) == (1, None)


def test_an_uploads_review_covers_the_rows_that_it_does_not_show(market, operations, monkeypatch):
    monkeypatch.setattr("tradeguard.exchange.uploads.SHOWN", 0)
    file = "HSIZ6,110000,110000"
    seen = operations.upload("rates", file, query="&dry_run=1")
    operations.post("series/correct/", series="HSIZ6", long_umr="150k")
    assert seen["changes"] == []
    assert operations.upload("rates", file, status=409, query=f"&digest={seen['digest']}")["reason"] == "conflict"


def test_a_staged_product_can_have_its_limits_from_its_first_day(on_the_worlds_day, market, operations, api, order):
    operations.upload("instruments", "series,kind,type,class,long_umr,short_umr\nESH7,future,ESF,ESFUT,9,9\n")
    where = {"ptlg": "HKCZZA_HKZZA_BASE", "tradable": "ESF"}
    changes = [{"kind": "tradable", "value": 1, **where}, {"kind": "limit", "name": "MAX_SIZE", "value": 5, **where}]
    saved = api("manager").post("/api/v1/changes/", {"changes": changes})
    assert saved.status_code == 200, saved.content
    operations.roll()
    assert order("ESH7", 6)["reason"] == "max_size"
