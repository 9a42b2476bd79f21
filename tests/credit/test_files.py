"""The morning's file and risk parameter files, through the API and the commands, against a real engine."""

from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from tests.credit.files import ARRAYS, CLIENT, THEIRS, accounts
from tests.support import world
from tradeguard.credit import loading
from tradeguard.credit.models import CreditFile
from tradeguard.exchange.provision import provision
from tradeguard.web import outbox
from tradeguard.web.models import AuditNote

POSITIONS, RISK = "/api/v1/credit/positions-files/", "/api/v1/credit/risk-files/"
FILE = b"Account,Series,Quantity,Price,Equity\nCLIENT,HSIZ6,-3,25990.5,-1250.75\n"


@pytest.fixture
def engine_of(market):
    provision(accounts(), actor="set-up")
    return lambda account=CLIENT: market.query({"op": "counters", "account": account})


def preview(client, data=FILE, path=f"{POSITIONS}?after_hours=included&filename=am.csv"):
    reply = client.post(path, data, content_type="application/octet-stream")
    assert reply.status_code == 200, reply.json()
    return reply.json()


def press(client, file, action="load", path=POSITIONS, **body):
    return client.post(f"{path}{file['id']}/{action}/", body).json()


def audited():
    notes = [note.fields for note in AuditNote.objects.order_by("id") if note.fields["user"] != "set-up"]
    return [(note["user"], note["item"], note["clearer"]) for note in notes]


def test_a_morning_file_loads_once_as_previewed_and_exports_as_no_difference(api, engine_of):
    manager = api("manager")
    file, overtaken = preview(manager), preview(manager, FILE.replace(b"-3", b"9"))
    assert engine_of()["positions"] == {}
    for stranger in ("other", "approver"):
        assert press(api(stranger), file)["reason"] == "not_found"
    assert press(manager, file)["state"] == "loaded"
    assert engine_of()["positions"] == {"HSIZ6": -3}
    assert engine_of()["counters"]["EQUITY"] == "-2675.75"  # less 3 x 50 x 9.5
    assert engine_of(THEIRS)["positions"] == {}
    assert press(manager, file)["reason"] == "not_pending"
    assert press(manager, overtaken)["reason"] == "stale"
    assert audited() == [("manager", f"Morning's file {file['id']}, am.csv", "HKCZZA")]
    assert api("other").get(POSITIONS).json()["total"] == 0
    assert api("other").get(f"{POSITIONS}{file['id']}/report.csv").status_code == 404
    assert preview(manager, manager.get("/api/v1/credit/positions.xlsx").content)["findings"]["changes"] == 0


def test_under_four_eyes_only_a_cut_of_equity_needs_no_second_manager(api, engine_of):
    manager, approver = api("manager"), api("approver")
    manager.post("/api/v1/four-eyes/", {"enabled": True})
    raised, rejected = (preview(manager, b"Account,Equity\nCLIENT,%d" % amount) for amount in (100, 200))
    assert [press(manager, file)["state"] for file in (raised, rejected)] == ["waiting", "waiting"]
    assert press(manager, raised)["reason"] == "own_request"
    assert press(approver, rejected, "reject", reason="Too much")["outcome"] == "Rejected by approver. Too much"
    assert press(approver, rejected)["reason"] == "not_pending"
    assert engine_of()["counters"]["EQUITY"] == "0"
    assert press(approver, raised).items() >= {"state": "loaded", "approver": "approver"}.items()
    assert engine_of()["counters"]["EQUITY"] == "100"
    assert press(manager, preview(manager, b"Account,Equity\nCLIENT,99"))["state"] == "loaded"


def test_a_waiting_file_is_a_request_to_its_own_firms_managers(api, engine_of):
    def listed(login):
        sections = api(login).get("/api/v1/morning/").json()["sections"]
        [morning] = [each["findings"] for each in sections if each["name"] == "requests"]
        assert api(login).get("/api/v1/requests/").json()["others"] == morning
        return [each["url"] for each in morning]

    api("manager").post("/api/v1/four-eyes/", {"enabled": True})
    press(api("manager"), file := preview(api("manager")))
    assert listed("approver") == [f"/credit/positions-files/?file={file['id']}"]
    assert listed("unit") == listed("other") == []
    press(api("approver"), file)
    assert listed("approver") == []


def test_a_file_lapses_at_the_roll(api, engine_of):
    manager = api("manager")
    manager.post("/api/v1/four-eyes/", {"enabled": True})
    file = preview(manager)
    press(manager, file)
    assert api("operations").post("/api/v1/day-roll/", {"confirm": True}).json()["rolled"]
    assert press(api("approver"), file)["reason"] == "stale"
    assert api("approver").get("/api/v1/requests/").json()["others"] == []
    loading.tidy()
    assert CreditFile.objects.values_list("state", "outcome").get() == ("dropped", loading.ROLLED)


def test_a_load_that_the_web_process_left_in_the_outbox_is_finished_and_audited(api, engine_of, monkeypatch):
    file = preview(api("manager"))
    monkeypatch.setattr(outbox, "wait_for", lambda row: row)
    assert press(api("manager"), file)["state"] == "sending"
    assert (engine_of()["positions"], audited()) == ({}, [])
    outbox.deliver()
    assert (engine_of()["positions"], len(audited())) == ({"HSIZ6": -3}, 1)


def test_operations_load_arrays_and_managers_see_only_which_file_it_was(api, engine_of, market):
    market.call({"op": "holding", "account": THEIRS, "series": world.FUTURE, "qty": 2}, actor="test")
    file = preview(api("operations"), ARRAYS, f"{RISK}?filename=rpci.zip")
    assert engine_of(THEIRS)["counters"]["MARGIN"] == "200000"
    assert press(api("operations"), file, path=RISK)["state"] == "loaded"
    assert engine_of(THEIRS)["counters"]["MARGIN"] == "172000"
    [row] = api("manager").get(RISK).json()["results"]
    assert (row["filename"], row["file_date"], bool(row["loaded"])) == ("rpci.zip", "2026-11-16", True)
    assert api("manager").get(f"{RISK}{file['id']}/").status_code == 403
    assert audited() == [("operations", f"Risk parameter file {file['id']}, rpci.zip", "")]


def test_the_commands(logins, engine_of, tmp_path):
    def run(name, data, *flags):
        (tmp_path / "file").write_bytes(data)
        call_command(name, tmp_path / "file", *flags, stdout=(output := StringIO()))
        return output.getvalue()

    flags = ("--as", "manager", "--after-hours", "excluded")
    with pytest.raises(CommandError, match="(?s)2 faults. Line 3: .*not one of your accounts.\nLine 4: Quantity"):
        run("import_positions", FILE + THEIRS.encode() + b",HSIZ6,1\nCLIENT,HHIZ6,x", *flags)
    assert f"position: {CLIENT} HSIZ6: 0 to -3." in run("import_positions", FILE, *flags, "--dry-run")
    assert engine_of()["positions"] == {}
    assert run("import_positions", FILE, *flags).endswith("It is in force.\n")
    with pytest.raises(CommandError, match="no operations login manager"):
        run("import_risk_file", ARRAYS, "--as", "manager")
    run("import_risk_file", ARRAYS, "--as", "operations")
    assert engine_of()["counters"]["MARGIN"] == "258000"
