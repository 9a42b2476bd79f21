"""Keeps a client from stalling the engine by repeating a command that it fails on: each failure costs a rebuild."""

import time

from tradeguard.engine.protocol.commands import TRADING, Cancel, Command
from tradeguard.engine.protocol.replies import Refusal, refuse

SECONDS = 60.0
STRIKES = 3


class Quarantine:
    def __init__(self) -> None:
        self.total = 0
        self.active: list[tuple[float, bytes, str]] = []

    def add(self, line: bytes, actor: str) -> None:
        self.total += 1
        self.active.append((time.monotonic() + SECONDS, line, actor))

    def refusal(self, command: Command, line: bytes, actor: str) -> Refusal | None:
        now = time.monotonic()
        self.active = [entry for entry in self.active if entry[0] > now]
        if any(line == failed for _, failed, _ in self.active):
            return refuse("set_aside", "The engine failed on this very command less than a minute ago")
        strikes = sum(actor == sender for _, _, sender in self.active)
        if strikes >= STRIKES and isinstance(command, TRADING) and not isinstance(command, Cancel):
            return refuse("set_aside", f"The engine failed on {strikes} of your commands: for a minute, only cancel")
        return None
