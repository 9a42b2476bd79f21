"""Which of our orders each ClOrdID at the venue stands for."""

import string

from tradeguard.engine.core.orders import Order
from tradeguard.engine.gateways.fix import tags
from tradeguard.engine.gateways.fix.message import Message
from tradeguard.engine.gateways.fix.records import Route, decode_route, encode_row
from tradeguard.engine.server.host import Host

_DIGITS = string.digits + string.ascii_uppercase


def name_of(route: Route) -> str:
    return f"the order {route.id} of {route.user}"


class Routes:
    def __init__(self, host: Host) -> None:
        self._host = host
        self._table = host.table("fix.routes")
        self._last_number = 0
        self._index([decode_route(row) for _, row in self._table.items()])

    def _index(self, routes: list[Route]) -> None:
        self._by_key = {route.key: route for route in routes}
        self._by_order = {(route.user, route.id): route for route in routes}
        self._by_order_id = {route.order_id: route for route in routes if route.order_id}

    def add(self, user: str, id: str, sent: bool) -> Route:
        key = self._unique()
        route = self._by_key[key] = self._by_order[user, id] = Route(key, user, id, key, sent)
        self.save(route)
        return route

    def save(self, route: Route) -> None:
        if route.order_id:
            self._by_order_id[route.order_id] = route
        self._table.put(route.key, encode_row(route))

    def request_id(self, route: Route) -> str:
        """A new ClOrdID that names its order, so that it needs no record: a cancel may go out with the journal down."""
        return f"{route.key}.{self._unique()[1:]}"

    def of_order(self, user: str, id: str) -> Route | None:
        return self._by_order.get((user, id))

    def of_id(self, cl_ord_id: str) -> Route | None:
        return self._by_key.get(cl_ord_id.partition(".")[0])

    def of_report(self, report: Message) -> Route | None:
        return (
            self.of_id(report.get(tags.ClOrdID))
            or self.of_id(report.get(tags.OrigClOrdID))
            or self._by_order_id.get(report.get(tags.OrderID))
        )

    def order(self, route: Route) -> Order | None:
        return self._host.machine.order(route.user, route.id) if route.key in self._by_key else None

    def roll(self) -> None:
        """The engine has forgotten the day's finished orders, and their ids are free again."""
        kept = [route for route in self._by_key.values() if self.order(route) is not None]
        self._table.clear()
        self._index(kept)
        for route in kept:
            self.save(route)

    def _unique(self) -> str:
        """Ten characters, from the time, so that they differ from those of every earlier day and process."""
        number = self._last_number = max(self._host.now_us(), self._last_number + 1)
        digits = []
        while number:
            number, digit = divmod(number, len(_DIGITS))
            digits.append(_DIGITS[digit])
        return "".join(reversed(digits))
