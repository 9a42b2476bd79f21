import socket
import subprocess
import tempfile
import threading

from django.test import Client
from prometheus_client.parser import text_string_to_metric_families

from tests.engine.server import market as small
from tests.engine.server import touchy
from tests.support import services, world
from tests.support.demo import eventually
from tests.support.engine import running_engine, wait_for
from tests.support.relay import Relay
from tradeguard.alerts import mail
from tradeguard.client import EngineClient
from tradeguard.exchange import agreement
from tradeguard.limits.models import Recipient
from tradeguard.ptlg.models import Group
from tradeguard.reports.models import AuditRecord
from tradeguard.reports.projector import catch_up
from tradeguard.web import health, jobs


def samples(client):
    families = text_string_to_metric_families(client.get("/metrics").content.decode())
    return {(each.name, *sorted(each.labels.values())): each.value for family in families for each in family.samples}


def test_the_probes_need_no_login_and_are_not_sent_to_https(engine, db, settings):
    settings.SECURE_SSL_REDIRECT = True
    assert Client().get("/login/").status_code == 301
    assert Client().get("/healthz").json() == {"ok": True}
    assert Client().get("/readyz").json() == {"ok": True, "database": True, "engine": True}


def test_without_an_engine_the_process_is_alive_but_not_ready(api, settings, tmp_path, monkeypatch):
    settings.DATA_DIR = tmp_path
    monkeypatch.setitem(EngineClient.query.__kwdefaults__, "timeout", 0.1)
    monkeypatch.setattr(health, "ENGINE_PATIENCE", 0.1)
    assert Client().get("/healthz").status_code == 200
    ready = Client().get("/readyz")
    assert (ready.status_code, ready.json()) == (503, {"ok": False, "database": True, "engine": False})
    assert samples(api("unit")) == {("tradeguard_up", "engine"): 0}


def test_a_question_that_an_earlier_engine_refuses_fails_only_its_own_check(market, api, monkeypatch):
    monkeypatch.setattr(agreement, "_standing", (0, None))
    monkeypatch.setattr(agreement, "Inventory", lambda **_: {"op": "of_a_later_release"})
    up = samples(api("operations"))
    assert (up["tradeguard_up", "engine"], up["tradeguard_up", "settings"]) == (1, 0)
    assert api("operations").get("/api/v1/exchange/status/").status_code == 200


def test_metrics_follow_the_engine_and_show_a_firm_only_its_own_groups(market, api):
    order = {"op": "order", "user": "ZZA1234", "id": "1", "series": world.FUTURE, "side": "buy", "price": 1, "qty": 2}
    for command in ({"op": "limit", "ptlg": world.BASE, "name": "GROSS_FUTURES", "value": 150_000}, order):
        market.call(command, actor="test")

    def of_base(name, *labels):
        return mine.get((f"tradeguard_group_{name}", *sorted(["HKCZZA", "HKZZA", world.BASE, *labels])))

    mine = samples(api("manager"))
    assert (of_base("counter", "GROSS_FUTURES_LONG"), of_base("limit", "GROSS_FUTURES_LONG")) == (200_000, 150_000)
    assert (of_base("blocks"), of_base("stopped"), of_base("open_orders"), of_base("levels", "breach")) == (1, 0, 1, 1)
    assert of_base("limit", "NET_FUTURES_LONG") is None
    assert "HKCABC" not in str(mine)
    assert samples(api("operations"))["tradeguard_up", "database"] == 1


def test_background_jobs_are_healthy_only_while_redis_holds_a_workers_heartbeat(settings):
    with services.redis() as broker:
        settings.REDIS_URL = broker.url
        assert "has stopped" in health.checks("jobs")[0].text
        health.beat()
        assert health.checks("jobs")[0].ok
    assert not health.checks("jobs")[0].ok


def test_limits_buttons_and_reports_need_neither_redis_nor_a_mail_server(market, api, settings):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        settings.EMAIL_HOST, settings.EMAIL_PORT = deaf.getsockname()
        settings.REDIS_URL = f"redis://127.0.0.1:{settings.EMAIL_PORT}"
        Recipient.objects.create(group=Group.objects.get(name=world.BASE), email="risk@example.com")
        manager, cut = api("manager"), f"{world.BASE},ORDER_RATE,7".encode()

        assert manager.post("/api/v1/imports/?effective=intraday", cut, content_type="text/csv").status_code == 200
        assert manager.post(f"/api/v1/ptlgs/{world.BASE}/kill/", {}).status_code == 200
        assert b"KILL SWITCH" in b"".join(manager.get("/api/v1/reports/audit.lis"))
        mail.send_due()

        assert manager.get("/readyz").status_code == 200
        checks = api("operations").get("/api/v1/exchange/status/").json()["checks"]
    assert {check["name"] for check in checks if not check["ok"]} - {"day-roll"} == {"jobs", "mail"}
    assert market.query({"op": "counters", "ptlg": world.BASE})["blocks"] == ["STOP"]


def test_a_miscount_fails_the_counters_and_reaches_the_audit_trail_and_operations_alone(api, settings, tmp_path):
    settings.DATA_DIR = tmp_path / "data"
    with running_engine(settings.DATA_DIR, program=touchy.program()) as engine:
        engine.call(small.set_up())
        wait_for(lambda: "agreed" in health.checks("books")[0].text)
        engine.call(small.order(1, user=small.BUYER, note="miscount"))
        engine.query({"op": "snapshot"})
        wait_for(lambda: not health.checks("books")[0].ok)
        assert small.GROUP in health.checks("books")[0].text
        wait_for(lambda: catch_up(60) and AuditRecord.objects.filter(item="Counters Miscounted").exists())
    [alert] = api("operations").get("/api/v1/alerts/").json()["alerts"]
    assert (alert["level"], alert["title"]) == ("breach", "Counters Miscounted")
    assert api("other").get("/api/v1/alerts/").json()["alerts"] == []


def test_redis_is_probed_by_a_unix_socket_and_through_sentinel_too(settings, tmp_path):
    with services.redis() as broker, tempfile.TemporaryDirectory() as short:
        port = services.free_port()
        sentinel = tmp_path / "sentinel.conf"
        sentinel.write_text(
            f"bind 127.0.0.1\nport {port}\nsentinel monitor mymaster 127.0.0.1 {broker.port} 1\n"
            f"sentinel auth-pass mymaster {broker.password}\n"
        )
        others = {
            f"sentinel://:{broker.password}@127.0.0.1:{port}/0": [sentinel, "--sentinel"],
            f"redis+socket://{short}/redis.sock": ["--port", "0", "--unixsocket", f"{short}/redis.sock", "--save", ""],
        }
        for settings.REDIS_URL, flags in others.items():
            assert "not answering" in health.checks("jobs")[0].text
            with subprocess.Popen(["redis-server", *flags], cwd=tmp_path, stdout=subprocess.DEVNULL) as server:
                try:
                    eventually(lambda: "has stopped" in health.checks("jobs")[0].text)
                    health.beat()
                    assert health.checks("jobs")[0].ok
                finally:
                    server.kill()


def test_a_silent_redis_is_given_up_on(settings, monkeypatch):
    ran = threading.Event()
    monkeypatch.setitem(jobs.registered(), "test", jobs.Job("test", ran.set, 0, False))
    with services.redis() as broker, Relay(broker.port) as relay:
        settings.REDIS_URL = settings.CELERY_BROKER_URL = relay.url(broker.url)
        relay.silence(new_ones_too=True)
        assert "not answering" in health.checks("jobs")[0].text
        jobs.defer("test")
        assert ran.wait(60)
