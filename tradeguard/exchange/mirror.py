"""Makes the models follow set-up commands that the engine has taken: series and secrets here, the rest in `store`."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date

from django.db.models import Q

from tradeguard.engine.protocol.control import Message
from tradeguard.engine.protocol.subjects import holder_of
from tradeguard.exchange import terms
from tradeguard.exchange.models import DropCopySecret, Series
from tradeguard.limits import store
from tradeguard.limits.bulk import BATCH, chunks
from tradeguard.limits.models import BusinessDay, Tradable
from tradeguard.ptlg.models import Clearer, TradingId

TAILOR_MADE = "TMC"
TAILOR_MADE_INDICES = ("HSI", "MHI", "HHI")


def save(commands: list[Message]) -> None:
    by_op: dict[str, list[Message]] = defaultdict(list)
    for command in commands:
        by_op[command["op"]].append(command)
    _instruments(by_op["instrument"])
    store.write(commands)
    store.raise_versions(
        {holder_of(each.get("ptlg"), each.get("account")) for each in (*by_op["limit"], *by_op["account"])}
    )
    _secrets(by_op["secret"])
    _suspensions(by_op["suspend"])
    delete_series(each["name"] for each in by_op["remove"] if each["what"] == "series")
    if by_op["roll"]:
        _rolls(by_op["roll"])


def may_expire(day: date) -> dict[str, terms.Terms]:
    return terms.listed(Series.objects.filter(Q(expiry__lt=day) | Q(kind="combo")))


def delete_series(names: Iterable[str]) -> None:
    for chunk in chunks(names):
        Series.objects.filter(name__in=chunk).delete()


def _rolls(commands: list[Message]) -> None:
    day = max(date.fromisoformat(command["date"]) for command in commands)
    BusinessDay.objects.get_or_create(date=day)
    delete_series(terms.expired(may_expire(day), day))


def _instruments(commands: list[Message]) -> None:
    latest = {command["series"]: command for command in commands}.values()
    columns = ["kind", "instrument_type", "instrument_class", "underlying", "expiry", "long_umr", "short_umr", "terms"]
    Series.objects.bulk_create(
        map(terms.as_model, latest), BATCH, update_conflicts=True, unique_fields=["name"], update_fields=columns
    )
    Tradable.objects.bulk_create(
        tradables(latest).values(),
        BATCH,
        update_conflicts=True,
        unique_fields=["name"],
        update_fields=["kind", "market", "combo"],
    )


def tradables(instruments: Iterable[Message]) -> dict[str, Tradable]:
    rows = {row[0]: row for command in instruments for row in _tradables_of(command)}.values()
    return {name: Tradable(name=name, kind=kind, market=market, combo=combo) for name, kind, market, combo in rows}


def announce_tradables(instruments: Iterable[Message]) -> None:
    """Those of staged series, so that their limits can be staged for the same roll."""
    Tradable.objects.bulk_create(tradables(instruments).values(), BATCH, ignore_conflicts=True)


def _tradables_of(command: Message) -> Iterator[tuple[str, str, str, bool]]:
    underlying, combo = command.get("underlying") or "", command["kind"] == "combo"
    on_a_stock = command.get("clearing_house") == "SEOCH"
    market = "Stock options" if on_a_stock else underlying
    yield command["class"], Tradable.Kind.CLASS, market, combo
    yield command["type"], Tradable.Kind.TYPE, market, combo
    # A tailor-made series exists only once it is traded, and its limits must be there first.
    if underlying and (on_a_stock or underlying in TAILOR_MADE_INDICES):
        yield TAILOR_MADE, Tradable.Kind.TYPE, "Tailor-made combinations", True
        yield f"{TAILOR_MADE}_{underlying}", Tradable.Kind.CLASS, "Tailor-made combinations", True


def _secrets(commands: list[Message]) -> None:
    digests = {each["user"]: each["hash"] or "" for each in commands if each.get("user")}
    for chunk in chunks(digests):
        known = TradingId.objects.filter(name__in=chunk).values_list("name", "participant")
        users = (TradingId(name=name, participant_id=firm, secret_hash=digests[name]) for name, firm in known)
        TradingId.objects.bulk_create(
            users, update_conflicts=True, unique_fields=["name"], update_fields=["secret_hash"]
        )
    for each in commands:
        if each.get("clearer"):
            clearer, _ = Clearer.objects.get_or_create(name=each["clearer"])
            DropCopySecret.objects.filter(clearer=clearer).delete()
            if each["hash"]:
                DropCopySecret.objects.create(clearer=clearer, digest=each["hash"])


def _suspensions(commands: list[Message]) -> None:
    for each in commands:
        rows = TradingId.objects if each.get("user") else Series.objects
        rows.filter(name=each.get("user") or each["series"]).update(suspended=each["suspended"])
