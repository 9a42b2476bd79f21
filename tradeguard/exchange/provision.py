"""Set-up commands, saved through the models: how the demo, `feed` and the benchmarks fill an installation."""

from collections import Counter
from collections.abc import Iterable, Iterator
from decimal import Decimal, InvalidOperation

from tradeguard.engine.protocol.commands import SetUp
from tradeguard.engine.protocol.control import Message
from tradeguard.engine.protocol.subjects import holder_of
from tradeguard.exchange import changes, terms
from tradeguard.exchange.changes import Act
from tradeguard.limits.models import Limit
from tradeguard.ptlg.models import Account, Group
from tradeguard.web import audit
from tradeguard.web.engine import as_dict
from tradeguard.web.errors import Refused

# The engine takes longer names than the models hold.
LONGEST = {
    "clearer": 32,
    "participant": 32,
    "user": 32,
    "ptlg": 100,
    "account": 80,
    "code": 80,
    "tradable": 64,
} | dict.fromkeys(("series", "type", "class", "underlying"), terms.MAX_NAME)


def provision(commands: Iterable[SetUp | Message], *, actor: str) -> None:
    """Put the commands in force as one batch. The models follow only if the engine takes it."""
    batch, act = [*map(as_dict, commands)], Act(actor)
    for command in batch:
        _check_fits(command)
    with changes.turn():
        counts = ", ".join(f"{count} {op}" for op, count in Counter(command.get("op") for command in batch).items())
        notes = [act.entry("Insert", "Set-up commands", new=counts), *_limit_notes(batch, act)]
        if not changes.put_in_force(batch, act, notes, seconds=60):
            raise Refused("pending", "The set-up is saved, but the engine has not taken it yet.", status=503)


def _check_fits(command: Message) -> None:
    for field, value in command.items():
        if field in LONGEST and len(str(value)) > LONGEST[field]:
            raise Refused("invalid", f"`{field}` may have at most {LONGEST[field]} characters: {value}")
        if field in ("long_umr", "short_umr") and _exceeds(value, terms.MAX_RATE):
            raise Refused("invalid", f"`{field}` may be at most {terms.MAX_RATE:,}")


def _exceeds(value: object, highest: Decimal) -> bool:
    try:
        return Decimal(str(value)) > highest
    except InvalidOperation:
        return False  # the engine says what is wrong with it


def _limit_notes(commands: list[Message], act: Act) -> Iterator[audit.Entry]:
    """A limit belongs in its clearer's own audit too."""
    limits = [each for each in commands if each.get("op") == "limit"]
    if not limits:
        return
    known = Group.objects.values_list("name", "participant__clearer__name", "participant__name")
    firms = {name: (clearer, participant) for name, clearer, participant in known}
    for name, clearer, participant in Account.objects.values_list("name", "clearer__name", "participant__name"):
        firms[holder_of(account=name)] = (clearer, participant or "")
    for each in (each for each in commands if each.get("op") in ("group", "account")):
        firms[holder_of(each.get("ptlg"), each.get("account"))] = (
            each.get("clearer", ""),
            each.get("participant") or "",
        )
    rows = Limit.objects.values_list("group__name", "account__name", "tradable", "name", "value")
    before = {(holder_of(ptlg, account), tradable, name): value for ptlg, account, tradable, name, value in rows}
    for each in limits:
        ptlg, account, tradable, name = (each.get(field) or "" for field in ("ptlg", "account", "tradable", "name"))
        clearer, participant = firms.get(holder_of(ptlg, account), ("", ""))
        old = before.get((holder_of(ptlg, account), tradable, name))
        values = {"old": None if old is None else str(old), "new": str(each.get("value"))}
        item = f"{name} {tradable}".strip()
        yield act.entry("Update", item, clearer=clearer, participant=participant, ptlg=ptlg, account=account, **values)
