"""Fits a fed file's set-up to the demo that is already running, and saves it through the models."""

from pathlib import Path
from typing import Any

from tradeguard.demo import card
from tradeguard.engine.protocol.credentials import new_secret, secret_hash
from tradeguard.exchange.provision import provision
from tradeguard.ptlg.models import Group, TradingId
from tradeguard.web.engine import engine
from tradeguard.web.errors import Refused

Command = dict[str, Any]


def save(set_up: list[Command], info: card.Card, folder: Path, *, actor: str) -> list[str]:
    """Give new IDs their secrets in `info` and demo.json. Answers with what was left out."""
    placed = dict(TradingId.objects.values_list("name", "group__name"))
    groups = set(Group.objects.values_list("name", flat=True))
    kept, notes = [], []
    for command in set_up:
        op = command["op"]
        if op == "mode":
            _require_mode(command.get("matching", "internal"))
        elif op == "user" and command["user"] in placed:
            if placed[command["user"]] != command.get("ptlg"):
                notes.append(f"{command['user']} stays in {placed[command['user']] or 'no group'}")
        elif op not in ("roll", "remove") and not (op == "group" and command["ptlg"] in groups):
            kept.append(command)
    # Listed, so that the console shows each group's positions in what the file trades.
    types = sorted({command["type"] for command in set_up if command["op"] == "instrument"})
    named = sorted({command["ptlg"] for command in set_up if command["op"] == "group"})
    kept += ({"op": "tradable", "ptlg": group, "tradable": name} for group in named for name in types)
    users = {command["user"] for command in set_up if command["op"] == "user"}
    secrets = {user: new_secret() for user in sorted(users - info["traders"].keys())}
    kept += ({"op": "secret", "user": user, "hash": secret_hash(secret)} for user, secret in secrets.items())
    if kept:
        provision(kept, actor=actor)
    if secrets:
        info["traders"] |= secrets
        card.publish(folder, info)
    return notes


def _require_mode(matching: str) -> None:
    current = engine().query({"op": "overview", "ptlgs": []})["matching"]
    if matching == current:
        return
    try:
        provision([{"op": "mode", "matching": matching}], actor="feed")
    except Refused:
        text = f"it needs {matching} matching. Start a demo on a new folder with --no-traffic --matching {matching}."
        raise Refused("invalid", text) from None
