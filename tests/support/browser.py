"""The machine's own Chromium, headless, so that Playwright has nothing to download."""

import shutil
from contextlib import closing, contextmanager

from playwright.sync_api import sync_playwright

LAPTOP = {"width": 1440, "height": 900}
PHONE = {"width": 360, "height": 740}


@contextmanager
def chromium():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    assert path, "this needs Chromium"
    with (
        sync_playwright() as playwright,
        closing(playwright.chromium.launch(executable_path=path)) as browser,
    ):
        yield browser
