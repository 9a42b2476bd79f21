"""The consumer and its hub, against a real engine."""

import asyncio
import json
import threading
from contextlib import asynccontextmanager

import pytest
from asgiref.sync import sync_to_async
from asgiref.testing import ApplicationCommunicator
from django.contrib.auth.models import AnonymousUser
from django.test import Client

from tests.ptlg.desk import command, order
from tests.support import world
from tests.support.engine import running_engine
from tests.support.world import ALGO, BASE, MAKER, OTHER
from tradeguard.ptlg import hub
from tradeguard.ptlg.consumers import LiveConsumer
from tradeguard.web.models import Login

PATIENCE = 60


@pytest.fixture
def process(tmp_path, settings):
    settings.DATA_DIR = tmp_path
    with running_engine(tmp_path) as running:
        assert running.call({"op": "batch", "commands": list(world.commands())})["ok"]
        yield running


def login(name):
    role, firm = world.LOGINS[name]
    return Login(username=name, role=role, firm=firm)


class Page:
    """Keeps what it hears as the browser does."""

    def __init__(self, user, session_key=None):
        scope = {"type": "websocket", "user": user, "session_key": session_key}
        self.socket = ApplicationCommunicator(LiveConsumer.as_asgi(), scope)
        self.groups, self.heard, self.last = {}, [], {}

    async def connect(self):
        await self.socket.send_input({"type": "websocket.connect"})
        assert (await self.socket.receive_output(PATIENCE))["type"] == "websocket.accept"
        return self

    async def say(self, text):
        await self.socket.send_input({"type": "websocket.receive", "text": text})

    async def watch(self, groups=True, ptlg=None):
        await self.say(json.dumps({"type": "watch", "groups": groups, "ptlg": ptlg}))

    async def until(self, condition):
        async with asyncio.timeout(PATIENCE):
            while not condition(self):
                self.last = json.loads((await self.socket.receive_output(PATIENCE))["text"])
                self.heard.append(self.last)
                for fields in self.last.get("groups") or []:
                    self.groups[fields["ptlg"]] = self.groups.get(fields["ptlg"], {}) | fields
                for name in self.last.get("removed", []):
                    del self.groups[name]

    def events(self, kind):
        return [event for message in self.heard for event in message.get("events", []) if event["event"] == kind]

    async def closed_with(self):
        while (message := await self.socket.receive_output(PATIENCE))["type"] != "websocket.close":
            pass
        return message["code"]


@asynccontextmanager
async def pages(*names, ptlg=None, sessions=None):
    opened = [await Page(login(name), sessions and sessions[name]).connect() for name in names]
    try:
        for page in opened:
            await page.watch(ptlg=ptlg)
            await page.until(lambda page: page.groups)
        yield opened
    finally:
        for page in opened:
            await page.socket.send_input({"type": "websocket.disconnect", "code": 1000})
            await page.socket.wait(PATIENCE)
        await hub.close_hub()


def test_each_firm_hears_its_own_groups_events_and_details_only(process):
    async def story():
        async with pages("unit", "manager", "other", "operations", ptlg=BASE) as (unit, manager, other, operations):
            for user, group in world.USERS.items():
                order(process.client, user)
                command(process.client, "limit", ptlg=group, name="GROSS_FUTURES", value=1)
                order(process.client, user)
                command(process.client, "kill", ptlg=group)
            removals = [
                {"op": "remove", "what": "user", "name": "ZZA2001"},
                {"op": "remove", "what": "group", "name": ALGO},
            ]
            await unit.until(lambda page: page.groups[ALGO]["stop_id"])
            await unit.until(lambda page: page.last.get("detail", {}).get("stop_id"))
            command(process.client, "batch", commands=[{"op": "roll", "date": "2026-11-17"}, *removals])
            seen = {unit: {BASE}, manager: {BASE, MAKER}, other: {OTHER}, operations: {BASE, MAKER, OTHER}}
            for page, names in seen.items():
                await page.until(lambda page: page.events("rolled"))
                assert set(page.groups) == names
                assert {event["ptlg"] for event in page.events("button")} - {ALGO} == names
                assert all(view["blocks"] == ["EXPOSURE", "STOP"] for view in page.groups.values())
            assert "ZZA" not in json.dumps(other.heard)
            assert "ABC" not in json.dumps(manager.heard)
            assert "HKZZAMM" not in json.dumps(unit.heard)

    asyncio.run(story())


