import os
import subprocess
import sys

import pytest

from tests.support.demo import plain_environment


@pytest.mark.parametrize("buffered", [True, False])
@pytest.mark.parametrize(
    "command", ["--help", "make-flow --commands 9", "what-if examples/orders.csv -o {}/r.html", "check"]
)
def test_a_reader_that_has_left_causes_no_traceback(command, buffered, tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    env = plain_environment({"TRADEGUARD_DATA": str(tmp_path), "PYTHONUNBUFFERED": "" if buffered else "1"})
    arguments = [sys.executable, "-m", "tradeguard", *(word.format(tmp_path) for word in command.split())]
    with open(writing, "wb") as pipe:
        done = subprocess.run(arguments, env=env, stdout=pipe, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (1, b"")
