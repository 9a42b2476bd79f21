"""The command line: commands that need no Django start at once, and the rest go to Django."""

import argparse
import os
import select
import sys
from importlib import import_module
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from tradeguard import compiled, environment

STANDALONE = {
    "demo": "tradeguard.demo.run",
    "pilot": "tradeguard.demo.pilot",
    "feed": "tradeguard.demo.feed",
    "replay": "tradeguard.engine.analysis.flow.replay",
    "make-flow": "tradeguard.engine.analysis.flow.generator",
    "what-if": "tradeguard.engine.analysis.what_if",
    "engine": "tradeguard.engine.main",
    "web": "tradeguard.webserver",
    "kill": "tradeguard.engine.server.kill",
}

USAGE = """\
usage: tradeguard COMMAND [--data DIR] ...        (each command has --help)

Try it
  demo            serve the console, the engine and the gateways, with made-up firms and traffic
  pilot           watch a broker's drop copy, in nobody's order path, and see what each limit would have refused
  feed            play a file of commands into a running demo
  what-if         try limits on order flow, and write a report; needs no server
  replay          run a file of commands through a fresh engine; needs no server
  make-flow       write seeded order flow of any length

Run it
  migrate         create or upgrade the console's tables
  first-login     make the first login of exchange operations
  engine          run an engine process, as primary or standby
  web             run a web process
  backup          write everything stored to a new folder
  restore         fill an empty installation from that folder, on either database

Act
  kill            press Kill Switch without the web server
  import-limits   import a limits file
  export-limits   write today's or the next day's limits as a limits file
  import-positions
                  load the morning's file of positions and equity
  import-risk-file
                  load a risk parameter file
  verify-audit    check the audit trail's hash chain
  prune-audit     delete the audit days that are past their retention
"""


def main() -> int:
    try:
        try:
            return _run()
        finally:
            if sys.stdout:
                sys.stdout.flush()
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        if not _reader_has_left():
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains as it exits
        return 1


def _reader_has_left() -> bool:
    """As `head` does. Any other broken pipe, such as a socket's, is a fault to report."""
    watch = select.poll()
    watch.register(sys.stdout, select.POLLERR | select.POLLHUP)
    return bool(watch.poll(0))


def _run() -> int:
    name, *arguments = sys.argv[1:] or ["--help"]
    if name in ("-h", "--help") or (name == "help" and not arguments):
        print(USAGE, end="")
        return 0
    is_compiled = compiled.activate()
    if name == "--version":
        print(f"TradeGuard {_version()}, {'compiled' if is_compiled else 'uncompiled'}")
        return 0
    arguments = _take_data_folder(arguments)
    if name not in ("demo", "pilot"):  # each writes that file anew
        environment.load()
    if name in STANDALONE:
        return int(import_module(STANDALONE[name]).main(arguments))
    return _django(name, arguments)


def _take_data_folder(arguments: list[str]) -> list[str]:
    parser = argparse.ArgumentParser(prog="tradeguard", add_help=False, allow_abbrev=False)
    parser.add_argument("--data", type=Path)
    options, others = parser.parse_known_args(arguments)
    if options.data:
        os.environ["TRADEGUARD_DATA"] = str(options.data.resolve())
    return others


def _django(name: str, arguments: list[str]) -> int:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tradeguard.settings")
    from django.core.management import execute_from_command_line

    execute_from_command_line(["tradeguard", name.replace("-", "_"), *arguments])
    return 0


def _version() -> str:
    try:
        return version("tradeguard")
    except PackageNotFoundError:
        return "from a checkout"
