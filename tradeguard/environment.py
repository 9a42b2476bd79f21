"""The data folder's `environment` file: NAME=VALUE lines, so that a command needs only `--data` to find the rest."""

import os
from collections.abc import Mapping
from pathlib import Path

FILE = "environment"


def data_folder(data: Path | str | None = None) -> Path:
    return Path(data or os.environ.get("TRADEGUARD_DATA") or "data").resolve()


def history_folder(data: Path | None = None, variables: Mapping[str, str] = os.environ) -> Path | None:
    name = variables.get("TRADEGUARD_HISTORY")
    return data_folder(data) / name if name else None


def read(folder: Path) -> dict[str, str]:
    try:
        lines = (folder / FILE).read_text(encoding="utf-8-sig").splitlines()
    except (FileNotFoundError, NotADirectoryError):
        return {}
    pairs = (line.partition("=") for line in lines if not line.lstrip().startswith("#"))
    return {name.strip(): _unquoted(value.strip()) for name, equals, value in pairs if equals}


def load() -> None:
    """Take the file's variables, except those that the process already has."""
    for name, value in read(data_folder()).items():
        os.environ.setdefault(name, value)


def write(folder: Path, variables: Mapping[str, str]) -> None:
    write_private(folder / FILE, "".join(f"{name}={value}\n" for name, value in variables.items()))


def write_private(path: Path, text: str) -> None:
    """Replace a file in one step, with one that only its owner can read."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    with open(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "w") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)


def _unquoted(value: str) -> str:
    return value[1:-1] if len(value) > 1 and value[0] == value[-1] and value[0] in "'\"" else value
