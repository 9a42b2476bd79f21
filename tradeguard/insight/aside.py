"""Calls a function that reads Django's tables in a niced child process, where it can't hold up a button."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable

import django
from django.conf import settings

NICENESS = 5


def call(function: Callable[..., bytes], *arguments: object) -> bytes:
    """The child sees only what is committed. Its errors go to the log."""
    given = pickle.dumps(settings.DATABASES) + pickle.dumps((function, arguments))
    variables = os.environ | {"DJANGO_SETTINGS_MODULE": "tradeguard.settings"}
    variables["TRADEGUARD_DATA"] = str(settings.DATA_DIR)
    command, folder = [sys.executable, "-m", __name__], settings.PACKAGE_DIR.parent
    return subprocess.run(command, input=given, stdout=subprocess.PIPE, env=variables, cwd=folder, check=True).stdout


if __name__ == "__main__":
    os.nice(NICENESS)
    settings.DATABASES = pickle.load(sys.stdin.buffer)
    django.setup()  # before any model is unpickled
    work, terms = pickle.load(sys.stdin.buffer)
    sys.stdout.buffer.write(work(*terms))
