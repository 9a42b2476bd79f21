"""The manual's links lead somewhere, and the contributors' pages name code that exists."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BASES = [ROOT, ROOT / "tradeguard", ROOT / "tradeguard/engine"]
PATH = r"`((?:[a-z_]+/[a-z_/-]*|client)\.(?:py|js|md|txt))`"


def anchors(page):
    titles = re.findall(r"(?m)^#+ (.*)", page.read_text())
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def find(path):
    return [base / path for base in BASES if (base / path).exists()]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_its_links_and_paths_exist(page):
    text, broken = page.read_text(), []
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{name}#{anchor}")
    assert broken + [path for path in re.findall(PATH, text) if not find(path)] == []


def test_each_step_of_the_architecture_names_a_function_of_its_file():
    steps = re.findall(
        r"(?m)^\| [^|]+ \| (`[^|]+\.(?:py|js)`) \| (`[^|]+) \|$", (ROOT / "docs/architecture.md").read_text()
    )
    missing = []
    for files, functions in steps:
        source = "".join(found.read_text() for path in re.findall(PATH, f"{files} {functions}") for found in find(path))
        names = [name.rpartition(".")[2] for name in re.findall(r"`([\w.]+)`", functions)]
        missing += [(files, name) for name in names if not re.search(rf"(def|class|function|const) {name}\b", source)]
    assert len(steps) > 25
    assert missing == []
