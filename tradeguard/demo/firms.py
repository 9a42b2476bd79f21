"""The demo's firms, groups, trading IDs and logins. All are made up."""

from dataclasses import dataclass
from typing import Any

Command = dict[str, Any]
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


def firms() -> list[Command]:
    commands: list[Command] = []
    for group in GROUPS:
        clearer, participant, suffix = group.name.split("_")
        place = {"ptlg": group.name, "participant": participant}
        commands.append({"op": "group", **place, "clearer": clearer, "base": suffix == "BASE"})
        commands += ({"op": "user", "user": user, **place} for user in group.users)
        commands += ({"op": "tradable", "ptlg": group.name, "tradable": name} for name in group.tradables)
    return commands + [{"op": "user", "user": user, "participant": firm} for user, firm in UNASSIGNED.items()]


def limits() -> list[Command]:
    commands = []
    for group in GROUPS:
        for key, value in group.limits.items():
            name, _, tradable = key.partition(":")
            command: Command = {"op": "limit", "ptlg": group.name, "name": name, "value": value}
            commands.append(command | {"tradable": tradable} if tradable else command)
    return commands
