"""The first workbook of an empty installation: one batch to the engine, and one transaction that follows its answer."""

from decimal import Decimal
from itertools import count
from typing import Any

from django.forms import model_to_dict

from tradeguard.engine.protocol.commands import Inventory, Remove, Roll, Secret, SetUp, User
from tradeguard.engine.protocol.control import Message
from tradeguard.exchange import changes, currencies, titles
from tradeguard.exchange.changes import Act
from tradeguard.exchange.workbook.planning import Import, is_empty
from tradeguard.limits import delivery, preset, store, trail
from tradeguard.limits.models import BusinessDay, Change, ChangeSet, Effective, Source, State
from tradeguard.web.engine import ask
from tradeguard.web.errors import Refused

_KEPT = ("kind", "participant", "ptlg", "account", "tradable", "name", "old", "new", "text", "loosens")


def put_in_force(planned: Import) -> bool:
    job, new, listings = planned.job, planned.firms.new, planned.listings
    assert job.opening_day
    _refuse_an_engine_in_use()
    day = [] if BusinessDay.objects.current() else [Roll(date=job.opening_day)]
    removals = [Remove(what="series", name=name) for name, after in listings.plan.changes.items() if after is None]
    settings = [*new.commands]
    for clearer, share in planned.shares.items():
        settings += delivery.commands(share.plan.all(), clearer, share.plan.firms)
    # Only a roll moves a trading ID, so each is sent once, with its last place, when that is there.
    users = {each.user: each for each in settings if isinstance(each, User)}
    secrets = [each for each in settings if isinstance(each, Secret)]
    rest = [each for each in settings if not isinstance(each, User | Secret)]
    commands: list[SetUp | Message] = [*day, *listings.commands(), *removals, *rest, *users.values(), *secrets]
    notes = [*new.notes, job.act.entry("Insert", "Workbook", new=planned.totals()[State.IN_FORCE])]
    remainder = {
        "reason": job.act.reason,
        "titles": job.titles,
        "currencies": {currency: str(rate) for currency, rate in listings.rates.items()},
        "presets": {clearer: collar for clearer, (collar, _) in planned.firms.presets.items()},
        "changes": {
            clearer: [model_to_dict(change, _KEPT) for change in share.plan.all()]
            for clearer, share in planned.shares.items()
        },
    }
    new.shut_out_former()
    answered = changes.put_in_force(commands, job.act, notes, seconds=60, quotas=new.quotas, workbook=remainder)
    return answered and not (new.bases and is_empty())  # or the tables could not follow, as System then says


def _refuse_an_engine_in_use() -> None:
    """The tables may be empty only because they are lost. The batch would then roll a live day and replace secrets."""
    for page in count():
        found = ask(Inventory(page=page))
        if found["users"]:
            text = "The database has no firms, but the engine has trading IDs. Is it the right database?"
            raise Refused("conflict", f"{text} Nothing was saved.", status=409)
        if not found["more"]:
            return


def follow(remainder: dict[str, Any], actor: str) -> None:
    """Record what is no business of the engine's, and each clearer's changes as a set that is in force."""
    act = Act(actor, remainder["reason"])
    titles.write((titles.Title(*each) for each in remainder["titles"]), act)
    for currency, rate in remainder["currencies"].items():
        currencies.set_rate(currency, Decimal(rate), act)
    for clearer, collar in remainder["presets"].items():
        preset.keep(clearer, collar, actor)
    for clearer, rows in remainder["changes"].items():
        made = [Change(**fields) for fields in rows]
        terms = {"effective": Effective.INTRADAY, "source": Source.IMPORT, "note": act.reason}
        change_set = ChangeSet(clearer=clearer, author=actor, **terms)
        delivery.create(change_set, made)
        change_set.changes.update(state=State.IN_FORCE)
        store.write([], made)
        trail.record(made)
