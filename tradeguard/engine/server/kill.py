"""`tradeguard kill`: the Kill Switch from the command line. It needs neither the web server nor the database."""

import argparse
import getpass
import os
import sys
import uuid
from pathlib import Path
from typing import Any

import msgspec

from tradeguard.client import EngineClient, EngineUnavailable
from tradeguard.engine.journal.records import Pending
from tradeguard.engine.protocol.codec import Invalid, convert
from tradeguard.engine.server.spool import FILE_NAME, Spool

REFUSED, NOT_IN_FORCE, QUEUED = 1, 2, 3


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tradeguard kill",
        description="Stop trading and cancel every open order.",
        epilog="Exit status: 0 in force, 1 refused, 2 not in force, 3 kept until an engine starts.",
    )
    target = parser.add_mutually_exclusive_group(required=True)
    target.add_argument("ptlg", nargs="?", metavar="PTLG", help="one group")
    target.add_argument("--participant", metavar="NAME", help="all groups of a participant")
    target.add_argument("--clearer", metavar="NAME", help="all participants of a clearer")
    target.add_argument("--user", metavar="ID", help="one trading ID")
    target.add_argument("--account", metavar="NAME", help="an account, and all below it")
    parser.add_argument(
        "--data", type=Path, metavar="DIR", help="the data folder (default: TRADEGUARD_DATA, or ./data)"
    )
    parser.add_argument("--reason", default="", metavar="TEXT", help="why, for the audit trail")
    parser.add_argument("--timeout", type=float, default=10.0, metavar="SECONDS", help="how long to wait for an engine")
    return parser


def main(argv: list[str]) -> int:
    parser = _parser()
    args = parser.parse_args(argv)
    if not 0 < args.timeout <= 3_600:
        parser.error("--timeout must be above 0 and at most 3600")
    kind = next(
        kind for kind in ("ptlg", "participant", "clearer", "user", "account") if getattr(args, kind) is not None
    )
    name = getattr(args, kind)
    command = {"op": "kill", kind: name}
    if args.reason:
        command["note"] = {"reason": args.reason[:500].encode(errors="replace").decode()}
    try:
        convert(command)
    except Invalid as error:
        parser.error(str(error))
    pending = Pending(uuid.uuid4().hex, f"{_login()} (command line)", msgspec.json.encode(command).decode())
    with EngineClient(args.data) as client:
        try:
            reply = client.call(command, actor=pending.actor, request_id=pending.request_id, timeout=args.timeout)
        except EngineUnavailable as error:
            return _keep(client.data, pending, name, error.reason)
    return _report(reply, name)


def _login() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        return f"uid {os.getuid()}"


def _report(reply: dict[str, Any], name: str) -> int:
    if not reply["ok"]:
        print(f"Kill Switch was refused: {reply['text']}", file=sys.stderr)
        return REFUSED
    print(
        f"{name} is stopped. Orders cancelled: {reply['cancelled']:,}. Still to be cancelled: {reply['remaining']:,}."
    )
    for venue, count in reply.get("unreached", {}).items():
        print(f"{count:,} of them could not be reached at {venue}. To cancel them now, call that venue.")
    for venue in reply.get("recovering", []):
        print(f"{venue} counts as one of them, since it may hold orders that a crash kept out of the journal.")
    if reply.get("journaled") is False:
        print("The journal can't be written. This is in force, and will be journaled before trading resumes.")
    return 0


def _keep(data: Path, pending: Pending, name: str, why: str) -> int:
    try:
        if not (data / FILE_NAME).exists():
            raise OSError(f"no engine has ever run in {data}; name its folder with --data")
        spool = Spool(data)
        spool.add(pending)
        spool.close()
    except OSError as error:
        print(f"{why}. Kill Switch is NOT in force, and could not be kept for later: {error}", file=sys.stderr)
        return NOT_IN_FORCE
    print(f"{why}. The Kill Switch for {name} is kept, and an engine will apply it before it takes any order.")
    print("The name has not been checked, and orders at an outside venue are not cancelled until then.")
    return QUEUED
