from playwright.sync_api import expect

from tests.limits.desk import tomorrow
from tests.support.axe import assert_accessible
from tests.support.world import ALGO, BASE


def press(page, name):
    page.get_by_role("dialog").last.get_by_role("button", name=name, exact=True).click()


def settings(demo, ptlg):
    return demo.api("manager", "GET", f"ptlgs/{ptlg}/settings/")[1]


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
    page.get_by_role("button", name="Apply…").click()
    page.get_by_role("button", name="Choose all").click()
    press(page, "Review")
    expect(page.get_by_role("table", name="Changes")).to_contain_text(ALGO)
    press(page, "Save")
    expect(page.get_by_role("dialog")).to_have_count(0)
    assert [settings(demo, ptlg)["limits"]["ORDER_RATE"] for ptlg in (ALGO, BASE)] == [77, 77]

    assert demo.api("manager", "POST", "changes/", {"changes": [tomorrow("MAX_SIZE", 3, "HSIFUT")]})[0] == 200
    changes = visit("manager", "/changes/")
    changes.get_by_role("button", name="More for Maximum order size, HSIFUT").click()
    changes.get_by_role("menuitem", name="Apply now…").click()
    expect(changes.get_by_role("dialog")).to_contain_text("Tradable HSIFUT")
    press(changes, "Save")
    expect(changes.get_by_role("dialog")).to_have_count(0)
    assert settings(demo, BASE)["tradables"]["HSIFUT"]["MAX_SIZE"] == 3

    page.get_by_role("button", name="Switch on").click()
    press(page, "Save")
    expect(page.get_by_role("table", name="Changes")).to_contain_text("Listed only")
    press(page, "Cancel")
    expect(page.get_by_text("groups are outside it")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("button", name="Review").click()
    expect(page.get_by_role("table", name="Changes")).to_contain_text("Listed only")
    press(page, "Save")
    expect(page.get_by_text("groups are outside it")).to_have_count(0)
    assert settings(demo, BASE)["limits"]["HARD_LIMITS"] == 1
