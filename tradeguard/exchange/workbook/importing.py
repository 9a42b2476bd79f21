"""Previewing a workbook, and importing it."""

from dataclasses import replace
from typing import Any

from django.db import OperationalError

from tradeguard.client import EngineUnavailable
from tradeguard.exchange import changes, currencies, firms, titles, uploads
from tradeguard.exchange.changes import Act
from tradeguard.exchange.models import Upload
from tradeguard.exchange.workbook import opening
from tradeguard.exchange.workbook.planning import Import
from tradeguard.limits import collars, digests, preset, saving
from tradeguard.limits.drafts import counted
from tradeguard.limits.models import State
from tradeguard.web.errors import Refused, as_refusal
from tradeguard.web.locks import exclusive
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission

SHOWN = 5000
_FATES = {
    State.IN_FORCE: ("At once", "In force"),
    State.STAGED: ("At the day roll", "Staged for the day roll"),
    State.WAITING: ("After approval", "Waiting for approval"),
}
_NO_REVIEW: dict[str, Any] = {"digest": "", "breaches": [], "breaches_known": True, "warnings": []}

Reply = dict[str, Any]


def preview(login: Login, data: bytes) -> Reply:
    planned = Import(login, data, Act(login.username))
    return _reply(planned, _review(planned), saved=False)


def save(login: Login, data: bytes, act: Act, *, filename: str, digest: str, leave_out: bool) -> Reply:
    mark = changes.latest()  # no lock is held while it is read, or a suspension would wait for that
    planned = Import(login, data, act)
    job, review = planned.job, _review(planned)
    reply = _reply(planned, review, saved=True)
    if digest and job.steps and digest != reply["digest"]:
        raise Refused("conflict", "Things have changed since your preview. Look at it again.", status=409)
    if job.left_out and not leave_out:
        text = f"Nothing was imported: your role may not make {counted(len(job.left_out))} of this workbook."
        raise Refused("permission_denied", text, status=403, faults=reply["left_out"])
    if job.steps and job.opening_day:
        with exclusive("day-roll"), changes.turn_after(mark):  # the batch may roll the day
            reply["in_force"] = opening.put_in_force(planned)
    elif job.steps:
        _save_in_parts(planned, reply, mark, review["digest"], filename)
    if not reply["in_force"]:
        reply["text"] = f"Saved, but not in force yet: it waits for the engine. {_text(planned, saved=False)}"
    return reply | {"secrets": _secrets(planned)}


def _save_in_parts(planned: Import, reply: Reply, mark: int, digest: str, filename: str) -> None:
    """Each part by its own service, which checks it again. So one can still be refused, after others are saved."""
    job, new, listings, done = planned.job, planned.firms.new, planned.listings, []
    manager = job.login.acting(Permission.SET_LIMITS)
    try:
        if new.commands:
            with changes.turn_after(mark):
                in_force = new.put_in_force()
            done.append("new firms and trading IDs")
            if not in_force:
                raise Refused("pending", "The engine has yet to take them.", status=503)
        for name, quota in planned.firms.quotas.items():
            firms.set_quota(planned.firms.known[name], quota, job.act)
            done.append("quotas")
        for currency, rate in listings.rates.items():
            currencies.set_rate(currency, rate, job.act)
            done.append("currency rates")
        if listings.summary:
            uploads.keep(Upload.Kind.INSTRUMENTS, listings.summary, listings.plan, filename, job.act)
            done.append("series")
        for share in planned.shares.values():
            outcome = saving.save(manager, replace(share.draft, digest=digest))
            reply["change_sets"] = outcome["change_sets"]
            reply["in_force"] = all(change["state"] != State.SENDING for change in outcome["changes"])
            done.append("groups, accounts and limits")
        for collar, _ in planned.firms.presets.values():
            preset.choose(manager, collar)
            done.append("safe preset")
        titles.write(job.titles, job.act)
    except (Refused, EngineUnavailable, OperationalError) as error:
        if not done:
            raise
        why = str(as_refusal(error)).replace(" Nothing was saved.", "")
        text = f"Only part was imported: the {', the '.join(dict.fromkeys(done))}. {why} Import it again for the rest."
        raise Refused("partly_imported", text, status=409, secrets=_secrets(planned)) from error


def _review(planned: Import) -> Reply:
    """Of the change sets. After the first workbook, a login manages at most one clearer."""
    plans = [share.plan for share in planned.shares.values()]
    if planned.job.opening_day or not plans:
        return _NO_REVIEW | {"warnings": [text for each in plans for text in collars.warnings(each.firms, each.all())]}
    (plan,) = plans
    review: Reply = {**saving.reviewed(plan)}
    if new := planned.firms.new.quotas:  # the engine can't try what it doesn't have, and that can't be in breach
        unknown = {each.holder for each in plan.all() if each.participant in new}
        known = {when: [each for each in part if each.holder not in unknown] for when, part in plan.changes.items()}
        breaches = saving.would_breach(replace(plan, changes=known))
        review["digest"] = digests.with_breaches(review["digest"], breaches or [])
        review |= {"breaches": breaches or [], "breaches_known": breaches is not None}
    return review


def _secrets(planned: Import) -> list[dict[str, str]]:
    return [{"user": user, "secret": secret} for user, secret in planned.firms.new.secrets.items()]


def _text(planned: Import, *, saved: bool) -> str:
    totals = planned.totals()
    parts = [f"{words[saved]}: {totals[state]}." for state, words in _FATES.items() if state in totals]
    return " ".join(parts) or "Nothing changes."


def _reply(planned: Import, review: Reply, *, saved: bool) -> Reply:
    job, summary = planned.job, planned.listings.summary
    digest = digests.of([job.opening_day, job.steps, job.left_out, summary and summary["digest"]])
    names = job.book.names
    shown = sorted(job.steps, key=lambda step: not step.loosens)[:SHOWN]  # so that no long list hides a raise
    return {
        "ok": True,
        "in_force": saved,
        "opening_day": job.opening_day,
        "text": _text(planned, saved=saved),
        "sheets": list(names.values()),
        "total": len(job.steps),
        "changes": [step._asdict() | {"sheet": names.get(step.sheet, "")} for step in shown],
        "left_out": job.book.listed(job.left_out)[:SHOWN],
        "warnings": [*job.warnings, *review["warnings"]],
        "breaches": review["breaches"],
        "breaches_known": review["breaches_known"],
        "digest": digest + review["digest"],
        "change_sets": [],
        "secrets": [],
    }
