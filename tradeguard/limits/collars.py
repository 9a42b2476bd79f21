"""Credit doesn't judge an order's price, and one wild price can lose any amount. So a credit line needs a collar."""

from contextlib import suppress

from tradeguard.engine.protocol.limits import NO_LIMIT
from tradeguard.engine.protocol.subjects import holder_of
from tradeguard.limits.drafts import InvalidChange, counted
from tradeguard.limits.firm_settings import FirmSettings
from tradeguard.limits.models import Change, Kind

NAMED = 3


def missing(firms: FirmSettings) -> dict[str, list[str]]:
    """Each account with a credit line, and the groups that can trade on it with no price collar on any tradable."""
    used = {firms.homes.get(user) or firms.base_of(participant) for user, participant in firms.firm_of.items()}
    bare: dict[str, list[str]] = {}
    for ptlg in used & firms.groups.keys():
        closed = firms.value(ptlg, Kind.LIMIT, "", "LISTED_ONLY") and not firms.tradables_of(ptlg)
        if not closed and all(name != "PRICE_COLLAR" for _, name in firms.limits_set(ptlg)):
            bare.setdefault(firms.groups[ptlg].participant, []).append(ptlg)
    found: dict[str, set[str]] = {}
    for name, account in firms.tree.accounts.items():
        for above in firms.tree.line(name) if account.participant in bare else ():
            if firms.value(holder_of(account=above), Kind.LIMIT, "", "CREDIT_LINE") != NO_LIMIT:
                found.setdefault(above, set()).update(bare[account.participant])
    return {name: sorted(groups) for name, groups in found.items()}


def by_group(firms: FirmSettings) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for account, groups in missing(firms).items():
        for ptlg in groups:
            found.setdefault(ptlg, []).append(account)
    return found


def warning(accounts: list[str], groups: list[str]) -> str:
    lines = f"{accounts[0]} has" if len(accounts) == 1 else f"{counted(len(accounts), 'account')} have"
    more = f" and {len(groups) - NAMED:,} more" if len(groups) > NAMED else ""
    return (
        f"{lines} a credit line, but there is no price collar in {', '.join(groups[:NAMED])}{more}. "
        "Credit doesn't judge prices, so one wild order can lose more than the line."
    )


def warnings(firms: FirmSettings, changes: list[Change]) -> list[str]:
    """About the credit lines that these changes set."""
    if not (given := {each.account for each in changes if each.kind == Kind.LIMIT and each.name == "CREDIT_LINE"}):
        return []
    after = firms.copy()
    for change in changes:
        with suppress(InvalidChange):
            after.apply(change)
    bare = {name: groups for name, groups in missing(after).items() if name in given}
    return [warning(list(bare), sorted(set().union(*bare.values())))] if bare else []
