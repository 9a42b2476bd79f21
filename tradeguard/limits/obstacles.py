"""What the engine would refuse of a change to the tree. Asked beforehand, so that a request outlasts the refusal."""

from contextlib import suppress

from tradeguard.client import EngineUnavailable
from tradeguard.engine.protocol.commands import AccountViews, Counters, Require
from tradeguard.limits import delivery
from tradeguard.limits.bulk import chunks
from tradeguard.limits.drafts import TREE_KINDS
from tradeguard.limits.models import Change, Kind
from tradeguard.limits.planning import Plan
from tradeguard.web.engine import ask
from tradeguard.web.errors import Refused


def refuse_obstacles(planned: Plan) -> None:
    """It asks the engine, so call it outside the lock. The engine still has the last word."""
    changes, text = [change for change in planned.all() if change.kind in TREE_KINDS], ""
    with suppress(EngineUnavailable, Refused):
        text = _position(changes) or _stop(changes, planned)
    if text:
        raise Refused("in_use", text, status=409)


def _position(changes: list[Change]) -> str:
    for change in changes:
        removes = change.kind == Kind.ACCOUNT and not change.new and change.participant
        if removes and (held := ask(Counters(account=change.account)).get("positions")):
            more = f" and {len(held) - 1:,} more series" if len(held) > 1 else ""
            return f"{change.account} can't be removed: it has a position in {min(held)}{more}."
    return ""


def _stop(changes: list[Change], planned: Plan) -> str:
    sent = delivery.commands(changes, "", planned.firms)
    for names in chunks(sorted({each.account for each in sent if isinstance(each, Require) and each.account})):
        for view in ask(AccountViews(accounts=[*names]))["accounts"]:
            if view["stop_id"]:
                return f"{view['account']} is stopped. Nothing is moved out of a stopped account, so unstop it first."
    return ""
