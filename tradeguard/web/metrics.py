"""Prometheus metrics, read from the engine at each scrape, so every web process gives the same answer."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

from django.apps import apps
from django.db import Error
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from tradeguard.client import EngineUnavailable
from tradeguard.engine.protocol.account_answers import AccountView
from tradeguard.engine.protocol.answers import Amount, GroupView
from tradeguard.engine.protocol.commands import AccountViews, Overview
from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.engine.protocol.subjects import spec_of
from tradeguard.web import health
from tradeguard.web.engine import ask
from tradeguard.web.errors import Refused
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission
from tradeguard.web.roster import roster

ACCOUNTS_A_QUERY = 200


class Scrape(Collector):
    def __init__(self, login: Login) -> None:
        self.login = login

    def collect(self) -> Iterator[GaugeMetricFamily]:
        up = GaugeMetricFamily("tradeguard_up", "Whether a part of the installation works", labels=["part"])
        checks = health.checks() if self.login.may(Permission.SEE_EXCHANGE) else health.checks("engine")
        for check in checks:
            up.add_metric([check.name], check.ok)
        yield up
        try:
            overview = ask(Overview())
            accounts = [_of_account(view) for view in self._accounts()]
        except (EngineUnavailable, Refused):
            return
        yield GaugeMetricFamily("tradeguard_risk_functions_enabled", "0 during a contingency", overview["risk_enabled"])
        groups = [
            _of_group(view) for view in overview["groups"] if self.login.sees(view["clearer"], view["participant"])
        ]
        yield from _gauges("group", "ptlg", groups)
        if accounts:
            yield from _gauges("account", "account", accounts)

    def _accounts(self) -> Iterator[AccountView]:
        """A few at a time, so that no button waits long behind a scrape."""
        rows: Any = apps.get_model("ptlg", "Account").objects  # that app is above this one
        names: list[str] = []
        if roster.answering:  # while the database is down, the other metrics must still tell of it
            with suppress(Error):
                names = list(rows.restrict(self.login).order_by("name").values_list("name", flat=True))
        for start in range(0, len(names), ACCOUNTS_A_QUERY):
            views = ask(AccountViews(accounts=names[start : start + ACCOUNTS_A_QUERY]))["accounts"]
            yield from (view for view in views if self.login.sees(view["clearer"], view["participant"] or ""))


class Reading(NamedTuple):
    """Of a group or an account."""

    labels: list[str]
    blocks: set[str]
    open_orders: int
    levels: Mapping[str, int]
    counters: Mapping[str, Amount | None]
    limits: Mapping[str, int]


def _of_group(view: GroupView) -> Reading:
    levels = {"notice": view["notices"], "warning": view["warnings"], "breach": view["breaches"]}
    labels = [view["clearer"], view["participant"], view["ptlg"]]
    return Reading(labels, set(view["blocks"]), view["open_orders"], levels, view["counters"], view["limits"])


def _of_account(view: AccountView) -> Reading:
    levels = {level: list(view["levels"].values()).count(level) for level in ("notice", "warning", "breach")}
    labels = [view["clearer"], view["participant"] or "", view["account"]]
    blocks = {*view["blocks"], *view["from_above"]} - {"LIQUIDATE_ONLY"}
    counters = {**view["counters"], "LOSS": str(-Decimal(view["counters"]["PNL"] or 0))}
    return Reading(labels, blocks, view["open_orders"], levels, counters, view["limits"])


def _gauges(noun: str, label: str, readings: list[Reading]) -> list[GaugeMetricFamily]:
    def family(name: str, meaning: str, *labels: str) -> GaugeMetricFamily:
        return GaugeMetricFamily(
            f"tradeguard_{noun}_{name}", meaning, labels=["clearer", "participant", label, *labels]
        )

    stopped = family("stopped", f"Whether a button has stopped the {noun}")
    blocks = family("blocks", f"The blocks that breaches have put on the {noun}")
    open_orders = family("open_orders", f"The {noun}'s open orders")
    levels = family("levels", f"How many of the {noun}'s counters are at a level", "level")
    counters = family("counter", "A counter, in its limit's unit", "counter")
    limits = family("limit", "The limit of a counter that has one", "counter")
    for each in readings:
        stopped.add_metric(each.labels, "STOP" in each.blocks)
        blocks.add_metric(each.labels, len(each.blocks - {"STOP"}))
        open_orders.add_metric(each.labels, each.open_orders)
        for level, count in each.levels.items():
            levels.add_metric([*each.labels, level], count)
        for counter, value in each.counters.items():
            if value is not None:
                counters.add_metric([*each.labels, counter], float(value))  # Prometheus has no other kind of number
            limit = each.limits.get(spec.name, NO_LIMIT) if (spec := spec_of(counter)) else NO_LIMIT
            if limit != NO_LIMIT:
                limits.add_metric([*each.labels, counter], limit)
    return [stopped, blocks, open_orders, levels, counters, limits]
