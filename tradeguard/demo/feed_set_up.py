"""Fits a fed file's set-up to the demo that is already running, and saves it through the models."""

from pathlib import Path

from tradeguard.demo import card
from tradeguard.engine.protocol.commands import Matching, Mode, Overview, Secret, SetUp, Tradable
from tradeguard.engine.protocol.control import Message
from tradeguard.engine.protocol.credentials import new_secret, secret_hash
from tradeguard.exchange.provision import provision
from tradeguard.ptlg.models import Group, TradingId
from tradeguard.web.engine import ask
from tradeguard.web.errors import Refused


def save(set_up: list[Message], info: card.Card, folder: Path, *, actor: str) -> list[str]:
    """Give new IDs their secrets in `info` and demo.json. Answers with what was left out."""
    placed = dict(TradingId.objects.values_list("name", "group__name"))
    groups = set(Group.objects.values_list("name", flat=True))
    kept: list[SetUp | Message] = []
    notes = []
    for command in set_up:
        op = command["op"]
        if op == "mode":
            _require_mode(command.get("matching", "internal"))
        elif op == "user" and command["user"] in placed:
            if placed[command["user"]] != command.get("ptlg"):
                notes.append(f"{command['user']} stays in {placed[command['user']] or 'no group'}")
            if command.get("account"):
                kept.append(command | {"ptlg": placed[command["user"]]})
        elif op not in ("roll", "remove") and not (op == "group" and command["ptlg"] in groups):
            kept.append(command)
    # Listed, so that the console shows each group's positions in what the file trades.
    types = sorted({command["type"] for command in set_up if command["op"] == "instrument"})
    named = sorted({command["ptlg"] for command in set_up if command["op"] == "group"})
    kept += (Tradable(ptlg=group, tradable=name) for group in named for name in types)
    users = {command["user"] for command in set_up if command["op"] == "user"}
    secrets = {user: new_secret() for user in sorted(users - info["traders"].keys())}
    kept += (Secret(user=user, hash=secret_hash(secret)) for user, secret in secrets.items())
    if kept:
        provision(kept, actor=actor)
    if secrets:
        info["traders"] |= secrets
        card.publish(folder, info)
    return notes


def _require_mode(matching: Matching) -> None:
    current = ask(Overview(ptlgs=[]))["matching"]
    if matching == current:
        return
    try:
        provision([Mode(matching=matching)], actor="feed")
    except Refused:
        text = f"it needs {matching} matching. Start a demo on a new folder with --no-traffic --matching {matching}."
        raise Refused("invalid", text) from None
