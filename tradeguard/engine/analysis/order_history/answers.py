"""What was found, as the API gives it and as a workbook."""

from decimal import Decimal
from typing import Any

from tradeguard.sheets.writing import Cells, Sheet, workbook_bytes

Row = dict[str, Any]

# Each field with its heading and its width in a workbook.
_WHEN = {"date": ("Business day", 13), "at": ("Time", 33)}
_NAMES = {"trading_id": ("Trading ID", 12), "order_id": ("Order", 18)}
_TERMS = {"series": ("Series", 16), "side": ("Side", 6), "qty": ("Quantity", 10), "price": ("Price", 12)}
_ORDER = {
    **_WHEN,
    **_NAMES,
    "venue_id": ("Venue's id", 18),
    "clearer": ("Clearer", 10),
    "participant": ("Participant", 12),
    "ptlg": ("Group", 24),
    "account": ("Account", 18),
    **_TERMS,
    "filled": ("Filled", 8),
    "state": ("State", 10),
    "carried": ("Carried over", 13),
}
_STEP = {
    **_WHEN,
    "kind": ("Step", 14),
    "refused": ("Refused", 9),
    **_TERMS,
    "tif": ("Validity", 9),
    "filled": ("Filled", 8),
    "open_qty": ("Open", 8),
    "trade": ("Trade", 9),
    "trade_id": ("Venue's trade", 16),
    "reason": ("Reason", 16),
    "text": ("Text", 40),
    "details": ("Details", 40),
    "actor": ("By", 16),
}
_LIMIT = {
    "at": ("For the steps from", 33),
    "ptlg": ("Group", 24),
    "account": ("Account", 18),
    "label": ("Limit", 32),
    "value": ("In force", 18),
    "clearer": ("Clearer's", 18),
    "own": ("Trading Unit's", 18),
}


def listed(order: Row) -> Row:
    return {name: order[name] for name in _ORDER}


def life(days: list[Row]) -> Row:
    """A step's `limits` is a place in the list of that name, since most steps share theirs."""
    limits: list[list[Row]] = []
    steps = []
    for step in (step for day in days for step in day["steps"]):
        if not limits or limits[-1] != step["limits"]:
            limits.append(step["limits"])
        steps.append({name: step[name] for name in _STEP} | {"limits": len(limits) - 1})
    venue_id = next((day["venue_id"] for day in reversed(days) if day["venue_id"]), None)
    order = listed(days[0]) | {"filled": days[-1]["filled"], "state": days[-1]["state"], "venue_id": venue_id}
    return {"order": order, "steps": steps, "limits": limits}


def orders_workbook(orders: list[Row]) -> bytes:
    steps = [order | step for order in orders for step in order["steps"]]
    return workbook_bytes([_sheet("Orders", _ORDER, orders), _sheet("Steps", _NAMES | _STEP, steps)])


def life_workbook(told: Row) -> bytes:
    since = {step["limits"]: step["at"] for step in reversed(told["steps"])}
    limits = [
        limit | {"at": since[place]}
        for place, each in enumerate(told["limits"])
        for limit in each or [{"label": "All at their defaults"}]
    ]
    sheets = ("Order", _ORDER, [told["order"]]), ("Steps", _STEP, told["steps"]), ("Limits", _LIMIT, limits)
    return workbook_bytes(_sheet(*each) for each in sheets)


def _sheet(title: str, columns: dict[str, tuple[str, int]], rows: list[Row]) -> Sheet:
    headings, widths = zip(*columns.values(), strict=True)
    cells: list[Cells] = [[_cell(name, row.get(name)) for name in columns] for row in rows]
    return Sheet(title, [headings, *cells], widths, headed=True)


def _cell(name: str, value: str | int | None) -> str | int | Decimal:
    if value is None or isinstance(value, bool):
        return "Yes" if value else ""
    return Decimal(value) if name == "price" else value
