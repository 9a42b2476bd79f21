"""`tradeguard feed FILE`: plays a file of commands into a running demo."""

import argparse
import os
import sys
import time
from collections import Counter, deque
from collections.abc import Iterable
from contextlib import ExitStack, closing
from pathlib import Path

import msgspec

from tradeguard import environment
from tradeguard.client import EngineClient, EngineUnavailable, GatewayClient, LoginRefused
from tradeguard.demo import card
from tradeguard.engine.analysis.flow.lines import FlowError, numbered_lines
from tradeguard.engine.protocol import codec, commands
from tradeguard.engine.protocol.control import Message
from tradeguard.engine.protocol.numbers import BadValue, parse_time

ACTOR = "feed"
LONGEST_PAUSE = 2.0
FAULTS_SHOWN = 10
_decode = msgspec.json.Decoder(float_hook=str).decode


class FeedError(Exception):
    """The feed can't go on. The message says why."""


class Feed:
    """One line at a time, each after the reply to the one before, so that the book sees the file's own order."""

    def __init__(self, folder: Path, speed: float) -> None:
        self.folder, self.speed = folder, speed
        self.info = card.read(folder)
        self.open = ExitStack()
        self.engine = self.open.enter_context(EngineClient(folder))
        self.gateways: dict[str, GatewayClient] = {}
        self.set_up: list[Message] = []
        self.tally: Counter[str] = Counter()
        self.file_clock = self.due = 0.0

    def play(self, lines: Iterable[tuple[int, bytes]]) -> None:
        self.engine.query({"op": "health"})
        for number, line in lines:
            try:
                command = codec.decode(line)
                self._keep_time(command.at)
            except (codec.Invalid, BadValue) as fault:
                self._count(number, {"ok": False, "reason": "invalid", "text": str(fault)})
                continue
            fields = _bare(_decode(codec.encode(command)))
            if isinstance(command, (*commands.SET_UP, commands.Batch)):
                self.set_up += [_bare(each) for each in fields.get("commands", [fields])]
            elif not commands.is_query(command):
                self._save_set_up()
                self._count(number, self._send(command, fields))
        self._save_set_up()

    def close(self) -> None:
        self.open.close()

    def _send(self, command: commands.Command, fields: Message) -> Message:
        if not isinstance(command, commands.TRADING):  # the gateway forbids buttons and a venue's reports
            return self.engine.call(fields, actor=ACTOR)
        if fields["user"] not in self.info["traders"]:
            return {"ok": False, "reason": "unknown_user", "text": f"The demo has no secret for {fields['user']}"}
        gateway = self._gateway(fields["user"])
        try:
            reply = gateway.request(fields)
        except OSError:
            gateway.reconnect()
            reply = gateway.request(fields)
        if self.tally.total() % 500 == 0:  # the gateway drops a client that leaves its events unread
            for each in self.gateways.values():
                deque(each.events(), maxlen=0)
        return reply

    def _gateway(self, user: str) -> GatewayClient:
        if user not in self.gateways:
            client = GatewayClient("127.0.0.1", self.info["gateway_port"], user, self.info["traders"][user])
            self.gateways[user] = self.open.enter_context(client)
        return self.gateways[user]

    def _save_set_up(self) -> None:
        if not self.set_up:
            return
        import django

        django.setup()
        from tradeguard.demo.feed_set_up import save
        from tradeguard.web.errors import Refused

        try:
            for note in save(self.set_up, self.info, self.folder, actor=ACTOR):
                print(note, file=sys.stderr)
        except Refused as refusal:
            raise FeedError(f"the file's set-up was refused, and none of it is applied: {refusal}") from None
        self.set_up = []

    def _keep_time(self, at: str | None) -> None:
        if not (self.speed and at):
            return
        seconds = parse_time(at) / 1e6
        if self.file_clock:
            self.due += min(max(seconds - self.file_clock, 0) / self.speed, LONGEST_PAUSE)
            time.sleep(max(self.due - time.monotonic(), 0))
        self.file_clock = max(seconds, self.file_clock)
        self.due = max(self.due, time.monotonic() - LONGEST_PAUSE)

    def _count(self, number: int, reply: Message) -> None:
        reason = reply.get("reason", "accepted")
        self.tally[reason] += 1
        if not reply["ok"] and self.tally[reason] <= (FAULTS_SHOWN if reason == "invalid" else 1):
            code = f" ({reply['code']})" if "code" in reply else ""
            print(f"line {number}: {reason}{code}: {reply['text']}", file=sys.stderr)


def _bare(fields: Message) -> Message:
    return {name: value for name, value in fields.items() if name not in ("at", "note", "expect")}


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="tradeguard feed",
        description="Play a file of commands into a running demo: its set-up through the models, and its orders over "
        "a gateway connection for each ID. Queries and day rolls are left out.",
    )
    parser.add_argument("file", help="JSON Lines, plain or .gz; - is standard input")
    parser.add_argument("--data", metavar="DIR", help="the demo's folder (default: data)")
    parser.add_argument("--speed", type=float, default=0, help="N times the file's own pace (default: flat out)")
    options = parser.parse_args(argv)
    if not options.speed >= 0:
        parser.error("--speed can't be negative")
    folder = environment.data_folder()
    if not (folder / card.SERVING).exists() or "traders" not in card.read(folder):
        print(f"No demo is serving from {folder}. Start one, or name its folder with --data.", file=sys.stderr)
        return 1
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tradeguard.settings")
    with closing(Feed(folder, options.speed)) as feed:
        try:
            feed.play(numbered_lines(options.file, progress=sys.stderr.isatty()))
        except (FeedError, EngineUnavailable, LoginRefused, FlowError, OSError) as error:
            print(f"The feed stopped: {error}", file=sys.stderr)
            return 1
        finally:
            print(", ".join(f"{count:,} {reason}" for reason, count in feed.tally.most_common()) or "No orders sent")
    return 0
