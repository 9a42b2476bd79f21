"""`tradeguard engine`: one engine process, primary or standby as the journal's lock decides."""

import argparse
import gc
import logging
import resource
import signal
import ssl
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from tradeguard.engine.gateways import jsonl
from tradeguard.engine.gateways.fix import plugin as fix
from tradeguard.engine.journal.database import open_journal
from tradeguard.engine.journal.records import JournalDamaged
from tradeguard.engine.server.host import Host
from tradeguard.engine.server.marker import Marker
from tradeguard.engine.server.node import Node
from tradeguard.engine.server.service import Options, Service
from tradeguard.environment import data_folder
from tradeguard.logs import JsonFormatter

log = logging.getLogger("tradeguard.engine")

OPEN_FILES = 65_536


def _number(low: int, high: int) -> Callable[[str], int]:
    def number(text: str) -> int:
        if not low <= int(text) <= high:
            raise argparse.ArgumentTypeError(f"must be from {low:,} to {high:,}")
        return int(text)

    return number


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tradeguard engine",
        description="Run an engine. The first on a journal is the primary, and any other is a standby. "
        "The journal is in DATABASE_URL, or without that in the data folder.",
    )
    add, port = parser.add_argument, _number(0, 65_535)
    add("--data", type=Path, metavar="DIR", help="the data folder (default: TRADEGUARD_DATA, or ./data)")
    add("--bind", default="127.0.0.1", metavar="ADDRESS", help="where to listen (default: %(default)s)")
    add("--gateway-port", type=port, default=9100, metavar="N", help="0 picks a free one (default: %(default)s)")
    add("--gateway-fd", type=int, metavar="N", help="accept on this inherited listening socket instead")
    add("--control-port", type=port, metavar="N", help="also serve the control socket here, for other machines")
    add("--tls-cert", type=Path, metavar="FILE", help="serve every port over TLS, with this PEM certificate chain")
    add("--tls-key", type=Path, metavar="FILE", help="its private key, unless that is in the same file")
    add(
        "--gateway-rate",
        type=_number(10, 10**9),
        default=jsonl.DEFAULT_RATE,
        metavar="N",
        help="lines a second that one connection is served (default: %(default)s)",
    )
    add(
        "--snapshot-every",
        type=_number(1, 10**12),
        default=Options.snapshot_every,
        metavar="N",
        help="orders, or as much other work, between snapshots (default: %(default)s)",
    )
    add(
        "--refusal-bytes",
        type=_number(1, 10**15),
        default=Options.refusal_bytes,
        metavar="N",
        help="bytes an hour that the journal keeps of a firm's refusals; the rest are counted (default: %(default)s)",
    )
    add(
        "--clock-wait",
        type=_number(0, 86_400),
        default=Options.clock_wait,
        metavar="SECONDS",
        help="how long a step of the machine's clock must last before the engine takes it (default: %(default)s)",
    )
    add("--busy-poll", action="store_true", help="as primary, poll the sockets and never sleep; it takes a whole core")
    add("--manual-clock", action="store_true", help="for rehearsals: time moves only by `at` on the control socket")
    add("--market-marks", action="store_true", help="mark accounts at the built-in market's last prices")
    add("--log-level", choices=["info", "warning", "error"], default="info")
    fix.add_arguments(parser)
    return parser


def _tls(parser: argparse.ArgumentParser, args: argparse.Namespace) -> ssl.SSLContext | None:
    if args.tls_cert is None:
        if args.tls_key or args.control_port is not None:
            parser.error("--tls-key and --control-port need --tls-cert")
        return None
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.minimum_version = ssl.TLSVersion.TLSv1_2
    context.options |= ssl.OP_NO_RENEGOTIATION
    try:
        context.load_cert_chain(args.tls_cert, args.tls_key)
    except OSError as error:
        parser.error(f"the certificate {args.tls_cert} or its key can't be used: {error}")
    return context


def _prepare_process(log_level: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter())
    logging.basicConfig(level=log_level.upper(), handlers=[handler])
    logging.raiseExceptions = False  # a full disk takes the log too
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = OPEN_FILES if hard == resource.RLIM_INFINITY else min(OPEN_FILES, hard)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, wanted), hard))
    gc.set_threshold(2_000, 5, 2**31 - 1)  # a full collection would pause for as long as there are open orders


def main(argv: list[str]) -> int:
    parser = _parser()
    args = parser.parse_args(argv)
    sessions = fix.sessions_wanted(parser, args)
    data = data_folder(args.data)
    options = Options(
        data,
        args.bind,
        _tls(parser, args),
        args.control_port,
        args.snapshot_every,
        args.manual_clock,
        args.clock_wait,
        args.busy_poll,
        args.refusal_bytes,
    )
    _prepare_process(args.log_level)
    signalled: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda number, _: signalled.append(number))

    def gateways(host: Host) -> list[Service]:
        return [
            jsonl.Gateway(host, args.gateway_port, args.gateway_rate, args.gateway_fd),
            *fix.services(host, args, sessions),
            *([Marker(host)] if args.market_marks else []),
        ]

    try:
        node = Node(options, partial(open_journal, data), gateways)
        try:
            while not signalled:
                node.step()
        except BaseException:
            node.close()
            raise
        node.stop()
    except (JournalDamaged, OSError) as error:
        log.critical("The engine can't run: %s", error)
        return 1
    log.info("Stopped")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
