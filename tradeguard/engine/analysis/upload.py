"""What if? on a file of orders that was dropped on the console. It runs in a child process."""

import tempfile
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import msgspec

from tradeguard.engine.analysis.blotter.source import Bounds
from tradeguard.engine.analysis.flow.lines import FlowError
from tradeguard.engine.analysis.report.page import page
from tradeguard.engine.analysis.report.summary import as_json
from tradeguard.engine.analysis.study import study
from tradeguard.engine.analysis.trial import TrialRefused
from tradeguard.engine.analysis.what_if import typed_hints
from tradeguard.sheets.bounds import MAX_BYTES, MAX_ROWS, Unreadable

ORDERS, LIMITS = "The file", "the limits file"  # as messages call them


class Upload(msgspec.Struct):
    name: str
    options: str
    rates: dict[str, Decimal]
    upload: bytes  # the orders, and then the limits
    limits_size: int


def try_upload(given: Upload) -> dict[str, object]:
    """Its `result`, or its `fault`."""
    with tempfile.TemporaryDirectory(prefix="tradeguard-") as folder:
        scratch, end = Path(folder), len(given.upload) - given.limits_size
        (scratch / ORDERS).write_bytes(given.upload[:end])
        (scratch / LIMITS).write_bytes(given.upload[end:])
        limits = str(scratch / LIMITS) if given.limits_size else None
        try:
            hints = typed_hints(given.options)
            hints = replace(hints, rates=given.rates | hints.rates)
            found = study(str(scratch / ORDERS), limits, hints, scratch, False, Bounds(MAX_BYTES, MAX_ROWS))
        except (Unreadable, FlowError, TrialRefused) as error:
            text = str(error).replace(f"{scratch / ORDERS}: ", "").replace(str(scratch / LIMITS), LIMITS.capitalize())
            return {"fault": text.replace(str(scratch / ORDERS), ORDERS)}
    found = replace(found, flow=given.name)
    return {"result": as_json(found) | {"report": page(found)}}
