"""One import: its workbook, who makes it, and what has been found so far."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from tradeguard.exchange import titles
from tradeguard.exchange.changes import Act
from tradeguard.exchange.titles import Title
from tradeguard.exchange.workbook.reading import Book, Place, Remark
from tradeguard.limits.models import State
from tradeguard.web.models import Login
from tradeguard.web.roles import Permission


class Step(NamedTuple):
    """A line of the preview."""

    sheet: str
    line: int
    what: str  # the noun by which it is counted
    text: str
    state: str
    loosens: bool = False


@dataclass
class Job:
    book: Book
    login: Login
    act: Act
    opening_day: date | None  # of an empty installation, where all of it is in force at once
    steps: list[Step] = field(default_factory=list)
    left_out: list[Remark] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    titles: list[Title] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._titles = titles.seen_by(self.login)
        self._given: dict[object, tuple[object, Place]] = {}

    def is_first(self, place: Place, subject: str, value: object) -> bool:
        """Whether no earlier line gave this. One that gave another value is a ValueError."""
        if subject not in self._given:
            self._given[subject] = value, place
            return True
        earlier, (sheet, line) = self._given[subject]
        if earlier != value:
            raise ValueError(f"{subject} differs here and in {self.book.names[sheet]}, line {line}")
        return False

    def may(self, permission: Permission, clearer: str = "", participant: str = "") -> bool:
        """Whether the login could do this by hand. With no clearer, it is for the exchange as a whole."""
        if self.opening_day:
            return True
        return self.login.may(permission) and self.login.acting(permission).sees(clearer, participant)

    def takes(
        self, place: Place, what: str, text: str, allowed: bool, state: str = State.IN_FORCE, loosens: bool = False
    ) -> bool:
        if allowed:
            self.steps.append(Step(*place, what, text, str(state), loosens))
        else:
            self.left_out.append(Remark(*place, text))
        return allowed

    def name(self, place: Place, title: Title, clearer: str, participant: str = "") -> None:
        field, name, text = title = title._replace(text=titles.checked(title.text))
        old = self._titles[field].get(name, "")
        if self.is_first(place, f"The display name of {field.replace('ptlg', 'group')} {name}", text) and text != old:
            allowed = self.may(titles.NEEDS[field], clearer, participant)
            if self.takes(place, "display name", f"{name}: Display name, {old or 'none'} to {text or 'none'}", allowed):
                self.titles.append(title)
