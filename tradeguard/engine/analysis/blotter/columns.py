"""Finds the columns of a firm's own file by their names."""

import re
from dataclasses import dataclass
from functools import lru_cache
from unicodedata import normalize

from tradeguard.engine.analysis.blotter import cells, zones
from tradeguard.engine.analysis.words import listed
from tradeguard.sheets import currencies
from tradeguard.sheets.numbers import quoted
from tradeguard.sheets.table import Row, Unreadable, heading

# For each role, the names that it goes by. Those before a bar are preferred to those after it.
NAMES = {
    "time": "time timestamp datetime dateandtime at ts transacttime eventtime 時間 时间 日期时间 日期時間 | "
    "sendingtime",
    "date": "date 日期 | tradedate orderdate businessdate tradingday day | "
    "execdate businessday tradingdate entrydate opendate 成交日期 交易日期 交易日",
    "series": "series symbol instrument contract ticker security 合約 合约 | code contractcode instrumentid securityid "
    "localsymbol orderbook ric | product productcode | contractname financialinstrument fininstrument "
    "代码 代碼 合约代码 合約代碼",
    "side": "side buysell bs direction bidask 買賣 买卖 | action type transactiontype | "
    "marketpos marketposition longshort 方向 买卖方向 買賣方向",
    "qty": "orderqty orderquantity ordersize origqty originalqty | qty quantity size lots contracts volume 數量 数量 | "
    "qtytofill pairedqty positionsize 订单数量 訂單數量 委托数量 委託數量 | amount shares | totalqty",
    "fill_qty": "lastqty lastshares fillqty fillquantity fillsize tradeqty tradequantity execqty | 成交数量 成交數量",
    "filled": "cumqty cumulativeqty totalfilled | filled filledqty filledquantity qtyfilled executed executedqty "
    "executedquantity tradedqty doneqty | filledavgprice 已成交均价 已成交均價 已成交 | "
    "dealtqty dealtquantity matchedqty qtydone qtyexecuted tradedquantity filledsize filledvolume filledlots",
    "price": "price px limitprice orderprice limit 價格 价格 | lastpx fillprice tradeprice execprice executionprice | "
    "avgpx avgprice averageprice | entryprice openprice buyprice tprice "
    "订单价格 訂單價格 委托价格 委託價格 交易价格 交易價格",
    "id": "orderid orderno ordernumber orderref order | clordid clientorderid | "
    "iborderid internalorderid 订单号 訂單號 订单编号 訂單編號 | buyfillid | id ref reference",
    "previous_id": "origclordid originalorderid previousorderid",
    "event": "event eventtype exectype | action type msgtype messagetype | status ordstatus orderstatus state | "
    "transactiontype 交易状态 交易狀態 订单状态 訂單狀態 状态 狀態",
    "user": "user userid trader traderid tradingid login | account accountid acct | "
    "clientaccountid accountname accountdisplayname 账户 賬戶 帳戶",
    "group": "ptlg group riskgroup limitgroup | desk",
    "kind": "kind putcall callput putorcall cp right optiontype | callorput | pc putcallindicator callputflag",
    "tradable": "tradable | product productcode root underlying",
    "tif": "tif timeinforce validity | duration ordertype 期限",
    "margin": "margin marginrate umr unitmarginrate marginpercontract marginperlot",
    "multiplier": "multiplier contractsize contractmultiplier pointvalue",
    "currency": " ".join(map(heading, currencies.HEADINGS)) + " tradecurrency pricecurrency | currencyprimary",
}
# Roles that add to those above. Each takes the first of its names that the file has, so none is ever in doubt.
_EXTRAS = {
    "order_time": "ordertime timeplaced placingtime placedtime createtime createdtime created createdat "
    "boughttimestamp buytime entrytime entrydatetime enteredat opentime openingtime "
    "下单时间 下單時間 落盤時間 委托时间 委託時間",
    "fill_time": "filltime filledtime exectime executiontime tradetime 成交时间 成交時間",
    "end_time": "closingtime canceltime cancelledtime timecanceled updatetime updated updatedat lastupdate "
    "更新时间 更新時間",
    "exit_time": "exittime exitdatetime exitedat soldtimestamp selltime closetime",
    "exit_date": "exitdate closedate",
    "exit_price": "exitprice sellprice closeprice closingprice",
    "exit_id": "sellfillid",
    "fill_price": "fillprice lastpx tradeprice avgfillprice avgprice avgpx 成交价格 成交價格",
    "exec_id": "execid executionid ibexecid fillid transactionid tradeid dealid 成交编号 成交編號 execno execref "
    "executionno executionref fillno tradeno tradenumber traderef dealno matchid id",
    "previous_exec_id": "execrefid origexecid origtransactionid origtradeid",
    "client": "client clientid clientname clientcode customer 客户 客戶",
    "asset": "assetclass assetcategory instrumenttype securitytype sectype producttype type 资产分类 資產分類",
    "strike": "strike strikeprice 行权价 行使價",
    "expiry": "exp expiry expiration expirydate expirationdate maturity contractmonth 到期日",
    "description": "description securitydesc contractdescription",
    "zone": "timezone tz",
    "level": "datadiscriminator levelofdetail",
    "codes": "notescodes",
}
NAMES |= {role: " | ".join(names.split()) for role, names in _EXTRAS.items()}
TIMES = ("time", "order_time", "fill_time", "end_time", "date", "exit_time", "exit_date")

