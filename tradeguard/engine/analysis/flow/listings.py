"""Invented series and firms for generated order flow."""

from dataclasses import dataclass
from itertools import count, islice, product
from string import ascii_uppercase

FUTURES = [  # series, root, price, margin rate
    ("HSIZ6", "HSI", 26_000, 110_000),
    ("HHIZ6", "HHI", 9_200, 42_000),
    ("MHIZ6", "MHI", 26_000, 22_000),
    ("HSIH7", "HSI", 26_080, 110_000),
]


@dataclass
class Product:
    instrument: dict[str, str]
    mid: int  # the tick is 1

    @property
    def name(self) -> str:
        return self.instrument["series"]

    def price(self, ticks: int) -> str:
        return str(self.mid + ticks)


def _product(series: str, kind: str, root: str, price: int, long_umr: int, short_umr: int) -> Product:
    letter, word = {"future": ("F", "FUT"), "call": ("C", "CALL"), "put": ("P", "PUT")}[kind]
    names = {"op": "instrument", "series": series, "kind": kind, "type": root + letter, "class": root + word}
    return Product({**names, "long_umr": str(long_umr), "short_umr": str(short_umr), "settlement": str(price)}, price)


def products(number: int) -> list[Product]:
    """Futures, then index options at rising strikes."""
    listed = [_product(series, "future", root, price, umr, umr) for series, root, price, umr in FUTURES]
    for strike in islice(count(25_600, 200), number // 2):
        for kind, month, value in (("call", "L", 26_000 - strike), ("put", "X", strike - 26_000)):
            price = max(600 + value // 2, 40)
            listed.append(_product(f"HSI{strike}{month}6", kind, "HSI", price, price * 50, 60_000 + price * 50))
    return listed[:number]


def firms(groups: int) -> list[dict[str, object]]:
    """Set-up commands: participants with a BASE and an ALGO group, and three trading IDs a group."""
    codes = ["ZZA", "ABC", *("".join(letters) for letters in product(ascii_uppercase[3:25], repeat=3))]
    commands: list[dict[str, object]] = []
    for index in range(groups):
        code, base = codes[index // 2], index % 2 == 0
        clearer, participant = f"HKC{code}", f"HK{code}"
        ptlg = f"{clearer}_{participant}_{'BASE' if base else 'ALGO'}"
        commands.append({"op": "group", "ptlg": ptlg, "clearer": clearer, "participant": participant, "base": base})
        first = 2001 if not base else 1234 if code == "ZZA" else 1001
        commands += [
            {"op": "user", "user": f"{code}{number}", "participant": participant, "ptlg": ptlg}
            for number in range(first, first + 3)
        ]
    return commands
