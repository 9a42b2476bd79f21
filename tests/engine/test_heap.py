"""Input at each stated limit leaves the heap whole. Python's debug allocator aborts on a stray write."""

import json
import signal
import subprocess
import sys

import pytest

from tests.engine.heap_cases import CASES, block_legs
from tests.support.archives import unpack
from tests.support.demo import ROOT, manage, plain_environment
from tests.support.engine import running_engine
from tradeguard.library import COMPILED

pytestmark = pytest.mark.skipif(not COMPILED, reason="only the compiled engine frees its own objects")


@pytest.fixture(autouse=True)
def debug_allocator(monkeypatch):
    monkeypatch.setenv("PYTHONMALLOC", "debug")


@pytest.mark.parametrize("case", CASES)
def test_it_is_freed_whole(case):
    command = [sys.executable, "-m", "tests.engine.heap_cases", case]
    done = subprocess.run(command, cwd=ROOT, env=plain_environment(), capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "freed\n"), done.stderr


def test_a_block_trade_of_fifty_legs_goes_through_an_engine_a_backup_and_a_restore(tmp_path):
    data, backup, restored = (tmp_path / name for name in ("data", "backup", "restored"))
    data.mkdir()
    unpack(ROOT / "tests/releases/1.0.0.tar.xz", data)
    legs = block_legs("buy", [json.loads((data / "demo.json").read_text())["future"]] * 50)
    with running_engine(data, "--manual-clock") as engine:
        assert engine.call({"op": "block", "user": "ABC1001", "id": "fifty", "legs": legs})["matched"]
        expected = engine.query({"op": "state_hash"})["hash"]
        engine.stop(signal.SIGKILL)  # with no snapshot, so that the backup has to run the trade again
    for arguments in (["migrate", "--data", data], ["backup", backup, "--data", data]):
        done = manage(*arguments)
        assert done.returncode == 0, done.stderr
    done = manage("restore", backup, "--data", restored)
    assert done.returncode == 0 and expected in done.stdout, done.stderr
