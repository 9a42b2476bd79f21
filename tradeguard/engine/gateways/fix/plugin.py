"""The FIX flags of `tradeguard engine`, and the services that they ask for."""

import argparse
import os
import signal
import threading
from pathlib import Path

from tradeguard.engine.gateways.fix import venues_file
from tradeguard.engine.gateways.fix.acceptor import Acceptor
from tradeguard.engine.gateways.fix.drop_copy import DropCopySettings
from tradeguard.engine.gateways.fix.outbound import KEYS, Outbound, has_sessions
from tradeguard.engine.gateways.fix.settings import MISSING, BadKey, Settings
from tradeguard.engine.gateways.fix.venue_settings import VenueSettings
from tradeguard.engine.gateways.fix.venues_file import BadFile, SessionsWanted
from tradeguard.engine.gateways.fix.wire import Clock, wall_us
from tradeguard.engine.server.host import Host
from tradeguard.engine.server.service import Service

PASSWORD_VARIABLE = "TRADEGUARD_VENUE_PASSWORD"
_FLAG_KEYS = ("sender", "target", "version", "password_file", "tls", "ca", "heartbeat", "timeout", "reset")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("FIX acceptor").add_argument
    add("--fix-port", type=_port, metavar="N", help="accept FIX on this port; 0 picks a free one (default: no FIX)")
    add("--fix-fd", type=int, metavar="N", help="accept on this inherited listening socket instead")
    add = parser.add_argument_group("in front of other venues", "Either form sets matching to external.").add_argument
    add("--venues", type=Path, metavar="FILE", help="send accepted orders to this file's venues; SIGHUP reads it again")
    add("--venue", metavar="HOST:PORT", help="or send them all to one venue")
    add("--venue-sender", metavar="ID", help="our SenderCompID there")
    add("--venue-target", metavar="ID", help="the venue's CompID")
    add("--venue-version", metavar="FIX", help="4.2, 4.4 (the default) or 5.0SP2")
    add("--venue-password-file", type=Path, metavar="FILE", help=f"holds our Password (default: {PASSWORD_VARIABLE})")
    add("--venue-tls", action="store_true", default=None, help="connect over TLS, and check the venue's certificate")
    add("--venue-ca", type=Path, metavar="FILE", help="TLS, trusting these PEM certificates instead of the system's")
    add("--venue-heartbeat", type=int, metavar="SECONDS", help=f"HeartBtInt (default: {VenueSettings.heartbeat})")
    add(
        "--venue-timeout",
        type=int,
        metavar="SECONDS",
        help=f"how long a request waits before we ask how the order stands (default: {VenueSettings.timeout})",
    )
    add(
        "--venue-reset",
        metavar="WHEN",
        help="when to start both sequences again from 1: never (the default), daily, logon, or a time such as "
        "'17:00 America/Chicago'",
    )


def sessions_wanted(parser: argparse.ArgumentParser, args: argparse.Namespace) -> SessionsWanted:
    """Fail at the start, since a standby would otherwise find out only when it takes over."""
    flags = vars(args)
    given = {key: flags[f"venue_{key}"] for key in _FLAG_KEYS if flags[f"venue_{key}"] is not None}
    try:
        if args.venues is None:
            return SessionsWanted(_by_flags(args.venue, given), by_flags=True)
        if given or args.venue is not None:
            raise ValueError("--venues takes the place of --venue and its flags")
        wanted = SessionsWanted(venues_file.read(args.venues, KEYS))
    except (BadFile, ValueError) as error:
        parser.error(str(error))

    def read_again(*_: object) -> None:
        threading.Thread(target=wanted.read_again, args=(args.venues, KEYS), daemon=True).start()

    signal.signal(signal.SIGHUP, read_again)
    return wanted


def pilot_users(file: Path) -> list[str]:
    """The trading IDs that a pilot's file names. Raises ValueError if it is no such file."""
    try:
        sessions = venues_file.read(file, KEYS)
    except BadFile as error:
        raise ValueError(str(error)) from None
    copies = [each for each in sessions if isinstance(each, DropCopySettings)]
    if not copies or any(isinstance(each, VenueSettings) for each in sessions):
        raise ValueError(f"{file} must have a [[drop_copy]] and no [[venue]], since a pilot sends no order")
    return sorted({each.user for each in copies if each.user})


def services(host: Host, args: argparse.Namespace, wanted: SessionsWanted) -> list[Service]:
    chosen: list[Service] = []
    clock = Clock(wall_us())
    if args.fix_port is not None or args.fix_fd is not None:
        chosen.append(Acceptor(host, args.fix_port or 0, args.fix_fd, args.gateway_rate, clock))
    if wanted.reading.sessions or has_sessions(host):
        chosen.append(Outbound(host, wanted, clock))
    return chosen


def _by_flags(address: str | None, given: dict[str, object]) -> list[Settings]:
    if address is None:
        if "sender" in given or "target" in given:
            raise ValueError("--venue-sender and --venue-target need --venue")
        return []
    try:
        settings = VenueSettings.read({"address": address, **given, "name": given.get("target", "-")}, Path())
    except BadKey as error:
        if error.why == MISSING:
            raise ValueError("--venue needs --venue-sender and --venue-target") from None
        flag = "--venue" if error.key == "address" else f"--venue-{error.key.replace('_', '-')}"
        raise ValueError(f"{flag} {error.why.replace(' in quotes,', '')}") from None
    if not settings.password_file:
        settings.password = os.environ.get(PASSWORD_VARIABLE, "")
        if not settings.password.isprintable():
            raise ValueError("the venue's password must be one line of text")
    return [settings]


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65_535:
        raise argparse.ArgumentTypeError("a port is from 0 to 65535")
    return int(text)
