"""`tradeguard pilot`: the whole product on loopback, listening to drop copies and in nobody's order path."""

import argparse
import os
from pathlib import Path

from tradeguard.demo import options as flags
from tradeguard.demo import run
from tradeguard.engine.gateways.fix.plugin import pilot_users


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="tradeguard pilot",
        description="Watch drop copies until Ctrl-C, and show every counter and what each limit would have refused.",
        allow_abbrev=False,
    )
    parser.add_argument("file", type=Path, metavar="FILE", help="a venues file with a [[drop_copy]], and no [[venue]]")
    parser.add_argument("--data", metavar="DIR", help="where everything is kept (default: pilot)")
    parser.add_argument("--port", type=flags.port, default=8000, metavar="N", help="the console's port (default: 8000)")
    given = parser.parse_args(argv)
    try:
        users = pilot_users(given.file)
    except ValueError as error:
        parser.error(str(error))
    os.environ.setdefault("TRADEGUARD_DATA", str(Path("pilot").resolve()))
    ports = ["--port", str(given.port), "--gateway-port", "0", "--fix-port", "0"]
    options, engine_flags = flags.parse(["--no-traffic", f"--venues={given.file}", *ports])
    options.pilot, options.watched = True, users
    return run.serve(options, engine_flags)
