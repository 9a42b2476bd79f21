"""A change that is sent again under its Idempotency-Key."""

import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from cryptography.fernet import InvalidToken
from django.db import connection, connections
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from tests.limits.desk import limit
from tests.support.world import BASE, FUTURE, PRICE
from tradeguard.client import EngineClient, EngineUnavailable
from tradeguard.limits import saving
from tradeguard.limits.models import ChangeSet
from tradeguard.web import jobs, once
from tradeguard.web.models import ApiToken, KeyedRequest

ORDER = {"user": "ZZA1234", "id": "1", "series": FUTURE, "side": "buy", "price": PRICE, "qty": 1}
CUT = {"changes": [limit("ORDER_RATE", 7)], "versions": {BASE: 1}}


@pytest.fixture
def post(api):
    def send(role, path, body, key="one", **options):
        return api(role).post(f"/api/v1/{path}", body, headers={"Idempotency-Key": key}, **options)

    return send


@pytest.mark.parametrize(
    ("role", "path", "body", "options"),
    [
        ("manager", "changes/", CUT, {}),
        ("unit", "changes/", CUT, {}),
        ("manager", "imports/?effective=intraday", f"{BASE},ORDER_RATE,7".encode(), {"content_type": "text/csv"}),
    ],
    ids=["save", "request", "import"],
)
def test_a_repeat_gets_the_first_reply_and_saves_nothing(market, post, role, path, body, options):
    first, second = (post(role, path, body, **options) for _ in range(2))
    assert (first.status_code, second.status_code, second.json()) == (200, 200, first.json())
    assert [reply.get("Idempotent-Replayed") for reply in (first, second)] == [None, "true"]
    assert first.json()["change_sets"] == [ChangeSet.objects.get().id]


def test_a_repeat_that_comes_meanwhile_waits_for_the_first_reply(transactional_db, market, api, post, monkeypatch):
    api("unit")
    waiting, save = threading.Event(), saving.save
    monkeypatch.setattr(once, "spare_connection", waiting.set)
    monkeypatch.setattr(saving, "save", lambda *arguments: waiting.wait(30) and save(*arguments))

    def send(_):
        try:
            return post("unit", "changes/", CUT).json()
        finally:
            connections.close_all()

    with ThreadPoolExecutor(3) as pool:
        replies = list(pool.map(send, range(3)))
    assert [reply["change_sets"] for reply in replies] == [[ChangeSet.objects.get().id]] * 3


def test_a_key_is_one_logins_and_for_one_request(market, post):
    assert post("unit", "changes/", CUT).status_code == 200
    assert post("unit", "changes/", CUT | {"note": "Another"}).json()["reason"] == "request_id_reused"
    assert post("unit", "changes/review/", CUT).json()["reason"] == "request_id_reused"
    assert post("manager", "changes/", CUT).json()["text"] == "1 change in force."


def test_an_order_whose_answer_from_the_engine_was_lost_is_entered_once(market, post, monkeypatch):
    call = EngineClient.call

    def lose_the_answer(*arguments, **options):
        call(*arguments, **options)
        raise EngineUnavailable("The engine did not answer in time")

    with monkeypatch.context() as patch:
        patch.setattr(EngineClient, "call", lose_the_answer)
        assert post("unit", "market/orders/", ORDER).status_code == 503
    assert [post("unit", "market/orders/", ORDER).json()["open"] for _ in range(2)] == [1, 1]
    assert post("unit", "market/orders/", ORDER, key="two").json()["reason"] == "duplicate_id"
    assert market.query({"op": "orders", "ptlg": BASE})["total"] == 1


def test_the_order_ticket_acts_once_and_waits_for_no_write(market, api, post):
    api("unit")
    name = {"user": ORDER["user"], "id": ORDER["id"]}
    with CaptureQueriesContext(connection) as queries:
        assert post("unit", "market/orders/", ORDER).status_code == 200
        assert [post("unit", "market/orders/cancel/", name, key="two").status_code for _ in range(2)] == [200, 200]
        assert post("unit", "market/orders/", ORDER | {"id": "2"}).json()["reason"] == "request_id_reused"
    assert {query["sql"].split()[0] for query in queries} == {"SELECT"}


def test_a_request_that_broke_off_after_saving_is_not_run_again(market, post, monkeypatch):
    save = saving.save

    def save_and_fail(*arguments):
        save(*arguments)
        raise EngineUnavailable("Gone")

    with monkeypatch.context() as patch:
        patch.setattr(saving, "save", save_and_fail)
        assert post("unit", "changes/", CUT).status_code == 503
    assert post("unit", "changes/", CUT).json()["reason"] == "outcome_unknown"
    KeyedRequest.objects.update(failed=False)  # as a web process that was killed leaves it
    monkeypatch.setattr(once, "PATIENCE", 0)
    assert post("unit", "changes/", CUT).json()["reason"] == "outcome_unknown"
    assert ChangeSet.objects.count() == 1


def test_a_secret_is_shown_to_a_repeat_but_not_stored_and_is_forgotten_after_a_day(post, logins):
    first, second = (post("unit", "me/tokens/", {"name": "bot"}, key="a long key").json()["token"] for _ in range(2))
    assert first == second
    assert ApiToken.objects.filter(name="bot").count() == 1
    row = KeyedRequest.objects.get()
    stored = f"{row.id} {row.fingerprint} {bytes(row.reply)}"
    assert first not in stored and "a long key" not in stored
    with pytest.raises(InvalidToken):
        once.Key(logins["unit"].pk, "another key").unseal(bytes(row.reply))
    for age, left in ((23, 1), (25, 0)):
        KeyedRequest.objects.update(created=timezone.now() - timedelta(hours=age))
        jobs.run("tidy")
        assert KeyedRequest.objects.count() == left


def test_a_button_acts_once_under_any_key_with_no_row(market, api, post):
    api("manager")
    key = "odd \N{LATIN SMALL LETTER E WITH ACUTE} " * 100
    assert post("unit", "market/orders/", ORDER).status_code == 200
    with CaptureQueriesContext(connection) as queries:
        assert post("manager", f"ptlgs/{BASE}/kill/", {"stray": 1}, key).json()["cancelled"] == 1
        assert api("manager").post(f"/api/v1/ptlgs/{BASE}/unstop/").status_code == 200
        assert post("manager", f"ptlgs/{BASE}/kill/", {}, key).json()["cancelled"] == 1
    assert market.query({"op": "group_detail", "ptlg": BASE})["blocks"] == []
    assert not [query for query in queries if "keyedrequest" in query["sql"]]
