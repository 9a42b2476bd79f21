"""Whatever a program could call in a release, it still can."""

import json
import lzma

import pytest

from tests.releases.surface import HERE, api, call, calls
from tests.web.breaking import breaking_changes


@pytest.fixture(scope="module")
def today():
    return {"calls": calls(), "api": api()}


def broken(then, now):
    for name, old in then.items():
        if (new := now.get(name)) is None:
            yield f"{name} is gone"
            continue
        if new["in_order"][: len(old["in_order"])] != old["in_order"]:
            yield f"{name} takes its arguments in another order"
        yield from (f"{name} has lost {each}" for each in old["by_name"] if each not in new["by_name"])
        yield from (f"{name} now needs {each}" for each in new["needs"] if each not in old["needs"])


@pytest.mark.parametrize("path", sorted(HERE.glob("*-surface.xz")), ids=lambda path: path.name.split("-")[0])
def test_nothing_of_a_release_is_broken(path, today):
    then = json.loads(lzma.decompress(path.read_bytes()))
    assert {"RiskEngine.order", "tradeguard engine", "tradeguard backup", "op order"} <= then["calls"].keys()
    assert list(broken(then["calls"], today["calls"])) == []
    assert breaking_changes(then["api"], today["api"]) == []


def test_a_break_is_named_and_an_addition_is_none():
    then = {"f": call("ab", "abc", "a"), "g": call()}
    assert list(broken(then, {"f": call("abd", "abcd"), "g": call(), "h": call()})) == []
    assert list(broken(then, {"f": call("ba", "ab", "ab")})) == [
        "f takes its arguments in another order",
        "f has lost c",
        "f now needs b",
        "g is gone",
    ]
