"""The safe preset: a clearer's groups start closed, and trade only within limits that someone has set.

It is made of ordinary limits, added to whatever brings a new group or tradable. The engine knows nothing of it.
"""

from collections.abc import Iterable, Mapping, Sequence

from tradeguard.engine.protocol.control import Message
from tradeguard.engine.protocol.limits import LIMITS, label
from tradeguard.limits.drafts import Edit, proposal
from tradeguard.limits.firm_settings import FirmSettings
from tradeguard.limits.hooks import Finding
from tradeguard.limits.loading import load, load_seen_by
from tradeguard.limits.models import Change, Effective, FourEyes, Kind, SafePreset
from tradeguard.limits.signals import News, announce
from tradeguard.ptlg.models import Clearer, Participant
from tradeguard.web import audit
from tradeguard.web.errors import Refused
from tradeguard.web.locks import settings_transaction
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission

Values = dict[tuple[str, str], int]  # by tradable and name

COLLAR = 500  # basis points, unless the clearer chooses otherwise
PAGE = "/templates/"
_WHOLE = ""  # in place of a tradable


def collars() -> dict[str, int]:
    """Of the clearers that have chosen it."""
    return dict(SafePreset.objects.values_list("clearer__name", "collar"))


def missing(limits_set: Mapping[tuple[str, str], object], parts: Iterable[str], collar: int) -> Values:
    """What it adds to a group's limits. `parts` are tradables, with an empty text for the group as a whole."""
    of_whole = {"HARD_LIMITS": 1, "LISTED_ONLY": 1}
    of_whole |= {f"GROSS_{each}": 0 for each in ("FUTURES", "OPTIONS") if (_WHOLE, f"NET_{each}") not in limits_set}
    of_tradable = {"MAX_SIZE": 0, "MAX_BLOCK_SIZE": 0, "PRICE_COLLAR": collar}
    wanted = {(part, name): value for part in parts for name, value in (of_tradable if part else of_whole).items()}
    return {limit: value for limit, value in wanted.items() if limit not in limits_set}


def missing_in(firms: FirmSettings, ptlg: str, chosen: dict[str, int]) -> Values:
    collar = chosen.get(firms.clearer_of(ptlg))
    return missing(firms.limits_set(ptlg), [_WHOLE, *firms.tradables_of(ptlg)], collar) if collar else {}


def keep_closed(staged: list[Change], promised: FirmSettings, left: FirmSettings) -> None:
    """Refuse a withdrawal after which a group or a tradable that is still `staged` would start more open."""
    chosen = collars()
    for change in staged if chosen else ():
        ptlg, part = change.ptlg, change.tradable
        if change.kind not in (Kind.GROUP, Kind.TRADABLE) or not change.new or ptlg not in left.groups:
            continue
        if (collar := chosen.get(left.clearer_of(ptlg))) and (not part or left.has_tradable(ptlg, part)):
            before, after = (missing(firms.limits_set(ptlg), [part], collar) for firms in (promised, left))
            for _, name in sorted(after.keys() - before.keys()):
                text = f"Under the safe preset, {ptlg} can't start with {label(name, part)} open."
                way_out = f"Stage another value, or withdraw the {'tradable' if part else 'group'} itself."
                raise Refused("needed", f"{text} {way_out}", status=409)


def _edits(today: FirmSettings) -> list[Edit]:
    """What brings the groups under it: at once, and at the roll for what exists only from then."""
    found: dict[tuple[str, str, str], Edit] = {}
    chosen = collars()
    for effective, firms in ((Effective.INTRADAY, today), (Effective.NEXT_DAY, today.after_roll()[0])):
        for ptlg in sorted(firms.groups):
            for (tradable, name), value in missing_in(firms, ptlg, chosen).items():
                edit = Edit(Kind.LIMIT.value, ptlg, value, name, tradable, effective.value)
                found.setdefault((ptlg, tradable, name), edit)
    return list(found.values())


