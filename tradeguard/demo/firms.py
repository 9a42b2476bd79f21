"""The demo's firms, groups, trading IDs and logins. All are made up."""

from dataclasses import dataclass

from tradeguard.engine.protocol import commands

MILLION = 1_000_000


@dataclass(frozen=True)
class DemoGroup:
    name: str
    users: tuple[str, ...]
    tradables: tuple[str, ...]
    limits: dict[str, int]  # NAME, or NAME:tradable; set only when there is traffic


@dataclass(frozen=True)
class DemoLogin:
    role: str
    firm: str
    title: str


QUIET = DemoGroup(
    "HKCZZA_HKZZA_BASE",
    ("ZZA1234", "ZZA1235", "ZZA1236"),
    ("HSIF", "HHIF", "SOMC"),
    {
        "GROSS_FUTURES": 2_000 * MILLION,
        "NET_FUTURES": 40 * MILLION,
        "GROSS_OPTIONS": 200 * MILLION,
        "NET_OPTIONS": 10 * MILLION,
        "THROTTLE_FUTURES": 50 * MILLION,
        "ORDER_RATE": 2_000,
        "MAX_SIZE:HSIF": 100,
        "MAX_SIZE:HHIF": 200,
        "MAX_SIZE:SOMC": 500,
        "TOTAL_NET_BUY:HSIF": 300,
        "TOTAL_NET_SELL:HSIF": 300,
    },
)
RUNAWAY = DemoGroup(
    "HKCZZA_HKZZA_ALGO",
    ("ZZA2001", "ZZA2002"),
    ("HSIF", "MHIF"),
    {"GROSS_FUTURES": 60 * MILLION, "NET_FUTURES": 50 * MILLION, "ORDER_RATE": 3_000, "MAX_SIZE:HSIF": 50},
)
MARKET_MAKER = DemoGroup(
    "HKCZZA_HKZZAMM_BASE",
    ("ZZM1001", "ZZM1002", "ZZM1003", "ZZM1004"),
    ("HSIF", "HHIF", "HSIC", "HSIP"),
    {
        "GROSS_FUTURES": 10_000 * MILLION,
        "NET_FUTURES": 40 * MILLION,
        "GROSS_OPTIONS": 1_000 * MILLION,
        "NET_OPTIONS": 60 * MILLION,
        "THROTTLE_FUTURES": 100 * MILLION,
        "ORDER_RATE": 10_000,
        "MAX_SIZE:HSIF": 200,
    },
)
NON_CLEARING = DemoGroup(
    "HKCZZA_HKQRS_BASE",
    ("QRS1001",),
    ("HHIF", "MHIF"),
    {"GROSS_FUTURES": 500 * MILLION, "NET_FUTURES": 8 * MILLION, "ORDER_RATE": 500, "MAX_SIZE:HHIF": 20},
)
OTHER_FIRM = DemoGroup(
    "HKCABC_HKABC_BASE",
    ("ABC1001", "ABC1002"),
    ("HSIF", "HHIF", "HSIC", "HSIP"),
    {"GROSS_FUTURES": 10_000 * MILLION, "NET_FUTURES": 80 * MILLION, "ORDER_RATE": 5_000, "MAX_SIZE:HSIF": 500},
)
GROUPS = (QUIET, RUNAWAY, MARKET_MAKER, NON_CLEARING, OTHER_FIRM)
UNASSIGNED = {"ZZA3001": "HKZZA"}
TRADERS = (*(user for group in GROUPS for user in group.users), *UNASSIGNED)

LOGINS = {
    "manager": DemoLogin("manager", "HKCZZA", "Risk Limit Manager of HKCZZA: start here"),
    "unit": DemoLogin("unit", "HKZZA", "Trading Unit of HKZZA"),
    "operations": DemoLogin("operations", "", "Exchange operations"),
    "approver": DemoLogin("manager", "HKCZZA", "A second manager of HKCZZA, for four eyes"),
    "other": DemoLogin("manager", "HKCABC", "Risk Limit Manager of another clearer, HKCABC"),
}


def firms() -> list[commands.SetUp]:
    steps: list[commands.SetUp] = []
    for group in GROUPS:
        clearer, participant, suffix = group.name.split("_")
        steps.append(commands.Group(ptlg=group.name, participant=participant, clearer=clearer, base=suffix == "BASE"))
        steps += (commands.User(user=user, ptlg=group.name, participant=participant) for user in group.users)
        steps += (commands.Tradable(ptlg=group.name, tradable=name) for name in group.tradables)
    return [*steps, *(commands.User(user=user, participant=firm) for user, firm in UNASSIGNED.items())]


def limits() -> list[commands.Limit]:
    steps = []
    for group in GROUPS:
        for key, value in group.limits.items():
            name, _, tradable = key.partition(":")
            steps.append(commands.Limit(ptlg=group.name, name=name, value=value, tradable=tradable or None))
    return steps
