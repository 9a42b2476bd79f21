"""The words and numbers in a firm's own file. A fault is a ValueError in words."""

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from unicodedata import normalize

from tradeguard.engine.protocol.numbers import MAX_PRICE, MAX_QTY
from tradeguard.sheets.numbers import decimal_number, quoted, whole_number
from tradeguard.sheets.table import heading

MAX_NAME = 100
BLANKS = frozenset({"", "-", "--", "---", "—", "–", "n/a", "na", "#n/a", "null", "none", "nan", "\\n"})


def _vocabulary(**meanings: str) -> dict[str, str]:
    return {word: meaning for meaning, words in meanings.items() for word in words.split()}


# Digits are FIX's codes.
SIDES = _vocabulary(
    buy="buy b bid bought bot long 1 buytoopen buytoclose buytocover bto btc cover buyback entrylong exitshort "
    "買 买 買入 买入 買回 买回 買進 买进",
    sell="sell s ask offer sold sld short ss sellshort shortsell 2 5 6 selltoopen selltoclose sto stc entryshort "
    "exitlong 賣 卖 沽 賣出 卖出 沽出 沽空 賣空 卖空",
)
# A bust takes back a trade in another row, and a correction replaces one. A busted row is the trade itself.
EVENTS = _vocabulary(
    new="new order neworder newordersingle add added open working live active accepted ack acknowledged submitted "
    "submit placed place entered insert sent created 0 presubmitted queued triggered triggerpending waittrg waitcond "
    "waitstop 等待成交 已提交 已报 已報 未成交",
    part="part partial partialfill partiallyfilled partfilled partfill partlyfilled partiallyexecuted 1 filledpart "
    "部分成交 部份成交 部成",
    fill="fill filled fullyfilled fullfill trade traded execution executed exec matched complete completed 2 f "
    "exchtrade filledall 全部成交 已成交 已成 完全成交",
    amend="amend amended amendment modify modified replace replaced cancelreplace change changed update updated 5",
    cancel="cancel cancelled canceled cancellation cxl delete deleted withdrawn pulled killed expired expire lapsed "
    "doneforday 3 4 c partiallycancelled partiallycanceled partcancelled cancelledall cancelledpart 已撤单 已撤單 "
    "已撤 已取消 全部撤单 全部撤單 部分撤单 部分撤單 "
    "部成已撤 部分成交已撤单 部分成交已撤單 已删除 已刪除 已失效 已过期 已過期",
    reject="reject rejected refused 8 failed submitfailed 下单失败 下單失敗 落盤失敗 失败 失敗 已拒绝 已拒絕 废单 廢單",
    pending="pending pendingnew pendingcancel pendingreplace cancelrequest cancelrejected cancelreject 6 a e "
    "initialized inactive suspended submitting waitingsubmit cancelpending cancelsubmitted changepending "
    "changesubmitted 等待提交 待提交 提交中",
    bust="bust tradebust tradecancel tradecancelled tradecanceled fracsharecancel h",
    busted="busted void voided fillcancelled",
    correct="correct correction tradecorrect g",
    booked="booktrade dvptrade fracshare assignment exercise expiration",
)
KINDS = _vocabulary(
    future="future futures fut f 期货 期貨",
    call="call calls c ce 认购 認購 看涨 看漲",
    put="put puts p pe 认沽 認沽 看跌",
    option="option options opt o fop oof fsfop fsopt equityandindexoptions optionsonfutures futuresoptions "
    "futureoption equityoption indexoption 期权 期權 股票和指数期权 股票和指數期權 期货期权 期貨期權",
    other="stock stocks stk cs equity equities etf fund funds mutualfunds bond bonds bill treasurybills forex cash "
    "cfd cfds fxcfd war warrants iopt structuredproducts crypto cmdty 股票 外汇 外匯",
)
TIFS = _vocabulary(
    day="day d gfd 0 std ext am pm opg 2 7 当日有效 當日有效 即日有效",
    gtc="gtc gtd goodtillcancel goodtillcancelled goodtilldate 1 6 gtcext gtcexto 撤单前有效 撤單前有效",
    fak="fak ioc fillandkill immediateorcancel 3",
    fok="fok fillorkill 4",
)
# Interactive Brokers gives one trade at several levels.
LEVELS = _vocabulary(
    order="order orders 订单 訂單",
    execution="trade execution executions 成交 交易",
    summary="closedlot lot summary symbolsummary assetsummary washsale allocation subtotal total 汇总 匯總",
)

