import pytest

from tests.support import world
from tradeguard.alerts.models import Destination
from tradeguard.client import EngineClient, GatewayClient, LoginRefused
from tradeguard.engine.protocol.credentials import secret_hash
from tradeguard.ptlg.models import Clearer, Group, Participant, TradingId
from tradeguard.web.models import Login, OutboxRow


def connect(engine, user, secret):
    return GatewayClient("127.0.0.1", engine.query({"op": "health"})["gateway_port"], user, secret, timeout=30)


def test_a_new_firms_id_trades_under_base_with_the_secret_that_was_shown(market, operations, notes):
    operations.post("participants/", clearer="hkcnew", participant="hknew", group_quota=3)
    secret = operations.post("trading-ids/", name="new1", participant="HKNEW")["secret"]

    with connect(market, "NEW1", secret) as trader:
        order = {"op": "order", "id": "1", "series": world.FUTURE, "side": "buy", "price": world.PRICE, "qty": 2}
        assert trader.request(order)["ok"]
    assert market.query({"op": "counters", "ptlg": "HKCNEW_HKNEW_BASE"})["counters"]["GROSS_FUTURES_LONG"] == "200000"
    assert operations.get("participants/", q="new")["results"] == [
        {"name": "HKNEW", "clearer": "HKCNEW", "group_quota": 3, "groups": 1, "trading_ids": 1, "leaving": False}
    ]
    assert TradingId.objects.get(name="NEW1").secret_hash == secret_hash(secret)
    assert secret not in str(list(OutboxRow.objects.values()))
    (note,) = notes("Trading ID of HKNEW")
    assert (note["user"], note["new"], note["reason"], note["clearer"]) == ("operations", "NEW1", "Because", "")


def test_names_are_checked_and_a_refusal_saves_nothing(market, operations):
    assert "already" in operations.post("participants/", 409, clearer="HKCABC", participant="hkzza")["text"]
    assert "participant" in operations.post("participants/", 400, clearer="HKCABC", participant="HK_A")["fields"]
    assert "taken" in operations.post("trading-ids/", 409, name="zza1234", participant="HKABC")["text"]
    assert "HKNONE" in operations.post("trading-ids/", 400, name="X1", participant="HKNONE")["text"]
    assert "reason" in operations.post("trading-ids/ZZA1234/suspend/", 400, reason=" ")["fields"]
    quota = operations.client.put("/api/v1/exchange/participants/HKZZA/quota/", {"group_quota": 1})
    assert (quota.status_code, quota.json()["reason"]) == (409, "over_quota")
    assert OutboxRow.objects.count() == 1


def test_a_new_or_revoked_secret_ends_the_old_ones_connections(market, operations):
    with connect(market, "ZZA1234", world.secret("ZZA1234")) as old:
        secret = operations.post("trading-ids/ZZA1234/secret/")["secret"]
        with pytest.raises(ConnectionError):
            while True:
                old.event()
    connect(market, "ZZA1234", secret).close()
    operations.post("trading-ids/ZZA1234/revoke-secret/")
    with pytest.raises(LoginRefused):
        connect(market, "ZZA1234", secret)
    assert operations.get("trading-ids/", q="ZZA1234")["results"][0]["has_secret"] is False


def test_a_drop_copy_secret_is_kept_as_a_hash_until_it_is_revoked(market, operations):
    secret = operations.post("clearers/HKCZZA/secret/")["secret"]
    assert Clearer.objects.get(name="HKCZZA").drop_copy.digest == secret_hash(secret)
    assert [row["has_secret"] for row in operations.get("clearers/")["results"]] == [False, True]
    operations.post("clearers/HKCZZA/revoke-secret/")
    assert [row["has_secret"] for row in operations.get("clearers/")["results"]] == [False, False]


def test_a_suspended_id_is_refused_until_it_is_resumed(market, operations, order, notes):
    operations.post("trading-ids/ZZA1234/suspend/", reason="Runaway")
    assert order()["reason"] == "suspended"
    assert order(user="ZZA1235")["ok"]
    operations.post("trading-ids/ZZA1234/resume/")
    assert order()["ok"]
    assert notes("Suspend trading ID ZZA1234")[0]["reason"] == "Runaway"


def test_only_an_unassigned_id_is_deleted_and_only_at_the_roll(on_the_worlds_day, market, operations, order):
    assert operations.post("trading-ids/ZZA1234/delete/", 409)["reason"] == "in_group"
    operations.post("trading-ids/", name="KEPT", participant="HKZZA")
    for name in (world.UNASSIGNED, "KEPT"):
        operations.post(f"trading-ids/{name}/delete/")
    assert order(user=world.UNASSIGNED)["reason"] == "suspended"
    operations.post("trading-ids/KEPT/resume/")

    operations.roll()

    assert order(user=world.UNASSIGNED)["reason"] == "unknown_user"
    assert not TradingId.objects.filter(name=world.UNASSIGNED).exists()
    assert order(user="KEPT")["ok"]


def test_a_participant_goes_at_the_roll_once_nothing_uses_it(on_the_worlds_day, market, operations):
    assert "it has trading IDs" in operations.post("participants/HKZZA/delete/", 409)["text"]
    operations.post("participants/", clearer="HKCOOPS", participant="HKOOPS")
    operations.post("logins/", username="oops", role="manager", firm="HKCOOPS")
    assert "logins" in operations.post("participants/HKOOPS/delete/", 409)["text"]
    operations.post("logins/oops/revoke/")
    operations.post("participants/HKOOPS/delete/")

    operations.roll()

    assert market.query({"op": "counters", "ptlg": "HKCOOPS_HKOOPS_BASE"})["reason"] == "unknown_group"
    for model in (Clearer, Participant, Group):
        assert not model.objects.filter(name__contains="OOPS").exists()


