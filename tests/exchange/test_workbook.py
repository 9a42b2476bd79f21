import io
import shutil
import subprocess
from datetime import date

import openpyxl
import pytest

from tests.support import desk, world
from tradeguard.engine.protocol.credentials import secret_hash
from tradeguard.exchange import agreement
from tradeguard.exchange.models import CurrencyRate, Series, Upload
from tradeguard.exchange.workbook import reading, setting_sheets
from tradeguard.limits import saving
from tradeguard.limits.models import Change, FourEyes, Limit, SafePreset, Template
from tradeguard.ptlg.models import Account, Clearer, Group, Participant, TradingId
from tradeguard.sheets.table import read_table
from tradeguard.web.errors import Refused
from tradeguard.web.models import Login, OutboxRow

NEW_FIRM = {
    "Firms": [["Participant", "Clearer"], ["HKNEW", "HKCZZA"]],
    "Groups": [["Group", "Name", "Participant", "MAX_SIZE NEWF"], ["DESK", "New desk", "HKNEW", 5]],
    "Trading IDs": [["Trading ID", "Participant", "Group", "Default account"], ["NEW1", "HKNEW", "DESK", "N1"]],
    "Accounts": [["Account", "Participant", "Maximum loss"], ["N1", "HKNEW", "1m"]],
    "Series": [["series", "kind", "type", "class", "long_umr", "short_umr"], ["NEWZ6", "future", "NEWF", "NEWC", 9, 9]],
}


@pytest.fixture
def send(api, logins):
    logins["owner"] = Login.objects.create_user("owner", role="owner", firm="HKCZZA")

    def post(who, book, status=200, query=""):
        data = book if isinstance(book, bytes) else desk.workbook(book)
        response = api(who).post(f"/api/v1/workbook/?{query}", data, content_type="application/octet-stream")
        assert response.status_code == status, response.content
        return response.json()

    return post


def export(api, who, query=""):
    return api(who).get(f"/api/v1/workbook.xlsx?{query}").content


def edited(data, change):
    book, file = openpyxl.load_workbook(io.BytesIO(data)), io.BytesIO()
    change(book)
    book.save(file)
    return file.getvalue()


def limits(**whose):
    return {f"{each.name} {each.tradable}".strip(): each.value for each in Limit.objects.filter(**whose)}


def faults(reply):
    return [(each["sheet"], each["line"], each["text"]) for each in reply["faults"]]


def test_the_first_workbook_is_in_force_at_once_and_exports_as_no_change(engine, send, api, order, notes):
    book = desk.sheets(4)
    preview = send("operations", book, query="dry_run=1")
    assert not (preview["secrets"] or Participant.objects.exists() or OutboxRow.objects.exists())
    saved = send("operations", book, query=f"digest={preview['digest']}")
    assert preview["warnings"] == ["USD is converted to HKD at 7.8."]
    assert saved["in_force"] and saved["changes"] == preview["changes"] and OutboxRow.objects.count() == 1
    hashes = {each["user"]: secret_hash(each["secret"]) for each in saved["secrets"]}
    assert hashes == dict(TradingId.objects.values_list("name", "secret_hash")) and len(hashes) == 2
    assert saved["secrets"][0]["secret"] not in str(OutboxRow.objects.values().get())
    assert order("HSIZ9", 21, "DW1001", price="26000")["reason"] == "max_size"
    assert order("HSIZ9", 2, "DW1001", price="26000")["ok"]
    assert not order("HSIZ9", 1, "DW1002", price="26000")["ok"]  # BASE is closed by the safe preset
    assert limits(account__name="HKCDW_00001") == {"CREDIT_LINE": 1_000_001, "MAX_LOSS": 100_000, "MAX_LONG HSIF": 50}
    assert limits(account__name="HKCDW_00002")["CREDIT_LINE"] == 500_000
    assert limits(group__name=desk.ALGO).items() >= {"FUTURES_COEFFICIENT": 50, "PRICE_COLLAR HSIF": 500}.items()
    assert Account.objects.get(name="HKCDW_00001").parent.title == "=All clients"
    assert (Clearer.objects.get().title, Group.objects.get(base=False).title) == ("大華證券", "Algo desk")
    assert Series.objects.get(name="GDUZ9").terms["currency_rate"] == "7.8" and SafePreset.objects.get().collar == 500
    assert [(each["clearer"], each["new"]) for each in notes("ORDER_RATE")] == [("HKCDW", "500")]
    assert agreement.probe()[0]
    for again in (book, export(api, "operations")):
        reply = send("operations", again)
        assert (reply["text"], reply["left_out"], reply["secrets"]) == ("Nothing changes.", [], [])


