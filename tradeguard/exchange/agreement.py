"""The health probe that holds the console's tables to what the engine enforces."""

import time
from collections.abc import Iterator
from itertools import count

from tradeguard.engine.protocol.answers import SeriesEntry
from tradeguard.engine.protocol.commands import Inventory
from tradeguard.engine.protocol.limits import LIMITS, NO_LIMIT
from tradeguard.exchange import terms
from tradeguard.exchange.mirror import TAILOR_MADE
from tradeguard.exchange.models import Series
from tradeguard.limits.drafts import amount, counted
from tradeguard.limits.models import Limit, OwnLimit
from tradeguard.ptlg.models import Account, Group, TradingId
from tradeguard.web.engine import ask
from tradeguard.web.health import ENGINE_PATIENCE
from tradeguard.web.models import OutboxRow

NAMED = 3
LARGE = 5_000  # facts; a verdict on more stands for a while, since every scrape asks for one
LARGE_STANDS_SECONDS = 60

Fact = tuple[str, str]  # a thing in words, and how it stands
_standing: tuple[float, tuple[bool, str]] = (0.0, (True, ""))


def probe() -> tuple[bool, str]:
    """Both sides change only through the outbox, so they can be compared while no row of it is on its way."""
    global _standing
    until, verdict = _standing
    if time.monotonic() < until:
        return verdict
    newest = _newest_row()
    if not OutboxRow.objects.filter(state=OutboxRow.State.PENDING).exists():
        enforced, shown = dict(_in_engine()), dict(_in_tables())
        if _newest_row() == newest:
            verdict = _verdict(shown, enforced)
            _standing = (time.monotonic() + (LARGE_STANDS_SECONDS if len(shown) > LARGE else 0), verdict)
            return verdict
    return True, "A change is on its way. They are compared once it has arrived."


def _newest_row() -> int | None:
    return OutboxRow.objects.order_by("id").values_list("id", flat=True).last()


def _verdict(shown: dict[str, str], enforced: dict[str, str]) -> tuple[bool, str]:
    differing = sorted(thing for thing in shown.keys() | enforced.keys() if shown.get(thing) != enforced.get(thing))
    if not differing:
        return True, "The console shows the groups, trading IDs, limits and series that the engine enforces."
    named = [
        f"{thing}: the console has {shown.get(thing, 'none')}, and the engine has {enforced.get(thing, 'none')}."
        for thing in differing[:NAMED]
    ]
    more = [f"And {counted(len(differing) - NAMED, 'more difference')}."] if len(differing) > NAMED else []
    return False, " ".join(named + more)


def _in_engine() -> Iterator[Fact]:
    for page in count():
        found = ask(Inventory(page=page), timeout=ENGINE_PATIENCE)
        for group in found["groups"]:
            yield _group(group["ptlg"], group["clearer"], group["participant"], group["base"])
            yield from (_limit(group["ptlg"], **limit) for limit in group["limits"])
        for each in found["accounts"]:
            yield _account(each["account"], each["clearer"], each["participant"], each["parent"], each["code"])
            yield from (_limit(f"account {each['account']}", **limit) for limit in each["limits"])
        yield from (_trading_id(**user) for user in found["users"])
        yield from (_series(series) for series in found["series"] if series["instrument_type"] != TAILOR_MADE)
        if not found["more"]:
            return


def _in_tables() -> Iterator[Fact]:
    groups = list(Group.objects.values_list("name", "participant__clearer__name", "participant__name", "base"))
    yield from (_group(*group) for group in groups)
    accounts = Account.objects.values_list("name", "clearer__name", "participant__name", "parent__name", "code")
    yield from (_account(*account) for account in accounts)
    for model, field, own in ((Limit, "group", False), (OwnLimit, "group", True), (Limit, "account", False)):
        rows = model.objects.exclude(**{field: None}).values_list(f"{field}__name", "name", "tradable", "value")
        for holder, name, tradable, value in rows:
            if value != LIMITS[name].default:
                yield _limit(holder if field == "group" else f"account {holder}", name, tradable, value, own)
    bases = {participant: ptlg for ptlg, _, participant, base in groups if base}
    users = TradingId.objects.values_list("name", "participant__name", "group__name", "suspended", "account__name")
    for user, firm, ptlg, off, account in users:
        yield _trading_id(user, ptlg or bases.get(firm, "no group"), off, account)
    # The engine lists tailor-made combinations by itself, as they are traded.
    listed = Series.objects.exclude(instrument_type=TAILOR_MADE)
    columns = ("name", "kind", "instrument_type", "instrument_class", "expiry", "suspended", "terms__central_max_size")
    for name, kind, of_type, of_class, expiry, off, size, *rates in listed.values_list(
        *columns, "long_umr", "short_umr"
    ):
        entry: SeriesEntry = {
            "series": name,
            "kind": kind,
            "instrument_type": of_type,
            "instrument_class": of_class,
            "expiry": expiry.isoformat() if expiry else None,
            "rates": [] if None in rates or kind == "combo" else [terms.plain(rate) for rate in rates],
            "central_max_size": NO_LIMIT if size is None else size,
            "suspended": off,
        }
        yield _series(entry)


def _group(ptlg: str, clearer: str, participant: str, base: bool) -> Fact:
    return f"Group {ptlg}", f"{'the base group' if base else 'a group'} of {participant} under {clearer}"


def _account(account: str, clearer: str, participant: str | None, parent: str | None, code: str) -> Fact:
    return f"Account {account}", f"one of {participant or clearer} with the code {code}, under {parent or 'no other'}"


def _limit(holder: str, name: str, tradable: str, value: int, own: bool) -> Fact:
    where = f" in {tradable}" if tradable else ""
    return f"{LIMITS[name].label}{' (own limit)' if own else ''}{where} of {holder}", amount(value)


def _trading_id(user: str, ptlg: str, suspended: bool, account: str | None = None) -> Fact:
    default = f" with the default account {account}" if account else ""
    return f"Trading ID {user}", f"it {'suspended ' if suspended else ''}in {ptlg}{default}"


def _series(series: SeriesEntry) -> Fact:
    words = [
        f"a {'suspended ' if series['suspended'] else ''}{series['kind']}",
        f"{series['instrument_type']}/{series['instrument_class']}",
        f"expiry {series['expiry'] or 'none'}",
        f"rates {'/'.join(series['rates']) or 'none'}",
        f"central size {amount(series['central_max_size'])}",
    ]
    return f"Series {series['series']}", f"{words[0]} ({', '.join(words[1:])})"
