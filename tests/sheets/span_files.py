"""Writes risk parameter files, in both formats, from the same plain description."""

import io
import zipfile
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby

LOSSES = [0, 0, -28670, -28670, 28670, 28670, -57330, -57330, 57330, 57330, -86000, -86000, 86000, 86000, -77400, 77400]


@dataclass
class Item:
    """A contract. Its `period` is a month and any day or week code, as 202612 or 20261204."""

    code: str
    period: str
    right: str = ""  # C or P, and nothing for a future
    strike: str = "0"
    losses: list = field(default_factory=lambda: LOSSES)
    delta: str = "1"
    scale: str = "1"
    expiry: str = ""
    future: str = ""  # the month of the future that it is an option on


@dataclass
class Combined:
    code: str
    items: list
    exponent: int = 0
    currency: str = "HKD"
    spreads: tuple = ()
    minimum: int = 0
    strike_decimals: int = 0
    decimals: int = 0  # of its losses, which then take records 83 and 84
    size: str = ""


def _type(item):
    return "OOF" if item.future else "OOP" if item.right else "FUT"


def _months(item):
    return f"{item.future:9}{item.period:9}" if item.right else f"{item.period:18}"


def _signed(value, width):
    assert value == int(value) and abs(value) < 10**width, value
    return f"{abs(int(value)):0{width}}{'-' if value < 0 else '+'}"


def fixed(commodities, day="20261201", *, states_decimals=False):
    lines = [f"0 HKCC  {day}SF 1830{day}1900U2", "1 HKF  01"]
    for each in commodities:
        unit = 10**each.exponent
        products = list(dict.fromkeys((item.code, _type(item)) for item in each.items))
        for start in range(0, len(products), 6):
            slots = "".join(f"{code:10}{kind}{each.decimals}+ " for code, kind in products[start : start + 6])
            lines.append(f"2 HKF {each.code:6}{each.exponent}{each.currency}HFN   {slots}")
        if states_decimals:
            lines += [f"P HKF{code:10}{kind}{'':15}000{each.strike_decimals:03}" for code, kind in products]
        lines.append(f"3 {each.code:6}1001202612209912")
        lines += [f"C {each.code:6}100102{charge // unit:07}010101A020101B" for charge in each.spreads]
        lines.append(f"4 {each.code:6}01{'':52}{each.minimum // unit:07}1001001001")
        periods = {f"{item.code:10}{_type(item)}{_months(item)}": item for item in each.items}
        lines += [
            f"B HKF{key}{'0' * 49}{int(Decimal(item.scale) * 10_000):06}{item.expiry}" for key, item in periods.items()
        ]
        for item in each.items:
            strike = int(Decimal(item.strike).scaleb(each.strike_decimals))
            key = f"HKF{item.code:10}{item.code:10}{_type(item)}{item.right:1}{_months(item)}{strike:07}"
            scale, width = Decimal(10) ** (each.decimals - each.exponent), 8 if each.decimals else 5
            losses = [_signed(Decimal(loss) * scale, width) for loss in item.losses]
            delta = _signed(Decimal(item.delta) * 10_000, 5)
            first, second = ("83", "84") if each.decimals else ("81", "82")
            lines += [f"{first}{key}{''.join(losses[:9])}", f"{second}{key}{''.join(losses[9:])}{delta}{'0' * 15}+"]
    return "\n".join([*lines, ""]).encode()


def _array(item):
    return f"<ra><r>1</r>{''.join(f'<a>{loss}</a>' for loss in item.losses)}<d>{item.delta}</d></ra>"


def _dates(item):
    return f"<pe>{item.period}</pe>" + (f"<setlDate>{item.expiry}</setlDate>" if item.expiry else "")


def xml(commodities, day="20261201"):
    portfolios, definitions, numbers = [], [], {}
    for each in commodities:
        links = []
        products = {}
        for item in each.items:
            products.setdefault((item.code, _type(item)), []).append(item)
        for (code, kind), items in products.items():
            number = numbers[code, kind] = len(numbers) + 1
            links.append(f"<pfLink><exch>HKF</exch><pfId>{number}</pfId><sc>{items[0].scale}</sc></pfLink>")
            body = [f"<pfId>{number}</pfId><pfCode>{code}</pfCode>" + (each.size and f"<cvf>{each.size}</cvf>")]
            for _, group in groupby(sorted(items, key=lambda item: item.period), lambda item: item.period):
                same = list(group)
                if kind == "FUT":
                    body += [f"<fut><cId>{i.period}</cId>{_dates(i)}<p>1</p><d>9</d>{_array(i)}</fut>" for i in same]
                    continue
                under = f"<undC><pfId>{numbers.get((code, 'FUT'))}</pfId><cId>{same[0].future}</cId></undC>"
                options = (f"<opt><o>{i.right}</o><k>{i.strike}</k><p>0</p><d>9</d>{_array(i)}</opt>" for i in same)
                body += [f"<series>{_dates(same[0])}<sc>1</sc>{under}", *options, "</series>"]
            portfolios += [f"<{kind.lower()}Pf>", *body, f"</{kind.lower()}Pf>"]
        rate = "<rate><r>1</r><val>{}</val></rate>".format
        spreads = "".join(f"<dSpread><chargeMeth>F</chargeMeth>{rate(charge)}</dSpread>" for charge in each.spreads)
        definitions.append(
            f"<ccDef><cc>{each.code}</cc><currency>{each.currency}</currency>"
            f"<riskExponent>{each.exponent}</riskExponent>{''.join(links)}"
            f"<somTiers><tier><tn>1</tn>{rate(each.minimum)}</tier></somTiers>{spreads}</ccDef>"
        )
    head = f'<?xml version="1.0"?>\n<spanFile><pointInTime><date>{day}</date><clearingOrg><exchange><exch>HKF</exch>'
    return "\n".join(
        [head, *portfolios, "</exchange>", *definitions, "</clearingOrg></pointInTime></spanFile>"]
    ).encode()


def zipped(method=zipfile.ZIP_DEFLATED, **files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", method, compresslevel=1) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()
