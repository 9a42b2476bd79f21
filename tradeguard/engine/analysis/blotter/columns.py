"""Finds the columns of a firm's own file by their names."""

import re
from dataclasses import dataclass

from tradeguard.engine.analysis.blotter import cells
from tradeguard.engine.analysis.words import listed
from tradeguard.sheets import currencies
from tradeguard.sheets.numbers import quoted
from tradeguard.sheets.table import Row, Unreadable, heading

# For each role, the names that it goes by. Those before a bar are preferred to those after it.
NAMES = {
    "time": "time timestamp datetime at ts transacttime eventtime 時間 时间 | ordertime tradetime executiontime "
    "exectime filltime entrytime created createdat createtime sendingtime | updated updatedat updatetime lastupdate",
    "date": "date 日期 | tradedate orderdate businessdate tradingday day",
    "series": "series symbol instrument contract ticker security 合約 合约 | code contractcode instrumentid securityid "
    "localsymbol orderbook ric | product productcode",
    "side": "side buysell bs direction bidask 買賣 买卖 | action type transactiontype",
    "qty": "orderqty orderquantity ordersize origqty originalqty | qty quantity size lots contracts volume 數量 数量 | "
    "amount shares",
    "fill_qty": "lastqty lastshares fillqty fillquantity fillsize tradeqty tradequantity execqty",
    "filled": "cumqty cumulativeqty totalfilled | filled filledqty filledquantity qtyfilled executed executedqty "
    "executedquantity tradedqty doneqty",
    "price": "price px limitprice orderprice limit 價格 价格 | lastpx fillprice tradeprice execprice executionprice | "
    "avgpx avgprice averageprice",
    "id": "orderid orderno ordernumber orderref order | clordid clientorderid | id ref reference",
    "previous_id": "origclordid originalorderid previousorderid",
    "event": "event eventtype exectype | action type msgtype messagetype | status ordstatus orderstatus state",
    "user": "user userid trader traderid tradingid login | account accountid acct client",
    "group": "ptlg group riskgroup limitgroup | desk",
    "kind": "kind putcall callput putorcall cp right optiontype | instrumenttype securitytype sectype producttype type",
    "tradable": "tradable | product productcode root underlying",
    "tif": "tif timeinforce validity | duration ordertype",
    "margin": "margin marginrate umr unitmarginrate marginpercontract marginperlot",
    "multiplier": "multiplier contractsize contractmultiplier pointvalue",
    "currency": " ".join(map(heading, currencies.HEADINGS)) + " tradecurrency pricecurrency | currencyprimary",
}
# A name such as Type or Action could mean several things, so what is in the column decides.
_VOCABULARIES = {"side": cells.SIDES, "event": cells.EVENTS, "kind": cells.KINDS, "tif": cells.TIFS}
_VAGUE = {"action", "type", "transactiontype", "msgtype", "messagetype", "ordertype", "duration", "state"}
_VAGUE |= {"instrumenttype", "securitytype", "sectype", "producttype"}
_KNOWN = {name for names in NAMES.values() for name in names.split()}
_ZONE = re.compile(r"\b(utc|gmt)\b|_utc$", re.IGNORECASE)
# Not any three letters, since a title may also end in (AVG) or (LMT).
_UNITS = r"HKD|HK\$|USD|US\$|CNH|CNY|RMB|EUR|GBP|JPY|CHF|AUD|NZD|CAD|SGD|KRW|TWD|INR|MYR|THB"
_UNIT = re.compile(rf"[(\[] ?(?:in )?({_UNITS}) ?[)\]]$", re.IGNORECASE)
_REMARK = re.compile(r"\s*[(\[].*[)\]]\s*$|[ _](hkt|utc|gmt)$", re.IGNORECASE)


@dataclass(frozen=True)
class Columns:
    header: Row
    places: dict[str, int]  # by role

    def title(self, role: str) -> str:
        return self.header.cells[self.places[role]]

    def unit(self, role: str) -> str:
        """The currency in a title such as `Margin (USD)`, if there is one."""
        found = _UNIT.search(self.title(role)) if role in self.places else None
        return currencies.code(found[1]) if found else ""

    @property
    def in_utc(self) -> bool:
        return "time" in self.places and bool(_ZONE.search(self.title("time")))


def _name(title: str) -> str:
    """Without a unit or a zone: `Price (HKD)` is `price`."""
    return heading(_REMARK.sub("", title[:200]))


def header_index(rows: list[Row], chosen: dict[str, str]) -> int | None:
    known = _KNOWN | {_name(title) for title in chosen.values()}
    scores = [len(known.intersection(map(_name, row.cells[:500]))) for row in rows[:50]]
    return scores.index(max(scores)) if scores and max(scores) >= 2 else None


def find(header: Row, rows: list[Row], chosen: dict[str, str]) -> Columns:
    """`chosen` gives the title or number of some roles' columns; an empty one means that there is none."""
    places = {role: _chosen(header, role, title) for role, title in chosen.items() if title}
    for role, names in NAMES.items():
        for preferred in [] if role in chosen else names.split("|"):
            found = [
                place
                for place, title in enumerate(header.cells)
                if _name(title) in preferred.split()
                and place not in places.values()
                and _fits(role, header, place, rows)
            ]
            if role == "currency" and all(_agree(row, found) for row in rows):
                del found[1:]  # a broker may give the order's, and then the fill's
            if len(found) > 1:
                titles = listed([f"{quoted(header.cells[place])} (column {place + 1})" for place in found])
                choice = f"--column {role}={found[0] + 1}"
                raise Unreadable(f"{titles} could each be the {role}. Choose one, as in {choice}.")
            if found:
                places[role] = found[0]
                break
    needs = {"time": ("time", "date"), "series": ("series",), "qty": ("qty", "fill_qty", "filled")}
    for role, any_of in needs.items():
        if not places.keys() & any_of:
            raise Unreadable(f"No column looks like the {role}. {name_it(header, role)}")
    return Columns(header, places)


def _agree(row: Row, places: list[int]) -> bool:
    given = [row.cells[place] if place < len(row.cells) else "" for place in places]
    return all(cell in ("", given[0]) for cell in given)


def name_it(header: Row, role: str) -> str:
    titles = listed([quoted(title) for title in header.cells if title], 20)
    return f"Name it with --column {role}=TITLE. Line {header.line} has {titles}."


def _chosen(header: Row, role: str, title: str) -> int:
    if title.isdecimal() and 0 < int(title) <= len(header.cells):
        return int(title) - 1
    found = [place for place, cell in enumerate(header.cells) if heading(cell) == heading(title)]
    if len(found) != 1:
        raise Unreadable(
            f"{'Several columns are' if found else 'No column is'} called {quoted(title)}. {name_it(header, role)}"
        )
    return found[0]


def _fits(role: str, header: Row, place: int, rows: list[Row]) -> bool:
    values = [row.cells[place] for row in rows[:1000] if place < len(row.cells) and row.cells[place]]
    if role in _VOCABULARIES and _name(header.cells[place]) in _VAGUE:
        return 2 * sum(cells.knows(_VOCABULARIES[role], value) for value in values) > len(values)
    return bool(values) or any(place < len(row.cells) and row.cells[place] for row in rows)
