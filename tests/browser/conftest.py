"""A headless browser: Chromium, or Firefox if MRLIB_BROWSER says so."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

BROWSER = os.environ.get("MRLIB_BROWSER", "chromium")
PROGRAMS = {
    "chromium": ["chromium", "google-chrome", "chromium-browser"],
    "firefox": ["firefox", "firefox-esr"],
}
PROGRAM = next(filter(None, map(shutil.which, PROGRAMS[BROWSER])), None)


def launch(playwright):
    if BROWSER == "firefox":  # This channel drives an ordinary Firefox, and not Playwright's own.
        return playwright.firefox.launch(executable_path=PROGRAM, channel="moz-firefox")
    return playwright.chromium.launch(executable_path=PROGRAM, args=["--disable-quic"])


@pytest.fixture(scope="module")
def window():
    """The pages of a module share one cache, so JupyterLab's scripts are compiled only once."""
    if not PROGRAM and not os.environ.get("CI"):
        pytest.skip(f"needs {BROWSER} on the PATH")
    with sync_playwright() as playwright:
        browser = launch(playwright)
        window = browser.new_context(viewport={"width": 1400, "height": 1600})
        window.set_default_timeout(120_000)
        expect.set_options(timeout=120_000)
        yield window
        browser.close()


@pytest.fixture
def page(window):
    page = window.new_page()
    yield page
    page.close()
