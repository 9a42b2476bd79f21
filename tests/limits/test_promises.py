"""Random saves, withdrawals, approvals, imports and rolls: what the routes promise, the engine then enforces.

MODEL_SEEDS=100 runs more seeds.
"""

import os
import random
from collections import Counter
from datetime import datetime, timedelta

import pytest

from tests.limits.desk import item, limit
from tests.support.world import ALGO, BASE, DATE, UNASSIGNED
from tradeguard.engine.protocol.limits import LIMITS, NO_LIMIT
from tradeguard.limits import expiry
from tradeguard.web import health

SEEDS = range(int(os.environ["MODEL_SEEDS"])) if "MODEL_SEEDS" in os.environ else (1, 39)  # each found a fault
STEPS = 60
NAMES = [ALGO, "HKCZZA_HKZZA_ONE", "HKCZZA_HKZZA_TWO"]
IDS = ["ZZA1234", "ZZA1235", "ZZA2001", UNASSIGNED]
MANAGERS = ["manager", "approver"]
TRADABLES = ["HSIF", "HHIF"]
# Few limits and few values, so that changes meet. A lot of the future counts 100,000.
VALUES = {
    ("GROSS_FUTURES", ""): [200_000, 500_000, 900_000, NO_LIMIT],
    ("OPEN_BUY", "HSIF"): [2, 5, 9, NO_LIMIT],
    ("MAX_SIZE", "HHIF"): [1, 2, NO_LIMIT],
    ("HARD_LIMITS", ""): [0, 1],
}
BLOCKS = {"GROSS_FUTURES_LONG": "EXPOSURE", "OPEN_BUY": "POSITION:HSIF"}


def setting(change):
    return change["ptlg"], change["name"], change["tradable"]


