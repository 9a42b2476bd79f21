"""Accounts in the hub: the latest view of each, and those that each console has yet to hear of.

A backlog holds names, and a frame is made only when its console can take one. So a slow console skips figures.
"""

from collections import Counter, defaultdict
from itertools import islice
from typing import NamedTuple, TypeAlias

from tradeguard.engine.protocol.account_answers import AccountView
from tradeguard.engine.protocol.monitoring import AccountNews
from tradeguard.web.models import Login

MOST_IN_A_FRAME = 500

ByFirm: TypeAlias = dict[tuple[str, str], dict[str, None]]  # names, by their clearer and participant


class Changes(NamedTuple):
    """In the order in which they are sent."""

    pressed: ByFirm  # in what a button's receipt reads
    restated: ByFirm
    moved: ByFirm  # only in their counters


def _firm(view: AccountView) -> tuple[str, str]:
    return view["clearer"], view["participant"] or ""


def as_seen_by(login: Login, view: AccountView) -> AccountView:
    """One who doesn't see the whole clearer isn't told of the parents, which span its participants."""
    return view if login.sees(view["clearer"], "") else {**view, "parent": None}


class LiveAccounts:
    def __init__(self) -> None:
        self.views: dict[str, AccountView] = {}
        self.complete = False
        self._own: Counter[tuple[str, str, str]] = Counter()  # blocks, by clearer, participant and name
        self._covered: Counter[tuple[str, str, str]] = Counter()  # with those from above

    def _count(self, view: AccountView | None, step: int) -> None:
        if view is not None:
            for block in {*view["blocks"], *view["from_above"]} - {"LIQUIDATE_ONLY"}:
                self._covered[*_firm(view), block] += step
                self._own[*_firm(view), block] += step * (block in view["blocks"])

    def blocks(self, login: Login) -> dict[str, int]:
        """How many of its accounts have each block. To one who sees no parent, a parent's block is each account's."""
        counts: Counter[str] = Counter()
        for (clearer, participant, block), covered in self._covered.items():
            if covered and login.sees(clearer, participant):
                counts[block] += self._own[clearer, participant, block] if login.sees(clearer, "") else covered
        return +counts

    def take(self, news: AccountNews) -> Changes:
        changes = Changes(defaultdict(dict), defaultdict(dict), defaultdict(dict))
        for name in news["removed"]:
            if old := self.views.pop(name, None):
                changes.restated[_firm(old)][name] = None
                self._count(old, -1)
        for view in news["views"]:
            name = view["account"]
            old, self.views[name] = self.views.get(name), view
            if old is None or {**old, "counters": view["counters"]} != view:
                changes.restated[_firm(old or view)][name] = changes.restated[_firm(view)][name] = None
                self._count(old, -1)
                self._count(view, 1)
                if old and (old["stop_id"], old["remaining"]) != (view["stop_id"], view["remaining"]):
                    changes.pressed[_firm(view)][name] = None
            elif old["counters"] != view["counters"]:
                changes.moved[_firm(view)][name] = None
        self.complete |= news["complete"]
        return changes

    def backlog(self, login: Login) -> "Backlog":
        return Backlog(self, login)


class Backlog:
    def __init__(self, accounts: LiveAccounts, login: Login) -> None:
        self._accounts, self._login = accounts, login
        self._pressed: dict[str, None] = {}
        self._restated = dict.fromkeys(name for name, view in accounts.views.items() if login.sees(*_firm(view)))
        self._moved: dict[str, None] = {}
        self._first = True
        self._complete = False

    def add(self, changes: Changes) -> None:
        for waiting, by_firm in zip((self._pressed, self._restated, self._moved), changes, strict=True):
            for firm, names in by_firm.items():
                if self._login.sees(*firm):
                    waiting |= names

    def next_frame(self) -> dict[str, object] | None:
        """The frames from the `first` to the one that is `complete` name every account that the login sees."""
        restated = self._pop(self._pressed, MOST_IN_A_FRAME)
        restated |= self._pop(self._restated, MOST_IN_A_FRAME - len(restated))
        moved = self._pop(self._moved, MOST_IN_A_FRAME - len(restated))
        completes = self._accounts.complete and not self._restated and not self._complete
        if not (restated or moved or completes):
            return None
        first, self._first = self._first, False
        self._complete |= completes
        return {
            "type": "accounts",
            "first": first,
            "complete": completes,
            "views": [view for view in restated.values() if view],
            "gone": [name for name, view in restated.items() if not view],
            "counters": {name: view["counters"] for name, view in moved.items() if view},
        }

    def _pop(self, waiting: dict[str, None], count: int) -> dict[str, AccountView | None]:
        """The longest waiting, each with its view if the login still sees it."""
        taken = {}
        for name in list(islice(waiting, count)):
            del waiting[name]
            view = self._accounts.views.get(name)
            taken[name] = as_seen_by(self._login, view) if view and self._login.sees(*_firm(view)) else None
        return taken
