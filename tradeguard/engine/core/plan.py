"""Checks set-up commands, each against the state that those before it would leave, and changes nothing.

That is what makes a batch all or none: once its plan is accepted, applying it can't fail.
"""

from tradeguard.engine.core.account_plan import AccountPlan
from tradeguard.engine.core.account_setup import read_array, read_money, read_opening_price, read_prices
from tradeguard.engine.core.cancels import awaited
from tradeguard.engine.core.instruments import awaited_series, draft, still_corrects
from tradeguard.engine.core.orders import Series
from tradeguard.engine.core.state import State
from tradeguard.engine.credit.margin import Commodity
from tradeguard.engine.protocol import commands
from tradeguard.engine.protocol.limits import LIMITS, limit_fault
from tradeguard.engine.protocol.numbers import BadValue, exactly_one, parse_scaled
from tradeguard.engine.protocol.replies import Refused, refuse, unknown

Firm = tuple[str, str, bool]  # a group's clearer, its participant, and whether it is BASE


def read_limit(command: commands.Limit) -> int:
    exactly_one(command.ptlg, command.account, "`ptlg` and `account`")
    fault = limit_fault(command.name, command.tradable is not None, command.own, None, command.account is not None)
    if fault is not None:
        raise BadValue(f"{fault[1]} (`{fault[0]}`)")
    spec = LIMITS[command.name]
    return parse_scaled(command.value, "value", 0, spec.minimum, spec.maximum)


