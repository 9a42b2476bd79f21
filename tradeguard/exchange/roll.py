"""The exchange's share of the day roll: staged uploads, currency rates, expired series, and what is deleted."""

from collections.abc import Iterator
from datetime import date

from tradeguard.engine.protocol.commands import Remove
from tradeguard.exchange import currencies, firms, listing, mirror, terms, uploads
from tradeguard.exchange.changes import Act
from tradeguard.exchange.listing import Listing
from tradeguard.exchange.models import Departure, Upload
from tradeguard.limits.hooks import Part
from tradeguard.limits.signals import News, announce
from tradeguard.ptlg.models import Clearer, Participant, TradingId
from tradeguard.web import audit
from tradeguard.web.engine import as_dict

ACTOR = "day-roll"
NAMED = 20


def parts(day: date) -> list[Part]:
    waiting = list(uploads.staged())
    series = terms.listed() if waiting else mirror.may_expire(day) | currencies.followers()
    found = [_of_upload(upload, series) for upload in waiting]
    expired = terms.expired(series, day)  # the engine delists them by itself
    going = set(expired)
    if moved := currencies.at_new_rates({name: each for name, each in series.items() if name not in going}):
        found.append(Part(label=f"New currency rates for {len(moved):,} series", commands=listing.commands(moved)))
    if expired:
        label = f"Delist {len(expired):,} expired series"
        found.append(Part(label=label, commands=[], context={"expired": expired}, last=True))
    return [*found, *_departures()]


def _of_upload(upload: Upload, series: Listing) -> Part:
    changed, gone = uploads.lay_over(series, upload)
    removals = [as_dict(Remove(what="series", name=name)) for name, after in changed.items() if after is None]
    more = f" and {len(gone) - NAMED:,} more" if len(gone) > NAMED else ""
    outcome = f"Left out, as no longer listed: {', '.join(gone[:NAMED])}{more}." if gone else ""
    context = {"upload": upload.pk, "outcome": outcome}
    return Part(label=uploads.title(upload), commands=listing.commands(changed) + removals, context=context)


def _departures() -> Iterator[Part]:
    """One that has been put to use again since it was deleted stays, and waits for a later roll."""
    leaving = TradingId.objects.filter(departure__isnull=False).exclude(firms.in_a_group())
    for name, departure in leaving.values_list("name", "departure"):
        commands = [as_dict(Remove(what="user", name=name))]
        yield Part(label=f"Delete trading ID {name}", commands=commands, context={"departure": departure}, last=True)
    for firm in Participant.objects.filter(departure__isnull=False).select_related("departure"):
        if not firms.why_it_stays(firm):
            commands = [as_dict(Remove(what="group", name=group.name)) for group in firm.groups.all()]
            context = {"departure": firm.departure.pk, "participant": firm.pk, "clearer": firm.clearer_id}
            yield Part(label=f"Delete participant {firm.name}", commands=commands, context=context, last=True)


def applied(part: Part) -> None:
    context = part.context
    mirror.save(part.commands)
    mirror.delete_series(context.get("expired", ()))
    if "upload" in context:
        Upload.objects.filter(pk=context["upload"]).update(state=Upload.State.APPLIED, outcome=context["outcome"])
    if "participant" in context:
        Participant.objects.filter(pk=context["participant"]).delete()
        Clearer.objects.filter(pk=context["clearer"], participants=None, drop_copy=None).delete()
        firms.remove_stray_destinations(ACTOR)
    audit.record(Act(ACTOR).entry("Update", part.label, new="In force", effective="Next Day"))


def refused(part: Part, text: str) -> None:
    Upload.objects.filter(pk=part.context.get("upload", 0)).update(state=Upload.State.DROPPED, outcome=text)
    Departure.objects.filter(pk=part.context.get("departure", 0)).delete()
    audit.record(Act(ACTOR, text).entry("Remove", part.label, new="Dropped", effective="Next Day"))
    page = "uploads" if "upload" in part.context else "firms" if "departure" in part.context else "currencies"
    url = f"/operations/{page}/"
    announce(News(kind="dropped", subject=f"Left out of the roll: {part.label}", text=text, url=url))
