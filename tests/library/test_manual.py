"""The examples in docs/library.md, run as they stand."""

import re
import subprocess
import sys

from tests.support.demo import ROOT, plain_environment
from tests.support.engine import running_engine

EXAMPLES = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "library.md").read_text(), re.DOTALL)
*IN_PROCESS, GATEWAY = EXAMPLES
NO_DJANGO = "import sys; assert not {'django', 'celery', 'channels'} & set(sys.modules)"


def run(*parts):
    command = [sys.executable, "-c", "\n".join([*parts, NO_DJANGO])]
    done = subprocess.run(command, cwd=ROOT, env=plain_environment(), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_the_library_examples_run_without_django():
    assert len(IN_PROCESS) == 4
    run(*IN_PROCESS)


def test_the_gateway_example_runs_without_django(tmp_path):
    series = {"series": "HSIZ6", "kind": "future", "type": "HSIF", "class": "HSIFUT", "long_umr": 1, "short_umr": 1}
    commands = [
        {"op": "instrument", **series},
        {"op": "group", "ptlg": "HKCZZA_HKZZA_BASE", "clearer": "HKCZZA", "participant": "HKZZA", "base": True},
        {"op": "user", "user": "ZZA1234", "participant": "HKZZA"},
    ]
    with running_engine(tmp_path) as engine:
        assert engine.call({"op": "batch", "commands": commands})["ok"]
        engine.set_secret("ZZA1234", "open sesame")
        run(f"port, secret = {engine.gateway_port}, 'open sesame'", GATEWAY)
        assert engine.query({"op": "status", "user": "ZZA1234", "id": "b1"})["open"] == 5
