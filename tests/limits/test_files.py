import io
import shutil
import subprocess

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from openpyxl import load_workbook

from tests.limits.desk import NEW, item, limit, new_group, tomorrow
from tests.support.world import BASE, OTHER
from tradeguard.engine.protocol.limits import NO_LIMIT, TRADABLE_LIMITS
from tradeguard.limits import trial
from tradeguard.limits.models import Change
from tradeguard.sheets import limits_file
from tradeguard.web.errors import Refused

INTRADAY = f"{BASE},MAX_SIZE,900,N,HSIF\n{BASE},ORDER_RATE,5000\n{BASE},GROSS_FUTURES,250000000\n"
NEXT_DAY = f"{BASE},MAX_SIZE,400,N,MHIF\n{BASE},MAX_SIZE,0,Y,SOMC\n{BASE},FUTURES_COEFFICIENT,75\n"


def test_an_import_shows_its_changes_and_then_makes_just_those(desk):
    preview = desk.upload(INTRADAY.lower(), query="&dry_run=1")
    assert [(each["name"], each["new"]) for each in preview["changes"]][0] == ("MAX_SIZE", 900)
    assert not Change.objects.exists()
    desk.upload(INTRADAY, query="&dryrun=1", status=400)
    desk.save(limit("ORDER_RATE", 1), role="approver")
    desk.upload(INTRADAY, query=f"&digest={preview['digest']}", status=409)
    assert desk.upload(INTRADAY)["text"] == "3 changes in force."
    assert (desk.in_force("MAX_SIZE", "HSIF"), desk.in_force("GROSS_FUTURES")) == (900, 250_000_000)


def test_only_a_next_day_file_changes_tradables_and_coefficients(desk):
    faults = desk.upload(NEXT_DAY, status=400)["faults"]
    assert [fault["line"] for fault in faults if "next-day import" in fault["text"]] == [1, 2, 3]
    desk.upload(NEXT_DAY, "next_day")
    assert desk.upload(NEXT_DAY, "next_day")["text"] == "Nothing changes."
    desk.roll()
    assert sorted(desk.live()["tradables"]) == list(desk.settings()["tradables"]) == ["HHIF", "HSIF", "MHIF"]
    assert (desk.in_force("MAX_SIZE", "MHIF"), desk.in_force("FUTURES_COEFFICIENT")) == (400, 75)
    assert desk.upload(NEXT_DAY)["unchanged"] == 3


def test_faults_come_by_line_all_at_once_and_nothing_is_applied(desk):
    rows = f"\n{OTHER},ORDER_RATE,1\n{BASE},ORDER_RATE,1\n{BASE},NET_FUTURES,9.22337E+14\n{BASE},MAX_SIZE,1,N,NOPE\n"
    faults = desk.upload(INTRADAY + rows, status=400)["faults"]
    expected = {5: "not one of your groups", 6: "but 5,000 on line 2", 7: "rounded", 8: "no tradable NOPE"}
    assert [fault["line"] for fault in faults] == list(expected)
    assert all(expected[fault["line"]] in fault["text"] for fault in faults)
    assert "no tradable SOMK" in desk.upload(f"{BASE},MAX_SIZE,0,Y,SOMK", "next_day", status=400)["text"]
    assert "no limits" in desk.upload("", status=400)["text"]
    assert not Change.objects.exists()


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_an_export_imports_again_and_restores_every_limit(desk, form):
    desk.upload(INTRADAY)
    exported = desk.get(f"exports/limits.{form}")
    assert desk.upload(exported)["changes"] == desk.upload(exported, "next_day")["changes"] == []
    desk.save(limit("ORDER_RATE", 1), limit("OPEN_BUY", 1, "HHIF"))
    desk.upload(exported)
    assert (desk.in_force("ORDER_RATE"), desk.in_force("OPEN_BUY", "HHIF")) == (5000, NO_LIMIT)
    desk.get(f"exports/limits.{form}?ptlg={BASE}", "other", 404)


def test_a_file_may_be_sent_as_curl_or_a_form_sends_it(desk):
    path, client = "/api/v1/imports/?effective=intraday&dry_run=1", desk.api("manager")
    files = [SimpleUploadedFile("a.csv", INTRADAY.encode()) for _ in range(3)]
    as_form = client.post(path, {"file": files[0]}, format="multipart").json()
    assert len(as_form["changes"]) == 3
    for stated in ("application/x-www-form-urlencoded", "application/json", "multipart/form-data", ""):
        assert client.generic("POST", path, INTRADAY, content_type=stated).json() == as_form
    assert "must hold one file" in client.post(path, {"file": files[1:]}, format="multipart").json()["text"]


def test_the_command_line_imports_and_exports(desk, tmp_path):
    def run(*arguments):
        call_command(*map(str, arguments), stdout=(output := io.StringIO()))
        return output.getvalue()

    (file := tmp_path / "limits.csv").write_text(INTRADAY)
    importing = ("import_limits", file, "--effective", "intraday", "--as")
    assert f"{BASE}: Order rate, No limit to 5,000\n" in run(*importing, "manager", "--dry-run")
    with pytest.raises(CommandError, match="(?s)3 faults. Line 1: .*Line 3: "):
        run(*importing, "other")
    with pytest.raises(CommandError, match="no Risk Limit Manager unit"):
        run(*importing, "unit")
    assert run(*importing, "manager").endswith("3 changes in force.\n")
    exported = run("export_limits", "--as", "unit")
    assert f"{BASE},MAX_SIZE,900,N,HSIF\r\n" in exported and "HKZZAMM" not in exported
    run("export_limits", tmp_path / "all.xlsx", "--as", "manager")
    assert desk.upload((tmp_path / "all.xlsx").read_bytes())["changes"] == []


