"""Accounts in memory, so that changes can be tried on them. Here is the rule for what fits in a clearer's tree."""

import re
from dataclasses import dataclass, field, replace

from tradeguard.engine.protocol.commands import MAX_TREE_DEPTH
from tradeguard.limits.drafts import Edit, InvalidChange, Slot
from tradeguard.limits.models import Change, Kind

_CODE = r"[A-Z0-9][A-Z0-9.-]{0,31}"  # with no underscore, so that no account is named as a group is


@dataclass
class AccountSettings:
    clearer: str
    participant: str  # empty for one that holds other accounts
    code: str
    parent: str = ""
    title: str = ""
    version: int = 0
    values: dict[Slot, int] = field(default_factory=dict)
    children: set[str] = field(default_factory=set)


@dataclass
class Tree:
    clearer_of: dict[str, str]  # each participant's
    accounts: dict[str, AccountSettings] = field(default_factory=dict)
    defaults: dict[str, str] = field(default_factory=dict)  # the account of each trading ID that has one
    _own: set[str] = field(default_factory=set)  # accounts that no copy shares

    def copy(self) -> "Tree":
        self._own = set()
        return Tree(self.clearer_of, dict(self.accounts), dict(self.defaults))

    def writable(self, name: str) -> AccountSettings:
        if name not in self._own:
            shared = self.accounts[name]
            self.accounts[name] = replace(shared, values=dict(shared.values), children=set(shared.children))
            self._own.add(name)
        return self.accounts[name]

    def text(self, item: Edit | Change) -> str:
        """What a change would replace: a parent, a display name, or a trading ID's default account."""
        if item.kind == Kind.DEFAULT:
            return self.defaults.get(item.name, "")
        account = self.accounts.get(item.account)
        return (
            {Kind.PARENT.value: account.parent, Kind.TITLE.value: account.title}.get(item.kind, "") if account else ""
        )

    def get(self, item: Edit | Change) -> int:
        if item.kind == Kind.ACCOUNT:
            return int(item.account in self.accounts)
        return int(self.text(item) == (item.account if item.kind == Kind.DEFAULT else item.text))

    def line(self, name: str) -> list[str]:
        """The account and those above it, whose limits all hold for it."""
        names = []
        while name in self.accounts:
            names.append(name)
            name = self.accounts[name].parent
        return names

    def crossed(self, change: Change) -> tuple[set[str], set[str]]:
        """The accounts that a change would take orders out from under, and those that it would put them under."""
        if change.kind == Kind.PARENT:
            before, after = self.text(change), change.text
        elif change.kind == Kind.DEFAULT:
            before, after = self.text(change), change.account if change.new else ""
        else:  # once an account is gone, its code in FIX's tag 1 is free text, and the order goes elsewhere
            before, after = change.account if change.kind == Kind.ACCOUNT and not change.new else "", ""
        old, new = set(self.line(before)), set(self.line(after))
        return old - new, new - old

    def users(self) -> dict[str, list[str]]:
        """The trading IDs whose default each account is."""
        found: dict[str, list[str]] = {}
        for user, account in sorted(self.defaults.items()):
            found.setdefault(account, []).append(user)
        return found

    def apply(self, change: Change, firm_of: dict[str, str]) -> None:
        """Make the change, or raise InvalidChange and make nothing. `firm_of` has each trading ID's participant."""
        name = change.account
        if change.kind == Kind.ACCOUNT and change.new:
            return self._create(name, change.participant)
        if name not in self.accounts:
            raise InvalidChange(f"There is no account {name}")
        if change.kind == Kind.ACCOUNT:
            self._remove(name)
        elif change.kind == Kind.PARENT:
            self._move(name, change.text)
        elif change.kind == Kind.TITLE:
            self.writable(name).title = change.text
        elif change.new:
            self._make_default(name, change.name, firm_of)
        elif self.defaults.get(change.name) == name:
            del self.defaults[change.name]

    def _create(self, name: str, participant: str) -> None:
        if name in self.accounts:
            raise InvalidChange(f"There is already an account {name}")
        if participant and participant not in self.clearer_of:
            raise InvalidChange(f"{participant} is not one of your participants")
        clearers = {self.clearer_of[participant]} if participant else set(self.clearer_of.values())
        for clearer in clearers:
            if named := re.fullmatch(rf"{re.escape(clearer)}_({_CODE})", name):
                self.accounts[name] = AccountSettings(clearer, participant, named[1])
                return
        prefix = min(clearers, default="CLEARER")
        raise InvalidChange(f"An account's name is {prefix}_ and then up to 32 capitals, digits, hyphens and points")

    def _remove(self, name: str) -> None:
        if children := self.accounts[name].children:
            raise InvalidChange(f"{name} has {min(children)} below it. Move or remove that first")
        if user := next((user for user, account in self.defaults.items() if account == name), None):
            raise InvalidChange(f"{name} is the default account of {user}. Change that first")
        self._move(name, "")
        del self.accounts[name]

    def _move(self, name: str, parent: str) -> None:
        if parent:
            self._check_place(name, parent)
            self.writable(parent).children.add(name)
        old = self.accounts[name].parent
        if old != parent and old in self.accounts:
            self.writable(old).children.discard(name)
        self.writable(name).parent = parent

    def _check_place(self, name: str, parent: str) -> None:
        if parent not in self.accounts:
            raise InvalidChange(f"{parent} is not one of your accounts")
        above = self.line(parent)
        if name in above:
            raise InvalidChange(f"{name} can't go under {parent}: it would be below itself, which is a cycle")
        if self.accounts[parent].participant:
            raise InvalidChange(f"{parent} trades, so it can have no accounts below it")
        if (depth := len(above) + self._height(name)) > MAX_TREE_DEPTH:
            raise InvalidChange(
                f"With {name} under {parent} the tree would be {depth} deep, and it may be at most {MAX_TREE_DEPTH}"
            )

    def _height(self, name: str) -> int:
        return 1 + max(map(self._height, self.accounts[name].children), default=0)

    def _make_default(self, name: str, user: str, firm_of: dict[str, str]) -> None:
        participant = self.accounts[name].participant
        if not participant:
            raise InvalidChange(f"{name} only holds other accounts, so it can't be a trading ID's default")
        if firm_of.get(user) != participant:
            raise InvalidChange(f"{participant}, whose account {name} is, has no trading ID {user}")
        self.defaults[user] = name
