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


@pytest.fixture
def page():
    if not PROGRAM and not os.environ.get("CI"):
        pytest.skip(f"needs {BROWSER} on the PATH")
    with sync_playwright() as playwright:
        browser = launch(playwright)
        page = browser.new_page(viewport={"width": 1400, "height": 1600})
        page.set_default_timeout(120_000)
        expect.set_options(timeout=120_000)
        yield page
        browser.close()
