from playwright.sync_api import expect

from tests.limits.desk import tomorrow
from tests.support.world import BASE


def test_the_export_and_the_import_are_for_the_same_day(demo, visit):
    assert demo.api("manager", "POST", "changes/", {"changes": [tomorrow("ORDER_RATE", 777)]})[0] == 200
    page = visit("manager", "/limits-files/")

    def download(name):
        with page.expect_download() as started:
            page.get_by_role("link", name=name, exact=True).click()
        return started.value

    assert download("CSV").path().read_text().startswith("PTLG,Limit,Value")
    assert download("CSV for programs").path().read_text().startswith("HKCZZA_")
    page.get_by_role("button", name="After the roll").click()
    expect(page.get_by_role("button", name="Next day")).to_have_attribute("aria-pressed", "true")
    assert f"{BASE},ORDER_RATE,777\n" in download("CSV").path().read_text()
    book = download("Excel")
    assert book.suggested_filename.endswith("-next-day.xlsx")
    page.set_input_files("input[type=file]", book.path())
    expect(page.get_by_text("This file changes nothing")).to_be_visible()
