"""The part of a plan that follows the tree of accounts. Each check raises Refused or BadValue."""

from typing import Final, final

from tradeguard.engine.core.state import State
from tradeguard.engine.protocol import commands
from tradeguard.engine.protocol.commands import MAX_TREE_DEPTH
from tradeguard.engine.protocol.numbers import BadValue
from tradeguard.engine.protocol.replies import Refused, refuse, unknown


@final
class Place:
    """Where an account would stand."""

    def __init__(self, clearer: str, parent: str | None, participant: str | None, code: str) -> None:
        self.clearer: Final = clearer
        self.parent: Final = parent
        self.participant: Final = participant
        self.code: Final = code


@final
class AccountPlan:
    def __init__(self, state: State, rolls: bool) -> None:
        self.state: Final = state
        self.rolls: Final = rolls
        # What the commands so far would change; None is a removal.
        self.defaults: Final[dict[str, str | None]] = {}  # by trading ID
        self._places: Final[dict[str, Place | None]] = {}
        self._adopted: Final[dict[str, set[str]]] = {}  # by parent
        self._codes: Final[dict[tuple[str, str], str]] = {}
        self._openings: Final[dict[str, dict[str, commands.Holding]]] = {}  # by account and series

    def _place(self, name: str) -> Place | None:
        if name in self._places:
            return self._places[name]
        account = self.state.accounts.by_name.get(name)
        if account is None:
            return None
        parent = None if account.parent is None else account.parent.name
        return Place(account.clearer, parent, account.participant, account.code)

    def find(self, name: str) -> Place:
        place = self._place(name)
        if place is None:
            raise Refused(unknown("account", name))
        return place

    def find_holder(self, name: str) -> None:
        if self.find(name).participant is None:
            raise BadValue(f"The `account` {name} has no participant, so it holds nothing of its own")

    def _children(self, name: str) -> list[str]:
        account = self.state.accounts.by_name.get(name)
        names = self._adopted.get(name, set()) | (set() if account is None else set(account.children))
        places = {child: self._place(child) for child in names}
        return sorted([child for child, place in places.items() if place is not None and place.parent == name])

    def _height(self, name: str) -> int:
        return 1 + max([0, *[self._height(child) for child in self._children(name)]])

    def check_account(self, command: commands.Account, participants_clearer: str | None) -> None:
        name, participant, code = command.account, command.participant, command.code or command.account
        known = self._place(name)
        if known is not None and (known.clearer != command.clearer or known.participant != participant):
            raise BadValue(f"The `account` {name} exists with another clearer or participant")
        if participants_clearer is not None and participants_clearer != command.clearer:
            raise BadValue(f"The `clearer` of {participant} is {participants_clearer}")
        if command.parent is not None and (known is None or known.parent != command.parent):
            self._check_parent(name, command.clearer, command.parent)
            self._adopted.setdefault(command.parent, set()).add(name)
        if participant is not None:
            self._check_code(name, participant, code)
        self._places[name] = Place(command.clearer, command.parent, participant, code)

    def _check_parent(self, name: str, clearer: str, parent: str) -> None:
        above: str | None = parent
        depth = self._height(name)
        while above is not None:
            if above == name:
                raise BadValue(f"The `parent` {parent} would make a cycle: {name} would be below itself")
            place = self.find(above)
            if place.clearer != clearer:
                raise Refused(unknown("account", parent))
            if place.participant is not None:
                raise BadValue(f"The `parent` {parent} has a participant, so it can have no children")
            above, depth = place.parent, depth + 1
        if depth > MAX_TREE_DEPTH:
            raise BadValue(f"With the `parent` {parent}, {name} would make the tree more than {MAX_TREE_DEPTH} deep")

    def _check_code(self, name: str, participant: str, code: str) -> None:
        present = self.state.accounts.by_code.get((participant, code))
        other = self._codes.get((participant, code)) or (name if present is None else present.name)
        place = self._place(other)
        if other != name and place is not None and place.code == code:
            raise BadValue(f"The `code` {code} is that of {other}")
        self._codes[participant, code] = name

    def check_default(self, command: commands.User, clearer: str) -> None:
        if command.account is not None:
            place = self._place(command.account)
            if place is None or place.participant != command.participant or place.clearer != clearer:
                raise Refused(refuse("unknown_account", f"{command.participant} has no account {command.account}"))
        self.defaults[command.user] = command.account

    def check_holding(self, command: commands.Holding) -> None:
        self.find_holder(command.account)
        self._openings.setdefault(command.account, {})[command.series] = command

    def check_remove(self, name: str) -> None:
        if self._place(name) is not None:
            why = self._needed_for(name)
            if why is not None:
                raise BadValue(f"The account with the `name` {name} can't be removed: {why}")
            self._places[name] = None

    def _needed_for(self, name: str) -> str | None:
        account, children = self.state.accounts.by_name.get(name), self._children(name)
        if children:
            return f"{children[0]} is below it"
        held = [series for series, each in self._openings.get(name, {}).items() if each.qty]
        if account is not None and account.participant is not None:
            held += account.positions()
        if held:
            return f"it has a position in {held[0]}"
        if account is not None and account.participant is not None and account.live_orders:
            return "it has open orders"
        if account is not None and account.in_use and not self.rolls:
            return "today's orders or trades name it, so it can go only with a roll"
        users = [user for user, each in self.state.trading_ids.items() if account and each.account is account]
        users = [user for user in [*users, *self.defaults] if self.defaults.get(user, name) == name]
        return f"it is the default of {users[0]}" if users else None
