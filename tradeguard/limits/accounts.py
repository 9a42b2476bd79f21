"""What the pages read of accounts' settings."""

from django.db.models import Count, Q, QuerySet

from tradeguard.engine.protocol.commands import MAX_TREE_DEPTH
from tradeguard.engine.protocol.subjects import holder_of
from tradeguard.limits import collars, roll_batch, selectors
from tradeguard.limits.loading import load, load_seen_by
from tradeguard.limits.models import PENDING, Change, State
from tradeguard.limits.planning import four_eyes
from tradeguard.limits.tree import AccountSettings
from tradeguard.ptlg.models import Account, Participant
from tradeguard.ptlg.selectors import require, unknown
from tradeguard.web.models import Login


def listing(login: Login) -> dict[str, object]:
    today = load_seen_by(login)
    counts = Change.objects.restrict(login).filter(state__in=PENDING).values_list("account").annotate(Count("id"))
    pending, users = dict(counts), today.tree.users()
    accounts = [
        {
            **_identity(login, name, account),
            "users": users.get(name, []),
            "limits": selectors.set_for_whole(today, holder_of(account=name)),
            "pending": pending.get(name, 0),
        }
        for name, account in sorted(today.tree.accounts.items())
    ]
    return {"accounts": accounts}


def settings(login: Login, name: str) -> dict[str, object]:
    require(login, "account", name)
    holder, accounts = holder_of(account=name), _with_all_below(name)
    firms = Participant.objects.restrict(login).filter(clearer__accounts__name=name)
    today = load(firms, accounts)
    if not (account := today.tree.accounts.get(name)):
        raise unknown("account")
    pending = list(Change.objects.restrict(login).filter(account=name, state__in=PENDING).in_order())
    selection = roll_batch.forecast(today, [change for change in today.staged() if change.account == name])
    tomorrow = today.after_roll(selection.going)[0]
    taken = load(firms, accounts, taken=True) if any(each.state == State.SENDING for each in pending) else today
    ids = sorted(user for user, participant in today.firm_of.items() if participant == account.participant)
    bare = collars.missing(today).get(name)
    return {
        **_identity(login, name, account),
        **selectors.limits_of(today, holder),
        "users": today.tree.users().get(name, []),
        "defaults": {user: today.tree.defaults.get(user) for user in ids},
        "four_eyes": four_eyes(account.clearer),
        "warnings": [collars.warning([name], bare)] if bare else [],
        "next_day": selectors.limits_of(tomorrow, holder),
        **selectors.standing(holder, taken, tomorrow, pending, selection),
    }


def _with_all_below(name: str) -> QuerySet[Account]:
    below = Q()
    for depth in range(MAX_TREE_DEPTH):
        below |= Q(**{"parent__" * depth + "name": name})
    return Account.objects.filter(below)


def _identity(login: Login, name: str, account: AccountSettings) -> dict[str, object]:
    return {
        "account": name,
        "title": account.title,
        "code": account.code,
        "clearer": account.clearer,
        "participant": account.participant or None,
        "parent": account.parent if account.parent and login.sees(account.clearer, "") else None,
        "version": account.version,
    }