# A name such as Type or Action could mean several things, so what is in the column decides.
_VOCABULARIES = {"side": cells.SIDES, "event": cells.EVENTS, "asset": cells.KINDS, "tif": cells.TIFS}
_VAGUE = {"action", "type", "transactiontype", "msgtype", "messagetype", "ordertype", "duration", "state", "期限"}
_KNOWN = {name for names in NAMES.values() for name in names.split()}
# Not any three letters, since a title may also end in (AVG) or (LMT).
_UNITS = r"HKD|HK\$|USD|US\$|CNH|CNY|RMB|EUR|GBP|JPY|CHF|AUD|NZD|CAD|SGD|KRW|TWD|INR|MYR|THB"
_UNIT = re.compile(rf"(?:[(\[] ?(?:in )?|(?<=^price ))({_UNITS}) ?[)\]]?$", re.IGNORECASE)
_REMARK = re.compile(rf"\s*[(\[].*[)\]]\s*$|(?<=^price) ({_UNITS})$", re.IGNORECASE)
_LAST_WORD = re.compile(r"(.+?)[ _]((?:utc|gmt) ?[+-][\d:]+|[a-z]{2,4})", re.IGNORECASE)
# Where a header has the first name, the second means something else than usual, or nothing.
_DIALECTS = [
    ("ex", "id", "execid"),  # NinjaTrader's executions
    ("leverage", "margin", ""),  # TradingView gives the whole order's
    ("datadiscriminator", "code", "notescodes"),
    ("levelofdetail", "code", "notescodes"),
    ("tprice", "code", "notescodes"),
    ("boughttimestamp", "timestamp", ""),  # Tradovate's pairs carry their position's
]
# What the second column of one name is: in Futu's orders, and in Interactive Brokers' Chinese statements.
_TWINS = {"落盤時間": "filltime", "代码": "notescodes", "代碼": "notescodes"}
_MONTH_FIRST = {"poseffect", "timeplaced", "enteredat", "boughttimestamp", "priceformat", "productdescription"}