_ASIDE = re.compile(r"\(.*?\)|:.*")  # as in `BUY (Ca.)` and `REJECTED: no buying power`
_UNTIL = re.compile(r"goodtil|gtd|.*(前有效|有效至|指定日期)")
_NO_PRICE = re.compile(
    r"~|mkt|market( price)?|auction|credit|debit|市[价價][单單盤]?|[竞競][价價][单單盤]?"
    r"|(base|mark|last|bid|ask|trg)[+-].*",
    re.IGNORECASE,
)
_ROUNDED = re.compile(r"\d[.,]\d+E\+\d\d")
_FRACTION = re.compile(r"(\d{1,4})['’-](\d\d?)([+0-35-8])?")
_DECIMAL_COMMA = re.compile(r",(\d{1,2}|\d{4,})$|^0,|\.\d{3},")
_DECIMAL_POINT = re.compile(r"\.(\d{1,2}|\d{4,})$|^0\.|,\d{3}\.")
_word = lru_cache(maxsize=4096)(heading)


def look_up(vocabulary: dict[str, str], text: str) -> str:
    """Empty if the word is not known."""
    if vocabulary is TIFS and _UNTIL.match(_word(text)):
        return "gtc"
    return vocabulary.get(_word(text)) or vocabulary.get(_word(_ASIDE.sub("", text[:200])), "")


def meaning(vocabulary: dict[str, str], text: str) -> str:
    if not (found := look_up(vocabulary, text)):
        raise ValueError(f"{quoted(text)} is none of {', '.join(dict.fromkeys(vocabulary.values()))}")
    return found


def clean(text: str) -> str:
    text = text if text.isascii() else normalize("NFKC", text)  # full-width typing
    text = text[2:-1] if text.startswith('="') and text.endswith('"') else text  # so a spreadsheet keeps it as text
    return "" if text.lower() in BLANKS else text


def name(text: str) -> str:
    words = " ".join(text.split())
    if len(words) > MAX_NAME:
        raise ValueError(f"{quoted(text)} is longer than {MAX_NAME} characters")
    return words if words.isprintable() else "".join(filter(str.isprintable, words))


def identifier(text: str) -> str:
    """One that a spreadsheet has rounded would make different orders or trades look the same."""
    return "" if _ROUNDED.fullmatch(text) else name(text)


def has_decimal_comma(column: Iterable[str], delimiter: str) -> bool:
    """One plain cell decides what 1.234 means in the rest of its column."""
    for text in column:
        if _DECIMAL_COMMA.search(text):
            return True
        if _DECIMAL_POINT.search(text):
            return False
    return delimiter == ";"


def _signed(text: str) -> str:
    """Accountants write a minus as brackets, or last."""
    if text.startswith("(") and text.endswith(")"):
        return f"-{text[1:-1]}"
    return f"-{text[:-1]}" if text.endswith("-") else text


def quantity(text: str, delimiter: str) -> int:
    """Futu writes what has filled with its price, as `5@26000`."""
    number = whole_number(_signed(text.partition("@")[0].rstrip("张張手股")), dots_group=delimiter == ";")
    if abs(number) > MAX_QTY:
        raise ValueError(f"{quoted(text)} is more than {MAX_QTY:,}")
    return number


def _fraction(whole: str, parts: str, rest: str | None) -> Decimal:
    """Chicago prices grains in eighths, bonds in 32nds and their options in 64ths. A last 2, 5 or 7 is in quarters."""
    eighths = 4 if rest == "+" else "01235678".index(rest or "0")
    return int(whole) + (int(parts) + Decimal(eighths) / 8) / (8 if len(parts) == 1 else 64 if int(whole) < 50 else 32)


def amount(text: str, decimal_comma: bool, bonds: bool = False) -> Decimal | None:
    """None for a market order's price. Without `bonds`, 110'165 is a Swiss hundred thousand and more."""
    text = text.removeprefix("@")
    if (parts := _FRACTION.fullmatch(text)) and (bonds or parts[3] in (None, "+")):
        return _fraction(*parts.groups())
    if _word(text) in ("mkt", "market") or _NO_PRICE.fullmatch(text):
        return None
    number = decimal_number(_signed(text), decimal_comma=decimal_comma)
    if abs(number) > MAX_PRICE:
        raise ValueError(f"{quoted(text)} is more than {MAX_PRICE:,}")
    return round(number, 8)
