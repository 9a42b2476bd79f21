"""Prometheus metrics, read from the engine at each scrape, so every web process gives the same answer."""

from collections.abc import Iterator

from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from tradeguard.client import EngineUnavailable
from tradeguard.engine.protocol.answers import GroupView
from tradeguard.engine.protocol.commands import Overview
from tradeguard.engine.protocol.limits import LIMIT_OF_COUNTER, NO_LIMIT
from tradeguard.web import health
from tradeguard.web.engine import ask
from tradeguard.web.errors import Refused
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission

LABELS = ["clearer", "participant", "ptlg"]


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
        except (EngineUnavailable, Refused):
            return
        yield GaugeMetricFamily("tradeguard_risk_functions_enabled", "0 during a contingency", overview["risk_enabled"])
        yield from _groups([g for g in overview["groups"] if self.login.sees(g["clearer"], g["participant"])])


def _groups(groups: list[GroupView]) -> list[GaugeMetricFamily]:
    def family(name: str, meaning: str, *labels: str) -> GaugeMetricFamily:
        return GaugeMetricFamily(f"tradeguard_group_{name}", meaning, labels=[*LABELS, *labels])

    stopped = family("stopped", "Whether a button has stopped the group")
    blocks = family("blocks", "The blocks that breaches have put on the group")
    open_orders = family("open_orders", "The group's open orders")
    levels = family("levels", "How many of the group's counters are at a level", "level")
    counters = family("counter", "A counter, in its limit's unit", "counter")
    limits = family("limit", "The limit of a counter that has one", "counter")
    for group in groups:
        labels = [str(group.get(label)) for label in LABELS]
        stopped.add_metric(labels, "STOP" in group["blocks"])
        blocks.add_metric(labels, len(set(group["blocks"]) - {"STOP"}))
        open_orders.add_metric(labels, group["open_orders"])
        for level, count in (
            ("notice", group["notices"]),
            ("warning", group["warnings"]),
            ("breach", group["breaches"]),
        ):
            levels.add_metric([*labels, level], count)
        for counter, value in group["counters"].items():
            counters.add_metric([*labels, counter], float(value))  # Prometheus has no other kind of number
            limit = group["limits"].get(spec.name, NO_LIMIT) if (spec := LIMIT_OF_COUNTER.get(counter)) else NO_LIMIT
            if limit != NO_LIMIT:
                limits.add_metric([*labels, counter], limit)
    return [stopped, blocks, open_orders, levels, counters, limits]
