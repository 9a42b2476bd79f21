"""Stores what a release leaves in PostgreSQL, stopped and killed: `python -m tests.releases.postgresql 1.1.0`.

It plays the two days of `store` in production's set-up. For an earlier release, add the path of its manage.py.
"""

import json
import re
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import psycopg

from tests.releases.reading import replies
from tests.releases.store import play
from tests.support.demo import Demo
from tradeguard.demo.services import Postgres, Redis, postgres_program

KEPT = ("dump.sql", "shown.json", "django.key", "audit-head", "demo.json")
ENDS = {"stopped": Demo.stop, "crashed": Demo.kill}


def dump(url):
    """Plain SQL, without the settings and psql's own lines, which only some versions of PostgreSQL know."""
    command = [postgres_program("pg_dump"), "--no-owner", "--rows-per-insert=1000", url]
    return re.sub(rb"(?m)^(SET \w+ = .*;|\\(un)?restrict \w+)\n", b"", subprocess.check_output(command))


def load(path, url):
    with psycopg.connect(url) as database:
        database.execute(path.read_bytes())


def leave(folder, end, manage):
    demo = Demo(folder, "--no-traffic", "--production")
    demo.program = manage
    with demo:
        days = play(demo)
        shown = replies(lambda role, path: demo.api(role, "GET", path), *days)
        end(demo)
    (folder / "shown.json").write_text(json.dumps({"days": days, "replies": shown}))
    # Starting each server also ends the one that a killed demo leaves behind.
    with Redis(folder / "redis"), Postgres(folder / "postgres") as server:
        (folder / "dump.sql").write_bytes(dump(server.url))


def store(version, manage=Demo.program):
    for name, end in ENDS.items():
        with tempfile.TemporaryDirectory() as scratch:
            leave(folder := Path(scratch, "data"), end, manage)
            with tarfile.open(Path(__file__).with_name(f"{version}-{name}-postgresql.tar.xz"), "w:xz") as archive:
                for file in KEPT:
                    archive.add(folder / file, file)


if __name__ == "__main__":
    store(*sys.argv[1:])
