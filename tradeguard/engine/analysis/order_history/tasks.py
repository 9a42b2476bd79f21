"""What the child process does for the history. Each task gives a `result`, or a `fault` with its `code`."""

import logging
import math
import shutil
import signal
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from tradeguard.engine.analysis.order_history import answers, search, tables
from tradeguard.engine.journal.drafts import is_abandoned
from tradeguard.engine.journal.history import DayUnavailable, History, Span

SEARCH_SECONDS = 120
MOST_EXPORTED = 5_000


def run(data: Path, task: str, asked: dict[str, Any]) -> dict[str, object]:
    folder = Path(name) if (name := asked.pop("folder")) else None
    deadline = math.inf if task == "archive_day" else time.monotonic() + SEARCH_SECONDS
    try:
        with _scratch(data) as name, tables.connect(scratch := Path(name)) as database, History(data) as history:
            if task == "archive_day":
                from tradeguard.engine.analysis.order_history.archiving import archive

                assert folder
                archive(database, scratch, history, folder, Span(*asked["span"]))
                return {"result": True}
            signal.signal(signal.SIGALRM, signal.default_int_handler)
            signal.alarm(SEARCH_SECONDS)
            if history.foreign(folder):
                folder = None
            finder = search.Finder(database, scratch, history, folder, asked.pop("scope"))
            return {"result": (_find if task == "find_orders" else _life)(finder, **asked)}
    except search.TooMuch as error:
        return {"code": "too_large", "fault": str(error)}
    except DayUnavailable as error:
        return {"code": "history_unavailable", "fault": str(error)}
    except (Exception, KeyboardInterrupt):  # its text may name another firm's orders, so it goes only to the log
        if time.monotonic() >= deadline:  # DuckDB turns the alarm into an error of its own
            text = f"The search took more than {SEARCH_SECONDS} s. Give an id, or fewer days."
            return {"code": "too_large", "fault": text}
        logging.getLogger(__name__).exception("The history's task %s failed", task)
        return {
            "code": "history_unavailable",
            "fault": "The history can't be read just now. The server's log says why.",
        }


def _find(finder: search.Finder, file: bool, since: str, until: str, limit: int, offset: int, **terms: str) -> object:
    if not file:
        orders = finder.find(terms, since, until, offset + limit + 1)[offset:]
        return {"orders": [answers.listed(order) for order in orders[:limit]], "more": len(orders) > limit}
    orders = finder.find(terms, since, until, MOST_EXPORTED + 1, with_steps=True)
    if len(orders) > MOST_EXPORTED:
        raise search.TooMuch(f"A workbook takes {MOST_EXPORTED:,} orders. Narrow the search.")
    return answers.orders_workbook(orders)


def _life(finder: search.Finder, file: bool, **which: Any) -> object:
    if not (days := finder.life(**which)):
        return None
    return answers.life_workbook(answers.life(days)) if file else answers.life(days)


def _scratch(data: Path) -> TemporaryDirectory[str]:
    """In the data folder, since the system's temporary folder may be memory."""
    (folder := data / "insight").mkdir(mode=0o700, exist_ok=True)
    for old in folder.glob("history-*"):
        if is_abandoned(old):
            shutil.rmtree(old, ignore_errors=True)
    return TemporaryDirectory(prefix="history-", dir=folder)
