"""Fuzz the command parser and what it feeds: python fuzz/commands.py -len_control=0 -max_total_time=60

driver.py has the ways to run it. Random bytes are seldom a command, so each line of the input is also put into one
field of a scenario's command, those of credit among them. Whatever arrives, nothing may raise, the reply must be one
line of JSON, a refusal must change nothing but the clock, and the state must pass a recount and go through a snapshot.
"""

import json
from pathlib import Path

import driver

with driver.instrumented():
    from tradeguard.engine.core.machine import StateMachine
    from tradeguard.engine.core.packs import SIZES
    from tradeguard.engine.core.recount import differences
    from tradeguard.engine.protocol.commands import COMMANDS

FILES = sorted((Path(__file__).parent.parent / "tests/engine/scenarios").glob("*/*.jsonl"))
FIELDS = {each.__struct_config__.tag: each.__struct_encode_fields__ for each in COMMANDS}
VALUES = [b"null", b"true", b"0", b"-1", b"0.5", b"1e9", b"1e400", b"9" * 19, b"[]", b"{}", b'""', b'"9999-12-31"']


def steps() -> list[tuple[bytes, dict]]:
    """Each command of each scenario, with the state that it meets."""
    found = []
    for path in FILES:
        machine = StateMachine()
        for line in path.read_bytes().splitlines():
            found.append((machine.snapshot(), json.loads(line)))
            machine.apply_line(line)
    return found


STEPS = steps()
CORPUS = [number.to_bytes(2, "big") + json.dumps(command).encode() for number, (_, command) in enumerate(STEPS)]


def send(machine: StateMachine, line: bytes) -> None:
    before, then = machine.snapshot(), machine.now_us
    answer = machine.apply_lines([line]).splitlines()
    reply, *_ = map(json.loads, answer)
    if reply["ok"] is not True:
        assert reply["reason"] and reply["text"]
        assert machine.now_us != then or machine.snapshot() == before, line


def one_input(data: bytes) -> None:
    first = int.from_bytes(data[:2], "big") % len(STEPS)
    machine = StateMachine.restore(STEPS[first][0])
    for (_, command), line in zip(STEPS[first:], data[2:].split(b"\n")[:4], strict=False):
        send(machine, line)
        if len(line) > 1:
            names, text = FIELDS.get(command["op"], ["op"]), line[2:]
            value = [text, b'"%s"' % text, VALUES[len(text) % len(VALUES)]][line[1] % 3]
            template = json.dumps(command | {names[line[0] % len(names)]: "@"}).encode()
            send(machine, template.replace(b'"@"', value))
    assert differences(machine.state) == []
    snapshot = machine.snapshot()
    assert StateMachine.restore(snapshot).snapshot() == snapshot


if __name__ == "__main__":
    SIZES.rows, SIZES.waiting = 1, 0  # every finished order and every trade is packed at once
    driver.run(one_input, CORPUS)