def closing(batch: Sequence[Message], actor: str) -> list[tuple[Message, audit.Entry]]:
    """The limits that close what a batch of set-up commands adds. The engine has yet to check the batch."""
    chosen = collars()
    if not chosen or not any(each.get("op") in ("group", "tradable", "limit") for each in batch):
        return []
    firms = load(Participant.objects.filter(clearer__name__in=chosen))
    owners = {ptlg: (firms.clearer_of(ptlg), group.participant) for ptlg, group in firms.groups.items()}
    # For each group, and each of its parts, the names of the limits that are set.
    known: dict[str, dict[str, set[str]]] = {}
    for ptlg in firms.groups:
        known[ptlg] = {part: set() for part in (_WHOLE, *firms.tradables_of(ptlg))}
        for part, name in firms.limits_set(ptlg):
            known[ptlg].setdefault(part, set()).add(name)
    new: dict[str, list[str]] = {}
    for each in batch:
        op, ptlg, part, name = (str(each.get(field) or "") for field in ("op", "ptlg", "tradable", "name"))
        if op == "group" and ptlg not in known and str(each.get("clearer")) in chosen:
            owners[ptlg], known[ptlg] = (each["clearer"], str(each.get("participant"))), {}
        elif op == "remove" and each.get("what") == "group":
            known.pop(name, None)
        elif op == "remove" and each.get("what") == "tradable":
            for parts in [known.get(ptlg, {})] if ptlg else known.values():
                parts.pop(name, None)
        if op not in ("group", "tradable", "limit") or ptlg not in known or each.get("own"):
            continue
        if part not in known[ptlg]:
            known[ptlg][part] = set()
            new.setdefault(ptlg, []).append(part)
        if name in LIMITS:
            is_open = str(each.get("value")) == str(LIMITS[name].default)
            (known[ptlg][part].discard if is_open else known[ptlg][part].add)(name)
    found = []
    for ptlg in sorted(new.keys() & known.keys()):
        clearer, participant = owners[ptlg]
        limits_set = {(part, name): 1 for part, names in known[ptlg].items() for name in names}
        added = [part for part in new[ptlg] if part in known[ptlg]]
        for (part, name), value in missing(limits_set, added, chosen[clearer]).items():
            limit = {"op": "limit", "ptlg": ptlg, "name": name, "value": value} | ({"tradable": part} if part else {})
            step = {"item": f"{name} {part}".strip(), "old": str(LIMITS[name].default), "new": str(value)}
            whose = {"clearer": clearer, "participant": participant, "ptlg": ptlg}
            found.append((limit, _entry(actor, reason="The safe preset", **step, **whose)))
    return found


def status(login: Login) -> dict[str, object]:
    rule = SafePreset.objects.filter(clearer__name=login.firm).values("collar", "asked_by", "asked_collar").first()
    today = load_seen_by(login, accounts=False)
    found = _edits(today)
    draft = proposal(found, today.versions({edit.ptlg for edit in found}))
    return {"collar": None, "asked_by": "", "asked_collar": None, **(rule or {}), "draft": draft}


def whole_clearer(login: Login) -> Clearer:
    """The login's clearer, if it answers for all of it."""
    clearer = Clearer.objects.restrict(login).filter(name=login.firm).first()
    if clearer is None or not login.may(Permission.SET_CLEARER):
        raise Refused("forbidden", "This is for a manager of the whole clearer.", status=403)
    return clearer


def choose(login: Login, collar: int | None) -> None:
    """None switches it off. Under four eyes that, like a wider collar, is done when a second manager asks the same."""
    with settings_transaction():
        clearer = whole_clearer(login)
        rule = SafePreset.objects.filter(clearer=clearer).first()
        if rule and rule.asked_by and collar == rule.collar:
            _note(login.username, clearer.name, " (rejected)", rule.collar, rule.asked_collar)
        loosens = rule and (collar is None or collar > rule.collar)
        if not (rule and loosens and FourEyes.objects.filter(clearer=clearer).exists()):
            return keep(clearer.name, collar, login.username)
        if rule.asked_by and rule.asked_collar == collar:
            if rule.asked_by == login.username:
                raise Refused("own_request", "Another manager must agree to loosen the safe preset.", status=403)
            return keep(clearer.name, collar, login.username)
        rule.asked_by, rule.asked_collar = login.username, collar
        rule.save()
        _note(login.username, clearer.name, " (requested)", rule.collar, collar)
        subject = f"{login.username} asks to loosen the safe preset"
        announce(News(kind="request", subject=subject, text=_asked(rule), clearer=clearer.name, url=PAGE))


def keep(clearer: str, collar: int | None, actor: str) -> None:
    """Record the choice, with no second manager. Call it in a settings transaction."""
    old = collars().get(clearer)
    SafePreset.objects.filter(clearer__name=clearer).delete()
    if collar:
        SafePreset.objects.create(clearer=Clearer.objects.get(name=clearer), collar=collar)
    if old != collar:
        _note(actor, clearer, "", old, collar)


def waiting(login: Login) -> list[Finding]:
    rules = SafePreset.objects.filter(clearer__name=login.firm).exclude(asked_by="")
    return [Finding(rule.asked_by, _asked(rule), PAGE) for rule in rules] if login.may(Permission.SET_CLEARER) else []


def _asked(rule: SafePreset) -> str:
    if rule.asked_collar is None:
        return "Switch the safe preset off."
    return f"Widen the safe preset's collar from {rule.collar:,} to {rule.asked_collar:,} basis points."


def _note(actor: str, clearer: str, step: str, *collars: int | None) -> None:
    old, new = (f"On, with a collar of {collar}" if collar else "Off" for collar in collars)
    audit.record(_entry(actor, item=f"Safe preset{step}", clearer=clearer, old=old, new=new))


def _entry(actor: str, **fields: str) -> audit.Entry:
    return audit.Entry(user=actor, action="Update", effective=Effective.INTRADAY.label, **fields)