def test_changes_become_commands_for_a_what_if_run(desk, logins):
    (number,) = desk.save(tomorrow("ORDER_RATE", 5), item("tradable", "SOMC", 0))["change_sets"]
    commands = trial.of_change_set(logins["manager"], number)
    assert commands[0] == {"op": "limit", "ptlg": BASE, "name": "ORDER_RATE", "value": 5}
    assert [(each["name"], each["value"]) for each in commands[1:]] == [(name, NO_LIMIT) for name in TRADABLE_LIMITS]
    file = f"{BASE},ORDER_RATE,5\n{BASE},MAX_SIZE,0,Y,somc".encode()
    assert trial.of_file(logins["manager"], file) == trial.of_staged(logins["manager"]) == commands
    for attempt in (lambda: trial.of_change_set(logins["other"], number), lambda: trial.of_file(logins["other"], file)):
        with pytest.raises(Refused):
            attempt()

    desk.save(item("tradable", "SOMC", 1), tomorrow("ORDER_RATE", 4), item("tradable", "MHIF", 1))
    desk.save(tomorrow("MAX_SIZE", 7, "MHIF"))
    commands = trial.of_staged(logins["manager"])  # the page lists each, so none may be one that another replaces
    assert len(commands) == 1 + 2 * len(TRADABLE_LIMITS) and not any("removed" in each for each in commands)
    assert [each["value"] for each in commands if each["value"] != NO_LIMIT] == [4, 7]


def test_what_if_refuses_a_limit_that_could_not_apply(desk):
    for change, words in [
        (limit("MAX_SIZE", 1, "HSFI"), "There is no tradable HSFI."),
        (limit("WARN_PERCENT", 60, kind="own_limit"), "is the clearer's to set."),
    ]:
        assert words in desk.post("what-if/", {"changes": [change]}, status=400)["text"]


def test_the_export_for_people_has_a_header_and_words_and_the_one_for_programs_has_neither(desk):
    plain, readable = (desk.get(f"exports/limits.csv?ptlg={BASE}{more}").decode() for more in ("", "&readable=1"))
    assert plain.startswith(f"{BASE},") and f"{BASE},ORDER_RATE,{NO_LIMIT}\r\n" in plain
    assert readable == "PTLG,Limit,Value,Remove,Tradable\r\n" + plain.replace(str(NO_LIMIT), "No limit")


def test_an_export_for_people_survives_libreoffice(desk, tmp_path):
    if not shutil.which("soffice"):
        pytest.skip("needs the system package libreoffice-calc-nogui")
    desk.upload(f"{INTRADAY}{BASE},NET_FUTURES,123456789012\n")
    for form in ("csv", "xlsx"):
        (tmp_path / f"from-{form}.{form}").write_bytes(desk.get(f"exports/limits.{form}?readable=1"))
    book = load_workbook(tmp_path / "from-xlsx.xlsx")
    (value,) = (row[2] for row in book.active.rows if (row[0].value, row[1].value) == (BASE, "ORDER_RATE"))
    value.value = "=50*100"
    book.save(tmp_path / "formula.xlsx")
    assert "no saved value" in desk.upload((tmp_path / "formula.xlsx").read_bytes(), status=400)["text"]
    originals, meant = sorted(tmp_path.glob("f*.*")), limits_file.parse(desk.get("exports/limits.csv")).commands()

    for form in ("csv", "xlsx"):
        office = ["soffice", f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--headless"]
        subprocess.run([*office, "--convert-to", form, "--outdir", tmp_path / "saved", *originals], check=True)

    saved = [path.read_bytes() for path in (tmp_path / "saved").iterdir()]
    assert [limits_file.parse(content).commands() for content in saved] == [meant] * 6
    assert [desk.upload(content)["changes"] for content in saved] == [[]] * 6


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_the_next_days_export_imports_again_without_reversing_what_is_staged(desk, form):
    desk.upload(NEXT_DAY, "next_day")
    desk.save(*new_group(), tomorrow("ORDER_RATE", 7))
    exported = desk.get(f"exports/limits.{form}?effective=next_day&readable=1")
    assert desk.upload(exported, "next_day")["changes"] == []
    desk.get(f"exports/limits.{form}?ptlg={NEW}", status=404)
    desk.get(f"exports/limits.{form}?ptlg={NEW}&effective=next_day")
    call_command("export_limits", "--as=manager", "--effective=next_day", "--readable", stdout=(out := io.StringIO()))
    assert f"{BASE},ORDER_RATE,7\r\n" in out.getvalue() and "No limit" in out.getvalue()

    desk.roll()

    today = limits_file.parse(desk.get("exports/limits.csv")).commands()
    assert limits_file.parse(exported).commands() == limits_file.parse(out.getvalue().encode()).commands() == today