def test_the_template_imports_as_it_is(engine, send, api):
    saved = send("operations", export(api, "operations", "template=1"))
    assert "3 accounts" in saved["text"] and not saved["warnings"]


def test_a_first_workbook_that_the_engine_refuses_leaves_nothing(engine, send):
    taken = {"op": "group", "ptlg": "X_HKDW_BASE", "clearer": "X", "participant": "HKDW", "base": True}
    assert engine.call(taken, actor="elsewhere")["ok"]
    assert "secrets" not in send("operations", desk.sheets(3), status=400)
    assert not any(model.objects.exists() for model in (Clearer, Series, CurrencyRate, Change, Account, SafePreset))


def test_every_fault_has_its_sheet_and_line(engine, send):
    book = desk.sheets(3)
    book["Firms"].append(["HK_B", "", "HKCDW"])
    book["Trading IDs"].append(["DW1003", "", "ALOG"])
    book["Accounts"] += [["A", "", "HKDW", "00001"], ["B", "", "HKDW", "", "Pro"], ["C", "", "HKDW", "", "", "lots"]]
    book["Accounts"].append(["D", "#REF!"])
    book["Limits"].append(["ALGO", "GROSS_FUTURES", 7])
    book["Series"].append(["X", "futrue", "T", "C"])
    book["Rates"].append(["NONE", 1, 1])
    assert faults(send("operations", book, status=400)) == [
        ("Firms", 3, "Participant “HK_B”: Use letters and digits, with a hyphen if need be."),
        ("Trading IDs", 4, "There is no group HKCDW_HKDW_ALOG."),
        ("Accounts", 5, "HKCDW_00001 trades, so it can have no accounts below it."),
        ("Accounts", 6, "There is no template Pro, on the sheet Templates or among those of HKCDW."),
        ("Accounts", 7, "Credit line: “lots” is not a number."),
        ("Accounts", 8, "Name: the cell holds the error #REF!."),
        ("Limits", 3, "Gross futures of HKCDW_HKDW_ALGO differs here and in Groups, line 2."),
        ("Series", 4, "kind: “futrue” must be future, call, put or combo."),
        ("Rates", 4, "There is no series NONE."),
    ]
    assert not OutboxRow.objects.exists()


def test_a_faulty_limit_is_no_fault_of_the_rows_that_name_its_group(engine, send):
    groups = [["Group", "Participant", "Order rate", "Net futures"], ["DESK", "HKNEW", "lots", "#REF!"]]
    reply = send("operations", NEW_FIRM | {"Groups": groups}, 400)
    assert [(sheet, line) for sheet, line, _ in faults(reply)] == [("Groups", 2)] * 2


