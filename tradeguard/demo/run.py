"""`tradeguard demo`: starts the whole product on loopback, and keeps it running until it is told to stop."""

import argparse
import errno
import fcntl
import json
import os
import signal
import socket
import sys
import time
import urllib.request
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from tradeguard import compiled, environment
from tradeguard.client import EngineClient
from tradeguard.demo import brokers, card, firms
from tradeguard.demo import options as flags
from tradeguard.demo.processes import Processes, StartError
from tradeguard.demo.services import Postgres, Redis, ServiceError

START_SECONDS = 180
LOOPBACK = "127.0.0.1"
OWN_VARIABLES = ("DATABASE_URL", "REDIS_URL", "TRADEGUARD_DEMO", "TRADEGUARD_REHEARSAL", "TRADEGUARD_HISTORY")


def main(argv: list[str]) -> int:
    options, engine_flags = flags.parse(argv)
    if options.broker:
        os.environ.setdefault("TRADEGUARD_DATA", str(Path("data-broker").resolve()))
    return serve(options, engine_flags)


def serve(options: argparse.Namespace, engine_flags: list[str]) -> int:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, _interrupt)
    try:
        with ExitStack() as stack:
            processes = _start(options, engine_flags, stack)
            # From here a signal raises nothing: inside `poll` it could keep a child's lock, and the stop would hang.
            stops: list[int] = []
            for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
                signal.signal(number, lambda number, _: stops.append(number))
            if options.venues or options.broker:
                _pass_on_hang_ups(processes, stops)
            while not stops:
                processes.revive()
                time.sleep(0.2)
    except KeyboardInterrupt:
        pass
    except (StartError, ServiceError, OSError) as error:
        print(f"The {'pilot' if options.pilot else 'demo'} can't start: {error}", file=sys.stderr)
        return 1
    print("Stopped. Everything is kept for the next start.")
    return 0


def _interrupt(*_: object) -> None:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)  # a second Ctrl-C must not cut the shutdown short
    raise KeyboardInterrupt


def _pass_on_hang_ups(processes: Processes, stops: list[int]) -> None:
    """The engines read the venues file again. A terminal that closes sends the same signal, and still stops us."""
    had_terminal = os.isatty(1)

    def hang_up(*_: object) -> None:
        if had_terminal and not os.isatty(1):
            stops.append(signal.SIGHUP)
        for child in [] if stops else processes.engines():
            child.process.send_signal(signal.SIGHUP)

    signal.signal(signal.SIGHUP, hang_up)


def _start(options: argparse.Namespace, engine_flags: list[str], stack: ExitStack) -> Processes:
    folder = environment.data_folder()
    _claim(folder, options, stack)
    web = stack.enter_context(_listen(options.port, "--port"))
    gateway = stack.enter_context(_listen(options.gateway_port, "--gateway-port"))
    fix = stack.enter_context(_listen(options.fix_port, "--fix-port"))
    info = card.take(folder, empty=options.empty)
    if "logins" not in info:  # whatever the flags say, nothing that is made up may join a user's own firms
        options.empty, options.traffic, options.rehearsal = True, False, None
    info |= {"url": f"http://{LOOPBACK}:{_port(web)}", "gateway_port": _port(gateway), "fix_port": _port(fix)}
    _set_environment(folder, options, stack)

    processes = Processes(folder)
    stack.callback(processes.stop)
    if options.broker:
        _migrate()
        engine_flags = ["--venues", str(brokers.start(processes, stack, partial(_wait, processes)))]
    engine_flags = ["--gateway-fd", str(gateway.fileno()), "--fix-fd", str(fix.fileno()), *engine_flags]
    engine_flags += ["--manual-clock"] if options.rehearsal else []
    engine_flags += ["--market-marks"] if options.traffic else []
    engines = ["engine", "engine-2"] if options.production else ["engine"]
    for name in engines:
        processes.start(name, "tradeguard", "engine", *engine_flags, sockets=[gateway.fileno(), fix.fileno()])
    _migrate()
    for name in ["web", "web-2"] if options.production else ["web"]:
        processes.start(name, "tradeguard", "web", "--fd", str(web.fileno()), sockets=[web.fileno()])
    with EngineClient(folder) as client:
        _wait(processes, "the engine", lambda: _engines_ready(client, len(engines)))
    market = {} if options.empty else _seed(info, options)
    if options.production:
        _start_celery(processes)
    _wait(processes, "the console", lambda: _answers(info["url"]))
    card.publish(folder, info)
    if options.traffic:
        processes.start("traffic", "tradeguard.demo.traffic", json.dumps(market), *["--broker"] * options.broker)
    if options.rehearsal:
        processes.start("rehearsal", "tradeguard.demo.rehearsal.play", "--seconds", str(options.rehearsal), once=True)
    print(_welcome(info, folder, options), flush=True)
    return processes


def _claim(folder: Path, options: argparse.Namespace, stack: ExitStack) -> None:
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    lock = stack.enter_context((folder / "demo.lock").open("w"))
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise StartError(f"another one is running on {folder}. Stop it, or give this one its own --data.") from None
    if (folder / environment.FILE).exists() and not (folder / "logs").exists():
        raise StartError(f"{folder} belongs to an installation that the demo did not make. Choose another --data.")
    if options.production and (folder / "journal.sqlite3").exists():
        raise StartError(f"{folder} is kept in SQLite. Choose another --data, or move it with backup and restore.")
    if not options.production and (folder / "postgres").exists():
        raise StartError(f"{folder} is kept in PostgreSQL. Add --production, or choose another --data.")
    if (folder / card.SERVING).exists() and options.broker != (folder / brokers.VENUES[0]).exists():
        kind = "was made without --broker" if options.broker else "was made with --broker"
        raise StartError(f"{folder} {kind}. Give this demo another folder with --data.")
    (folder / "logs").mkdir(exist_ok=True)


