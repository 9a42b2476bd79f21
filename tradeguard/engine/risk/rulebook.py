"""The rules that a message must pass before the book. To add one, write its file in rules/ and list it here."""

from collections.abc import Callable
from typing import Final

from tradeguard.engine.protocol.replies import Refusal
from tradeguard.engine.risk.group import Group
from tradeguard.engine.risk.memory import Memory, chain_memories
from tradeguard.engine.risk.message import Message, Rule
from tradeguard.engine.risk.rules import (
    exposure,
    hard_limits,
    listed_only,
    message_rate,
    order_rate,
    order_value,
    position,
    price_collar,
    quote_protection,
    reduce_only,
    repeats,
    size,
    stop,
    throttle,
)

# Where several refusals apply, the first is given.
RULES: Final[list[Callable[[Group], Rule | None]]] = [
    stop.build,
    order_rate.build,
    exposure.build,
    throttle.build,
    position.build,
    size.build,
    message_rate.build,
    repeats.build,
    price_collar.build,
    hard_limits.build,
    reduce_only.build,
    listed_only.build,
    order_value.build,
    quote_protection.build,
]


def new_group(name: str, clearer: str, participant: str, base: bool) -> Group:
    """With all that the rules remember of a group."""
    memory = chain_memories([message_rate.RecentMessages(name), quote_protection.QuoteFills(name)])
    return Group(name, clearer, participant, base, memory)


def new_user_memory() -> Memory | None:
    """All that the rules remember of a trading ID."""
    return chain_memories([repeats.LastOrder()])


def _rules_of(group: Group) -> Rule | None:
    first: Rule | None = None
    for build in reversed(RULES):
        rule = build(group)
        if rule is not None:
            rule.next = first
            first = rule
    return first


def judge(message: Message) -> Refusal | None:
    """A group pays only for the rules that it has set or is blocked by."""
    rule = message.group.rules
    if rule is None:
        rule = message.group.rules = _rules_of(message.group)
    while rule is not None:
        refusal = rule.check(message)
        if refusal is not None:
            return refusal
        rule = rule.next
    return None


def every_refusal(message: Message) -> list[Refusal]:
    """Of each rule that would refuse it, and not only of the first."""
    rules = [build(message.group) for build in RULES]
    verdicts = [rule.check(message) for rule in rules if rule is not None]
    return [refusal for refusal in verdicts if refusal is not None]


def judge_together(messages: list[Message]) -> tuple[Message, Refusal] | None:
    """One message as several groups see it: the first rule that any of them fails."""
    for build in RULES:
        for message in messages:
            rule = build(message.group)
            refusal = None if rule is None else rule.check(message)
            if refusal is not None:
                return message, refusal
    return None
