"""Accessibility checks with axe-core, which is fetched on first use and never shipped."""

from functools import cache
from pathlib import Path

from playwright.sync_api import Page

from tradeguard.web.vendor import install, pinned

AXE = pinned("axe-core", {"axe.min.js": "axe.js"})
CACHE = Path(__file__).resolve().parents[2] / "build" / "vendor"

# Colours are judged at rest, not halfway through a fade.
RUN = """async () => {
    document.getAnimations().forEach((a) => a.effect.getTiming().iterations === Infinity || a.finish());
    return (await axe.run(document, {resultTypes: ["violations"]})).violations;
}"""


@cache
def source() -> str:
    return (install(AXE, CACHE) / "axe.js").read_text()


def serious_violations(page: Page) -> list[str]:
    # evaluate() goes through the debugger, so the page's content security policy stays as users have it.
    if not page.evaluate("() => 'axe' in window"):
        page.evaluate(source() + "; undefined")
    return [
        f"{violation['id']}: {node['html'][:200]} ({node.get('failureSummary', '')})"
        for violation in page.evaluate(RUN)
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"]
    ]


def assert_accessible(page: Page) -> None:
    found = serious_violations(page)
    assert not found, f"{page.url}:\n" + "\n".join(found)