class Plan:
    def __init__(self, state: State, rolls: bool) -> None:
        self.state = state
        self.rolls = rolls
        self.drafts: list[Series] = []  # one for each `instrument`, in order
        self.drafted: list[Series] = []  # the first of those, if they have been made already
        # What the commands so far would change; None is a removal.
        self._groups: dict[str, Firm | None] = {}
        self._users: dict[str, str | None] = {}  # their groups
        self._series: dict[str, Series | None] = {}
        self._bases: dict[str, str | None] = {}
        self.commodities: set[str] = set()
        self._accounts = AccountPlan(state, rolls)

    def check(self, command: commands.Command) -> None:
        """Raises Refused or BadValue."""
        if type(command) is commands.Instrument:  # a roll may bring a whole market's, and isinstance is slow on structs
            self._check_instrument(command)
        elif isinstance(command, commands.Limit):
            read_limit(command)
            if command.account is None:
                self._firm(command.ptlg or "")
            else:
                self._accounts.find(command.account)
        elif isinstance(command, commands.Group):
            self._check_group(command)
        elif isinstance(command, commands.User):
            self._check_user(command)
        elif isinstance(command, commands.Tradable):
            self._firm(command.ptlg)
        elif isinstance(command, commands.Secret):
            exactly_one(command.user, command.clearer, "`user` and `clearer`")
            self._require_user(command.user)
        elif isinstance(command, commands.Suspend):
            exactly_one(command.user, command.series, "`user` and `series`")
            self._require_user(command.user)
            if command.series is not None and self._find_series(command.series) is None:
                raise Refused(unknown("series", command.series))
        elif isinstance(command, commands.Remove):
            self._check_remove(command)
        elif isinstance(command, commands.Require):
            self._check_require(command)
        elif isinstance(command, commands.Mode):
            changes = (command.matching == "external") != self.state.external
            if changes and any(trading_id.order_count() for trading_id in self.state.trading_ids.values()):
                raise BadValue("`matching` can be changed only before any order")
        elif not isinstance(command, commands.Roll):
            self._check_credit(command)

    def _check_credit(self, command: commands.Command) -> None:
        if isinstance(command, commands.RiskArray):
            self._outright(command.series)
            if command.commodity not in self.commodities and command.commodity not in self.state.accounts.commodities:
                raise Refused(unknown("commodity", command.commodity))
            read_array(command, Commodity(command.commodity))
        elif isinstance(command, commands.Holding):
            self._accounts.check_holding(command)
            self._outright(command.series)
            read_opening_price(command)
        elif isinstance(command, commands.Equity):
            self._accounts.find_holder(command.account)
            read_money(command.amount, "amount", True)
        elif isinstance(command, commands.Price):
            for name, price in read_prices(command):
                if not self._listed(name).spec.legs and price < 0:
                    raise BadValue(f"The price of {name} in `prices` is negative")
        elif isinstance(command, commands.Commodity):
            read_money(command.spread_charge, "spread_charge", False)
            self.commodities.add(command.commodity)
        elif isinstance(command, commands.Account):
            self._accounts.check_account(command, self._clearer_of(command.participant))
        else:
            raise BadValue(f"The `op` {commands.op_of(command)} can't be in a batch")

    # The state as it would be

    def _find_firm(self, name: str) -> Firm | None:
        if name in self._groups:
            return self._groups[name]
        group = self.state.groups.get(name)
        return None if group is None else (group.clearer, group.participant, group.base)

    def _firm(self, name: str) -> Firm:
        firm = self._find_firm(name)
        if firm is None:
            raise Refused(unknown("group", name))
        return firm

    def _find_base(self, participant: str) -> str | None:
        if participant in self._bases:
            return self._bases[participant]
        base = self.state.bases.get(participant)
        return None if base is None else base.name

    def _group_of(self, user: str) -> str | None:
        if user in self._users:
            return self._users[user]
        trading_id = self.state.trading_ids.get(user)
        if trading_id is None or (self.rolls and user in self.state.leaving and not trading_id.live_count):
            return None
        return trading_id.group.name

    def _is_awaited(self, user: str) -> bool:
        """Whether the outside venue may hold orders of this trading ID, which then outlasts its removal."""
        trading_id = self.state.trading_ids.get(user)
        return trading_id is not None and any(awaited(self.state, order) for order in trading_id.live())

    def _require_user(self, user: str | None) -> None:
        if user is not None and self._group_of(user) is None:
            raise Refused(unknown("user", user))

    def _find_series(self, name: str) -> Series | None:
        if name in self._series:
            return self._series[name]
        series = self.state.series.get(name)
        return None if series is None or series.retired else series

    def _listed(self, name: str) -> Series:
        series = self._find_series(name)
        if series is None:
            raise Refused(unknown("series", name))
        return series

    def _outright(self, name: str) -> None:
        if self._listed(name).spec.legs:
            raise BadValue(f"The `series` {name} is a combination, which counts as its legs")

    def _clearer_of(self, participant: str | None) -> str | None:
        if participant is None:
            return None
        base = self._find_base(participant)
        firms = self._firms_of(participant) if base is None else [self._firm(base)]
        return firms[0][0] if firms else None

    def _firms_of(self, participant: str) -> list[Firm]:
        firms = [self._find_firm(name) for name in {*self.state.groups, *self._groups}]
        return [firm for firm in firms if firm is not None and firm[1] == participant]

    # The commands

    def _check_instrument(self, command: commands.Instrument) -> None:
        number = len(self.drafts)
        new = self.drafted[number] if number < len(self.drafted) else draft(command)
        self.drafts.append(new)
        if self.rolls and still_corrects(new) is not None and not (self._series and new.name in self._series):
            return  # one outright series for another, which nothing refuses and no later check can tell apart
        old = self._find_series(new.name)
        for leg in command.legs:
            if self._listed(leg.series).kind == "combo":
                raise BadValue(f"One of the `legs`, {leg.series}, is itself a combination")
        if old is None and command.series in self.state.series and not self.rolls:
            raise BadValue(f"The `series` {command.series} was delisted today, and can return only with a roll")
        if old is None and command.series in self.state.series and command.series in awaited_series(self.state):
            raise BadValue(f"The `series` {command.series} can't return while the venue may hold orders of the old one")
        if old is not None:
            if old.spec.legs != command.legs:
                raise BadValue(f"The `legs` of {old.name} can't change: remove it first")
            same = (old.kind, old.type_name, old.class_name) == (new.kind, new.type_name, new.class_name)
            if not same and not self.rolls:
                raise BadValue(f"The `kind`, `type` and `class` of {old.name} change only in a batch with a roll")
        self._series[new.name] = new

    def _check_group(self, command: commands.Group) -> None:
        firm, known = (command.clearer, command.participant, command.base), self._find_firm(command.ptlg)
        if known is not None:
            if known != firm:
                raise BadValue(f"The `ptlg` {command.ptlg} exists with another clearer, participant or `base`")
            return
        base = self._find_base(command.participant)
        if base is not None and command.base:
            raise BadValue(f"{command.participant} already has a `base` group, {base}")
        clearer = self._clearer_of(command.participant)
        if clearer is not None and clearer != command.clearer:
            raise BadValue(f"The `clearer` of {command.participant} is {clearer}")
        self._groups[command.ptlg] = firm
        if command.base:
            self._bases[command.participant] = command.ptlg

    def _check_user(self, command: commands.User) -> None:
        name = command.ptlg or self._find_base(command.participant)
        if name is None:
            raise Refused(refuse("unknown_group", f"{command.participant} has no BASE group"))
        if self._firm(name)[1] != command.participant:
            raise BadValue(f"The `ptlg` {name} is not a group of {command.participant}")
        present = self._group_of(command.user)
        if present is not None and present != name:
            if self._firm(present)[1] != command.participant:
                raise BadValue(f"{command.user} belongs to another `participant`")
            if not self.rolls:
                raise BadValue(f"{command.user} moves to another `ptlg` only in a batch with a roll")
        self._accounts.check_default(command, self._firm(name)[0])
        self._users[command.user] = name

    def _check_remove(self, command: commands.Remove) -> None:
        """Removing what is not there is accepted: a series may have expired by itself."""
        if command.what == "account":
            self._accounts.check_remove(command.name)
        elif not self.rolls and command.what != "risk_array":
            raise BadValue("The `op` remove works only in a batch with a roll")
        elif command.what == "series":
            self._series[command.name] = None
        elif command.what == "user" and not self._is_awaited(command.name):
            self._users[command.name] = self._accounts.defaults[command.name] = None
        elif command.what == "group":
            self._check_remove_group(command.name)

    def _check_remove_group(self, name: str) -> None:
        firm = self._find_firm(name)
        if firm is None:
            return
        _, participant, is_base = firm
        users = [user for user in {*self.state.trading_ids, *self._users} if self._group_of(user) == name]
        base = None if is_base else self._find_base(participant)
        if (users and base is None) or (is_base and len(self._firms_of(participant)) > 1):
            held = sorted([user for user in users if self._is_awaited(user)])
            why = f"the venue may hold orders of {held[0]}" if held else f"{participant} needs a BASE group"
            raise BadValue(f"The group with the `name` {name} can't be removed: {why}")
        for user in users:
            self._users[user] = base
        self._groups[name] = None
        if is_base:
            self._bases[participant] = None

    def _check_require(self, command: commands.Require) -> None:
        exactly_one(command.ptlg, command.account, "`ptlg` and `account`")
        subject = self.state.groups.get(command.ptlg or "") or self.state.accounts.by_name.get(command.account or "")
        if subject is None:
            return
        new = [block for block in subject.blocks() if block not in command.blocks]
        if subject.stop_id and subject.stop_id != command.stop_id and "STOP" not in new:
            new.append("STOP")
        if new:
            raise Refused(refuse("protected", f"{subject.name} has a new block: {', '.join(new)}"))
