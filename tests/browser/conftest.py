import os

import pytest
from playwright.sync_api import sync_playwright

from tests.support.browser import Server, chromium_path, launch, new_page


@pytest.fixture(scope="module")
def browser():
    if not chromium_path():
        reason = "no Chromium on PATH; install it or name it in LUMBUNG_BROWSER"
        (pytest.fail if os.environ.get("LUMBUNG_REQUIRE_BROWSER") else pytest.skip)(reason)
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def server(browser):
    """It shares its store with the test, through LUMBUNG_HOME."""
    server = Server(os.environ["LUMBUNG_HOME"]).start()
    yield server
    server.kill()


@pytest.fixture
def page(browser):
    page = new_page(browser)
    yield page
    page.context.close()
    assert [url for url in page.blocked if "tile.openstreetmap.org" not in url] == []