@dataclass(frozen=True, eq=False)
class Columns:
    header: Row
    places: dict[str, int]  # by role

    def title(self, role: str) -> str:
        return self.header.cells[self.places[role]]

    def name(self, role: str) -> str:
        return _names(self.header)[self.places[role]] if role in self.places else ""

    def has(self, name: str) -> bool:
        return name in map(_name, self.header.cells)

    def texts_named(self, name: str, rows: list[Row]) -> list[str]:
        """Of a column that has no role. Empty if there is none."""
        names = _names(self.header)
        return _column(rows, names.index(name)) if name in names else []

    def unit(self, role: str) -> str:
        """The currency in a title such as `Margin (USD)`, if there is one."""
        found = _UNIT.search(self.title(role)) if role in self.places else None
        return currencies.code(found[1]) if found else ""

    def texts(self, role: str, rows: list[Row]) -> list[str]:
        return _column(rows, self.places[role]) if role in self.places else [""] * len(rows)

    @property
    def of_round_trips(self) -> bool:
        return "exit_time" in self.places or "exit_date" in self.places

    @property
    def month_first(self) -> bool:
        """Whether it is the form of thinkorswim, TopstepX or Tradovate, whose dates don't follow the user's country."""
        tradovate = "_action" in self.header.cells or all(map(self.has, ("bs", "contract", "product", "filltime")))
        return tradovate or any(map(self.has, _MONTH_FIRST))


@lru_cache(maxsize=4096)
def _name(title: str) -> str:
    """Without a unit or a zone: `Price (HKD)` is `price`."""
    title = _REMARK.sub("", normalize("NFKC", title[:200]))
    title = "execno" if title.lower() in ("exec #", "execution #", "fill #") else title
    words = _LAST_WORD.fullmatch(title)
    return heading(words[1] if words and zones.named(words[2]) else title)


def _names(header: Row) -> list[str]:
    names = ["" if title.lower().endswith("(value)") else _name(title) for title in header.cells]
    for sign, usual, meant in _DIALECTS:
        if sign in names:
            names = [meant if name == usual else name for name in names]
    if {"_action", "_qty"} <= set(header.cells):  # Tradovate's own codes, of which only the time has more to tell
        zoned = "_timestamp" in header.cells
        names = [
            name if (title == "_timestamp" if zoned and name == "timestamp" else title[:1] != "_") else ""
            for name, title in zip(names, header.cells, strict=True)
        ]
    for twin, second in _TWINS.items():
        if names.count(twin) == 2:
            names[names.index(twin, names.index(twin) + 1)] = second
    return names


def _column(rows: list[Row], place: int) -> list[str]:
    return [row.cells[place] if place < len(row.cells) else "" for row in rows]


def known_names(row: Row, chosen: dict[str, str]) -> int:
    names = set(map(_name, row.cells[:500]))
    return len(names & _KNOWN | names & {_name(title) for title in chosen.values() if title})


def header_index(rows: list[Row], chosen: dict[str, str]) -> int | None:
    scores = [known_names(row, chosen) for row in rows[:50]]
    return scores.index(max(scores)) if scores and max(scores) >= 2 else None


class Lacking(Unreadable):
    """The table has no column for something that every order has."""


def find(header: Row, rows: list[Row], chosen: dict[str, str]) -> Columns:
    """`chosen` gives the title or number of some roles' columns; an empty one means that there is none."""
    places = {role: _chosen(header, role, title) for role, title in chosen.items() if title}
    settled = {*chosen, *(["asset"] if "kind" in chosen else [])}
    settled |= {"order_time", "fill_time", "end_time", "exit_time", "exit_date"} if chosen.get("time") else set()
    names, doubts = _names(header), []
    for role, all_names in NAMES.items():
        for preferred in [] if role in settled else map(str.split, all_names.split("|")):
            found = [
                place
                for place, name in enumerate(names)
                if name in preferred and place not in places.values() and _fits(role, name, _column(rows, place))
            ]
            if len(found) > 1 and role not in _EXTRAS and not _are_twins(rows, found, role):
                titles = listed([f"{quoted(header.cells[place])} (column {place + 1})" for place in found])
                doubts.append(f"{titles} could each be the {role}. Choose one, as in --column {role}={found[0] + 1}.")
            if found:
                places[role] = found[0]
                break
    _add_by_company(places, names, rows, chosen)
    _drop_misfits(places, names, chosen)
    needs = {"time": TIMES[:5], "series": ("series",), "qty": ("qty", "fill_qty", "filled")}
    if "signal" in names and "side" in places:  # TradingView's list of a strategy's trades is of one chart
        del needs["series"]
    for role, any_of in needs.items():
        if not places.keys() & any_of:
            raise Lacking(f"No column looks like the {role}. {name_it(header, role)}")
    if doubts:
        raise Unreadable(doubts[0])
    return Columns(header, places)