class Day:
    """Two managers and a Trading Unit at work. They know only what the routes tell them."""

    def __init__(self, desk, clock, seed):
        self.desk, self.clock, self.random, self.done = desk, clock, random.Random(seed), Counter()
        self.now = datetime.fromisoformat(f"{DATE} 10:00")
        self.look()

    def look(self):
        """Read the screens, and hold what they say is in force to the engine."""
        groups = [each["ptlg"] for each in self.desk.get("settings/", "unit")["groups"]]
        self.shown = {ptlg: self.desk.settings(ptlg) for ptlg in groups}
        self.live = {ptlg: self.desk.live(ptlg) for ptlg, each in self.shown.items() if not each["new"]}
        self.pending = self.desk.pending()
        for ptlg in self.live:
            assert self.enforced(ptlg) == self.told(self.shown[ptlg], "value")
        assert {each["id"]: each for group in self.shown.values() for each in group["pending"]}.items() <= {
            each["id"]: each for each in self.pending
        }.items()

    def enforced(self, ptlg):
        live = self.live[ptlg]
        parts = {"": live, **live["tradables"]}.items()
        values = {(name, tradable): value for tradable, part in parts for name, value in part["limits"].items()}
        return {limit: value for limit, value in values.items() if value != LIMITS[limit[0]].default}

    @staticmethod
    def told(settings, column):
        rows = (each for each in settings["in_force"] if each[column] != LIMITS[each["name"]].default)
        return {(each["name"], each["tradable"]): each[column] for each in rows}

    def homes(self, day=lambda settings: settings["next_day"]):
        base = day(self.shown[BASE])
        return base["elsewhere"] | dict.fromkeys(base["users"], BASE)

    def send(self, path, body=None, role=None, **options):
        """The reply, or None for a refusal. What is printed tells the story of a seed that fails."""
        client = self.desk.api(role or self.random.choice(MANAGERS))
        reply = client.get(f"/api/v1/{path}") if path.endswith("review/") and not body else None
        reply = reply or client.post(f"/api/v1/{path}", body, **options)
        assert reply.status_code in (200, 400, 403, 404, 409), reply.content
        asked = [[*each.values()] for each in body["changes"]] if "changes" in (body or {}) else body
        print(self.now, role, path, asked, reply.status_code, reply.json().get("text"))
        return reply.json() if reply.status_code == 200 else None

    def kept(self, review):
        """What a review promised for at once has happened, and it has blocked whom it named and nobody else."""
        before = {ptlg: set(live["blocks"]) for ptlg, live in self.live.items()}
        self.look()
        for change in review["changes"]:
            if change["state"] == "in_force":
                ptlg, *name = setting(change)
                column = "clearer" if change["kind"] == "limit" else "own"
                rows = [each for each in self.shown[ptlg]["in_force"] if [each["name"], each["tradable"]] == name]
                default = LIMITS[change["name"]].default
                assert next((each[column] for each in rows if each[column] is not None), default) == change["new"]
        for ptlg, blocks in before.items():
            named = {BLOCKS[each["counter"]] for each in review["breaches"] if each["ptlg"] == ptlg}
            assert set(self.live[ptlg]["blocks"]) == blocks | named
            self.done["block"] += bool(named)

    def save(self, changes, role=None, **terms):
        role = role or self.random.choice(MANAGERS)
        body = {"changes": changes, "versions": {ptlg: each["version"] for ptlg, each in self.shown.items()}, **terms}
        if (review := self.send("changes/review/", body, role)) and review["changes"]:
            assert self.desk.post("changes/", body | {"digest": review["digest"]}, role)["changes"] == review["changes"]
            self.kept(review)
        return review

    def some_limits(self, **more):
        ptlg = self.random.choice(list(self.shown))
        chosen = self.random.sample(list(VALUES), self.random.randint(1, 2))
        chosen = [each for each in chosen if each[1] in ("", *self.shown[ptlg]["tradables"])] or chosen
        return [limit(name, self.random.choice(VALUES[name, of]), of, ptlg, **more) for name, of in chosen]

    def moves(self, user, ptlg):
        home = self.homes().get(user)
        return [item("user", user, value, group) for value, group in enumerate((home, ptlg)) if group]

    def pass_time(self, now):
        self.now = now
        self.clock(now.isoformat())
        expiry.expire_due()

    # The steps

    def set_now(self):
        return self.save(self.some_limits())

    def stage(self):
        return self.save(self.some_limits(effective="next_day"))

    def raise_for_a_while(self):
        ends = [{"expires_at": f"{self.now + timedelta(hours=hours):%FT%T}+08:00"} for hours in (1, 30)]
        role = self.random.choice([*MANAGERS, "unit"])
        changes = [each | {"value": VALUES[each["name"], each["tradable"]][-2]} for each in self.some_limits()]
        self.save([each | {"value": 0} for each in changes if each["name"] != "HARD_LIMITS"] or changes)
        return self.save(changes, role, **self.random.choice([*ends, {"expires_at_roll": True}]))

    def make_permanent(self):
        raises = [(ptlg, each) for ptlg, group in self.shown.items() for each in group["in_force"]]
        changes = [
            limit(a["name"], a["clearer"], a["tradable"], ptlg) for ptlg, a in raises if a["back_to"] is not None
        ]
        return changes and self.save(changes[:1], permanent=True)

    def ask(self):
        return self.save(self.some_limits(effective=self.random.choice(["intraday", "next_day"])), "unit")

    def set_own(self):
        return self.save(self.some_limits(kind="own_limit"), "unit")

    def regroup(self):
        user, ptlg = self.random.choice(IDS), self.random.choice(NAMES)
        if ptlg not in self.shown:
            limits = [limit("GROSS_FUTURES", 500_000, ptlg=ptlg), item("tradable", "HSIF", 1, ptlg)]
            return self.save([item("group", "", 1, ptlg), *self.moves(user, ptlg), *limits])
        deletes = [item("group", "", 0, ptlg)]
        return self.save(self.random.choice([self.moves(user, each) for each in (ptlg, ptlg, BASE, None)] + [deletes]))

    def list_tradable(self):
        ptlg, tradable = self.random.choice(list(self.shown)), self.random.choice(TRADABLES)
        return self.save(
            [item("tradable", tradable, int(tradable not in self.shown[ptlg]["next_day"]["tradables"]), ptlg)]
        )

    def import_file(self):
        rows = [(*setting(each), each["value"]) for each in self.some_limits()]
        file = "".join(f"{ptlg},{name},{value}{of and ',N,'}{of}\n" for ptlg, name, of, value in rows)
        effective = self.random.choice(["intraday", "next_day"])
        if review := self.send(f"imports/?effective={effective}&dry_run=1", file, "manager", content_type="text/csv"):
            assert (
                self.desk.upload(file, effective, query=f"&digest={review['digest']}")["changes"] == review["changes"]
            )
            self.kept(review)
        return review

    def withdraw(self):
        if not self.pending:
            return None
        change = self.random.choice(self.pending)
        placed = self.homes().keys() & self.homes(lambda today: today).keys()
        held = any(each["held"] for each in self.pending)
        reply = self.send(
            "changes/withdraw/", self.random.choice([{"ids": [change["id"]]}, {"change_set": change["change_set"]}])
        )
        self.look()
        assert held or placed <= self.homes().keys()
        return reply

    def approve(self):
        waiting = sorted({each["change_set"] for each in self.pending if each["state"] == "waiting"})
        path = waiting and f"requests/{self.random.choice(waiting)}/"
        if not path or not (review := self.send(f"{path}review/")):
            return path and self.send(f"{path}reject/", {}) and self.look()
        replies = (self.send(f"{path}approve/?digest={review['digest']}", role=role) for role in MANAGERS)
        reply = next(filter(None, replies), None)
        self.kept(review if reply and reply["state"] != "waiting" else {"changes": [], "breaches": []})
        return reply

    def confirm(self):
        held = [{"id": each["id"], "hold": each["hold"]} for each in self.pending if each["hold"]]
        reply = held and self.send("changes/confirm/", {"changes": [self.random.choice(held)]})
        self.look()
        return reply

    def trade(self):
        ptlg = self.random.choice(list(self.live))
        if self.live[ptlg]["blocks"]:
            self.desk.call("mass_cancel", ptlg=ptlg)
            self.desk.call("unstop", ptlg=ptlg)
            self.desk.call("unblock", ptlg=ptlg, check="EXPOSURE")
            self.desk.call("unblock", ptlg=ptlg, check="POSITION", tradable="HSIF")
        elif self.random.random() < 0.25:
            self.desk.call("stop", ptlg=ptlg)
        for user in IDS:
            self.desk.order(self.random.randint(1, 3), user)
        self.pass_time(self.now + timedelta(minutes=25))
        self.look()
        return True

    def roll(self):
        evening, held = self.shown, [each["id"] for each in self.pending if each["held"]]
        self.pass_time(self.now.replace(hour=6, minute=0) + timedelta(days=1))
        self.look()
        # A raise that expires in the night may block its group, and so hold a change. Nothing else may differ.
        promised = evening if held == [each["id"] for each in self.pending if each["held"]] else self.shown
        homes, staged = self.homes(), {each["id"]: each for each in self.pending if each["state"] == "staged"}
        going = [each for each in staged.values() if not each["held"] and not each["unfit"]]
        groups = {each["ptlg"]: each["new"] for each in going[::-1] if each["kind"] == "group"}
        wanted = {ptlg for ptlg in promised if groups.get(ptlg, ptlg in self.live)}
        self.now = datetime.fromisoformat(f"{self.desk.roll()['date']} 10:00")
        print(self.now, "rolled")
        self.look()
        assert self.live.keys() == wanted
        for ptlg in wanted:
            assert self.enforced(ptlg) == self.told(promised[ptlg], "next_day")
            assert self.desk.members(ptlg) == sorted(user for user in IDS if homes.get(user, BASE) == ptlg)
            assert self.shown[ptlg]["tradables"] == promised[ptlg]["next_day"]["tradables"]
        history = {each["id"]: each for each in self.desk.get("changes/?state=history&limit=1000")["changes"]}
        for each in going:
            made = history[each["id"]]
            assert (made["state"], made["old"]) == ("in_force", each["old"]), str(made)
        assert all(history[number]["state"] == "dropped" for number in staged if staged[number]["unfit"])
        assert not any(
            history.get(number, {}).get("state") == "in_force" for number in staged if staged[number]["held"]
        )
        overtaken = {(each["kind"], *setting(each)): each["change_set"] for each in going}
        for each in (each for each in self.pending if each["id"] in staged):
            assert overtaken.get((each["kind"], *setting(each)), 0) < each["change_set"] or each["approvers"]
        self.done["held"] += len(staged) - len(going)
        self.pass_time(self.now)
        self.look()
        return True


@pytest.mark.parametrize("seed", SEEDS)
def test_the_engine_enforces_what_the_routes_promised(desk, clock, monkeypatch, seed):
    monkeypatch.setattr("tests.support.schema.differences", lambda *_: [])  # slow, and other tests do it
    desk.post("four-eyes/", {"enabled": seed % 3 == 1})
    day = Day(desk, clock, seed)
    weights = {day.set_now: 6, day.stage: 5, day.regroup: 7, day.withdraw: 4, day.trade: 4, day.roll: 3}
    weights |= {day.approve: 10 if seed % 3 == 1 else 3, day.confirm: 2, day.import_file: 3, day.list_tradable: 2}
    weights |= dict.fromkeys([day.raise_for_a_while, day.make_permanent, day.ask, day.set_own], 2)
    for step in [*day.random.choices(list(weights), list(weights.values()), k=STEPS), day.roll]:
        day.done[step.__name__] += bool(step())
    [agreement] = health.checks("settings")
    assert agreement.ok, agreement.text
    print("done", dict(day.done))
    assert day.done.total() > STEPS / 3  # or refusals have left it nothing to check
