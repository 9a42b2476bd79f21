"""Stop: a stopped group or trading ID may only cancel."""

from tradeguard.engine.protocol.replies import Refusal, hkats_refusal
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.message import Message, Rule


class Stop(Rule):
    def check(self, message: Message) -> Refusal | None:
        return hkats_refusal("stopped") if message.group.stop_id or message.user_stopped else None


def build(group: Group) -> Rule | None:
    return Stop() if group.stop_id or group.stopped_users else None
