"""Mutation testing of the risk rules: python -m tests.engine.risk.mutation [--seeds N] [FILE or FILE:LINE ...]

A mutant is one small change inside a function, made in memory. It meets the examples that run its line, the quickest
first, and with --seeds the seeded tests too. Mutants of different functions are tried together, and halved when a test
fails, so one is counted as killed only by a test that fails on it alone. The survivors are printed: each needs a test,
or changes nothing that a client can see.

mutmut passes over decorated classes, which is all of the engine's, and cosmic-ray starts pytest for each mutant.
"""

import argparse
import ast
import gc
import os
import random
import signal
import sys
import time
from collections import defaultdict, namedtuple
from pathlib import Path
from types import CodeType, FunctionType

import pytest
from tqdm import tqdm

from tests.engine.desk import Desk
from tests.engine.market.floor import Floor

ROOT = Path(__file__).resolve().parents[3]
CORE = "screening check enforcement buttons cancels block_trades quotes external roll trading ledger"
FILES = [
    *sorted(ROOT.glob("tradeguard/engine/risk/**/*.py")),
    *[ROOT / f"tradeguard/engine/core/{n}.py" for n in CORE.split()],
]
TESTS = ["engine/risk", "engine/core", "engine/test_scenarios.py"]
TESTS += [f"engine/market/test_{name}.py" for name in ("sessions", "combinations", "error_trades")]
SWAPS = {ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt, ast.Eq: ast.NotEq, ast.NotEq: ast.Eq}
SWAPS |= {ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.FloorDiv, ast.FloorDiv: ast.Mult, ast.Mod: ast.Mult}

Mutant = namedtuple("Mutant", "function code line label")


