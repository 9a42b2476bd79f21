"""Reads SPAN's XML format, whose files end in .spn. Its amounts are written in full, so no exponent scales them."""

import re
from collections.abc import Callable, Container, Iterable
from decimal import Decimal
from xml.parsers import expat

from tradeguard.sheets.bounds import Unreadable
from tradeguard.sheets.numbers import quoted
from tradeguard.sheets.safe_xml import feed
from tradeguard.sheets.span.contents import (
    BETWEEN_COMMODITIES,
    DELIVERY,
    OTHER_KINDS,
    SCENARIOS,
    Commodity,
    Contract,
    Number,
    Period,
    Product,
    RiskFile,
    read_date,
    read_month,
)

Fields = dict[str, str]

_PORTFOLIOS = ("futPf", "oopPf", "oofPf", "ooePf")
_RIGHTS = {"C": "call", "P": "put"}
_NUMBER = re.compile(r"\s*[-+]?([0-9]{1,18}(\.[0-9]{0,30})?|\.[0-9]{1,30})([eE][-+]?0?[0-9]{1,2})?\s*")
_LONGEST_TEXT = 10_000
_MOST_LEGS = 100
_NOT_SPAN = "This XML is no SPAN file: it has a DOCTYPE, or more depth, names or text than one has."


def read(chunks: Iterable[bytes], wanted: Container[str]) -> RiskFile:
    parser = expat.ParserCreate()
    reader = _Reader(wanted, parser)
    try:
        for _ in feed(parser, chunks, reader.names.__len__, _NOT_SPAN):
            if sum(map(len, reader.text)) > _LONGEST_TEXT:
                raise Unreadable(_NOT_SPAN)
    except Unreadable:
        raise
    except expat.ExpatError as error:
        why = expat.ErrorString(error.code)
        raise Unreadable(f"The XML is damaged or cut short at line {error.lineno}: {why}.") from None
    except (ValueError, LookupError) as error:  # expat raises either for an encoding that it lacks
        raise Unreadable(f"Line {parser.CurrentLineNumber}: {error}.") from None
    return reader.finish()


def _number(text: str) -> Number:
    if not _NUMBER.fullmatch(text):
        raise ValueError(f"{quoted(text)} is not a number")
    return Decimal(text) if "." in text or "e" in text or "E" in text else int(text)


def _field(fields: Fields, name: str) -> str:
    if not (text := fields.get(name, "").strip()):
        raise ValueError(f"the element that ends here has no <{name}>")
    return text


def _optional(fields: Fields, name: str) -> Number | None:
    return _number(fields[name]) if fields.get(name, "").strip() else None


