import gzip
import json
from collections import Counter

import pytest

from tests.support.demo import manage
from tradeguard.engine.analysis.flow import generator
from tradeguard.engine.core.machine import StateMachine


def make(path, *flags):
    assert generator.main([str(path), *flags]) == 0
    return path.read_bytes()


def test_a_seed_gives_one_flow_in_any_process_and_at_any_length(tmp_path):
    flow = make(tmp_path / "flow", "--commands", "600", "--seed", "7")
    assert manage("make-flow", "--commands", 600, "--seed", 7, env={"PYTHONHASHSEED": "1"}).stdout == flow.decode()
    assert gzip.decompress(make(tmp_path / "flow.gz", "--commands", "600", "--seed", "7")) == flow
    assert flow.startswith(make(tmp_path / "short", "--commands", "300", "--seed", "7"))
    assert make(tmp_path / "other", "--commands", "600", "--seed", "8") != flow


@pytest.mark.parametrize(
    ("matching", "ops"),
    [
        ("internal", {"order", "amend", "cancel", "quote", "mass_quote"}),
        ("external", {"order", "amend", "amended", "cancel", "done", "fill"}),
    ],
)
def test_the_flow_is_varied_and_all_accepted(tmp_path, matching, ops):
    lines = make(tmp_path / "flow", "--commands", "3000", "--matching", matching).splitlines()
    machine = StateMachine()
    assert all(json.loads(machine.apply_line(line))["ok"] for line in lines)
    trading = [command for command in map(json.loads, lines) if "at" in command]
    assert len(trading) == 3000 and {command["op"] for command in trading} >= ops
    assert [command["at"] for command in trading] == sorted(command["at"] for command in trading)
    assert sum(event["event"] == "fill" for event in machine.take_events()) > 100


def test_the_market_has_the_size_and_start_asked_for(tmp_path):
    flags = ["--commands", "1", "--groups", "7", "--series", "33", "--start", "2030-01-02T10:00"]
    commands = [json.loads(line) for line in make(tmp_path / "flow", *flags).splitlines()]
    counts = Counter(command["op"] for command in commands)
    assert (counts["group"], counts["instrument"]) == (7, 33)
    assert commands[-1]["at"].startswith("2030-01-02T10:00:0")


def test_bad_options_are_named_and_write_nothing(tmp_path, capsys):
    assert generator.main([str(tmp_path / "flow"), "--start", "noon"]) == 1
    assert "--start" in capsys.readouterr().err
    with pytest.raises(SystemExit):
        generator.main([str(tmp_path / "flow"), "--groups", "0"])
    assert "--groups: must be from 1" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
    assert generator.main([str(tmp_path / "absent" / "flow")]) == 1
    assert "No such file" in capsys.readouterr().err