def replacements(node, parent, field):
    """What may stand in a node's place."""
    if field == "test" and isinstance(parent, ast.If | ast.IfExp):
        yield from (ast.Constant(True), ast.Constant(False))
    match node:
        case ast.BoolOp(op, values):
            for dropped in values:
                kept = [value for value in values if value is not dropped]
                yield kept[0] if len(kept) == 1 else ast.BoolOp(op, kept)
        case ast.Compare(left, ops, comparators):
            for index, op in enumerate(ops):
                if type(op) in SWAPS:
                    yield ast.Compare(left, [*ops[:index], SWAPS[type(op)](), *ops[index + 1 :]], comparators)
        case ast.BinOp(left, op, right) if type(op) in SWAPS:
            yield ast.BinOp(left, SWAPS[type(op)](), right)
        case ast.UnaryOp(ast.Not() | ast.USub(), operand):
            yield operand
        case ast.Constant(bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(int(value)):
            yield ast.Constant(value + 1)
        case ast.Name("min" | "max" as name):
            yield ast.Name("max" if name == "min" else "min", ast.Load())
        case ast.Expr(ast.Call()) | ast.AugAssign() | ast.Assign([ast.Attribute() | ast.Subscript(), *_]):
            yield ast.Pass()


def places(parent):
    for field, value in ast.iter_fields(parent):
        for node in value if isinstance(value, list) else [value]:
            if isinstance(node, ast.AST) and field not in ("annotation", "returns", "decorator_list", "defaults"):
                yield node, parent, field
                yield from places(node)


def code_with(path, function, qualname, node, parent, field, new):
    old = getattr(parent, field)
    setattr(parent, field, [new if each is node else each for each in old] if isinstance(old, list) else new)
    codes = [compile(ast.fix_missing_locations(ast.Module([function], [])), str(path), "exec")]
    setattr(parent, field, old)
    for code in codes:
        codes += [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    return next(code for code in codes if code.co_qualname == qualname)


def mutants_of(path, lines, live):
    for top in ast.parse(path.read_text()).body:
        for function in top.body if isinstance(top, ast.ClassDef) else [top]:
            if not isinstance(function, ast.FunctionDef):
                continue
            target = live[str(path), min(each.lineno for each in [function, *function.decorator_list])]
            whole = function if function is top else ast.ClassDef(top.name, [], [], [function], [])
            starts = [node.lineno for node in ast.walk(function) if isinstance(node, ast.stmt)]
            for node, parent, field in places(function):
                for new in replacements(node, parent, field):
                    if not lines or node.lineno in lines:
                        code = code_with(path, whole, target.__qualname__, node, parent, field, new)
                        statement = max(start for start in starts if start <= node.lineno)
                        label = f"{path.relative_to(ROOT)}:{node.lineno}  {ast.unparse(node)}  ->  {ast.unparse(new)}"
                        yield Mutant(target, code, (str(path), statement), label)


def collect():
    """The tests that need only an engine, each as a function that takes nothing."""
    makers = {"desk": Desk, "outside": lambda: Desk("external"), "floor": Floor}

    class Collector:
        def pytest_collection_finish(self, session):
            for item in session.items:
                values = item.callspec.params if hasattr(item, "callspec") else {}
                fixtures = set(item.fixturenames) - set(values)
                if fixtures <= set(makers) and not item.get_closest_marker("skip"):
                    tests.append(
                        lambda t=item.obj, v=values, f=fixtures: t(**v, **{name: makers[name]() for name in f})
                    )

    tests = []
    options = ["--collect-only", "--assert=plain", "-qqq", "-Wignore", "-pno:cacheprovider", "--noconftest"]
    assert pytest.main([*options, *[str(ROOT / "tests" / name) for name in TESTS]], [Collector()]) == 0
    return tests


def traced(tests, paths):
    """Each with the lines that it runs, the quickest first. Here they must pass."""

    def trace(frame, event, _):
        if frame.f_code.co_filename in names:
            lines.add((frame.f_code.co_filename, frame.f_lineno))
            return trace

    names, runs = set(map(str, paths)), []
    for test in tests:
        lines, start = set(), time.process_time()
        sys.settrace(trace)
        test()
        sys.settrace(None)
        runs.append((time.process_time() - start, test, lines))
    return sorted(runs, key=lambda run: run[0])


def hung(*_):
    raise TimeoutError


def fails(test, seconds, mutants):
    originals = [mutant.function.__code__ for mutant in mutants]
    for mutant in mutants:
        mutant.function.__code__ = mutant.code
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.1 + 3 * seconds, 0.1)
        test()
        return False
    except Exception:
        return True
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        for mutant, code in zip(mutants, originals, strict=True):
            mutant.function.__code__ = code


def killed_by(test, seconds, mutants):
    if not fails(test, seconds, mutants):
        return []
    if len(mutants) == 1:
        return mutants
    half = len(mutants) // 2
    return killed_by(test, seconds, mutants[:half]) + killed_by(test, seconds, mutants[half:])


def batches(mutants, chance):
    """Mixed anew for each test, in case one mutant hides another."""
    by_function = defaultdict(list)
    for mutant in mutants:
        by_function[mutant.function].append(mutant)
    found = [[] for _ in range(max(map(len, by_function.values()), default=0))]
    for rivals in by_function.values():
        for mutant, batch in zip(rivals, chance.sample(found, len(rivals)), strict=True):
            batch.append(mutant)
    return found


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", default=list(map(str, FILES)))
    parser.add_argument("--seeds", type=int, default=0)
    options = parser.parse_args()
    os.environ.update(MODEL_SEEDS=str(options.seeds), PYTEST_DISABLE_PLUGIN_AUTOLOAD="1")
    wanted = defaultdict(set)
    for name, _, line in (each.partition(":") for each in options.files):
        wanted[Path(name).resolve()].update([int(line)] if line else [])
    runs = traced(collect(), wanted)
    functions = [each for each in gc.get_objects() if isinstance(each, FunctionType)]
    live = {(each.__code__.co_filename, each.__code__.co_firstlineno): each for each in functions}
    alive = [mutant for path, lines in wanted.items() for mutant in mutants_of(path, lines, live)]
    total, chance = len(alive), random.Random(0)
    gc.freeze()
    signal.signal(signal.SIGVTALRM, hung)
    sys.unraisablehook = lambda _: None  # a mutant's wreckage, in State.__del__
    for seconds, test, lines in tqdm(runs, mininterval=5):
        reached = [mutant for mutant in alive if mutant.line in lines]
        dead = {id(mutant) for batch in batches(reached, chance) for mutant in killed_by(test, seconds, batch)}
        alive = [mutant for mutant in alive if id(mutant) not in dead]
    print(*[mutant.label for mutant in alive], f"{total} mutants, {total - len(alive)} killed", sep="\n")


if __name__ == "__main__":
    main()
