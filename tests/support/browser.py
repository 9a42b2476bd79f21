"""Chromium, driven by Playwright."""

import os
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

TIMEOUT_MS = 30_000
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]

PHONE_WIDTH = 390
# A matrix, and the option chain, have a column for each of many like things, and scroll within their own frame.
MISFITS = """async (width) => {
    await new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)));
    const all = (selector) => [...document.querySelectorAll(selector)];
    const squeezed = (cell) => cell.textContent.trim().length > 20 && cell.offsetWidth > 0 && cell.offsetWidth < 90;
    return [
        ...document.documentElement.scrollWidth > width ? ["the page scrolls sideways"] : [],
        ...all(".table-wrap:not(:has(.matrix), [aria-label=Options])")
            .filter((box) => box.scrollWidth > box.clientWidth).map((box) => `${box.ariaLabel} scrolls sideways`),
        ...all("td").filter(squeezed).map((cell) => `no room for: ${cell.textContent}`),
    ];
}"""


def misfits_on_a_phone(page):
    """What a phone's user could not read, or would have to scroll sideways for."""
    size = page.viewport_size
    page.set_viewport_size({"width": PHONE_WIDTH, "height": 844})
    found = page.evaluate(MISFITS, PHONE_WIDTH)
    page.set_viewport_size(size)
    return [f"{page.url}, on a phone: {misfit}" for misfit in found]


@contextmanager
def chromium(*preferred):
    names = (*preferred, "chromium", "chromium-browser", "google-chrome")
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    if path is None:
        pytest.skip("needs the system package chromium-headless-shell")
    expect.set_options(timeout=TIMEOUT_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield browser
        browser.close()


class Visits:
    """Opens logged-in pages, and collects what their scripts got wrong."""

    def __init__(self, browser, demo):
        self.browser, self.demo = browser, demo
        self.contexts, self.errors = [], []

    def __call__(self, role, path="/", **options):
        """A page of its own browser profile; with the role None, not logged in."""
        defaults = {"viewport": {"width": 1440, "height": 900}, "base_url": self.demo.url}
        context = self.browser.new_context(**defaults | options)
        context.set_default_timeout(TIMEOUT_MS)
        self.contexts.append(context)
        page = context.new_page()
        page.on("pageerror", lambda error: self.errors.append(f"{page.url}: {error.stack or error}"))
        page.on("console", lambda line: "Content Security Policy" in line.text and self.errors.append(line.text))
        page.goto(path)
        if role:
            log_in(page, **self.demo.info["logins"][role])
        return page

    def close(self):
        for context in self.contexts:
            context.close()
        assert not self.errors, "\n".join(self.errors)


def log_in(page, username, password, **_):
    page.fill("[name=username]", username)
    page.fill("[name=password]", password)
    with page.expect_navigation():
        page.press("[name=password]", "Enter")
