"""Compiles the engine with mypyc, and makes imports use the result: `python -m tradeguard.compiled`.

A checkout keeps each build in build/, under a hash of its sources, so a stale build never shadows edited source.
A wheel has the compiled modules beside their sources. TRADEGUARD_COMPILED=0 runs the sources in either.
"""

import hashlib
import os
import sys
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
BUILDS = PACKAGE.parent / "build" / "compiled"
SHARED = "tradeguard._engine"  # mypyc puts all the code in one library, and adds __mypyc to this name
SUFFIX = EXTENSION_SUFFIXES[0]

# What is compiled: whatever an order passes through. A module that defines msgspec structs can't be.
MODULES = {
    "engine/protocol": "codec numbers",
    "engine/risk": "*",
    "engine/risk/rules": "*",
    "engine/credit": "*",
    "engine/core": "account_limits account_plan account_setup account_snapshot account_views outside_fills postings "
    "routing block_trades book buttons cancels check enforcement explain external hooks instruments ledger "
    "outside_orders recovering marks finished packs trades "
    "loads machine orders plan preview queries quote_protection quotes risk_engine roll screening self_match setup "
    "snapshot state tape trading views",
    "engine/market": "booking handlers listing notation opening positions state",
    "engine/journal": "filing shelves tables",
    "engine/server": "loop net primary recorder sweeps",
    "engine/gateways": "dispatch rights",
    "engine/gateways/fix": "acceptor cl_ord_ids codes dictionary directory early initiator link message order_entry "
    "order_types outbound pace quotes reporter requests router routes sender session shelved_routes store ticket "
    "tickets venue venue_tags versions wire",
}

# Without -fno-semantic-interposition, the C compiler may not inline one function of the library into another.
# -fno-plt spares a jump in each call to Python.
# mypyc frees every object through CPython's trashcan, which sets deeply nested ones aside by writing to their header
# for the collector. An `acyclic` object has no such header, so the write would corrupt the heap, and the trashcan is
# taken out. A chain of our own objects is then freed by recursion: keep it short, or unlink it by hand.
# mypyc asks for -Werror, and each compiler version warns about something else in its output. The one warning that
# has been right, of a value that may be unset, is tested for in tests/library/test_mypyc_output.py.
BUILD_SCRIPT = """
import re
import sys
from pathlib import Path
from mypyc.build import mypycify
from setuptools import setup

options = ["--config-file=", "--follow-imports=silent", "--ignore-missing-imports"]
extensions = mypycify([*options, *sys.argv[2:]], opt_level="3", debug_level="0", group_name=sys.argv[1])
for path in Path("build").rglob("__native*.c"):
    code = re.sub(rb"(?m)^ *CPy_TRASHCAN_(BEGIN|END)[(]self.*$", b"", path.read_bytes())
    shortcuts = Path("tradeguard", "shortcuts.h").read_bytes()
    path.write_bytes(re.sub(rb'(?m)^#include "__native_internal.*$', lambda line: line[0] + b"\\n" + shortcuts, code))
flags = ["-fno-semantic-interposition", "-fno-plt", "-Wno-error"]
for extension in extensions:
    if sys.platform != "win32":
        extension.extra_compile_args = [*extension.extra_compile_args, *flags]
setup(name="engine", packages=[], ext_modules=extensions, script_args=["-q", "build_ext", "--build-lib", "out"])
"""


NO_COMPILER = "No C compiler or Python headers were found, so the engine will run uncompiled, several times slower."
FAILED = "Compiling failed with the error above, so the engine will run uncompiled, several times slower."


class BuildError(Exception):
    pass


def sources(package: Path = PACKAGE) -> dict[str, Path]:
    """The modules to compile, by import name."""
    found = {}
    for folder, names in MODULES.items():
        paths = sorted((package / folder).glob("[!_]*.py"))
        for path in paths:
            if names == "*" or path.stem in names.split():
                found[".".join(["tradeguard", *folder.split("/"), path.stem])] = path
    return found


