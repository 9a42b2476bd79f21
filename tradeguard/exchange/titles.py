"""Display names, which stand beside the codes of firms, groups and trading IDs. The engine never hears of them."""

from collections.abc import Iterable
from typing import NamedTuple
from unicodedata import category

from tradeguard.exchange.changes import Act
from tradeguard.limits import store
from tradeguard.limits.models import PENDING, Change, ChangeQuerySet, Kind
from tradeguard.limits.planning import LONGEST_TITLE
from tradeguard.ptlg.selectors import TARGETS, unknown
from tradeguard.web import audit
from tradeguard.web.errors import Refused
from tradeguard.web.locks import settings_transaction
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission

# Whose has one, by the field that names it in a command, and who may change it. An account's is a change of its tree.
NEEDS = {
    "clearer": Permission.RUN_EXCHANGE,
    "participant": Permission.RUN_EXCHANGE,
    "ptlg": Permission.SET_LIMITS,
    "user": Permission.RUN_EXCHANGE | Permission.SET_LIMITS,
}
_DIRECTION_MARKS = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


class Title(NamedTuple):
    field: str
    name: str
    text: str


def checked(text: str) -> str:
    """Raises a ValueError in words."""
    if len(text) > LONGEST_TITLE or any(category(each) in ("Cc", "Zl", "Zp") for each in text):
        raise ValueError(f"A display name is one line of at most {LONGEST_TITLE} characters")
    return "".join(each for each in text if each not in _DIRECTION_MARKS)  # they could reorder the code beside it


def seen_by(login: Login) -> dict[str, dict[str, str]]:
    found = {
        field: dict(TARGETS[field][0].objects.restrict(login).exclude(title="").values_list("name", "title"))
        for field in NEEDS
    }
    found["ptlg"] |= dict(_coming().restrict(login).exclude(text="").values_list("ptlg", "text"))
    return found


def _coming() -> ChangeQuerySet:
    """A group that the roll will create has no row yet, so its change carries the name."""
    return Change.objects.filter(kind=Kind.GROUP, new=1, state__in=PENDING)


def rename(login: Login, title: Title, act: Act) -> None:
    login = login.acting(NEEDS[title.field])
    mine = TARGETS[title.field][0].objects.restrict(login).filter(name=title.name).exists()
    if not (mine or (title.field == "ptlg" and _coming().restrict(login).filter(ptlg=title.name).exists())):
        raise unknown(title.field)
    if not login.may(NEEDS[title.field]):
        raise Refused("permission_denied", "Your role may not do this.", status=403)
    write([title], act)


def write(titles: Iterable[Title], act: Act) -> None:
    notes = []
    with settings_transaction():
        for field, name, text in titles:
            model, noun, _ = TARGETS[field]
            rows, column, firm = model.objects.filter(name=name), "title", ("participant__clearer", "participant")
            where = [f"{each}__name" for each in firm] if field == "ptlg" else []
            if field == "ptlg" and not rows.exists():
                rows, column, where = _coming().filter(ptlg=name), "text", ["change_set__clearer", "participant"]
            if (found := rows.values_list(column, *where).first()) and found[0] != text:
                rows.update(**{column: text})
                # A group's belongs in its clearer's audit, and the others in the exchange's.
                place = {"clearer": found[1], "participant": found[2], "ptlg": name} if where else {}
                item = f"Display name of {noun} {name}"
                notes.append(act.entry("Update", item, old=found[0] or None, new=text or None, **place))
        store.raise_versions(note.ptlg for note in notes if note.ptlg)  # which tells open pages
        audit.record(*notes)
