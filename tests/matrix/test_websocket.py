"""Every role on the websocket: what it hears, and what it may halt, with the database and from the roster's copy."""

import asyncio
import json
import re

from django.test import Client

from tests.matrix import staff
from tests.ptlg.desk import command
from tests.ptlg.test_live_feed import Page
from tests.support.world import ACCOUNT, ALGO, BASE, CLIENTS, FIRM, HOUSE, MAKER, OTHER, OTHER_ACCOUNT, SIBLING
from tradeguard.ptlg import consumers, hub
from tradeguard.web import roster

OF_ZZA = {BASE, ALGO, ACCOUNT, SIBLING}
OF_CLEARER = {*OF_ZZA, MAKER, HOUSE, FIRM, CLIENTS}
ALL = {*OF_CLEARER, OTHER, OTHER_ACCOUNT}
TARGETS = [("ptlg", BASE), ("ptlg", MAKER), ("account", CLIENTS), ("clearer", "HKCZZA"), ("ptlg", OTHER)]
ROWS = {  # what it hears of, and the answer to a Stop of each target
    "manager": (OF_CLEARER, [200, 200, 200, 200, 404]),
    "unit": (OF_ZZA, [200, 404, 404, 403, 404]),
    "operations": (ALL, [200] * 5),
    "owner": (ALL, [200] * 5),
    "desk": (OF_ZZA, [200, 404, 404, 403, 404]),
    "other_desk": ({MAKER, HOUSE}, [404, 200, 404, 403, 404]),
    "auditor": (OF_CLEARER, [403] * 5),
    "other_auditor": ({OTHER, OTHER_ACCOUNT}, [403] * 5),
    "administrator": (OF_CLEARER, [403] * 5),
    "exchange_auditor": (ALL, [403] * 5),
}


def heard(page, kind):
    return [message for message in page.heard if message["type"] == kind]


async def stops(page, turn):
    before = len(heard(page, "receipt"))
    for number, (field, name) in enumerate(TARGETS):
        halt = {"type": "halt", "op": "stop", "field": field, "name": name, "request_id": f"{turn}{number:031}"}
        await page.say(json.dumps(halt))
    await page.until(lambda page: len(heard(page, "receipt")) == before + len(TARGETS))
    return [receipt["status"] for receipt in heard(page, "receipt")[before:]]


def test_each_role_hears_and_halts_what_its_row_says(transactional_db, tree, logins, monkeypatch):
    assert ROWS.keys() >= staff.STAFF.keys()
    monkeypatch.setattr(consumers, "FRAME_PAUSE", 0)
    logins |= staff.logins()
    pages = {}
    for who in ROWS:
        client = Client()
        client.force_login(logins[who])
        pages[who] = logins[who], client.session.session_key
    for table in roster.roster.tables:
        monkeypatch.setattr(table, "copy", dict(table.read(None)))

    def no_database(*_):
        raise roster.OperationalError

    async def story():
        opened = {who: await Page(*pages[who]).connect() for who in ROWS}
        try:
            for page in opened.values():
                await page.say(json.dumps({"type": "watch", "groups": True, "ptlg": MAKER, "accounts": True}))
                await page.until(lambda page: any(frame["complete"] for frame in heard(page, "accounts")))
            assert {who: await stops(page, 1) for who, page in opened.items()} == {w: r[1] for w, r in ROWS.items()}
            monkeypatch.setattr(roster.roster, "ask", no_database)
            for who, page in opened.items():  # the copy only ever admits
                assert await stops(page, 2) == [503 if status == 404 else status for status in ROWS[who][1]], who
            command(tree, "roll", date="2026-11-17")
            for who, page in opened.items():
                await page.until(lambda page: page.events("rolled"))
                assert set(re.findall(r"HKC\w+", json.dumps(page.heard))) & ALL == ROWS[who][0], who
        finally:
            for page in opened.values():
                await page.socket.send_input({"type": "websocket.disconnect", "code": 1000})
                await page.socket.wait(60)
            await hub.close_hub()

    asyncio.run(story())
