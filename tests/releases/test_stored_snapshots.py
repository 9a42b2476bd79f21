"""Each release's `RiskEngine.snapshot()`s restore, and the engine goes on as that release did."""

import json
import lzma

import pytest

from tests.engine.wire import holds
from tests.releases.snapshots import HERE, Run
from tradeguard.engine.core.stored import SNAPSHOT_VERSION
from tradeguard.engine.core.upgrade import STEPS
from tradeguard.library import BadSnapshot

CASES = {
    f"{path.stem}-{number}": case
    for path in sorted(HERE.glob("*-snapshots.xz"))
    for number, case in enumerate(json.loads(lzma.decompress(path.read_bytes())))
}
OLDEST = CASES["1.0.0-snapshots-0"]["snapshot"]


@pytest.mark.parametrize("name", CASES)
def test_the_engine_goes_on_as_the_release_did(name):
    case = CASES[name]
    for steps in case["runs"]:
        run = Run(case["now"])
        run.engine.restore(case["snapshot"].encode())
        assert json.loads(run.engine.snapshot())["version"] == SNAPSHOT_VERSION
        run.engine.restore(run.engine.snapshot())
        for command, then in steps:
            now = run.send(command)
            assert holds(now, then), (command, now, then)


def test_the_cases_reach_the_rules_with_a_memory():
    reasons = {then[0].get("reason") for case in CASES.values() for _, then in case["runs"][0]}
    assert {"repeated", "message_rate"} <= reasons


def test_every_earlier_version_has_its_step():
    assert sorted(STEPS) == list(range(1, SNAPSHOT_VERSION))


@pytest.mark.parametrize("version", [0, SNAPSHOT_VERSION + 1])
def test_a_version_that_no_release_before_this_wrote_is_refused_by_its_number(version):
    with pytest.raises(BadSnapshot, match=f"has format {version},"):
        Run().engine.restore(json.dumps(json.loads(OLDEST) | {"version": version}).encode())


@pytest.mark.parametrize("damage", [{"groups": [[]]}, {"groups": [[1] * 12]}, {"traders": [[1]]}, {"groups": None}])
def test_a_damaged_old_snapshot_is_refused(damage):
    with pytest.raises(BadSnapshot, match="damaged"):
        Run().engine.restore(json.dumps(json.loads(OLDEST) | damage).encode())


def test_a_counter_is_found_by_its_name_and_an_unknown_one_is_never_dropped():
    engine = Run().engine
    engine.restore(OLDEST.encode())
    today = engine.snapshot()
    turned = json.loads(today, object_pairs_hook=lambda pairs: dict(pairs[::-1] if names_gauges(pairs) else pairs))
    assert json.dumps(turned) != json.dumps(json.loads(today))
    engine.restore(json.dumps(turned).encode())
    assert json.loads(engine.snapshot()) == turned
    with pytest.raises(BadSnapshot, match="NO_SUCH"):
        engine.restore(today.replace(b'"ORDER_RATE":[', b'"NO_SUCH":['))


def names_gauges(pairs):
    return all(name.isupper() for name, _ in pairs)