def test_what_is_refused_and_why(tree, send):
    two = [["Template", "Maximum loss"], ["X", 1], ["Y", 2]]
    for book, words in [
        (b"Account,Participant\n", "not an xlsx workbook"),
        ({"Sheet1": [["x"]]}, "none of the sheets"),
        ({"Acounts": [["Account"]]}, "meant to be Accounts"),
        ({"Accounts": [["Account", "Credit lien"]]}, "meant to be Credit line"),
        ({"Accounts": [["Account", "MAX_LOSS", "Maximum loss"]]}, "two columns"),
        ({"Accounts": [["Account", "Template"], ["A1", "X"], ["A1", "Y"]], "Templates": two}, "differs here"),
        ({"Accounts": [["Name"], ["x"]]}, "No row has the column Account"),
        ({"Accounts": [["Account", "Order rate"], [world.ACCOUNT, 1]]}, "is a limit of a group"),
        ({"Accounts": [["Account", "Participant"], ["A1", "HKZZAMM"]]}, "never changes"),
        ({"Groups": [["Group", "Order rate"], [world.OTHER, 1]]}, "Participant is empty"),
        ({"Limits": [[world.OTHER, "ORDER_RATE", 1]]}, "There is no group or account"),
        ({"Limits": [["BASE", "ORDER_RATE", 1]]}, "Write it in full"),
    ]:
        assert words in send("manager", book, status=400)["text"]


def test_its_bounds(market, send, monkeypatch):
    monkeypatch.setattr(reading, "MAX_RECORDS", 3)
    monkeypatch.setattr(setting_sheets, "MAX_EDITS", 3)
    rows = [["Account", "Participant", "Name"], *([f"A{number}", "HKZZA"] for number in range(3))]
    assert send("manager", {"Accounts": rows}, query="dry_run=1")["total"] == 3
    assert "more than 3 rows" in send("manager", {"Accounts": [*rows, ["B"]]}, status=400)["text"]
    assert "more than 3 settings" in send("manager", {"Accounts": [*rows[:3], ["B", "", "b"]]}, status=400)["text"]


def as_people_save_it(book):
    for sheet in book:
        for cell in sheet[1]:
            cell.value = f" {cell.value.upper()} "
        sheet.insert_rows(1, 2)
        sheet.insert_cols(1)
        sheet["B1"] = "Dah Wah, as of Monday"
    for (cell,) in book["Accounts"]["B4:B6"]:
        cell.value, cell.number_format = int(cell.value), "00000"
    book["Series"]["G4"], book["Currencies"]["C4"] = date(2099, 12, 30), 7.8
    book["Groups"]["D4"], book["Groups"]["E4"], book["Groups"]["E4"].number_format = "HK$50m", 0.5, "0%"
    book["Trading IDs"]["B4"], book["Trading IDs"]["D4"], book["Firms"]["F4"] = "ｄｗ１００１", "algo", True
    book["Firms"]["C4"], book["Groups"]["F3"] = "Dah Wah\nSecurities", "Maximum order size\n(hsif)"
    book["Templates"]["B1"] = "Template"
    for cells in ("D4:D6", "E4:E6", "F4:F6"):
        book["Accounts"].merge_cells(cells)
    book.move_sheet("Firms", 5)
    book["Trading IDs"].title = "trading_id"


def test_it_gives_one_result_however_it_was_saved(engine, send, tmp_path):
    def result(data):
        preview = send("operations", data, query="dry_run=1")
        return [each["text"] for each in preview["changes"]], preview["warnings"]

    clean = desk.workbook(desk.sheets(4))
    (tmp_path / "typed.xlsx").write_bytes(typed := edited(clean, as_people_save_it))
    expected = result(clean)
    assert result(typed) == expected
    summed = result(edited(clean, lambda book: book["Accounts"].append(["Total", "", "", "", "", 2_000_004])))
    assert summed == (expected[0], [*expected[1], "Not read: the total in Accounts, line 6."])
    if shutil.which("soffice"):
        profile = f"-env:UserInstallation=file://{tmp_path}/profile"
        command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "saved", "typed.xlsx"]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
        assert result((tmp_path / "saved/typed.xlsx").read_bytes()) == expected


