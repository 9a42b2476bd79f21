"""What the console asks of a child process for the morning's file and for risk parameter files."""

import gc
from base64 import b64decode
from decimal import Decimal
from pathlib import Path
from typing import Any

from tradeguard.engine.analysis.credit_files import positions, risk_arrays
from tradeguard.engine.analysis.credit_files.proposal import Faulty
from tradeguard.engine.core import loads
from tradeguard.engine.journal.history import History
from tradeguard.sheets.bounds import Unreadable


def run(data: Path, task: str, arguments: dict[str, Any]) -> object:
    gc.disable()  # it makes millions of objects, and then ends
    with History(data) as history:
        machine = history.present()
    if machine is None or machine.date is None:
        return {"faults": [(0, "No business day has begun yet.")]}
    loads.finish(machine.state)
    if task == "positions_export":
        return {"content": positions.export(machine.state, **arguments)}
    arguments["data"] = b64decode(arguments["data"])
    arguments["rates"] = {currency: Decimal(rate) for currency, rate in arguments["rates"].items()}
    prepare: Any = positions.prepare if task == "positions_file" else risk_arrays.prepare
    try:
        return prepare(machine, **arguments)
    except Unreadable as error:
        return {"faults": [(0, str(error))]}
    except Faulty as faulty:
        return {"faults": faulty.faults}
