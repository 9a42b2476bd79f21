"""What a feed of prices adds to an order and to a Kill Switch, and to the journal, beside a feed that is silent.

Another process sends incremental refreshes, each with a new price: none, then 5,000 a second, then as fast as they are
read. Meanwhile orders and Kill Switches are sent one at a time. The venue never answers, so this is our part.
"""

import argparse
import multiprocessing
import socket
import time
from contextlib import suppress
from itertools import count

import gateway_load as load

from tests.support.engine import running_engine, wait_for
from tradeguard.engine.gateways.fix.wire import frame, timestamp

FIRM, OTHER = load.FIRMS[:2]
BURST = 50
ENTRY = '[[{}]]\nname = "{}"\naddress = "127.0.0.1:{}"\nsender = "FIRM"\ntarget = "X"\nheartbeat = 300\n'


def play(listener, rate):
    sock, numbers, due = listener.accept()[0], count(1), time.monotonic()

    def message(kind, body):
        head = f"35={kind}|34={next(numbers)}|49=X|52={timestamp(time.time_ns() // 1000)}|56=FIRM|"
        return frame(f"{head}{body}|".replace("|", "\x01"))

    sock.recv(4096)
    sock.sendall(message("A", "98=0|108=300"))
    with suppress(OSError):
        for first in count(1, BURST) if rate else ():
            updates = (f"268=1|279=0|269=2|55={load.FIRMS[n % 4]}|270={n}" for n in range(first, first + BURST))
            sock.sendall(b"".join(message("X", update) for update in updates))
            due += BURST / rate
            time.sleep(max(due - time.monotonic(), 0))
    time.sleep(600)


def timed(action, seconds):
    times, end = [], time.monotonic() + seconds
    while time.monotonic() < end:
        began = time.perf_counter()
        action(len(times))
        times.append((time.perf_counter() - began) * 1000)
        time.sleep(0.002)
    return f"median {load.percentile(times, 0.5):.2f} ms, p99 {load.percentile(times, 0.99):.2f} ms"


def measure(rate, seconds):
    feed, venue = (socket.create_server(("127.0.0.1", 0)) for _ in range(2))
    player = multiprocessing.get_context("fork").Process(target=play, args=(feed, rate), daemon=True)
    with feed, venue, load.database("sqlite") as (folder, url):
        file = folder / "venues.toml"
        file.write_text(
            ENTRY.format("prices", "F", feed.getsockname()[1]) + ENTRY.format("venue", "V", venue.getsockname()[1])
        )
        with running_engine(folder, "--venues", str(file), database_url=url) as engine:
            assert engine.call(load.set_up())["ok"]
            player.start()
            wait_for(lambda: any(each.get("subscribed") for each in engine.query({"op": "health"})["venues"]))

            def progress():
                marks = [int(row["mark"]) for row in engine.query({"op": "marks"})["marks"]]
                return max(marks, default=0), engine.query({"op": "health"})["seq"]

            before = progress()
            time.sleep(seconds)
            read, batches = ((after - earlier) / seconds for after, earlier in zip(progress(), before, strict=True))
            with load.log_in(engine.query({"op": "health"})["gateway_port"], FIRM) as sock:
                orders = timed(lambda id: load.exchange(sock, load.order_line(FIRM, id), 1), seconds)
            kills = timed(lambda _: engine.call({"op": "kill", "ptlg": load.group(OTHER)}), seconds)
            player.kill()
    print(f"{read:,.0f} prices a second, in {batches:.1f} commits a second. Order: {orders}. Kill Switch: {kills}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=4, help="of each measurement")
    seconds = parser.parse_args().seconds
    print(f"The engine is {load.build()}")
    for rate in (0, 5_000, 10**9):
        measure(rate, seconds)


if __name__ == "__main__":
    main()