def test_nothing_is_saved_while_the_engine_is_away(operations, settings, tmp_path, monkeypatch):
    settings.DATA_DIR = tmp_path
    monkeypatch.setitem(EngineClient.query.__kwdefaults__, "timeout", 0.1)
    monkeypatch.setattr("tradeguard.web.health.ENGINE_PATIENCE", 0.1)
    assert operations.post("participants/", 503, clearer="A", participant="B")["reason"] == "engine_unavailable"
    assert not OutboxRow.objects.exists()
    status = operations.get("status/")
    assert (status["engines"], status["risk_enabled"]) == ([], None)
    assert not next(check["ok"] for check in status["checks"] if check["name"] == "engine")


def take_up(engine, side, **terms):
    fields = {"participant": "HKOOPS", "series": world.FUTURE, "side": side, "price": "25900", "qty": 1}
    assert engine.call({"op": "take_up", **fields, **terms}, actor="test")["ok"]


def test_a_participant_stays_until_its_positions_are_closed_and_paid_for(on_the_worlds_day, market, operations):
    operations.post("participants/", clearer="HKCOOPS", participant="HKOOPS")
    operations.post("participants/HKOOPS/delete/")
    take_up(market, "buy")
    operations.roll()
    assert "open positions" in operations.post("participants/HKOOPS/delete/", 409)["text"]
    take_up(market, "sell", price="25800", position="close")
    assert "yet to settle, in HSIZ6" in operations.post("participants/HKOOPS/delete/", 409)["text"]
    assert market.call({"op": "margin_call", "kind": "day_end", "clearer": "HKCOOPS"}, actor="test")["call"] == "5000"
    operations.roll()
    assert not Participant.objects.filter(name="HKOOPS").exists()


def test_a_new_firm_cannot_take_over_positions_that_a_deleted_one_left(market, operations):
    base = {"ptlg": "HKCOOPS_HKOOPS_BASE", "clearer": "HKCOOPS", "participant": "HKOOPS", "base": True}
    market.call({"op": "group", **base}, actor="test")
    take_up(market, "buy")
    reply = operations.post("participants/", 409, clearer="HKCABC", participant="HKOOPS")
    assert "An earlier HKOOPS left open positions" in reply["text"]


def test_a_deleted_firms_logins_never_see_a_new_firm_of_its_name(on_the_worlds_day, market, operations):
    operations.post("participants/", clearer="HKCOOPS", participant="HKOOPS")
    for name, role, firm in (("old-manager", "manager", "HKCOOPS"), ("old-unit", "unit", "HKOOPS")):
        operations.post("logins/", username=name, role=role, firm=firm)
        operations.post(f"logins/{name}/revoke/")
    operations.post("participants/HKOOPS/delete/")
    operations.roll()
    assert operations.post("logins/old-unit/reset-password/", 409)["reason"] == "firm_deleted"
    Login.objects.filter(username="old-manager").update(is_active=True)  # as 1.0.0 could restore it

    operations.post("participants/", clearer="HKCOOPS", participant="HKOOPS")

    rows = operations.get("logins/", q="oops")["results"]
    assert [(row["active"], row["firm_deleted"]) for row in rows] == [(False, True)] * 2
    for row in rows:
        assert operations.post(f"logins/{row['username']}/reset-password/", 409)["reason"] == "firm_deleted"
    operations.post("logins/", username="new-unit", role="unit", firm="HKOOPS")
    operations.post("logins/new-unit/revoke/")
    operations.post("logins/new-unit/reset-password/")


def test_a_deleted_firms_destinations_get_no_alerts_of_a_new_firm_of_its_name(on_the_worlds_day, market, operations):
    def add(*firms):
        for clearer, participant in firms:
            Destination.objects.create(kind="mail", address="a@b.example", clearer=clearer, participant=participant)

    def left():
        return sorted(Destination.objects.values_list("clearer", "participant"))

    staying, going = [("", ""), ("HKCZZA", ""), ("HKCZZA", "HKZZA")], [("HKCOOPS", ""), ("HKCZZA", "HKGONE")]
    add(*staying, *going)
    for clearer, participant in (("HKCOOPS", "HKOOPS"), ("HKCZZA", "HKGONE")):
        operations.post("participants/", clearer=clearer, participant=participant)
    assert left() == staying  # an earlier release had left the others

    add(*going)
    for participant in ("HKOOPS", "HKGONE"):
        operations.post(f"participants/{participant}/delete/")
    operations.roll()
    assert left() == staying


def test_searches_find_the_words_on_the_screen_in_any_case(market, operations):
    def found(route, key, q):
        return [row[key] for row in operations.get(route, q=q)["results"]]

    operations.post("trading-ids/ZZA1235/suspend/")
    operations.post("series/suspend/", series="HHIZ6")
    operations.post("logins/other/revoke/")
    assert found("trading-ids/", "name", "suspended") == ["ZZA1235"]
    assert (
        found("trading-ids/", "name", "unassigned hkzza") == found("trading-ids/", "name", "No secret") == ["ZZA3001"]
    )
    assert found("logins/", "username", "trading unit") == ["unit"]
    assert found("logins/", "username", "Risk Limit Manager revoked") == ["other"]
    assert found("series/", "series", "Suspended") == found("series/", "series", "40,000") == ["HHIZ6"]
    assert found("series/", "series", "future 30 mar 2027") == ["HSIH7"]