def test_later_each_role_imports_its_own_part(market, send, operations, order, on_the_worlds_day):
    refusal = send("operations", NEW_FIRM, status=403)
    assert {each["sheet"] for each in refusal["faults"]} == {"Groups", "Trading IDs", "Accounts"}
    assert not Participant.objects.filter(name="HKNEW").exists()
    saved = send("operations", NEW_FIRM, query="leave_out=1")
    assert len(saved["secrets"]) == 1 and "under BASE's limits: NEW1" in saved["warnings"][0]
    assert not Change.objects.exists() and Upload.objects.get().state == "staged"
    saved = send("manager", NEW_FIRM)
    assert len(saved["change_sets"]) == 2 and not Group.objects.filter(name="HKCZZA_HKNEW_DESK").exists()
    operations.roll()
    assert order("NEWZ6", 6, "NEW1")["reason"] == "max_size"
    assert Group.objects.get(name="HKCZZA_HKNEW_DESK").title == "New desk"
    theirs = {"Firms": [["Participant", "Clearer", "Group quota"], ["HKNEW", "HKCZZA", 99], ["HKABC", "HKCZZA"]]}
    theirs |= {"Currencies": [["Currency", "Rate"], ["USD", 7]], "Rates": [["NEWZ6", 1, 1]]}
    assert len(send("manager", theirs, status=403)["faults"]) == 4


def test_one_who_has_both_roles_imports_it_all_and_the_preview_names_whom_it_blocks(market, send, api, order):
    assert order(qty=2)["ok"]
    book = NEW_FIRM | {"Limits": [[world.BASE, "GROSS_FUTURES", 1], [world.OTHER, "ORDER_RATE", 5]]}
    preview = send("owner", book, query="dry_run=1")
    assert [each["ptlg"] for each in preview["breaches"]] == [world.BASE]
    assert [each["text"] for each in preview["left_out"]] == [f"{world.OTHER}: Order rate"]
    assert "under BASE's limits: NEW1" in preview["warnings"][0]
    send("owner", book, query=f"leave_out=1&digest={preview['digest']}")
    assert limits(account__name="HKCZZA_N1") == {"MAX_LOSS": 1_000_000} and not limits(group__name=world.OTHER)
    staged = {
        "changes": [{"kind": "limit", "ptlg": world.ALGO, "name": "ORDER_RATE", "value": 9, "effective": "next_day"}]
    }
    assert api("manager").post("/api/v1/changes/", staged).status_code == 200
    for who in ("owner", "manager", "other", "operations"):
        reply = send(who, export(api, who))
        assert (reply["total"], reply["left_out"], reply["warnings"]) == (0, [], [])
    cells = [sheet.values for sheet in openpyxl.load_workbook(io.BytesIO(export(api, "other")))]
    assert "ZZA" not in str([*map(list, cells)])


def test_four_eyes_a_stale_preview_and_a_stale_export(market, send, api):
    def rate(value):
        return {"Groups": [["Group", "Order rate"], [world.BASE, value]]}

    old, preview = export(api, "manager"), send("manager", rate(70), query="dry_run=1")
    send("approver", rate(50))
    send("manager", rate(70), status=409, query=f"digest={preview['digest']}")
    assert "approver has changed Order rate" in send("manager", old, status=400)["text"]
    FourEyes.objects.create(clearer=Clearer.objects.get(name="HKCZZA"))
    assert send("manager", rate(70))["text"] == "Waiting for approval: 1 limit."
    assert limits(group__name=world.BASE) == {"ORDER_RATE": 50}


def test_a_stored_template_and_the_preset_later(market, send):
    Template.objects.create(
        clearer=Clearer.objects.get(name="HKCZZA"), name="Small", tradables={"HSIF": {"MAX_SIZE": 3}}
    )
    book = {
        "Firms": [["Participant", "Safe preset"], ["HKZZA", 300]],
        "Groups": [["Group", "Template"], [world.ALGO, "small"]],
    }
    send("manager", book)
    assert SafePreset.objects.get().collar == 300
    assert limits(group__name=world.ALGO).items() >= {"MAX_SIZE HSIF": 3, "PRICE_COLLAR HSIF": 300}.items()
    assert limits(group__name=world.MAKER).items() >= {"MAX_SIZE HSIF": 0, "HARD_LIMITS": 1}.items()
    preview = send("owner", NEW_FIRM, query="dry_run=1")
    send("owner", NEW_FIRM, query=f"digest={preview['digest']}")
    assert limits(group__name="HKCZZA_HKNEW_BASE")["LISTED_ONLY"] == 1


