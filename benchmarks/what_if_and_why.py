"""What if? beside a replay of the same day (target: at most 1.5x), and Why? on a million orders (target: 1 s).

    python benchmarks/what_if_and_why.py [--orders N]

It starts the demo without traffic, and sends a day through the gateway: two firms, with a futures book's mix of
resting orders, cancellations and trades. One group then breaches its limit, and has an order refused.

Why? is timed in Chromium, from following the audit trail's link until the formula and the chart are on the screen:
for the breach, the refusal and the counter as it is now, and for the breach again after the day roll. Each figure is
the median of five loads. The baseline is the replay that it would need without the process that follows the journal.

What if? is the function that the console's job runs, timed in this process in CPU time. The baseline does what
`tradeguard replay` does, on the same journal: it decodes, applies and encodes each reply. The trial sets every limit
that has a counter, once so high that nothing is refused and once so that a group is blocked for most of the day.
"""

import argparse
import json
import random
import socket
import statistics
import sys
import tempfile
import time
from itertools import count, islice
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tradeguard import compiled

COMPILED = compiled.activate()

from tests.support.browser import Visits, chromium  # noqa: E402
from tests.support.demo import Demo, eventually  # noqa: E402
from tradeguard.engine.analysis import stored_day  # noqa: E402
from tradeguard.engine.core.machine import StateMachine  # noqa: E402
from tradeguard.engine.journal.history import History  # noqa: E402
from tradeguard.engine.protocol import codec  # noqa: E402
from tradeguard.engine.protocol.limits import OF_GROUPS  # noqa: E402

BASE, OTHER = "HKCZZA_HKZZA_BASE", "HKCABC_HKABC_BASE"
WINDOW = 1_000
HIGH = 10**14
DRAWN = """async () => {
    while (!(document.querySelector(".formula") && document.querySelector(".chart canvas"))) {
        await new Promise((next) => setTimeout(next, 5));
    }
}"""


def flow(demo, user):
    choose, resting, mid, series = random.Random(user).random, [], int(demo.info["price"]), demo.info["future"]
    for id in count(1):
        side, sign = ("buy", -1) if choose() < 0.5 else ("sell", 1)
        order = f'{{"op":"order","id":"{id}","series":"{series}","side":"{side}","qty":{1 + int(5 * choose())}'
        if choose() < 0.1:
            yield f'{order},"price":"{mid - sign}","tif":"fak"}}\n'
            continue
        yield f'{order},"price":"{mid + sign * (1 + int(10 * choose()))}"}}\n'
        resting.append(id)
        if len(resting) > 500:
            yield f'{{"op":"cancel","id":"{resting.pop(int(500 * choose()))}"}}\n'


def exchange(sock, lines):
    """Send lines, and wait for their replies. Gives the number of orders accepted."""
    sock.sendall("".join(lines).encode())
    received = b""
    while received.count(b'{"ok":') < len(lines) or not received.endswith(b"\n"):
        received += (data := sock.recv(1 << 20))
        assert data, "The gateway closed the connection"
    return received.count(b'{"ok":true,"filled"')


def send_day(demo, orders):
    traders, sent = [], 0
    for user in ("ZZA1234", "ABC1001"):
        sock = socket.create_connection(("127.0.0.1", demo.info["gateway_port"]))
        exchange(sock, [json.dumps({"op": "login", "user": user, "secret": demo.info["traders"][user]}) + "\n"])
        traders.append((sock, flow(demo, user)))
    while sent < orders:
        sent += sum(exchange(sock, list(islice(lines, WINDOW))) for sock, lines in traders)
    client = demo.gateway("ZZA1234")
    gross = demo.api("manager", "GET", f"ptlgs/{BASE}/")[1]["counters"]["GROSS_FUTURES_LONG"].partition(".")[0]
    assert (
        demo.api("manager", "POST", "imports/?effective=intraday", f"{BASE},GROSS_FUTURES,{2 * int(gross)}".encode())[0]
        == 200
    )
    order = {"op": "order", "series": demo.info["future"], "side": "buy", "price": str(int(demo.info["price"]) - 50)}
    while client.request({**order, "id": f"big{sent}", "qty": 1_000})["ok"]:
        sent += 1
    return sent, int(gross)


