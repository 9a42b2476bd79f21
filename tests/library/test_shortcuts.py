"""What `shortcuts.h` does in compiled code must be what Python does."""

import subprocess
import sys

import pytest

from tests.support.demo import plain_environment
from tradeguard import compiled

SOURCE = """
from typing import Any

def field(each: Any) -> object:
    return each.qty

def named(each: object, name: str) -> object:
    return getattr(each, name)

def join(first: str, second: str) -> str:
    return f"{first}={second}|"

def find(text: str, part: str, start: int, end: int) -> int:
    return text.find(part, start, end)
"""

COMPARE = """
import itertools, sys
from types import SimpleNamespace
from msgspec import Struct
import sample

assert not sample.__file__.endswith(".py")

class Order(Struct):
    qty: object
    price: object = 5

class Fill(Struct):
    price: object
    qty: object

class Capped(Order):
    qty = property(lambda self: "capped")

class Slotted:
    __slots__ = ("qty",)

class Text(str):
    pass

def outcome(function, *arguments):
    try:
        return function(*arguments)
    except AttributeError as error:
        return str(error)

value, emptied = object(), Order(1)
del emptied.qty
holders = [Order(value), Order(2), emptied, Fill(1, 2), Capped(1), Slotted(), SimpleNamespace(qty=3), Order, None]
references = sys.getrefcount(value)
for each in holders * 2:
    assert outcome(sample.field, each) == outcome(getattr, each, "qty"), each
    for name in ("qty", "price", "missing"):
        assert outcome(sample.named, each, name) == outcome(getattr, each, name), (each, name)
assert sys.getrefcount(value) == references

texts = ["", "a", "ab", "b=ab\\x00a", "é", "aé", "恆生a", "\\U0001f600", "\\ud800", Text("ab")]
positions = [-(2**70), -3, -1, 0, 1, 2, 3, 5, 6, 7, 2**61, 2**70]
for first, second in itertools.product(texts, repeat=2):
    joined, expected = sample.join(first, second), f"{first}={second}|"
    assert (joined, joined.isascii(), hash(joined)) == (expected, expected.isascii(), hash(expected))
    for start, end in itertools.product(positions, repeat=2):
        assert sample.find(first, second, start, end) == first.find(second, start, end), (first, second, start, end)
"""


@pytest.mark.skipif(not compiled.has_compiler(), reason="there is no C compiler")
def test_they_give_what_python_gives(tmp_path):
    (tmp_path / "tradeguard").symlink_to(compiled.PACKAGE)
    (tmp_path / "sample.py").write_text(SOURCE)
    build = [sys.executable, "-c", compiled.BUILD_SCRIPT, "shared", "sample.py"]
    for command, folder in ((build, tmp_path), ([sys.executable, "-c", COMPARE], tmp_path / "out")):
        environment = plain_environment({"PYTHONMALLOC": "debug"})
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr

    [source] = [path.read_text() for path in tmp_path.rglob("__native*.c")]
    for helper in ("CPyObject_GetAttr", "CPyStr_Build", "CPyStr_FindWithEnd"):  # or mypyc has renamed it
        assert f"#define {helper}(" in source
        assert f" = {helper}(cpy_r" in source or f" = {helper}(4, cpy_r" in source