def _listen(port: int | None, flag: str) -> socket.socket:
    """The supervisor holds the ports, so a connection waits while the process behind one starts again."""
    try:
        return socket.create_server((LOOPBACK, flags.FIX_PORT if port is None else port), backlog=1024)
    except OSError as error:
        if port is None:
            return _listen(0, flag)
        cause = "is in use" if error.errno == errno.EADDRINUSE else f"can't be opened ({error.strerror})"
        raise StartError(f"port {port} {cause}. Choose another with {flag}.") from None


def _port(listener: socket.socket) -> int:
    return int(listener.getsockname()[1])


def _set_environment(folder: Path, options: argparse.Namespace, stack: ExitStack) -> None:
    variables = {} if options.pilot else {"TRADEGUARD_DEMO": "1"}  # a pilot's day must roll when the broker's does
    variables |= {"TRADEGUARD_REHEARSAL": "1"} if options.rehearsal else {}
    (folder / "history").mkdir(exist_ok=True)
    variables["TRADEGUARD_HISTORY"] = "history"
    if options.production:
        print("Starting PostgreSQL and Redis", flush=True)
        variables["DATABASE_URL"] = stack.enter_context(Postgres(folder / "postgres")).url
        variables["REDIS_URL"] = stack.enter_context(Redis(folder / "redis")).url
    # A shell may hold another project's DATABASE_URL, and made-up firms must never land there.
    for name in OWN_VARIABLES:
        os.environ.pop(name, None)
    environment.write(folder, variables)
    os.environ.update(variables, TRADEGUARD_DATA=str(folder), DJANGO_SETTINGS_MODULE="tradeguard.settings")


def _migrate() -> None:
    import django
    from django.core.management import call_command

    django.setup()
    call_command("migrate", verbosity=0, skip_checks=True)


def _seed(info: card.Card, options: argparse.Namespace) -> dict[str, dict[str, str]]:
    """Fill a new folder, and answer with the series that the traffic may trade."""
    from django.db import connections

    from tradeguard.demo import seed
    from tradeguard.web.errors import Refused

    try:
        seed.seed(info, with_limits=not options.no_traffic, with_accounts=options.traffic, matching=options.matching)
        if options.broker:
            seed.watch_marks(brokers.STALE_AFTER_SECONDS)
        seed.add_trading_ids(options.watched)
    except Refused as refusal:
        raise StartError(f"its set-up was refused: {refusal}") from None
    market = {name: seed.front_series(name) for name in ("HSIF", "HHIF", "HTIF", "HSIC", "HSIP")}
    info["future"], info["price"] = next(iter(market["HSIF"].items()), ("", ""))
    connections.close_all()
    return market


def _start_celery(processes: Processes) -> None:
    celery = ("celery", "--app", "tradeguard.celery", "--quiet")
    processes.start("worker", *celery, "worker", "--concurrency=2", "--without-gossip", "--without-mingle")
    processes.start("beat", *celery, "beat", "--scheduler=celery.beat.Scheduler")


def _engines_ready(client: EngineClient, count: int) -> bool:
    roles = [health.get("role") for health in client.engines()]
    return "primary" in roles and len(roles) >= count


def _answers(url: str) -> bool:
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{url}/healthz", timeout=2):
            return True
    except OSError:
        return False


def _wait(processes: Processes, what: str, ready: Callable[[], bool]) -> None:
    deadline = time.monotonic() + START_SECONDS
    while not ready():
        processes.require_alive()
        if time.monotonic() > deadline:
            raise StartError(f"{what} did not answer in {START_SECONDS} s. See {processes.folder / 'logs'}.")
        time.sleep(0.05)


def _welcome(info: card.Card, folder: Path, options: argparse.Namespace) -> str:
    engine = "compiled" if compiled.activate() else "uncompiled, which is several times slower"
    lines = ["", f"TradeGuard is at {info['url']}", ""]
    for key, login in info.get("logins", {}).items():
        lines.append(f"  {login['username']:<11} {login['password']}   {firms.LOGINS[key].title}")
    if "logins" not in info:
        lines.append(f"  If it has no login yet: tradeguard first-login --manager --data {folder}")
    if options.pilot:
        return "\n".join(
            [*lines, "", "  This is a pilot: it only listens, and sends no order.", "", "Ctrl-C stops it."]
        )
    lines += ["", f"  Order gateway: port {info['gateway_port']}. FIX: port {info['fix_port']}."]
    if "traders" in info:
        lines.append(f"  Trading ID ZZA1234 has the secret {info['traders']['ZZA1234']}.")
        lines.append(f"  The other secrets and the API tokens are in {folder / card.SERVING}.")
    if options.broker:
        lines.append(f"  Its two venues, drop copy and feed of prices are in {folder / 'venues.toml'}.")
    return "\n".join([*lines, f"  The engine runs {engine}.", "", "Ctrl-C stops it."])
