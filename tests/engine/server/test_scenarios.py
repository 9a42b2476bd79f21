"""A trading program with a bare socket gets, byte for byte, the replies that `replay` prints."""

import json
import socket
from contextlib import ExitStack

import pytest

from tests.engine.server.market import SECRET
from tests.support.engine import PATIENCE, ROOT
from tradeguard.engine.core.machine import StateMachine

TRADERS_OWN = {"order", "amend", "cancel", "quote", "mass_quote", "block", "check", "status", "book"}


def ask(stream, command):
    stream.write(json.dumps(command).encode() + b"\n")
    stream.flush()
    while "event" in (message := json.loads(line := stream.readline())):
        assert "ok" not in message
    return line.rstrip(b"\n")


def play(engine, path):
    """Returns how many commands went through the gateway."""
    replay, streams, sent = StateMachine(), {}, 0
    with ExitStack() as stack:
        for line in path.read_bytes().splitlines():
            expected, command = replay.apply_line(line), json.loads(line)
            if at := command.pop("at", None):
                engine.call({"op": "tick", "at": at})
            user = command.get("user", next(iter(streams), None))
            if command["op"] in TRADERS_OWN and user in streams:
                command.pop("user", None)
                assert ask(streams[user], command) == expected, line
                sent += 1
                continue
            reply = engine.call(command)
            assert reply["ok"] == json.loads(expected)["ok"], line
            if command["op"] == "user" and reply["ok"] and user not in streams:
                engine.set_secret(user, SECRET)
                sock = stack.enter_context(socket.create_connection(("127.0.0.1", engine.gateway_port), PATIENCE))
                streams[user] = stack.enter_context(sock.makefile("rwb"))
                assert json.loads(ask(streams[user], {"op": "login", "user": user, "secret": SECRET}))["ok"]
    return sent


@pytest.mark.parametrize(
    "name", ["input/refusals", "risk/book", "risk/block-trades", "risk/rate-quotes", "credit/tree"]
)
def test_the_gateway_answers_as_replay_does(start, name):
    engine = start("--manual-clock", matching=None)
    assert play(engine, ROOT / "tests" / "engine" / "scenarios" / f"{name}.jsonl") > 3
