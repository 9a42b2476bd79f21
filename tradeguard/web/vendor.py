"""Fetch the browser libraries that the console uses, as package-lock.json pins them, with their licences.

Run `python -m tradeguard.web.vendor`. It uses only the standard library, because the wheel's build calls it too.
"""

import base64
import hashlib
import io
import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import urllib.request
from dataclasses import dataclass
from functools import cache
from pathlib import Path

VENDOR = Path(__file__).resolve().parent.parent / "static" / "vendor"
LOCK_FILE = Path(__file__).resolve().parents[2] / "package-lock.json"
DEFAULT_REGISTRY = "https://registry.npmjs.org"
STAMP = "VERSION.txt"


class VendorError(Exception):
    """A package could not be fetched, or is not the one that was pinned."""


@dataclass(frozen=True)
class Package:
    name: str
    version: str
    integrity: str
    files: dict[str, str]  # its path in the tarball -> our name for it

    @property
    def folder(self) -> str:
        return self.name.rpartition("/")[2]

    @property
    def stamp(self) -> str:
        return f"{self.name} {self.version} {self.integrity}\n"


FILES = {
    "preact": {"dist/preact.module.js": "preact.js", "hooks/dist/hooks.module.js": "hooks.js"},
    "htm": {"dist/htm.module.js": "htm.js"},
    "uplot": {"dist/uPlot.esm.js": "uplot.js", "dist/uPlot.min.css": "uplot.css"},
    "@fontsource-variable/inter": {"files/inter-latin-wght-normal.woff2": "inter.woff2"},
}


def pinned(name: str, files: dict[str, str]) -> Package:
    pin = json.loads(LOCK_FILE.read_text())["packages"][f"node_modules/{name}"]
    return Package(name, pin["version"], pin["integrity"], {**files, "LICENSE": "LICENSE"})


@cache
def registry() -> str:
    """The registry that npm is set to use, else the public one."""
    configured = os.environ.get("npm_config_registry") or os.environ.get("NPM_CONFIG_REGISTRY")  # noqa: SIM112
    npm = shutil.which("npm")
    if not configured and npm:
        answer = subprocess.run([npm, "config", "get", "registry"], capture_output=True, text=True, check=False)
        configured = answer.stdout.strip() if answer.stdout.startswith("http") else None
    return (configured or DEFAULT_REGISTRY).rstrip("/")


def download(package: Package) -> bytes:
    url = f"{registry()}/{package.name}/-/{package.folder}-{package.version}.tgz"
    try:
        with urllib.request.urlopen(url, timeout=60) as response:
            tarball: bytes = response.read()
    except OSError as error:
        raise VendorError(f"Could not download {package.name} {package.version} from npm: {error}") from error
    found = "sha512-" + base64.b64encode(hashlib.sha512(tarball).digest()).decode()
    if found != package.integrity:
        raise VendorError(f"{package.name} {package.version} does not match its pinned hash, so it was not unpacked.")
    return tarball


def for_browser(source: bytes) -> bytes:
    """Browsers resolve no bare import without an import map, and we ship no source maps."""
    source = source.replace(b'from"preact"', b'from"./preact.js"')
    return re.sub(rb"//# sourceMappingURL=\S+\s*\Z", b"", source)


def is_installed(package: Package, folder: Path) -> bool:
    stamp = folder / STAMP
    complete = all((folder / name).is_file() for name in package.files.values())
    return complete and stamp.is_file() and stamp.read_text() == package.stamp


def install(package: Package, into: Path = VENDOR) -> Path:
    """Unpack the package's files into a folder of its own, unless they are there already."""
    folder = into / package.folder
    if is_installed(package, folder):
        return folder
    tarball = download(package)
    folder.mkdir(parents=True, exist_ok=True)
    with tarfile.open(fileobj=io.BytesIO(tarball)) as archive, tempfile.TemporaryDirectory(dir=into) as scratch:
        for path, name in package.files.items():
            member = archive.extractfile(f"package/{path}")
            if member is None:
                raise VendorError(f"{package.name} {package.version} has no file {path}.")
            content = member.read()
            staged = Path(scratch, name)
            staged.write_bytes(for_browser(content) if name.endswith(".js") else content)
            staged.replace(folder / name)
    (folder / STAMP).write_text(package.stamp)
    return folder


def main() -> int:
    try:
        for name, files in FILES.items():
            install(pinned(name, files))
    except VendorError as error:
        print(error, file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