class _Reader:
    """Each open element gathers the text of its children by name, and is read as it ends."""

    def __init__(self, wanted: Container[str], parser: expat.XMLParserType) -> None:
        self.file = RiskFile()
        self.wanted = wanted
        self.parser = parser
        self.names: list[str] = []
        self.open: list[Fields] = [{}]
        self.text: list[str] = []
        self.losses: list[str] = []
        self.array: tuple[list[str], str] | None = None  # the first of the contract in hand
        self.ratios: list[Number] = []
        self.period: Period | None = None  # the series in hand
        self.commodity = Commodity("")
        self.commodities: dict[str, Commodity] = {}
        self.products: dict[tuple[str, str], Product] = {}  # by exchange and number
        self.links: dict[tuple[str, str], tuple[Commodity, Number]] = {}
        self.futures: dict[tuple[str, str], str] = {}  # months, by the numbers of product and contract
        self.underlyings: dict[Period, tuple[str, str]] = {}
        self.ends: dict[str, Callable[[Fields], None]] = {
            "ra": self._array,
            "fut": self._future,
            "opt": self._option,
            "undC": self._underlying,
            "series": self._series,
            "pfLink": self._link,
            "rate": self._rate,
            "tLeg": self._leg,
            "pLeg": self._leg,
            "dSpread": self._spread,
            "spotRate": self._spot_rate,
            "ccDef": self._commodity,
            "pointInTime": self._point_in_time,
            **dict.fromkeys(("phy", "fwd", "equity", "debt"), self._other_kind),
        }
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self.text.append

    def _start(self, name: str, attributes: Fields) -> None:
        self.text.clear()
        if name != "a":  # most elements are losses
            self.open.append({})
        elif self.names[-1:] == ["a"]:
            raise ValueError("a loss holds another")
        self.names.append(name)

    def _end(self, name: str) -> None:
        self.names.pop()
        text = "".join(self.text)
        self.text.clear()
        if name == "a":
            if len(self.losses) <= SCENARIOS:
                self.losses.append(text)
            return
        fields = self.open.pop()
        if not fields:
            self.open[-1].setdefault(name, text[:100])
        if name in self.ends and (len(self.names) > 1 or name == "pointInTime"):
            self.ends[name](fields)

    def finish(self) -> RiskFile:
        if self.file.business_date is None:
            raise Unreadable("This XML is no SPAN file: it has no <pointInTime> with a <date>.")
        for key, product in self.products.items():
            product.commodity, product.delta_scale = self.links.get(key, (self.commodities.get(product.code), 1))
        for period, future in self.underlyings.items():
            period.spread_month = self.futures.get(future, period.month)
        return self.file

    def _point_in_time(self, fields: Fields) -> None:
        if self.file.business_date is not None:
            raise ValueError("the file has more than one <pointInTime>")
        self.file.business_date = read_date(_field(fields, "date"))

    # Contracts

    def _array(self, fields: Fields) -> None:
        """A contract has one for each class of margin. The first is the maintenance margin."""
        losses, self.losses = self.losses, []
        self.array = self.array or (losses, fields.get("d", ""))

    def _other_kind(self, fields: Fields) -> None:
        self.array = None
        self.file.unused[OTHER_KINDS] += 1

    def _product(self, depth: int) -> Product | None:
        """That of the contract which has just ended, `depth` below it, if it is wanted."""
        if len(self.names) <= depth or self.names[-depth] not in _PORTFOLIOS:
            self._other_kind({})
            return None
        portfolio = self.open[-depth]
        code = _field(portfolio, "pfCode")
        if code not in self.wanted or self.array is None:
            self.array = None
            self.file.skip(code)
            return None
        key = (self.open[-depth - 1].get("exch", "").strip(), portfolio.get("pfId", "").strip() or code)
        if key not in self.products:
            self.file.definitions.spend(1)
            self.products[key] = Product(code, strike_decimals=0)
        if self.products[key].code != code:
            raise ValueError(f"{code} has the <pfId> of {self.products[key].code}")
        return self.products[key]

    def _period(self, product: Product, fields: Fields) -> Period:
        self.file.definitions.spend(1)
        code = _field(fields, "pe")
        month = read_month(code[:6])
        expiry = read_date(code) or read_date(fields.get("ldot", "").strip() or fields.get("setlDate", "").strip())
        return Period(product, month, code[6:].rstrip("0") and code[6:], month, expiry, _optional(fields, "sc") or 1)

    def _future(self, fields: Fields) -> None:
        if product := self._product(1):
            period = self._period(product, fields)
            self.futures[self.open[-1].get("pfId", "").strip(), fields.get("cId", "").strip()] = period.month
            self._add(period, "future", 0, fields, self.open[-1])

    def _option(self, fields: Fields) -> None:
        if product := self._product(2):
            if self.period is None:
                self.period = self._period(product, self.open[-1])
                if self.names[-2] == "oofPf":
                    self.underlyings[self.period] = (self.open[-1].get("on", ""), self.open[-1].get("of", ""))
            if (right := _field(fields, "o")) not in _RIGHTS:
                raise ValueError(f"the option's right is {quoted(right)}, and not C or P")
            self._add(self.period, _RIGHTS[right], _number(_field(fields, "k")), fields, self.open[-1], self.open[-2])

    def _underlying(self, fields: Fields) -> None:
        self.open[-1] |= {"on": fields.get("pfId", "").strip(), "of": fields.get("cId", "").strip()}

    def _series(self, fields: Fields) -> None:
        self.period = None

    def _add(self, period: Period, kind: str, strike: Number, fields: Fields, *above: Fields) -> None:
        assert self.array is not None
        (losses, delta), self.array = self.array, None
        if len(losses) != SCENARIOS or not delta:
            raise ValueError(f"the contract that ends here needs an array of {SCENARIOS} losses and a delta")
        size = next((_optional(each, "cvf") for each in (fields, *above) if "cvf" in each), None)
        amounts, scale = list(map(_number, losses)), _optional(fields, "sc") or 1
        self.file.add(
            Contract(self.parser.CurrentLineNumber, period, kind, strike, amounts, _number(delta), size, scale)
        )

    # Commodities

    def _link(self, fields: Fields) -> None:
        self.file.definitions.spend(1)
        key = (fields.get("exch", "").strip(), _field(fields, "pfId"))
        self.links[key] = (self.commodity, _optional(fields, "sc") or 1)

    def _rate(self, fields: Fields) -> None:
        """As with arrays, the first of a tier or a spread."""
        if self.names[-1] in ("tier", "dSpread") and "first" not in self.open[-1]:
            rate = self.open[-1]["first"] = _field(fields, "val")
            if self.names[-2] == "somTiers":
                self.commodity.short_minimum = max(self.commodity.short_minimum, _number(rate))

    def _leg(self, fields: Fields) -> None:
        if len(self.ratios) < _MOST_LEGS:
            self.ratios.append(Decimal(_optional(fields, "i") or 1).copy_abs())

    def _spread(self, fields: Fields) -> None:
        ratios, self.ratios = self.ratios, []
        if "ccDef" not in self.names:
            self.file.unused[BETWEEN_COMMODITIES] += 1
        elif fields.get("chargeMeth", "").strip() == "W":
            self.file.unused["Spread charges that are weighted by price"] += 1
        else:
            self.commodity.add_spread(_optional(fields, "first") or 0, ratios)

    def _spot_rate(self, fields: Fields) -> None:
        self.file.unused[DELIVERY] += 1

    def _commodity(self, fields: Fields) -> None:
        self.file.definitions.spend(1)
        commodity, self.commodity = self.commodity, Commodity("")
        commodity.code, commodity.currency = _field(fields, "cc"), _field(fields, "currency")
        self.commodities[commodity.code] = commodity
