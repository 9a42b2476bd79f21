"""The FIX flags of `tradeguard engine`, and the services that they ask for."""

import argparse
import os
import ssl
from pathlib import Path

from tradeguard.engine.gateways.fix.acceptor import Acceptor
from tradeguard.engine.gateways.fix.initiator import ANSWER_SECONDS, Initiator, VenueSettings
from tradeguard.engine.gateways.fix.session import MAX_HEARTBEAT_SECONDS
from tradeguard.engine.server.host import Host
from tradeguard.engine.server.service import Service

PASSWORD_VARIABLE = "TRADEGUARD_VENUE_PASSWORD"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("FIX acceptor").add_argument
    add("--fix-port", type=_port, metavar="N", help="accept FIX 4.4 on this port; 0 picks a free one (default: no FIX)")
    add("--fix-fd", type=int, metavar="N", help="accept on this inherited listening socket instead")
    add = parser.add_argument_group("in front of another venue").add_argument
    add(
        "--venue",
        type=_address,
        metavar="HOST:PORT",
        help="send accepted orders there over FIX 4.4; sets matching to external",
    )
    add("--venue-sender", type=_field, metavar="ID", help="our SenderCompID there")
    add("--venue-target", type=_field, metavar="ID", help="the venue's CompID")
    add("--venue-password-file", type=Path, metavar="FILE", help=f"holds our Password (default: {PASSWORD_VARIABLE})")
    add("--venue-tls", action="store_true", help="connect over TLS, and check the venue's certificate")
    add("--venue-ca", type=Path, metavar="FILE", help="TLS, trusting these PEM certificates instead of the system's")
    add("--venue-heartbeat", type=_seconds, default=10, metavar="SECONDS", help="HeartBtInt (default: %(default)s)")
    add(
        "--venue-timeout",
        type=_seconds,
        default=ANSWER_SECONDS,
        metavar="SECONDS",
        help="how long a request waits for its answer before we ask how the order stands (default: %(default)s)",
    )
    add(
        "--venue-reset",
        choices=["never", "daily", "logon"],
        default="never",
        help="when to start both sequences again from 1: daily is the first logon after a roll (default: %(default)s)",
    )


def check_arguments(parser: argparse.ArgumentParser, args: argparse.Namespace) -> None:
    """Fail at the start, since a standby would otherwise find out only when it takes over."""
    try:
        _venue_settings(args)
    except (OSError, ValueError, argparse.ArgumentTypeError) as error:
        parser.error(str(error))


def services(host: Host, args: argparse.Namespace) -> list[Service]:
    chosen: list[Service] = []
    if args.fix_port is not None or args.fix_fd is not None:
        chosen.append(Acceptor(host, args.fix_port or 0, args.fix_fd, args.gateway_rate))
    if settings := _venue_settings(args):
        chosen.append(Initiator(host, settings))
    return chosen


def _venue_settings(args: argparse.Namespace) -> VenueSettings | None:
    if args.venue is None:
        if args.venue_sender or args.venue_target:
            raise ValueError("--venue-sender and --venue-target need --venue")
        return None
    if not args.venue_sender or not args.venue_target:
        raise ValueError("--venue needs --venue-sender and --venue-target")
    file = args.venue_password_file
    password = file.read_text("utf-8-sig").strip() if file else os.environ.get(PASSWORD_VARIABLE, "")
    if not password.isprintable():
        raise ValueError("the venue's password must be one line of text")
    try:
        tls = ssl.create_default_context(cafile=args.venue_ca) if args.venue_tls or args.venue_ca else None
    except OSError as error:
        raise ValueError(f"the certificates in {args.venue_ca} can't be used: {error}") from None
    host, port = args.venue
    session = args.venue_heartbeat, args.venue_reset, args.venue_timeout
    return VenueSettings(host, port, args.venue_sender, args.venue_target, password, tls, *session)


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65_535:
        raise argparse.ArgumentTypeError("a port is from 0 to 65535")
    return int(text)


def _address(text: str) -> tuple[str, int]:
    name, _, port = text.rpartition(":")
    if not name:
        raise argparse.ArgumentTypeError("give HOST:PORT")
    return name.strip("[]"), _port(port)


def _seconds(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= MAX_HEARTBEAT_SECONDS:
        raise argparse.ArgumentTypeError(f"must be from 1 to {MAX_HEARTBEAT_SECONDS}")
    return int(text)


def _field(text: str) -> str:
    if not text or not text.isprintable():
        raise argparse.ArgumentTypeError("must be printable text")
    return text
