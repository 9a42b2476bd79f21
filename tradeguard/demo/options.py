"""The flags of `tradeguard demo` and `scripts/run`."""

import argparse
import os

GATEWAY_PORT = 9100
FIX_PORT = 9878


def parse(argv: list[str]) -> tuple[argparse.Namespace, list[str]]:
    """The demo's own options, and the flags that it hands to the engine."""
    parser = argparse.ArgumentParser(
        prog="tradeguard demo",
        description="Serve TradeGuard on loopback, with made-up firms, until Ctrl-C. Port 0 picks a free port.",
        epilog="Flags that begin with --venue go to the engine: see `tradeguard engine --help`.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("--data", metavar="DIR", help="where everything is kept; started again on it, the demo goes on (default: data)")
    add("--port", type=port, default=8000, metavar="N", help="the console's port (default: 8000)")
    add("--gateway-port", type=port, default=GATEWAY_PORT, metavar="N", help=f"JSON Lines (default: {GATEWAY_PORT})")
    add("--fix-port", type=port, metavar="N", help=f"FIX (default: {FIX_PORT}, or any free port)")
    add("--production", action="store_true", help="PostgreSQL, Redis, Celery, two web processes and a standby engine")
    add("--matching", choices=("internal", "external"), help="for a new folder (default: external with a venue)")
    add("--venues", type=os.path.abspath, metavar="FILE", help="stand in front of these venues; SIGHUP reads it again")
    story = parser.add_mutually_exclusive_group()
    story.add_argument("--broker", action="store_true", help="with two venues, a drop copy and a feed, in data-broker")
    story.add_argument(
        "--no-traffic", action="store_true", help="no orders, and for a new folder no limits or accounts"
    )
    story.add_argument("--empty", action="store_true", help="no firms or logins either: begin with first-login")
    story.add_argument(
        "--rehearsal",
        type=_seconds,
        nargs="?",
        const=300,
        metavar="SECONDS",
        help="play a whole day and the next morning on a fast clock (default: in 300 s)",
    )
    parser.set_defaults(pilot=False, watched=[])
    options, engine_flags = parser.parse_known_args(argv)
    strangers = [flag for flag in engine_flags if flag.startswith("-") and not flag.startswith("--venue")]
    if strangers or (engine_flags and not engine_flags[0].startswith("--venue")):
        parser.error(f"unrecognized arguments: {' '.join(strangers or engine_flags)}")
    engine_flags += ["--venues", options.venues] if options.venues else []
    if options.broker and (engine_flags or options.matching == "internal"):
        parser.error("--broker has venues of its own, so it takes no --venue flag and no --matching internal")
    options.matching = options.matching or ("external" if engine_flags or options.broker else "internal")
    options.traffic = not (options.no_traffic or options.empty or options.rehearsal)
    return options, engine_flags


def port(text: str) -> int:
    if not (text.isdecimal() and int(text) < 65_536):
        raise argparse.ArgumentTypeError(f"{text} is not a port from 0 to 65535")
    return int(text)


def _seconds(text: str) -> int:
    if not (text.isdecimal() and int(text) > 0):
        raise argparse.ArgumentTypeError(f"{text} is not a whole number of seconds")
    return int(text)
