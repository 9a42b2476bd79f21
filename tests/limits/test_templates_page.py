from playwright.sync_api import expect

from tests.limits.desk import limit, new_account, of_account, tomorrow
from tests.ptlg.screen import from_menu, type_in
from tests.support.axe import assert_accessible
from tests.support.world import ALGO, BASE


def press(page, name):
    page.get_by_role("dialog").last.get_by_role("button", name=name, exact=True).click()


def save(page, shown):
    expect(page.get_by_role("table", name="Changes", exact=True)).to_contain_text(shown)
    press(page, "Save")
    expect(page.get_by_role("dialog")).to_have_count(0)


def settings(demo, ptlg):
    return demo.api("manager", "GET", f"ptlgs/{ptlg}/settings/")[1]


def test_a_new_group_and_a_new_account_start_from_a_template(demo, visit):
    for body in (
        {"name": "Night", "limits": {"ORDER_RATE": 33}, "tradables": {"HHIF": {"MAX_SIZE": 2}}},
        {"name": "Retail", "of_accounts": True, "limits": {"MAX_LOSS": 4444}},
    ):
        assert demo.api("manager", "POST", "templates/", body)[0] == 200
    page = visit("manager", "/")
    from_menu(page, "HKZZA", "Add group…")
    page.get_by_label("Name", exact=True).fill("night-1")
    page.get_by_label("Start with the limits of").select_option(label="Template Night")
    page.get_by_role("checkbox", name="ZZA3001").check()
    press(page, "Review")
    save(page, "Order rate")
    next_day = settings(demo, "HKCZZA_HKZZA_NIGHT-1")["next_day"]
    assert (next_day["limits"]["ORDER_RATE"], next_day["tradables"]["HHIF"]["MAX_SIZE"]) == (33, 2)

    page.goto(f"/?ptlg={BASE}&tab=exposure")
    type_in(page, "Net options, next day", BASE, "1m")
    page.get_by_role("button", name="Review").click()
    page.get_by_role("switch", name="Apply at once").check()
    save(page, "At once")
    assert settings(demo, BASE)["limits"]["NET_OPTIONS"] == 1_000_000

    page = visit("manager", "/credit/")
    page.get_by_role("button", name="Add account").first.click()
    page.get_by_label("Code").fill("n1")
    page.get_by_label("Start with the limits of").select_option("Retail")
    press(page, "Review")
    save(page, "4,444")
    assert demo.api("manager", "GET", "accounts/HKCZZA_N1/settings/")[1]["limits"]["MAX_LOSS"] == 4444


def test_a_rows_menu_saves_a_template_and_applies_it(demo, visit):
    cuts = [limit("MAX_REPEATS", 321), *new_account("HKCZZA_FROM", "HKZZA"), *new_account("HKCZZA_TO", "HKZZA")]
    cuts.append(of_account("HKCZZA_FROM", "MAX_MARGIN", 321))
    assert demo.api("manager", "POST", "changes/", {"changes": cuts})[0] == 200
    for path, source, target, route, name in (
        ("/", BASE, ALGO, "ptlgs", "MAX_REPEATS"),
        ("/credit/", "HKCZZA_FROM", "HKCZZA_TO", "accounts", "MAX_MARGIN"),
    ):
        page = visit("manager", path)
        from_menu(page, source, "Save as a template…")
        page.get_by_label("Name", exact=True).fill(f"Like {source}")
        press(page, "Save")
        expect(page.get_by_role("dialog")).to_have_count(0)
        from_menu(page, target, "Apply a template…")
        page.get_by_role("dialog").get_by_role("combobox", name="Template").select_option(f"Like {source}")
        press(page, "Review")
        save(page, "321")
        assert demo.api("manager", "GET", f"{route}/{target}/settings/")[1]["limits"][name] == 321


def test_a_template_is_made_and_applied_and_the_preset_chosen(demo, visit):
    page = visit("manager", "/templates/")
    page.get_by_role("button", name="New template").click()
    page.get_by_role("menuitem", name="For groups").click()
    page.get_by_label("Name", exact=True).fill("Small")
    for label, value in (("Order rate", "77"), ("Maximum order size", "4")):
        page.get_by_label("Add a limit").select_option(label=label)
        page.get_by_role("textbox", name=label).fill(value)
    page.get_by_label("Tradable of Maximum order size").select_option("HSIF")
    assert_accessible(page)
    press(page, "Save")
    page.get_by_role("row", name="Small").get_by_role("button", name="Apply…").click()
    page.get_by_role("button", name="Choose all").click()
    press(page, "Review")
    save(page, ALGO)
    assert [settings(demo, ptlg)["limits"]["ORDER_RATE"] for ptlg in (ALGO, BASE)] == [77, 77]

    assert demo.api("manager", "POST", "changes/", {"changes": [tomorrow("MAX_SIZE", 3, "HSIFUT")]})[0] == 200
    changes = visit("manager", "/changes/")
    changes.get_by_role("button", name="More for Maximum order size, HSIFUT").click()
    changes.get_by_role("menuitem", name="Apply now…").click()
    save(changes, "Tradable HSIFUT")
    assert settings(demo, BASE)["tradables"]["HSIFUT"]["MAX_SIZE"] == 3

    page.get_by_role("button", name="Switch on").click()
    press(page, "Save")
    expect(page.get_by_role("table", name="Changes")).to_contain_text("Listed only")
    press(page, "Cancel")
    expect(page.get_by_text("groups are outside it")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("button", name="Review").click()
    save(page, "Listed only")
    expect(page.get_by_text("groups are outside it")).to_have_count(0)
    assert settings(demo, BASE)["limits"]["HARD_LIMITS"] == 1