def load_time(page, link):
    def once():
        page.goto("about:blank")
        start = time.perf_counter()
        page.goto(link, wait_until="commit")
        page.evaluate(DRAWN)
        return time.perf_counter() - start

    return statistics.median(once() for _ in range(5))


def time_why(demo):
    def links():
        records = demo.api("manager", "GET", "audit/?category=Breach")[1]["records"]
        found = {record["item"]: record["why"] for record in records}
        return "Refused: exposure" in found and found

    found = eventually(links, 300)
    eventually(lambda: not demo.api("manager", "GET", found["Refused: exposure"][1:])[1]["replay"], 300)
    with chromium() as browser:
        page = Visits(browser, demo)("manager", "/account/")
        now = f"/why/?ptlg={BASE}&counter=NET_FUTURES_LONG"
        for name, link in (("the breach", found["GROUP"]), ("the refusal", found["Refused: exposure"]), ("now", now)):
            yield name, load_time(page, link)
        date = demo.api("manager", "GET", "what-if/")[1]["days"][0]
        assert demo.api("operations", "POST", "day-roll/", {"confirm": True})[0] == 200
        eventually((demo.folder / "insight" / f"{date}.zip").exists, 300)
        yield "a finished day", load_time(page, found["GROUP"])


def replay(history, date):
    day = history.day(date)
    apply, decode, encode = StateMachine.restore(day.snapshot, events=False).apply, codec.decode, codec.encode
    for record in day.records:
        encode(apply(decode(record.command_json), record.at_us))


def time_what_if(history, date, gross):
    high = [
        {
            "op": "limit",
            "ptlg": ptlg,
            "name": spec.name,
            "value": HIGH,
            "tradable": "HSIF" if spec.per_tradable else None,
        }
        for spec in OF_GROUPS.values()
        for ptlg in (BASE, OTHER)
        if spec.counters
    ]
    tight = [*high, {"op": "limit", "ptlg": BASE, "name": "GROSS_FUTURES", "value": gross // 5}]

    def what_if(limits):
        groups = stored_day.try_limits(history, lambda _: None, date, [BASE, OTHER], limits)["groups"]
        assert any(group["refused"] for group in groups) == (limits is tight)

    runs = {
        "replay": lambda: replay(history, date),
        "nothing refused": lambda: what_if(high),
        "a group blocked": lambda: what_if(tight),
    }
    times = {}
    for name, run in runs.items():
        start = time.process_time()
        run()
        times[name] = time.process_time() - start
    return times


def verdict(met):
    return "met" if met else "MISSED"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--orders", type=int, default=1_000_000)
    wanted = parser.parse_args().orders
    print(f"The engine is {'compiled' if COMPILED else 'NOT compiled'}.")
    with tempfile.TemporaryDirectory(prefix="tradeguard-benchmark-") as folder:
        with Demo(folder, "--no-traffic") as demo:
            orders, gross = send_day(demo, wanted)
            print(f"A day of {orders:,} orders")
            for name, seconds in time_why(demo):
                print(f"  Why?, {name}: {seconds:.2f} s (at most 1 s: {verdict(seconds <= 1)})")
        with History(Path(folder), "") as history:
            times = time_what_if(history, history.days()[-2], gross)
    baseline = times.pop("replay")
    print(f"  A replay of the day: {baseline:.2f} s")
    for name, seconds in times.items():
        ratio = seconds / baseline
        print(f"  What if?, {name}: {seconds:.2f} s, {ratio:.2f}x (at most 1.5x: {verdict(ratio <= 1.5)})")
