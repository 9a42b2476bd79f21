"""Interactive Brokers' Flex XML, as the table that its CSV would be."""

from collections.abc import Iterator
from xml.parsers import expat

from tradeguard.engine.analysis.blotter.reading import Reading
from tradeguard.engine.analysis.blotter.sections import Section
from tradeguard.sheets import safe_xml
from tradeguard.sheets.bounds import Allowance
from tradeguard.sheets.table import Row, Unreadable

CHUNK = 1 << 16
_LEVELS = {"Trade": "EXECUTION", "TradeConfirm": "EXECUTION", "TradeConfirmation": "EXECUTION", "Order": "ORDER"}
# Each column, with the attributes that may give it.
_COLUMNS = {
    "accountId": "accountId",
    "traderID": "traderID",
    "currency": "currency",
    "assetCategory": "assetCategory",
    "symbol": "symbol description",
    "multiplier": "multiplier",
    "putCall": "putCall",
    "strike": "strike",
    "expiry": "expiry",
    "tradeDate": "tradeDate",
    "dateTime": "dateTime tradeTime",
    "orderTime": "orderTime",
    "transactionType": "transactionType",
    "quantity": "quantity",
    "tradePrice": "tradePrice price",
    "buySell": "buySell",
    "ibOrderID": "ibOrderID orderID",
    "ibExecID": "ibExecID execID",
    "tradeID": "tradeID transactionID",
    "origTradeID": "origTradeID origTransactionID",
    "notes/codes": "notes code",
    "levelOfDetail": "levelOfDetail",
}
_ATTRIBUTES = [names.split() for names in _COLUMNS.values()]


def section(text: str, rows: Allowance, reading: Reading) -> Section:
    found = Section(Row(1, list(_COLUMNS)))
    parser = expat.ParserCreate("utf-8")
    accounts: list[str] = []  # of each open element

    def start(name: str, attributes: dict[str, str]) -> None:
        if not accounts and not name.startswith("Flex"):
            raise Unreadable("This XML is not a Flex statement of Interactive Brokers. Save it as CSV or xlsx.")
        rows.spend(1)
        accounts.append(attributes.get("accountId") or "".join(accounts[-1:]))
        if name in _LEVELS:
            given = {"levelOfDetail": _LEVELS[name]} | {key: value for key, value in attributes.items() if value}
            given["accountId"] = accounts[-1]
            cells = [next((given[each].strip() for each in names if each in given), "") for names in _ATTRIBUTES]
            found.rows.append(Row(parser.CurrentLineNumber, cells))
        elif attributes and not name.startswith("Flex"):
            reading.leave_out("Elements that are not trades", parser.CurrentLineNumber)

    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: accounts.pop()
    refusal = "The XML has a DOCTYPE, or is far more deeply nested or varied than a Flex statement."
    try:
        for _ in safe_xml.feed(parser, _chunks(text), lambda: len(accounts), refusal):
            pass
    except expat.ExpatError as error:
        raise Unreadable(f"The XML is damaged or cut short at line {error.lineno}.") from None
    if not found.rows:
        raise Unreadable("The Flex statement has no trades. Add the Trades section to its query.")
    return found


def _chunks(text: str) -> Iterator[bytes]:
    return (text[start : start + CHUNK].encode() for start in range(0, len(text), CHUNK))
