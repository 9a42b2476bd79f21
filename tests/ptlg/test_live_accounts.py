"""Accounts in the live feed, against a real engine."""

import asyncio
import json
from contextlib import asynccontextmanager

from tests.credit.live_book import CLIENT, FIRM, FOREIGN, LONG, MAKER, SHORT, account, holding, limit, money, tree
from tests.ptlg.desk import command
from tests.ptlg.test_live_feed import login, pages, process  # noqa: F401
from tests.support.world import FUTURE
from tradeguard.ptlg.live_accounts import MOST_IN_A_FRAME, LiveAccounts


def frames(page):
    return [frame for frame in page.heard if frame["type"] == "accounts"]


def views(page):
    known = {}
    for frame in frames(page):
        known |= {view["account"]: view for view in frame["views"]}
        known |= {name: known[name] | {"counters": counters} for name, counters in frame["counters"].items()}
        for name in frame["gone"]:
            known.pop(name, None)
    return known


@asynccontextmanager
async def watching(*names):
    async with pages(*names) as opened:
        for page in opened:
            await page.say(json.dumps({"type": "watch", "groups": True, "accounts": True}))
            await page.until(lambda page: page.last.get("complete"))
        yield opened


def test_each_login_hears_its_own_accounts_and_what_covers_them_from_above(process):  # noqa: F811
    engine = process.client
    command(engine, "batch", commands=[*tree(), *money(FUTURE)])

    async def story():
        async with watching("unit", "manager", "other") as (unit, manager, other):
            assert (set(views(unit)), set(views(other))) == ({LONG, SHORT}, {FOREIGN})
            assert set(views(manager)) == {FIRM, CLIENT, LONG, SHORT, MAKER}

            command(engine, "limit", account=FIRM, name="LIQUIDATE_ONLY", value=1)
            await unit.until(lambda page: views(page)[SHORT]["from_above"] == ["LIQUIDATE_ONLY"])
            command(engine, "stop", account=CLIENT)
            command(engine, "price", prices={FUTURE: "25700"})
            command(engine, "remove", what="account", name=MAKER)
            await unit.until(lambda page: page.last.get("account_blocks") == {"LOSS": 1, "STOP": 2})
            await unit.until(lambda page: views(page)[SHORT]["counters"]["PNL"] == "30000")
            await unit.until(lambda page: views(page)[LONG]["from_above"] == ["LIQUIDATE_ONLY", "STOP"])
            await manager.until(lambda page: page.last.get("account_blocks") == {"LOSS": 1, "STOP": 1})
            await manager.until(lambda page: MAKER not in views(page))
            await other.until(lambda page: views(page)[FOREIGN]["counters"]["PNL"] == "-15000")
            await other.until(lambda page: page.last.get("account_blocks") == {})

            assert "ZZA" not in json.dumps(other.heard)
            assert not any(name in json.dumps(unit.heard) for name in (FIRM, MAKER, "-120000"))

    asyncio.run(story())


def test_a_gap_reaches_a_console_whole_in_bounded_frames_and_no_other_page(process):  # noqa: F811
    engine, names = process.client, [f"HKCZZA_N{number}" for number in range(2 * MOST_IN_A_FRAME + 1)]
    each = ((account(name, FIRM, "HKZZA"), holding(name, FUTURE, 1), limit(name, "MAX_LOSS", 100)) for name in names)
    command(engine, "batch", commands=[account(FIRM), *(part for parts in each for part in parts)])

    async def story():
        async with watching("manager") as (credit,), pages("manager") as (monitor,):
            assert len(views(credit)) == len(names) + 1
            command(engine, "price", prices={FUTURE: "25990"})
            await credit.until(lambda page: all(view["counters"]["PNL"] != "0" for view in views(page).values()))
            assert all(views(credit)[name]["blocks"] == ["LOSS"] for name in names)
            assert max(len(frame["views"]) + len(frame["counters"]) for frame in frames(credit)) <= MOST_IN_A_FRAME
            await monitor.until(lambda page: page.last.get("account_blocks") == {"LOSS": len(names)})
            assert not frames(monitor)
            assert len(monitor.events("level")) == 1

    asyncio.run(story())


def test_a_console_that_is_behind_hears_a_stop_first_and_only_the_latest_figures():
    def take(*changed):
        backlog.add(accounts.take({"views": changed, "removed": [], "complete": True}))

    def view(number, pnl, stop_id=None):
        state = {"blocks": [], "from_above": [], "stop_id": stop_id, "remaining": 0, "counters": {"PNL": pnl}}
        return {"account": str(number), "clearer": "HKCZZA", "participant": "HKZZA", **state}

    accounts, last = LiveAccounts(), 2 * MOST_IN_A_FRAME
    backlog = accounts.backlog(login("manager"))
    for pnl in ("0", "-1", "-2"):
        take(*(view(number, pnl) for number in range(last + 1)))
    take(view(last, "-2", stop_id=7))
    heard = list(iter(backlog.next_frame, None))
    assert heard[0]["views"][0] == view(last, "-2", stop_id=7)
    figures = [each["counters"] for frame in heard for each in frame["views"]]
    assert {each["PNL"] for each in [*figures, *(c for frame in heard for c in frame["counters"].values())]} == {"-2"}
