"""The `tradeguard` command with packs so small that an engine packs and shelves all the time."""

import sys

TINY = {"rows": 2, "waiting": 1, "shelved": 1, "recent": 0}
PROGRAM = [sys.executable, "-m", __name__, "engine"]

if __name__ == "__main__":
    from tradeguard import cli, compiled

    compiled.activate()
    from tradeguard.engine.core.packs import SIZES

    for name, size in TINY.items():
        setattr(SIZES, name, size)
    sys.exit(cli.main())