def source_hash(package: Path = PACKAGE) -> str:
    """It covers the compiled modules' neighbours too, since mypyc builds their constants and types in."""
    digest = hashlib.sha256(SUFFIX.encode())
    modules = [path for folder in MODULES for path in sorted((package / folder).glob("*.py"))]
    for path in [package / "compiled.py", package / "shortcuts.h", *modules]:
        digest.update(f"\0{path.relative_to(package).as_posix()}\0".encode() + path.read_bytes())
    return digest.hexdigest()[:20]


def _built_path(root: Path, module: str) -> Path:
    return root / (module.replace(".", "/") + SUFFIX)


class _Finder:
    def __init__(self, paths: dict[str, Path]) -> None:
        self.paths = paths

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return spec_from_file_location(name, self.paths[name]) if name in self.paths else None


_compiled: bool | None = None


def activate() -> bool:
    """Call before importing the engine. It tells whether the engine runs compiled, also when called again."""
    global _compiled
    if _compiled is None:
        _compiled = _choose()
    return _compiled


def _choose() -> bool:
    modules, library = sources(), f"{SHARED}__mypyc"
    if any(name in sys.modules for name in modules):
        return library in sys.modules  # too late to choose: the two kinds of module don't mix
    if os.environ.get("TRADEGUARD_COMPILED") == "0":
        sys.meta_path.insert(0, _Finder(modules))
        return False
    if _built_path(PACKAGE.parent, library).exists():
        return True
    folder = BUILDS / source_hash()
    if not folder.is_dir():
        return False
    sys.meta_path.insert(0, _Finder({name: _built_path(folder, name) for name in [*modules, library]}))
    return True


def has_compiler() -> bool:
    import shlex
    import shutil
    import sysconfig

    command = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC") or "cl")
    return any(map(shutil.which, command[:1])) and Path(sysconfig.get_path("include"), "Python.h").exists()


def build(builds: Path = BUILDS) -> Path:
    """The folder of a build of today's sources, which is made if there is none. Raises BuildError."""
    import shutil
    import subprocess
    import tempfile

    builds.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=builds, prefix=".") as scratch:
        # A copy is compiled and hashed, so that an edit made meanwhile can't get the build's name.
        copy = Path(scratch, "tradeguard")
        shutil.copytree(PACKAGE, copy, ignore=shutil.ignore_patterns("__pycache__", "static", "templates", "*.so"))
        folder = builds / source_hash(copy)
        if folder.is_dir():
            return folder
        paths = [str(path.relative_to(scratch)) for path in sources(copy).values()]
        command = [sys.executable, "-c", BUILD_SCRIPT, SHARED, *paths]
        done = subprocess.run(command, cwd=scratch, capture_output=True, text=True, check=False)
        if done.returncode:
            raise BuildError((done.stdout + done.stderr)[-4000:])
        try:
            Path(scratch, "out").rename(folder)
        except OSError:
            if not folder.is_dir():  # else another process has built the same
                raise
    # A process that is starting may still be loading the build before this one.
    for old in sorted(builds.glob("[!.]*"), key=lambda path: path.stat().st_mtime)[:-3]:
        shutil.rmtree(old, ignore_errors=True)
    return folder


def main() -> None:
    """An engine that can't be compiled still runs, so this never stops a set-up."""
    if (BUILDS / source_hash()).is_dir() or _built_path(PACKAGE.parent, f"{SHARED}__mypyc").exists():
        print("The engine is compiled.")
    elif not has_compiler():
        print(NO_COMPILER)
    else:
        print("Compiling the engine; this takes a few minutes.", flush=True)
        try:
            build()
        except (BuildError, OSError) as error:
            print(f"{error}\n{FAILED}", file=sys.stderr)
        else:
            print("The engine is compiled.")


if __name__ == "__main__":
    main()
