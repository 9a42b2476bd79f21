"""What the workbook asks of firms and trading IDs, by the checks of `exchange/firms.py`."""

from typing import Any

from rest_framework.fields import Field
from rest_framework.serializers import ValidationError

from tradeguard.exchange import firms, serializers
from tradeguard.exchange.titles import Title
from tradeguard.exchange.workbook.job import Job
from tradeguard.exchange.workbook.reading import FIRMS, IDS, Names, Place, Record
from tradeguard.limits import preset
from tradeguard.limits.models import SafePreset, State
from tradeguard.limits.planning import four_eyes
from tradeguard.limits.serializers import PresetChoice
from tradeguard.ptlg.models import Participant, TradingId
from tradeguard.sheets.numbers import quoted, whole_number
from tradeguard.web.roles import Permission

_RULES = serializers.NewParticipant().fields
_SWITCH = dict.fromkeys(("y", "yes", "on", "true", "1"), True) | dict.fromkeys(("n", "no", "off", "false", "0"), False)


class Firms:
    """Its names are those that the login sees, with the new ones that it may add."""

    def __init__(self, job: Job) -> None:
        self.job, self.new = job, firms.Additions(job.act)
        self.known = {each.name: each for each in Participant.objects.restrict(job.login).select_related("clearer")}
        self.clearer_of = {name: each.clearer.name for name, each in self.known.items()}
        self.firm_of = dict(TradingId.objects.restrict(job.login).values_list("name", "participant__name"))
        self.clearers = Names("clearer", self.clearer_of.values())
        self.participants = Names("participant", self.known)
        self.users = Names("trading ID", self.firm_of)
        self.quotas: dict[str, int] = {}  # of those that exist
        self.collars = preset.collars()
        self.presets: dict[str, tuple[int | None, Place]] = {}  # by clearer, each new collar; None switches it off
        for sheet, take in ((FIRMS, self._firm), (IDS, self._trading_id)):
            for record in job.book.records[sheet]:
                with job.book.at(record.place):
                    take(record)

    def participant_of(self, record: Record) -> str:
        """A firm with one participant need not name it."""
        only = next(iter(self.clearer_of)) if len(self.clearer_of) == 1 else ""
        return self.participants[record["Participant"] or only]

    def _firm(self, record: Record) -> None:
        job, place = self.job, record.place
        name = self.participants.get(record["Participant"]) or _code(record, "Participant")
        clearer = self.clearers.get(record["Clearer"]) or (record["Clearer"] and _code(record, "Clearer"))
        if not (clearer := clearer or self.clearer_of.get(name, "")):
            raise ValueError("Clearer is empty. A firm that clears for itself can give its own code")
        if self.clearer_of.get(name, clearer) != clearer:
            raise ValueError(f"The clearer of {name} is {self.clearer_of[name]}, and never changes")
        quota = _number(record, "Group quota", _RULES["group_quota"]) if record["Group quota"] else 0
        if name not in self.clearer_of:
            if not job.takes(place, "participant", f"{name}: added, under {clearer}", job.may(Permission.RUN_EXCHANGE)):
                return
            self.new.participant(clearer, name, quota or firms.USUAL_QUOTA)
            self.clearer_of[self.participants.add(name)] = self.clearers.add(clearer)
        if quota and job.is_first(place, f"The group quota of {name}", quota):
            self._quota(place, name, quota)
        if (text := record.given("Name")) is not None:
            job.name(place, Title("participant", name, text), clearer, name)
        if (text := record.given("Clearer name")) is not None:
            job.name(place, Title("clearer", clearer, text), clearer)
        if record["Safe preset"]:
            self._preset(record, clearer)

    def _quota(self, place: Place, name: str, quota: int) -> None:
        if name in self.new.quotas:
            self.new.quotas[name] = quota
        elif quota != (old := self.known[name].group_quota):
            if fault := firms.quota_fault(self.known[name], quota):
                raise ValueError(fault)
            text = f"{name}: Group quota, {old} to {quota}"
            if self.job.takes(place, "group quota", text, self.job.may(Permission.RUN_EXCHANGE)):
                self.quotas[name] = quota

    def _preset(self, record: Record, clearer: str) -> None:
        job, old, switch = self.job, self.collars.get(clearer), _SWITCH.get(record["Safe preset"].lower())
        collar = (old or preset.COLLAR) if switch else None
        if switch is None:
            collar = _number(record, "Safe preset", PresetChoice().fields["collar"])
        if job.is_first(record.place, f"The safe preset of {clearer}", collar) and collar != old:
            text = f"{clearer}: Safe preset, " + (f"on, with a collar of {collar:,} basis points" if collar else "off")
            loosens = bool(old and (collar is None or collar > old))
            state, asker = State.IN_FORCE, ""
            if loosens and four_eyes(clearer):
                rule = SafePreset.objects.get(clearer__name=clearer)
                asker = rule.asked_by if rule.asked_collar == collar else ""
                if asker in ("", job.login.username):
                    state = State.WAITING
                else:
                    text += f". {asker} asked for this, and importing it approves it"
            allowed = job.may(Permission.SET_CLEARER, clearer)
            if job.takes(record.place, "safe preset", text, allowed, state, loosens) and asker != job.login.username:
                self.presets[clearer] = collar, record.place

    def _trading_id(self, record: Record) -> None:
        job, name = self.job, self.users.get(record["Trading ID"]) or _code(record, "Trading ID")
        participant = self.firm_of.get(name)
        if participant is None:
            participant = self.participant_of(record)
            text = f"{name}: added to {participant}, with a new secret"
            if not job.takes(record.place, "trading ID", text, job.may(Permission.RUN_EXCHANGE)):
                return
            self.new.trading_id(name, participant)
            self.firm_of[self.users.add(name)] = participant
        elif record["Participant"] and self.participants[record["Participant"]] != participant:
            raise ValueError(f"The participant of {name} is {participant}, and never changes")
        if (title := record.given("Name")) is not None:
            job.name(record.place, Title("user", name, title), self.clearer_of[participant], participant)


def _code(record: Record, column: str) -> str:
    return str(_valid(_RULES["participant"], record[column], record, column))


def _number(record: Record, column: str, rule: "Field[Any, Any, Any, Any]") -> int:
    try:
        number = whole_number(record[column])
    except ValueError as error:
        raise ValueError(f"{column}: {error}") from None
    return int(_valid(rule, number, record, column))


def _valid(rule: "Field[Any, Any, Any, Any]", value: object, record: Record, column: str) -> Any:
    """By the rule that the same value meets in the API."""
    try:
        return rule.run_validation(value)
    except ValidationError as error:
        raise ValueError(f"{column} {quoted(record[column])}: {' '.join(map(str, error.detail))}") from None
