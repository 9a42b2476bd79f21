"""Stores what programs may call in a release, for every later one to offer: `python -m tests.releases.surface 1.1.0`.

Each function, command line and JSON command has the arguments that it takes `in_order`, `by_name`, and `needs`.
"""

import argparse
import inspect
import json
import lzma
import os
import sys
from importlib import import_module
from pathlib import Path
from unittest import mock

import django
import msgspec
from django.core.management import get_commands, load_command_class

from tradeguard import cli, client, library
from tradeguard.engine.protocol.commands import COMMANDS
from tradeguard.engine.protocol.limits import LIMITS

HERE = Path(__file__).parent
CLIENT = ("GatewayClient", "LoginRefused", "EngineClient", "EngineUnavailable")


def call(in_order=(), by_name=(), needs=()):
    return {"in_order": list(in_order), "by_name": sorted(by_name), "needs": sorted(needs)}


def python():
    found = {name: getattr(library, name) for name in library.__all__} | {
        name: getattr(client, name) for name in CLIENT
    }
    for name, value in list(found.items()):
        if inspect.isclass(value):
            found |= {f"{name}.{part}": getattr(value, part) for part in dir(value) if not part.startswith("_")}
    for name, value in found.items():
        try:
            listed = inspect.signature(value).parameters.values()
        except (TypeError, ValueError):  # a constant, a field or a built-in
            listed = []
        plain = [each for each in listed if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]
        in_order = [each.name for each in plain if each.kind != each.KEYWORD_ONLY]
        needs = [each.name for each in plain if each.default is each.empty]
        yield name, call(in_order, [each.name for each in plain], needs)


class Parsing(Exception):
    """Carries a command's parser out of it, before the command does anything."""


def parsers():
    def stop(parser, *_):
        raise Parsing(parser)

    for name, module in cli.STANDALONE.items():
        main = import_module(module).main
        try:
            with mock.patch.multiple(argparse.ArgumentParser, parse_args=stop, parse_known_args=stop):
                main([])
        except Parsing as caught:
            yield name, caught.args[0]
    for name, app in get_commands().items():
        if app.startswith("tradeguard"):
            yield name.replace("_", "-"), load_command_class(app, name).create_parser("tradeguard", name)


def command_lines():
    for name, parser in parsers():
        actions = parser._actions
        in_order = [action.dest for action in actions if not action.option_strings]
        flags = [flag for action in actions for flag in action.option_strings]
        needs = [(action.option_strings or [action.dest])[0] for action in actions if action.required]
        yield f"tradeguard {name}", call(in_order, flags, needs)


def json_commands():
    for command in COMMANDS:
        fields = msgspec.structs.fields(command)
        names = [field.encode_name for field in fields]
        needs = [field.encode_name for field in fields if field.required]
        yield f"op {command.__struct_config__.tag}", call((), names, needs)
    yield "the limits", call(by_name=LIMITS)


def calls():
    return dict([*python(), *command_lines(), *json_commands()])


def api():
    from drf_spectacular.generators import SchemaGenerator
    from drf_spectacular.renderers import OpenApiJsonRenderer

    return json.loads(OpenApiJsonRenderer().render(SchemaGenerator().get_schema(public=True)))


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    surface = {"calls": calls(), "api": api()}
    (HERE / f"{sys.argv[1]}-surface.xz").write_bytes(lzma.compress(json.dumps(surface).encode()))
