"""The totals of an order that only a drop copy shows. Nobody can be asked, so a report is taken for an answer.

While CumQty only rises, it shows which report is the older. After a bust or a correction it no longer does.
"""

from collections import OrderedDict

from tradeguard.engine.core.orders import Order
from tradeguard.engine.gateways.fix import tags
from tradeguard.engine.gateways.fix.records import Route
from tradeguard.engine.gateways.fix.routes import outside
from tradeguard.engine.gateways.fix.values import ExecType
from tradeguard.engine.gateways.fix.venue_totals import (
    CHANGES_OF_A_FILL,
    UNKNOWN,
    Execution,
    Keeper,
    VenueTotals,
    agrees,
)

_RECENT_ORDERS = 1_000


def _is_older(report: Execution, other: Execution) -> bool | None:
    """None if their times don't say. Either may have fewer digits, or none."""
    made, others = report.get(tags.TransactTime), other.get(tags.TransactTime)
    return None if made.startswith(others) or others.startswith(made) else made < others


class Changes:
    """What one order's busts and corrections have shown."""

    def __init__(self, newest: Execution) -> None:
        self.newest = newest  # of the order's reports
        self.undone = 0  # the contracts that they took away, which an older CumQty still has
        self.early: dict[str, Execution] = {}  # those that came before what they change, by its ExecID

    def have_overtaken(self, route: Route, order: Order, report: Execution) -> bool:
        if report.exec_id in self.early:
            return True
        highest = order.filled + self.undone + sum(max(each.last_qty, 0) for each in self.early.values())
        if (is_older := _is_older(report, self.newest)) is not None:
            return is_older and (bool(self.early) or report.filled <= highest + max(report.last_qty, 0))
        if report.kind != ExecType.TRADE or not route.assumed or report.filled == order.filled + report.last_qty:
            return False
        return order.filled < report.filled <= highest


class CopyTotals(VenueTotals):
    def __init__(self, keeper: Keeper) -> None:
        super().__init__(keeper)
        self._changes: dict[str, Changes] = {}  # by route. A takeover loses them, and an old CumQty is then believed
        self._recent: OrderedDict[str, Execution] = OrderedDict()  # the newest report of each order with no changes

    def roll(self) -> None:
        self._changes.clear()

    def follow(self, route: Route, order: Order, report: Execution) -> bool:
        """False if our totals still differ from the drop copy's."""
        changes = self._changes.get(route.key) or self._note(route, report)
        if changes is None or not changes.have_overtaken(route, order, report):
            if changes is not None:
                changes.newest = report
            is_status = report.kind == ExecType.ORDER_STATUS and not report.is_resent()
            return not self._count(route, order, report, False) or self._hold(route, order, report, is_status)
        before = order.filled
        if report.kind == ExecType.TRADE or report.kind in CHANGES_OF_A_FILL:
            self._count_late(route, order, report, changes)
        else:
            report.filled = UNKNOWN
            self._hold(route, order, report)
        if report.kind in CHANGES_OF_A_FILL and changes.newest.filled == before != order.filled == report.filled:
            changes.newest = report  # it follows on, so it only had the time of the fill that it changes
        return report.closed or self._hold(route, order, changes.newest)

    def _count_late(self, route: Route, order: Order, report: Execution, changes: Changes) -> None:
        """A fill or its change, and then those changes of it that came first."""
        self._count(route, order, report, True)
        while route.corrections.get(report.exec_id, report.exec_id) in outside(order).fills:
            if report.exec_id not in changes.early:
                return
            report = changes.early.pop(report.exec_id)
            del route.corrections[report.exec_id]
            self._count(route, order, report, True)

    def _note(self, route: Route, report: Execution) -> Changes | None:
        """Of an order that has had no bust or correction. Its first may have been overtaken too."""
        newest = self._recent.pop(route.key, report)
        if report.kind in CHANGES_OF_A_FILL:
            return self._changes.setdefault(route.key, Changes(newest))
        self._recent[route.key] = newest if _is_older(report, newest) else report
        if len(self._recent) > _RECENT_ORDERS:
            self._recent.popitem(last=False)
        return None

    def _count(self, route: Route, order: Order, report: Execution, is_old: bool) -> bool:
        """Count any fill, bust or correction. False if the report's totals may be out of date."""
        if report.kind == ExecType.TRADE:
            is_current = self.fill(route, order, report, is_old)
            # If CumQty has no room for it, a bust may be on its way. So no other fill takes its place.
            if route.assumed.pop(self._trade_id(order, report.exec_id), 0):
                self._routes.save(route)
            return is_current
        if report.kind not in CHANGES_OF_A_FILL:
            return True
        changes, before = self._changes[route.key], order.filled
        if not self.correct(route, order, report):
            return False
        may_be_earlier = route.rolled or route.taken_back  # and today's fill with that ExecID is then another
        if route.corrections[report.exec_id] not in outside(order).fills and not may_be_earlier:
            changes.early[report.get(tags.ExecRefID)] = report
        changes.undone += max(before - order.filled, 0)
        if order.filled > before and UNKNOWN < report.filled <= before:
            self._take_back_assumed(route, order, order.filled - before)
        return True

    def _hold(self, route: Route, order: Order, report: Execution, is_status: bool = False) -> bool:
        is_behind = UNKNOWN < report.filled < order.filled
        self.hold(route, order, report, is_status or (report.leaves != 0 and not is_behind))
        return agrees(order, report)
