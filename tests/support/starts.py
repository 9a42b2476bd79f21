"""What scripts/check-versions asks of a Python and its SQLite: that the demo starts, trades and audits."""

import platform
import sqlite3
import tempfile
from pathlib import Path

from tests.support.demo import Demo, eventually

GROUP = "HKCZZA_HKZZA_BASE"

with tempfile.TemporaryDirectory() as scratch, Demo(Path(scratch, "data"), "--no-traffic") as demo:
    assert demo.api("manager", "POST", "imports/?effective=intraday", f"{GROUP},MAX_SIZE,5,N,HSIF".encode())[0] == 200
    order = {"op": "order", "series": demo.info["future"], "side": "buy", "price": demo.info["price"]}
    with demo.gateway("ZZA1234") as gateway:
        assert gateway.request(order | {"id": "1", "qty": 5})["open"] == 5
        assert gateway.request(order | {"id": "2", "qty": 6})["reason"] == "max_size"
    assert demo.api("manager", "POST", f"ptlgs/{GROUP}/kill/")[1]["cancelled"] == 1
    eventually(lambda: b"Supervisory Action,manager" in demo.api("manager", "GET", "reports/audit.lis")[1])
    assert demo.api("operations", "POST", "day-roll/")[1]["rolled"]
print(f"The demo runs on Python {platform.python_version()} and SQLite {sqlite3.sqlite_version}.")
