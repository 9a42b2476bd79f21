import re
from pathlib import Path
from typing import get_args

from tradeguard.engine.protocol.reasons import REASONS, Reason

DOCS = Path(__file__).parents[3] / "docs"


def rows(page, heading):
    section = (DOCS / page).read_text().partition(f"\n## {heading}\n")[2].partition("\n## ")[0]
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in section.splitlines() if line.startswith("| ")]


def test_every_reason_has_its_row():
    assert list(REASONS) == list(get_args(Reason))


def test_the_manual_lists_every_reason_with_its_words_and_codes():
    documented = {
        reason.strip("`"): (meaning.partition(". ")[0], code, fix)
        for reason, meaning, code, fix in rows("commands.md", "Refusals")[1:]
    }
    assert documented == {
        reason: (each.words, str(each.code or ""), "" if set(each.fix) == {99} else ", ".join(map(str, each.fix)))
        for reason, each in REASONS.items()
    }


def test_the_rules_page_gives_hkats_codes_as_the_engine_does():
    text = (DOCS / "rules.md").read_text()
    documented = {
        reason: int(code)
        for reasons, codes in re.findall(r"^\| \d \| (.*) \| (-85.*) \|$", text, re.MULTILINE)
        for reason, code in zip(re.findall(r"`(\w+)`", reasons), codes.split(","), strict=True)
    }
    assert documented == {reason: each.code for reason, each in REASONS.items() if each.code}
