"""One operator doesn't overwrite what another has just changed."""

import pytest

from tests.trading.desk import WHY

HOURS = {"underlying": "HSI", "since": "2026-12-01", "opens": "10:00", "closes": "15:00", "half_day_closes": "12:00"}


def test_hours_are_replaced_and_withdrawn_only_as_they_were_shown(desk):
    def latest():
        rows = desk.get("operations", "market/hours/")["hours"]
        return max((row for row in rows if row["underlying"] == "HSI"), key=lambda row: row["since"])

    def save(closes, shown, status=200):
        return desk.post("operations", "market/hours/", status, **HOURS | {"closes": closes, "shown": shown})

    standard = latest()["digest"]
    for _ in "first", "repeat":
        save("15:00", standard)
    assert "is now: 10:00-15:00" in save("14:00", standard, 409)["text"]
    save("14:00", "", 409)
    seen = latest()
    save("14:00", seen["digest"])
    desk.send("operations", "delete", f"market/hours/{seen['id']}/?shown={seen['digest']}", status=409)
    desk.send("operations", "delete", f"market/hours/{seen['id']}/?shown={latest()['digest']}", status=204)
    assert latest()["digest"] == standard


@pytest.mark.parametrize(("figure", "field", "at_first"), [("limit", "limit", None), ("deposit", "amount", "0")])
def test_a_capital_limit_or_deposit_is_replaced_only_as_it_was_shown(desk, figure, field, at_first):
    def save(value, shown, status=200):
        path = f"clearing/capital/HKCZZA/{figure}/"
        return desk.post("operations", path, status, shown=shown, **{field: value}, **WHY)

    for _ in "first", "repeat":
        save("1000.50", at_first)
    assert "is now: HK$1,000.5" in save("9000", at_first, 409)["text"]
    assert desk.get("manager", "clearing/capital/")["clearers"][0][figure] == "1000.5"
    save("9000", "1000.50")