def _add_by_company(places: dict[str, int], names: list[str], rows: list[Row], chosen: dict[str, str]) -> None:
    """Columns whose role shows only in what they hold, or in the columns beside them."""
    name, taken = {role: names[place] for role, place in places.items()}, places.keys() | chosen.keys()
    spare = {each: place for place, each in enumerate(names) if place not in places.values()}
    for each, place in spare.items() if "event" not in taken else ():
        if each.endswith(("status", "state", "result", "状态", "狀態")):
            words = {text for text in _column(rows, place) if not text.isdigit()}
            if {cells.look_up(cells.EVENTS, word) for word in words} & {"cancel", "reject", "busted"}:
                places["event"] = place
                return
    if "event" in places:
        return
    plain = spare.get("qty", spare.get("quantity"))
    if plain is not None and name.get("qty", "").startswith("or") and not taken & {"fill_qty", "filled"}:
        places["fill_qty"] = plain  # beside Order Qty
    if "exit_price" in places and not taken & {"exit_time", "exit_date"}:
        if name.get("end_time") == "closingtime":
            places["exit_time"] = places.pop("end_time")
        elif name["exit_price"] == "exitprice" and (role := next(filter(places.__contains__, TIMES), "")):
            places["exit_time"] = places[role]
    if "exit_time" in places and name.get("id") == "id" and "exec_id" not in taken:
        places["exec_id"] = places["id"]


def _drop_misfits(places: dict[str, int], names: list[str], chosen: dict[str, str]) -> None:
    """Some names have their role only beside others."""
    name = {role: names[place] for role, place in places.items() if role not in chosen}
    if "time" in places and "update" in name.get("end_time", ""):
        del places["end_time"]
    if "event" in places and "exit_price" not in places and name.get("exit_time") == "closetime":
        places.setdefault("end_time", places.pop("exit_time"))
    if name.get("exit_date") == "closedate" and not places.keys() & {"exit_time", "exit_price"}:
        del places["exit_date"]
    if not places.keys() & {"exit_time", "exit_date"}:
        places.pop("exit_price", None)


def _are_twins(rows: list[Row], places: list[int], role: str) -> bool:
    """Whether the others add nothing to the first. A fill's currency may stand in a row without its order's."""
    return all(
        not other or other.removesuffix(".0") == first.removesuffix(".0") or (not first and role == "currency")
        for place in places[1:]
        for first, other in zip(_column(rows, places[0]), _column(rows, place), strict=True)
    )


def name_it(header: Row, role: str) -> str:
    titles = listed([quoted(title) for title in header.cells if title], 20)
    return f"Name it with --column {role}=TITLE. Line {header.line} has {titles}."


def _chosen(header: Row, role: str, title: str) -> int:
    if title.isdecimal() and 0 < int(title) <= len(header.cells):
        return int(title) - 1
    found = [place for place, cell in enumerate(header.cells) if heading(cell) == heading(title)]
    if len(found) != 1:
        raise Lacking(
            f"{'Several columns are' if found else 'No column is'} called {quoted(title)}. {name_it(header, role)}"
        )
    return found[0]


def _fits(role: str, name: str, column: list[str]) -> bool:
    if role in _VOCABULARIES and name in _VAGUE:
        values = list(filter(None, column[:1000]))
        return 2 * sum(bool(cells.look_up(_VOCABULARIES[role], value)) for value in values) > len(values)
    return any(column)
