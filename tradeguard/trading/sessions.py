"""Operations' changes to phases, hours and weather."""

from dataclasses import replace
from datetime import date

from django.db import transaction

from tradeguard.engine.protocol import market_answers
from tradeguard.engine.protocol.market_commands import Phase, Session
from tradeguard.engine.reference.hours import EVERY_PRODUCT, STANDARD_HOURS, Hours, fault_in, hours_on
from tradeguard.exchange import terms, uploads
from tradeguard.limits import digests
from tradeguard.trading.models import BadWeather, Hold, Sent, Switches, TradingHours
from tradeguard.trading.timetable import market_now, underlyings_of
from tradeguard.web import audit
from tradeguard.web.api import found
from tradeguard.web.engine import send
from tradeguard.web.errors import Refused
from tradeguard.web.locks import exclusive, settings_transaction


def set_phase(actor: str, phase: Phase, underlying: str | None, day_end: bool, why: str) -> market_answers.Session:
    """Sets a phase by hand, and holds it against the schedule: a halt must not be undone by the clock."""
    with exclusive("schedule"):
        names = underlyings_of(market_now())
        if underlying and underlying not in names:
            raise Refused("unknown_underlying", f"No series has the underlying {underlying}.", status=404)
        held = Hold.objects.values_list("underlying", flat=True)
        new = set([underlying] if underlying else names) - set(held)
        Hold.objects.bulk_create(Hold(underlying=name) for name in new)
        try:
            return send(Session(phase=phase, underlying=underlying or None, day_end=day_end, why=why), actor=actor)
        except Refused:
            Hold.objects.filter(underlying__in=new).delete()
            raise


def resume(actor: str, underlying: str | None) -> None:
    with exclusive("schedule"), transaction.atomic():
        holds = Hold.objects.filter(underlying=underlying) if underlying else Hold.objects.all()
        names = sorted(holds.values_list("underlying", flat=True))
        Sent.objects.filter(duty__in=[f"session:{name}" for name in names]).delete()
        holds.delete()
        audit.record(*(_entry(actor, f"Phase of {name}", "by hand", "by the schedule") for name in names))


@transaction.atomic
def set_switches(actor: str, changes: dict[str, bool]) -> None:
    switches = Switches.current()
    for name, value in changes.items():
        if getattr(switches, name) != value:
            words = ("off", "on") if value else ("on", "off")
            audit.record(_entry(actor, name.replace("_", " ").capitalize(), *words))
            setattr(switches, name, value)
    switches.save()


@transaction.atomic
def set_weather(actor: str, day: date, signal: str | None) -> None:
    old = BadWeather.objects.filter(date=day).values_list("signal", flat=True).first()
    if signal:
        BadWeather.objects.update_or_create(date=day, defaults={"signal": signal})
    else:
        BadWeather.objects.filter(date=day).delete()
    if old != signal:
        audit.record(_entry(actor, f"Weather at noon on {day}", old, signal))


def _as_listed(underlying: str) -> str:
    """Its name in the letter case in which it is listed, today or from the next roll."""
    today = terms.listed()
    series = [*today.values(), *uploads.next_day_listing(today).values()]
    names = {EVERY_PRODUCT, *(each.get("underlying", each["class"]) for each in series)}
    found = underlying if underlying in names else {name.casefold(): name for name in names}.get(underlying.casefold())
    if found is None:
        raise Refused("unknown_underlying", f"No series has the underlying {underlying}.", status=404)
    return found


def digest_of(hours: Hours | None) -> str:
    return digests.of([hours]) if hours else ""


def _check_shown(shown: str | None, now: Hours | None) -> None:
    if shown is not None and shown != digest_of(now):
        words = f"{_in_words(now)}, from {now.since}" if now else "no hours of its own"
        raise digests.overtaken("This underlying's timetable", words)


def save_hours(actor: str, hours: Hours, shown: str | None = None) -> TradingHours:
    """`shown` is the digest of the underlying's own hours on that date, as the user saw them."""
    if fault := fault_in(hours):
        raise Refused("invalid", fault)
    return _save_hours(actor, replace(hours, underlying=_as_listed(hours.underlying)), shown)


@settings_transaction()
def _save_hours(actor: str, hours: Hours, shown: str | None) -> TradingHours:
    entered = [row.as_hours() for row in TradingHours.objects.filter(underlying=hours.underlying)]
    if (now := hours_on([*STANDARD_HOURS, *entered], hours.since).get(hours.underlying)) != hours:
        _check_shown(shown, now)
    old = TradingHours.objects.filter(underlying=hours.underlying, since=hours.since).first()
    row, _ = TradingHours.objects.update_or_create(defaults=vars(hours), underlying=hours.underlying, since=hours.since)
    audit.record(_entry(actor, _item(hours), _in_words(old.as_hours()) if old else None, _in_words(hours)))
    return row


@settings_transaction()
def delete_hours(actor: str, number: int, shown: str | None = None) -> None:
    row = found(TradingHours.objects.all(), pk=number)
    _check_shown(shown, row.as_hours())
    audit.record(_entry(actor, _item(row.as_hours()), _in_words(row.as_hours()), None))
    row.delete()


def _item(hours: Hours) -> str:
    return f"Trading hours of {hours.underlying} from {hours.since}"


def _in_words(hours: Hours) -> str:
    words = f"{hours.opens:%H:%M}-{hours.closes:%H:%M}; half day to {hours.half_day_closes:%H:%M}"
    if hours.auction:
        words += "; auction"
    if hours.lunch_starts:
        words += f"; lunch {hours.lunch_starts:%H:%M}-{hours.lunch_ends:%H:%M}"
    if hours.night_opens:
        words += f"; after hours {hours.night_opens:%H:%M}-{hours.night_closes:%H:%M}"
    return words


def _entry(actor: str, item: str, old: str | None, new: str | None) -> audit.Entry:
    action = "Insert" if old is None else "Remove" if new is None else "Update"
    return audit.Entry(user=actor, item=item, action=action, effective="IntraDay", old=old, new=new)
