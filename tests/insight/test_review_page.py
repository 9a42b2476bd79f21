import openpyxl
from playwright.sync_api import expect

from tests.support.axe import assert_accessible


def test_a_pack_is_made_read_and_signed_off(visit, tmp_path):
    page = visit("manager", "/review/")
    page.get_by_role("button", name="Make the pack").click()
    with page.expect_download() as started:
        page.get_by_role("link", name="Excel").click()
    started.value.save_as(path := tmp_path / started.value.suggested_filename)
    assert openpyxl.load_workbook(path).sheetnames == ["Summary", "Limits", "Breaches", "Changes"]
    page.get_by_role("button", name="Sign off").click()
    page.get_by_label("Findings").fill("All in order")
    page.get_by_role("dialog").get_by_role("button", name="Sign off").click()
    expect(page.get_by_role("table", name="Review packs")).to_contain_text("All in order")
    assert_accessible(page)

    page = visit("manager", "/utilization/")
    page.get_by_label("First day of a range").fill("2020-01-02")
    expect(page.get_by_role("heading", name="2 Jan 2020 to")).to_be_visible()
    with page.expect_download() as started:
        page.get_by_role("link", name=".LIS").click()
    assert "_20200102_" in started.value.suggested_filename
