"""What the rehearsal's scenes act with: the clock, the series and the traders."""

import random
import secrets
from datetime import date, datetime, time, timedelta
from typing import Any

from tradeguard.engine.protocol.control import Message
from tradeguard.engine.protocol.numbers import HONG_KONG
from tradeguard.exchange.calendar import trading_calendar
from tradeguard.trading import schedule
from tradeguard.trading.timetable import followed_timetable, market_now
from tradeguard.web.engine import engine

UNIT, ALGO, MAKER, SMALL, OTHER = "ZZA1234", "ZZA2001", "ZZM1001", "QRS1001", "ABC1001"
BACKGROUND = ("ZZA1235", "ZZA1236", "ABC1002")


class Driver:
    actor = "rehearsal"

    def __init__(self, day: date) -> None:
        self.day = day
        self.next_day = trading_calendar().next_business_day(day)
        self.random = random.Random(0)
        listed = self.ask("market", underlying="HSI")["series"]
        self.spot, self.far = [row["series"] for row in listed if row["kind"] == "future"][:2]
        self.spread = next(row["series"] for row in listed if row["legs"] and row["legs"][1]["series"] == self.far)
        calls = [row["series"] for row in listed if row["kind"] == "call"]
        self.calls = calls[len(calls) // 2 - 2 : len(calls) // 2 + 3 : 2]

    def moment(self, day: str, at: str) -> datetime:
        on = {"today": self.day, "night": self.day + timedelta(days=1), "tomorrow": self.next_day}[day]
        return datetime.combine(on, time.fromisoformat(at), HONG_KONG)

    def now(self) -> datetime:
        return datetime.fromisoformat(self.ask("phases")["at"])

    def move_clock(self, to: datetime) -> None:
        """It stops wherever the schedule has something due, so that an auction is held at its own time."""
        market, due = market_now(), {to}
        if today := followed_timetable(market):
            due |= {*today.duties.values(), *(step.at for steps in today.steps.values() for step in steps)}
        for moment in sorted(due):
            if datetime.fromisoformat(market["at"]) < moment < to or moment == to:
                self.send("tick", at=moment.isoformat())
                schedule.run_due()

    def ask(self, op: str, **fields: Any) -> Message:
        return engine().query({"op": op, **fields})

    def send(self, op: str, **fields: Any) -> Message:
        """A refusal is an answer like any other: whoever is watching may have pressed a button."""
        return engine().call({"op": op, **fields}, actor=self.actor)

    def new_id(self) -> str:
        return f"R{secrets.token_hex(4)}"

    def order(self, user: str, side: str, qty: int, price: int | None, series: str = "", **terms: Any) -> Message:
        terms = {"id": self.new_id(), **terms} | ({"auction": True} if price is None else {"price": price})
        return self.send("order", user=user, series=series or self.spot, side=side, qty=qty, **terms)

    def row(self, series: str = "") -> Message:
        return dict(self.ask("depth", series=series or self.spot)["series"])

    def level(self, series: str = "") -> int:
        row = self.row(series)
        return int(row["last"] or row["settlement"])

    def quote(self, series: str, middle: int, width: int, qty: int = 10) -> None:
        bid, ask = ({"price": max(middle + sign * width, 1), "qty": qty} for sign in (-1, 1))
        self.send("quote", user=MAKER, id=self.new_id(), series=series, bid=bid, ask=ask)

    def quote_every_outright(self) -> None:
        for row in self.ask("market", underlying="HSI")["series"]:
            if not row["legs"]:
                self.quote(row["series"], int(row["last"] or row["settlement"]), 3)

    def trade_a_little(self) -> None:
        """A resting order on each side of the spot month, and a small trade."""
        phase = self.row()["phase"]
        if phase not in ("open", "after_hours"):
            return
        level, night = self.level(), phase == "after_hours"
        if not night:
            self.quote(self.spot, level + self.random.randint(-3, 3), 2)
        for side, sign in (("buy", -1), ("sell", 1)):
            away = sign * self.random.randint(2, 12)
            self.order("ZZM1002", side, self.random.randint(1, 3), level + away, t1=night)
        side, sign = self.random.choice((("buy", 1), ("sell", -1)))
        user = self.random.choice(BACKGROUND[:2] if night else BACKGROUND)
        self.order(user, side, self.random.randint(1, 3), level + sign * 8, tif="fak")
