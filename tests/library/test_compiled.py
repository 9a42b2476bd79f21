"""Builds are tried on a copy of the package that compiles one small module, since the engine takes minutes."""

import ast
import re
import shutil
import subprocess
import sys

import pytest

from tests.support.demo import plain_environment
from tradeguard import compiled

PROBE = """
from tradeguard import compiled
active = compiled.activate()
from tradeguard.engine.risk import sums
print(active, sums.__file__.endswith(".py"), sums.answer())
"""


class Checkout:
    def __init__(self, root):
        self.root, self.package = root, root / "tradeguard"
        self.risk = self.package / "engine" / "risk"
        self.risk.mkdir(parents=True)
        for folder in (self.package, self.risk.parent, self.risk):
            (folder / "__init__.py").touch()
        for name in ("compiled.py", "shortcuts.h"):
            shutil.copy(compiled.PACKAGE / name, self.package)
        self.write("42")

    def write(self, value):
        (self.risk / "sums.py").write_text(f"def answer() -> int:\n    return {value}\n")

    def python(self, *arguments, **variables):
        environment = plain_environment({"TRADEGUARD_COMPILED": "", "PYTHONDONTWRITEBYTECODE": "1", **variables})
        done = subprocess.run(
            [sys.executable, *arguments], cwd=self.root, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout + done.stderr

    def compile(self, **variables):
        return self.python("-m", "tradeguard.compiled", **variables)

    def probe(self, **variables):
        """Whether it says that it is compiled, whether the source ran, and the answer."""
        return self.python("-c", PROBE, **variables).strip()


@pytest.fixture
def checkout(tmp_path):
    return Checkout(tmp_path)


needs_compiler = pytest.mark.skipif(not compiled.has_compiler(), reason="there is no C compiler")


@needs_compiler
def test_a_stale_build_never_shadows_edited_source(checkout):
    assert checkout.probe() == "False True 42"
    assert checkout.compile().endswith("The engine is compiled.\n")
    assert checkout.probe() == "True False 42"
    assert checkout.probe(TRADEGUARD_COMPILED="0") == "False True 42"
    assert checkout.compile() == "The engine is compiled.\n"

    checkout.write("43")
    assert checkout.probe() == "False True 43"
    checkout.write("42")
    assert checkout.probe() == "True False 42"


def test_without_a_compiler_it_says_so_and_runs_the_source(checkout):
    assert checkout.compile(CC="no-such-compiler") == compiled.NO_COMPILER + "\n"
    assert checkout.probe() == "False True 42"


@needs_compiler
def test_a_failed_compile_gives_its_error_and_runs_the_source(checkout):
    checkout.write("'text'")
    assert re.search(r"sums\.py:2: error.*will run uncompiled", checkout.compile(), re.DOTALL)
    assert checkout.probe() == "False True text"
    assert not list((checkout.root / "build" / "compiled").iterdir())


def test_every_module_listed_for_compiling_exists():
    for folder, names in compiled.MODULES.items():
        for name in set(names.split()) - {"*"}:
            assert (compiled.PACKAGE / folder / f"{name}.py").exists()


def test_the_hash_covers_all_that_compiled_modules_import():
    """mypyc builds imported constants in, so an edit to one of them must make the build stale too."""
    folders = {"tradeguard." + folder.replace("/", ".") for folder in compiled.MODULES}
    for name, path in compiled.sources().items():
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("tradeguard"):
                assert {node.module, node.module.rpartition(".")[0]} & folders, f"{name} imports {node.module}"


@pytest.mark.parametrize("module", compiled.sources())
def test_a_compiled_function_catches_one_type_under_one_name(module):
    """mypyc gives the name its first handler's type, so a second handler would raise TypeError."""
    for function in ast.walk(ast.parse(compiled.sources()[module].read_text())):
        if isinstance(function, ast.FunctionDef):
            handlers = [node for node in ast.walk(function) if isinstance(node, ast.ExceptHandler) and node.name]
            caught = {(handler.name, ast.unparse(handler.type)) for handler in handlers}
            assert len(caught) == len(dict(caught)), function.name
