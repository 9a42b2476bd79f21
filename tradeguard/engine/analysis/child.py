"""Where the child processes start: `python -m tradeguard.engine.analysis.child DATA TASK`.

A replay reads its arguments as JSON on standard input, and writes lines of progress, then its result or its fault.
"""

import logging
import os
import signal
import sys
import time
from importlib import import_module
from pathlib import Path
from select import select
from typing import Any

import msgspec

from tradeguard import compiled

NICENESS = 5
PROGRESS_SECONDS = 0.4


def _say(**fields: Any) -> None:
    sys.stdout.buffer.write(msgspec.json.encode(fields) + b"\n")
    sys.stdout.flush()


def _replay(data: Path, task: str) -> None:
    from tradeguard.engine.analysis import stored_day
    from tradeguard.engine.analysis.trial import TrialRefused
    from tradeguard.engine.journal.history import DayUnavailable, History

    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # so it ends, quietly, once nobody reads its progress
    said = time.monotonic()

    def progress(share: float) -> None:
        nonlocal said
        if time.monotonic() - said > PROGRESS_SECONDS:
            said = time.monotonic()
            _say(progress=share)

    work: Any = stored_day.try_limits if task == "what_if" else stored_day.revisit
    try:
        _say(result=work(History(data), progress, **msgspec.json.decode(sys.stdin.buffer.read())))
    except (TrialRefused, DayUnavailable) as error:
        _say(fault=str(error))
    except Exception:  # its text may name another firm's orders, so it goes only to the log
        logging.getLogger(__name__).exception("A replay failed")
        _say(fault="That day could not be played again. The server's log says why.")


def _credit_file(data: Path, task: str) -> None:
    from tradeguard.engine.analysis.credit_files.tasks import run

    try:
        _say(result=run(data, task, msgspec.json.decode(sys.stdin.buffer.read())))
    except Exception:
        logging.getLogger(__name__).exception("A file could not be tried")
        _say(fault="The engine's journal could not be read for this. The server's log says why.")


def _blotter() -> None:
    from tradeguard.engine.analysis.upload import Upload, try_upload

    try:
        _say(**try_upload(msgspec.json.decode(sys.stdin.buffer.read(), type=Upload)))
    except Exception:
        logging.getLogger(__name__).exception("A file of orders could not be tried")
        _say(fault="That file could not be tried. The server's log says why.")


def _history(data: Path) -> None:
    """It may be started ahead of its task, and then uses the wait to import what only some tasks need."""
    from tradeguard.engine.analysis.order_history.tasks import run

    database = "postgres" if os.environ.get("DATABASE_URL", "").startswith("postgres") else "sqlite"
    for name in (f"journal.{database}", "analysis.order_history.steps", "journal.state"):
        if not select([sys.stdin], [], [], 0)[0]:
            import_module(f"tradeguard.engine.{name}")
    if question := sys.stdin.buffer.read():  # else its web process has ended
        asked = msgspec.json.decode(question)
        _say(**run(data, asked.pop("task"), asked))


def _trim(data: Path) -> None:
    from tradeguard.engine.journal.database import open_journal
    from tradeguard.engine.journal.history import History, JournalDamaged, JournalError, Span
    from tradeguard.engine.journal.trimming import NotTrimmed, trim

    asked = msgspec.json.decode(sys.stdin.buffer.read())
    try:
        journal, seal = open_journal(data, patient=True), Path(asked["seal"])
        trim(journal, History(data), seal.parent, Span(*asked["span"]), seal.exists)
        _say(result=True)
    except (NotTrimmed, JournalError, JournalDamaged, OSError) as error:  # only operations see its text
        _say(fault=str(error))


def main(data: str, task: str) -> None:
    os.nice(NICENESS)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    compiled.activate()
    if task == "follow":
        from tradeguard.engine.analysis.follower import follow

        follow(Path(data))
    elif task == "blotter":
        _blotter()
    elif task in ("archive_day", "search"):
        _history(Path(data))
    elif task == "trim_day":
        _trim(Path(data))
    elif task in ("positions_file", "risk_file", "positions_export"):
        _credit_file(Path(data), task)
    else:
        _replay(Path(data), task)


if __name__ == "__main__":
    main(*sys.argv[1:])
    os._exit(0)  # freeing a day's orders one by one would take longer than is polite
