"""HKEX's worked examples, with a restart from a snapshot before every line."""

import json
from pathlib import Path

import pytest

from tradeguard.engine.core.machine import StateMachine
from tradeguard.engine.core.recount import differences

FILES = sorted((Path(__file__).parent / "scenarios").glob("*.jsonl"))


def agrees(got, expected):
    if isinstance(expected, dict):
        return all(key in got and agrees(got[key], value) for key, value in expected.items())
    if isinstance(expected, list):
        return len(got) == len(expected) and all(map(agrees, got, expected))
    return str(got) == str(expected)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_scenario(path):
    machine = StateMachine()
    for line in path.read_bytes().splitlines():
        assert differences(machine.state) == []
        machine = StateMachine.restore(machine.snapshot())
        reply = json.loads(machine.apply_line(line))
        assert agrees(reply, {"ok": True} | json.loads(line).get("expect", {})), (line, reply)