def test_loosening_the_preset_under_four_eyes_says_what_it_does(market, send):
    clearer, off = Clearer.objects.get(name="HKCZZA"), {"Firms": [["Participant", "Safe preset"], ["HKZZA", "N"]]}
    SafePreset.objects.create(clearer=clearer, collar=300)
    FourEyes.objects.create(clearer=clearer)
    for _ in range(2):
        assert send("manager", off)["text"] == "Waiting for approval: 1 safe preset."
    (change,) = send("approver", off, query="dry_run=1")["changes"]
    assert (change["state"], change["loosens"]) == ("in_force", True) and "manager asked" in change["text"]
    assert SafePreset.objects.get().asked_by == "manager"
    assert send("approver", off)["text"] == "In force: 1 safe preset." and not SafePreset.objects.exists()


def test_empty_tables_beside_an_engine_in_use_are_no_empty_installation(engine, send):
    base = {"op": "group", "ptlg": "HKCDW_HKDW_BASE", "clearer": "HKCDW", "participant": "HKDW", "base": True}
    for command in (base, {"op": "user", "user": "DW1001", "participant": "HKDW"}):
        assert engine.call(command, actor="elsewhere")["ok"]
    assert "the right database" in send("operations", desk.sheets(3), status=409)["text"]
    assert not OutboxRow.objects.exists()


def test_the_first_workbook_warns_of_open_groups_and_of_an_upload_that_will_overwrite_it(engine, send):
    Upload.objects.create(kind=Upload.Kind.RATES, rows=[["HSIZ9", {"long_umr": 1}]], added=0, changed=1, removed=0)
    book = desk.sheets(3) | {"Firms": [["Participant", "Clearer"], ["HKDW", "HKCDW"]]}
    warnings = " ".join(send("operations", book, query="dry_run=1")["warnings"])
    assert "has no limits: DW1002." in warnings and "An earlier upload waits" in warnings


def test_other_files_read_a_padded_number_as_they_always_have():
    def pad(book):
        book.active["A1"].number_format = "00000"

    data = edited(desk.workbook({"Series": [[700]]}), pad)
    assert [read_table(data, **how).rows[0].cells for how in ({}, {"zeros": True})] == [["700"], ["00700"]]


def test_a_lost_reply_gives_the_same_secrets_to_its_repeat_and_to_nobody_else(engine, api, logins):
    data = desk.workbook(desk.sheets(3))

    def secrets(key):
        terms = {"content_type": "application/octet-stream", "HTTP_IDEMPOTENCY_KEY": key * 32}
        return api("operations").post("/api/v1/workbook/", data, **terms).json()["secrets"]

    first = secrets("a")
    assert len(first) == 2 and secrets("a") == first and secrets("b") == []


def test_a_change_by_operations_while_it_is_read_refuses_it(market, send, operations, monkeypatch):
    def read(data, real=reading.read):
        operations.post("trading-ids/ZZA1234/suspend/")  # which must not wait for the import
        return real(data)

    monkeypatch.setattr(reading, "read", read)
    assert send("owner", NEW_FIRM, status=409)["reason"] == "conflict"
    assert not Participant.objects.filter(name="HKNEW").exists()


def test_a_later_part_that_is_refused_loses_no_secret(market, send, monkeypatch):
    def overtaken(*_):
        raise Refused("conflict", "Overtaken.", status=409)

    with monkeypatch.context() as patch:
        patch.setattr(saving, "save", overtaken)
        refusal = send("owner", NEW_FIRM, status=409)
    assert refusal["reason"] == "partly_imported"
    assert secret_hash(refusal["secrets"][0]["secret"]) == TradingId.objects.get(name="NEW1").secret_hash
    assert not send("owner", NEW_FIRM)["secrets"] and Account.objects.filter(name="HKCZZA_N1").exists()
