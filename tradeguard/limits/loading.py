"""Reads firms' settings from the tables into memory."""

from collections.abc import Sequence

from django.db.models import Max, Q, QuerySet

from tradeguard.engine.protocol.limits import LIMITS
from tradeguard.engine.protocol.subjects import holder_of
from tradeguard.limits import models
from tradeguard.limits.drafts import InvalidChange, Slot
from tradeguard.limits.firm_settings import FirmSettings, GroupSettings, value_after_expiry
from tradeguard.limits.models import PENDING, Change, Kind, State
from tradeguard.limits.tree import AccountSettings, Tree
from tradeguard.ptlg.models import Account, Group, Participant, TradingId
from tradeguard.web.models import Login

_LIMIT = ("group__name", "account__name", "tradable", "name")


def load(
    participants: QuerySet[Participant],
    accounts: QuerySet[Account] | None = None,
    *,
    brief: bool = False,
    taken: bool = False,
) -> FirmSettings:
    """Today's settings, with the saved changes that the engine has yet to take.

    A firm may have thousands of accounts, so it has only the `accounts` that are asked for.
    With `brief` it is quick, and only for reading: it has the groups and the clearer's limits on each as a whole.
    With `taken` it has only what the engine has taken.
    """
    named = {each.name: each for each in participants.select_related("clearer")}
    tree = Tree({name: each.clearer.name for name, each in named.items()})
    firms = FirmSettings(named, tradables=set(), groups={}, tree=tree, firm_of={}, homes={}, back_to={})
    # Read first: one that is finished while we read the rest is then made twice, rather than missed.
    sending = firms.changes().filter(state=State.SENDING).select_related("change_set")
    on_their_way = [] if taken else list(sending.order_by("row", "turn", "id"))
    rows = Group.objects.filter(participant__name__in=named).values_list("name", "participant__name", "base", "version")
    firms.groups = {name: GroupSettings(participant, base, version) for name, participant, base, version in rows}
    if brief:
        limits = models.Limit.objects.filter(group__participant__name__in=named, tradable="")
        for ptlg, name, value in limits.values_list("group__name", "name", "value"):
            _put(firms, ptlg, (Kind.LIMIT, "", name), value)
    else:
        _fill(firms, Account.objects.none() if accounts is None else accounts)
    for change in on_their_way:
        _follow(firms, change)
    return firms


def load_seen_by(login: Login | None, *, accounts: bool = True) -> FirmSettings:
    """With no login, every firm's."""
    if login is None:
        return load(Participant.objects.all(), Account.objects.all())
    firms = load(Participant.objects.restrict(login), Account.objects.restrict(login) if accounts else None)
    # A parent that is on its way to the engine is in no table yet, so `restrict` has not kept it from a Trading Unit.
    known = firms.tree.accounts.items()
    firms.tree.accounts = {name: each for name, each in known if login.sees(each.clearer, each.participant)}
    return firms


def load_around(changes: Sequence[Change]) -> FirmSettings:
    """Of the participants and accounts that these changes are about."""
    accounts = Account.objects.filter(name__in={change.account for change in changes})
    named = Q(name__in={change.participant for change in changes}) | Q(clearer__in=accounts.values("clearer"))
    return load(Participant.objects.filter(named), accounts)


def _follow(firms: FirmSettings, change: Change) -> None:
    if change.kind == Kind.DEFAULT and change.new:  # a regrouping must carry it, whichever accounts are loaded
        firms.tree.defaults[change.name] = change.account
    elif change.kind == Kind.DEFAULT:
        firms.tree.defaults.pop(change.name, None)
    try:
        firms.apply(change)
    except InvalidChange:
        return
    if change.kind == Kind.LIMIT:
        limit = (change.holder, change.tradable, change.name)
        if (back_to := value_after_expiry(firms.back_to.pop(limit, None), change)) is not None:
            firms.back_to[limit] = back_to
            if LIMITS[change.name].loosens(change.old, change.new):
                firms.ends[limit] = change.change_set.expires_at


def _put(firms: FirmSettings, holder: str, slot: Slot, value: int) -> None:
    if settings := firms.of(holder):  # or it has been created since the holders were read
        settings.values[slot] = value


def _fill(firms: FirmSettings, accounts: QuerySet[Account]) -> None:
    created = Change.objects.filter(kind=Kind.GROUP, new=1, state__in=PENDING, participant__in=firms.participants)
    about = Change.objects.filter(ptlg__in=created.values("ptlg"))
    firms.coming = dict(about.values_list("ptlg").annotate(Max("version")))
    firms.tradables = set(models.Tradable.objects.values_list("name", flat=True))
    _fill_tree(firms.tree, accounts)
    ids = TradingId.objects.filter(participant__name__in=firms.participants)
    for user, participant, ptlg, account in ids.values_list("name", "participant__name", *_LIMIT[:2]):
        firms.firm_of[user] = participant
        if ptlg:
            firms.homes[user] = ptlg
        if account:
            firms.tree.defaults[user] = account
    of_groups = Q(group__participant__name__in=list(firms.participants))
    of_either = of_groups | Q(account__in=accounts)
    for ptlg, account, tradable, name, value in models.Limit.objects.filter(of_either).values_list(*_LIMIT, "value"):
        _put(firms, holder_of(ptlg, account), (Kind.LIMIT, tradable, name), value)
    own = models.OwnLimit.objects.filter(of_groups)
    for ptlg, tradable, name, value in own.values_list("group__name", "tradable", "name", "value"):
        _put(firms, ptlg, (Kind.OWN_LIMIT, tradable, name), value)
    for ptlg, tradable in models.GroupTradable.objects.filter(of_groups).values_list("group__name", "tradable__name"):
        _put(firms, ptlg, (Kind.TRADABLE, tradable, ""), 1)
    for ptlg, email in models.Recipient.objects.filter(of_groups).values_list("group__name", "email"):
        _put(firms, ptlg, (Kind.RECIPIENT, "", email), 1)
    for ptlg, level in models.MutedLevel.objects.filter(of_groups).values_list("group__name", "level"):
        _put(firms, ptlg, (Kind.EMAIL, "", level), 0)
    raises = models.TemporaryRaise.objects.filter(of_either)
    for ptlg, account, tradable, name, value, end in raises.values_list(*_LIMIT, "back_to", "expires_at"):
        limit = (holder_of(ptlg, account), tradable, name)
        firms.back_to[limit], firms.ends[limit] = value, end


def _fill_tree(tree: Tree, accounts: QuerySet[Account]) -> None:
    rows = accounts.values_list(
        "name", "clearer__name", "participant__name", "code", "parent__name", "title", "version"
    )
    for name, clearer, participant, code, parent, title, version in rows:
        tree.accounts[name] = AccountSettings(clearer, participant or "", code, parent or "", title, version)
    for name, account in tree.accounts.items():
        if account.parent in tree.accounts:
            tree.accounts[account.parent].children.add(name)
