"""demo.json: the demo's addresses and secrets. It has that name only while the demo serves, or after it stopped."""

import json
import secrets
from pathlib import Path
from typing import TypedDict

from tradeguard.demo import firms
from tradeguard.engine.protocol.credentials import new_secret
from tradeguard.environment import write_private

SERVING = "demo.json"
STARTING = "demo.starting.json"


class Credentials(TypedDict):
    username: str
    password: str
    token: str


class Card(TypedDict, total=False):
    logins: dict[str, Credentials]
    traders: dict[str, str]  # each trading ID's secret
    url: str
    gateway_port: int
    fix_port: int
    future: str
    price: str


def take(folder: Path, *, empty: bool) -> Card:
    """The folder's card, or a new one, set aside until `publish`. A start that is cut short loses no secret.

    It has no logins where the folder's are its user's own: one that began `empty`, or was restored from a backup.
    """
    if (folder / SERVING).exists():
        (folder / SERVING).replace(folder / STARTING)
    if not (folder / STARTING).exists():
        logins = {
            name: {"username": name, "password": secrets.token_hex(8), "token": new_secret()} for name in firms.LOGINS
        }
        card = {"logins": logins, "traders": {user: new_secret() for user in firms.TRADERS}}
        write_private(folder / STARTING, json.dumps({} if empty or (folder / "console.sqlite3").exists() else card))
    return json.loads((folder / STARTING).read_text())


def publish(folder: Path, card: Card) -> None:
    write_private(folder / SERVING, json.dumps(card, indent=2) + "\n")
    (folder / STARTING).unlink(missing_ok=True)


def read(folder: Path) -> Card:
    return json.loads((folder / SERVING).read_text())
