"""Fills a new demo through the models, as its users would have."""

import os
from datetime import date, timedelta

from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.utils import timezone

from tradeguard.demo import accounts, firms
from tradeguard.demo.card import Card
from tradeguard.demo.rehearsal.play import first_full_day
from tradeguard.demo.risk_arrays import risk_parameters
from tradeguard.engine.protocol.commands import Marks, Matching, Mode, Roll, Secret, SetUp, StaleAfter, Tick, User
from tradeguard.engine.protocol.control import Message
from tradeguard.engine.protocol.credentials import secret_hash
from tradeguard.engine.reference.calendar import Calendar
from tradeguard.engine.reference.products import listed_series
from tradeguard.exchange.models import Series
from tradeguard.exchange.provision import provision
from tradeguard.limits.models import Recipient
from tradeguard.ptlg.models import Account, Group, TradingId
from tradeguard.web import outbox
from tradeguard.web.engine import ask, send
from tradeguard.web.models import ApiToken, Login

ACTOR = "demo"


def seed(card: Card, *, with_limits: bool, with_accounts: bool, matching: Matching) -> None:
    """Do whichever steps an earlier start has not done."""
    outbox.deliver()
    if not Group.objects.exists():
        today = business_date()
        if os.environ.get("TRADEGUARD_REHEARSAL"):  # its clock would stamp the set-up 1970
            send(Tick(at=f"{today}T07:30:00"), actor=ACTOR)
        commands: list[SetUp | Message] = [Mode(matching=matching), Roll(date=today)]
        commands += [*listed_series(today), *firms.firms(), *(firms.limits() if with_limits else ())]
        commands += (Secret(user=user, hash=secret_hash(key)) for user, key in card["traders"].items())
        provision(commands, actor=ACTOR)
    elif not front_series("HSIF"):  # it has lain idle until its series ran out
        known = set(Series.objects.values_list("name", flat=True))
        if missing := [each for each in listed_series(business_date()) if each["series"] not in known]:
            provision(missing, actor=ACTOR)
    if not Login.objects.exists():
        if with_accounts:
            _open_accounts()
        _logins(card, with_recipients=with_limits)


def add_trading_ids(names: list[str]) -> None:
    """Those that are new join the manager's first group."""
    known, group = set(TradingId.objects.values_list("name", flat=True)), firms.QUIET.name
    if new := [User(user=name, ptlg=group, participant=group.split("_")[1]) for name in names if name not in known]:
        provision(new, actor=ACTOR)


def watch_marks(seconds: int) -> None:
    if not ask(Marks(limit=0))["stale_after"]:
        send(StaleAfter(seconds=seconds), actor=ACTOR)


def _open_accounts() -> None:
    if not Account.objects.exists():
        arrays = risk_parameters(listed_series(business_date()), business_date())
        provision([*accounts.tree(), *arrays, *accounts.last_night(front_series)], actor=ACTOR)
    for each in accounts.ACCOUNTS:
        Account.objects.filter(name=each.name).update(title=each.title)


def business_date() -> date:
    """Today in Hong Kong, or the next day that the market opens."""
    today, calendar = timezone.localdate(), Calendar()
    if os.environ.get("TRADEGUARD_REHEARSAL"):
        return first_full_day(today)
    return today if calendar.is_business_day(today) else calendar.next_business_day(today)


def front_series(instrument_type: str) -> dict[str, str]:
    """The type's series of the nearest expiry that will outlast a few rolls, with their settlement prices."""
    lasting = Series.objects.filter(instrument_type=instrument_type, expiry__gte=business_date() + timedelta(days=5))
    nearest = lasting.order_by("expiry").values_list("expiry", flat=True).first()
    front = lasting.filter(expiry=nearest).order_by("id") if nearest else ()
    return {series.name: str(series.terms["settlement"]) for series in front if series.terms.get("settlement")}


def _logins(card: Card, *, with_recipients: bool) -> None:
    # Hashed first: it is slow, and SQLite lets nobody else write during the transaction.
    passwords = {name: make_password(card["logins"][name]["password"]) for name in firms.LOGINS}
    with transaction.atomic():
        if with_recipients:
            for group in Group.objects.select_related("participant__clearer"):
                Recipient.objects.create(group=group, email=f"risk@{group.participant.clearer.name.lower()}.example")
        for name, who in firms.LOGINS.items():
            login = Login.objects.create(username=name, role=who.role, firm=who.firm, password=passwords[name])
            ApiToken.objects.create(login=login, name="demo", digest=secret_hash(card["logins"][name]["token"]))