def test_news_from_outside_the_engine_reaches_its_firm_alone(process):
    async def story():
        async with pages("unit", "other") as (unit, other):
            hub.tell_consoles("alert", "HKCZZA", "HKZZA")
            hub.tell_consoles("alert", "HKCABC", "")
            for page, clearer in ((unit, "HKCZZA"), (other, "HKCABC")):
                await page.until(lambda page: page.events("alert"))
                assert [event["clearer"] for event in page.events("alert")] == [clearer]

    asyncio.run(story())


def test_a_halt_over_the_socket_reaches_its_own_firm_alone_and_acts_once(transactional_db, market, logins):
    sessions = {}
    for name in ("unit", "other"):
        client = Client()
        client.force_login(logins[name])
        sessions[name] = client.session.session_key

    async def halt(page, field, name, request_id="0" * 32):
        page.last = {}
        await page.say(
            json.dumps({"type": "halt", "op": "kill", "field": field, "name": name, "request_id": request_id})
        )
        await page.until(lambda page: page.last.get("type") == "receipt")
        return page.last["status"], page.last["reply"].get("cancelled")

    async def story():
        for user in world.USERS:
            order(market, user)
        async with pages("unit", "other", sessions=sessions) as (unit, other):
            assert await halt(unit, "clearer", "HKCZZA") == (403, None)
            for page, field, name in (
                (unit, "ptlg", MAKER),
                (unit, "participant", "HKZZAMM"),
                (unit, "user", "ZZM1001"),
                (unit, "ptlg", "NOBODY"),
                (other, "ptlg", BASE),
                (other, "clearer", "HKCZZA"),
            ):
                assert await halt(page, field, name) == (404, None)
            assert await halt(unit, "participant", "HKZZA") == (200, 3)
            assert await halt(unit, "participant", "HKZZA") == (200, 3)
            assert await halt(unit, "participant", "HKZZA", "1" * 32) == (200, 0)
            assert await halt(other, "clearer", "HKCABC", "2" * 32) == (200, 1)

    asyncio.run(story())
    assert market.query({"op": "counters", "ptlg": MAKER})["blocks"] == []


def test_a_page_hears_that_the_engine_is_lost_and_then_the_truth_again(process):
    async def story():
        async with pages("unit") as (page,):
            order(process.client, "ZZA1234")
            process.kill()
            await page.until(lambda page: page.last["type"] == "lost")
            await asyncio.to_thread(process.start)
            await page.until(lambda page: page.last["type"] == "snapshot")
            assert page.groups[BASE]["open_orders"] == 1

    asyncio.run(story())


def test_neither_a_held_database_thread_nor_a_console_that_never_reads_stalls_the_feed(process, monkeypatch):
    monkeypatch.setattr(hub, "MOST_WAITING", 2)

    async def story():
        release = threading.Event()
        held = asyncio.ensure_future(sync_to_async(release.wait)())
        await asyncio.sleep(0)
        try:
            async with pages("manager") as (page,):
                deaf = hub.Console(login("manager"))
                hub.hub().join(deaf)
                hub.hub().watch(deaf, True, None)
                await hub.hub().next_frame(deaf)
                for count in range(1, 6):
                    order(process.client, "ZZA1234")
                    await page.until(lambda page, count=count: page.groups[BASE]["open_orders"] == count)
                    assert len(deaf.frames) <= 2
                caught_up = json.loads(await hub.hub().next_frame(deaf))
                assert caught_up["type"] == "snapshot"
                assert {view["ptlg"]: view["open_orders"] for view in caught_up["groups"]}[BASE] == 5
                release.set()  # Channels closes a socket on that thread
        finally:
            release.set()
            await held

    asyncio.run(story())


def test_a_stranger_and_a_garbled_message_are_closed_with_a_reason(process):
    async def story():
        stranger = await Page(AnonymousUser()).connect()
        assert await stranger.socket.receive_output(PATIENCE) == {"type": "websocket.close", "code": 4401}
        stranger.socket.stop()
        async with pages("unit") as (page,):
            await page.say('{"type": "watch", "ptlg": 7}')
            assert await page.closed_with() == 4400

    asyncio.run(story())
