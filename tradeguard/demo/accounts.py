"""The demo's accounts, with their limits and what they held last night. All are made up."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from tradeguard.demo.firms import GROUPS, MILLION
from tradeguard.engine.protocol import commands


@dataclass(frozen=True)
class DemoAccount:
    name: str
    title: str
    parent: str = ""
    participant: str = ""
    users: tuple[str, ...] = ()  # the trading IDs whose default it is
    limits: dict[str, int] = field(default_factory=dict)  # NAME, or NAME:tradable
    equity: int = 0
    # By type, in its front month. TYPE:N is the option N strikes above the middle one.
    holds: dict[str, int] = field(default_factory=dict)


FIRM = DemoAccount("HKCZZA_FIRM", "The whole firm", limits={"MAX_MARGIN": 150 * MILLION, "MAX_LOSS": 20 * MILLION})
HOUSE = DemoAccount("HKCZZA_HOUSE", "House", FIRM.name, limits={"MAX_LOSS": 10 * MILLION})
CLIENTS = DemoAccount("HKCZZA_CLIENTS", "Clients", FIRM.name, limits={"MAX_MARGIN": 60 * MILLION})
FERRY = DemoAccount("HKCZZA_FERRY", "Ferry Capital 渡輪資本", CLIENTS.name, limits={"MAX_LOSS": 3 * MILLION})
CLIENT_TERMS = {"MARGIN_PERCENT": 133, "CREDIT_LINE": 0}
LOSER = DemoAccount(
    "HKCZZA_LANTERN",
    "Lantern Tech Fund",
    CLIENTS.name,
    "HKZZA",
    ("ZZA3001",),
    CLIENT_TERMS | {"MAX_LOSS": 400_000, "MAX_LONG:HTIF": 100},
    3_400_000,
    {"HTIF": 60},
)
OTHER_FIRM = DemoAccount("HKCABC_FIRM", "The whole firm", limits={"MAX_MARGIN": 200 * MILLION})
ACCOUNTS = (
    FIRM,
    HOUSE,
    DemoAccount(
        "HKCZZA_MAKER",
        "Market making",
        HOUSE.name,
        "HKZZAMM",
        ("ZZM1001", "ZZM1002", "ZZM1003", "ZZM1004"),
        {"CREDIT_LINE": 30 * MILLION},
        60 * MILLION,
        {"HSIF": -12, "HHIF": 30},
    ),
    DemoAccount(
        "HKCZZA_HEDGED",
        "Hedged book",
        HOUSE.name,
        "HKZZA",
        limits={"CREDIT_LINE": 0, "MAX_LOSS": MILLION},
        equity=4 * MILLION,
        holds={"HSIF": 80, "MHIF": 100, "HSIP:-2": 100, "HSIC:2": -100},
    ),
    CLIENTS,
    FERRY,
    DemoAccount(
        "HKCZZA_FERRY1",
        "Ferry futures",
        FERRY.name,
        "HKZZA",
        ("ZZA1235",),
        CLIENT_TERMS | {"CREDIT_LINE": 5 * MILLION, "MAX_LONG:HSIF": 200, "MAX_SHORT:HSIF": 200},
        14 * MILLION,
        {"HSIF": 25, "HHIF": -20},
    ),
    DemoAccount(
        "HKCZZA_FERRY2",
        "Ferry options",
        FERRY.name,
        "HKZZA",
        ("ZZA1236",),
        {"MARGIN_PERCENT": 133, "CREDIT_LINE": 5 * MILLION},
        2_500_000,
        {"HSIC:0": -50, "HSIP:0": -50},
    ),
    LOSER,
    DemoAccount(
        "HKCZZA_QRS",
        "QRS Futures",
        CLIENTS.name,
        "HKQRS",
        ("QRS1001",),
        CLIENT_TERMS | {"MAX_LOSS": MILLION},
        5 * MILLION,
        {"HHIF": 40},
    ),
    OTHER_FIRM,
    DemoAccount(
        "HKCABC_MAIN", "Main book", OTHER_FIRM.name, "HKABC", ("ABC1001", "ABC1002"), {}, 90 * MILLION, {"HSIF": -40}
    ),
)


def tree() -> Iterator[commands.SetUp]:
    groups = {user: group.name for group in GROUPS for user in group.users}
    for each in ACCOUNTS:
        clearer, _, code = each.name.partition("_")
        place = {"parent": each.parent or None, "participant": each.participant or None}
        yield commands.Account(account=each.name, clearer=clearer, code=code, **place)
        for user in each.users:
            yield commands.User(user=user, participant=each.participant, ptlg=groups.get(user), account=each.name)
        for key, value in each.limits.items():
            name, _, tradable = key.partition(":")
            yield commands.Limit(account=each.name, name=name, value=value, tradable=tradable or None)


def last_night(front_series: Callable[[str], Iterable[str]]) -> Iterator[commands.Equity | commands.Holding]:
    for each in ACCOUNTS:
        if each.participant:
            yield commands.Equity(account=each.name, amount=each.equity)
        for key, qty in each.holds.items():
            instrument_type, _, strikes = key.partition(":")
            names = [*front_series(instrument_type)]
            yield commands.Holding(account=each.name, series=names[len(names) // 2 + int(strikes or 0)], qty=qty)
