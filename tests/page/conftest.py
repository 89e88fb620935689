import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.tools import require

PATIENCE_MS = 60_000  # for a loaded machine; nothing waits this long when all is well


@pytest.fixture(scope="module")
def browser():
    """Playwright runs an event loop and a driver process, which other modules' forks should not inherit."""
    chromium = require("chromium")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture
def page(browser):
    """Fails its test on a script error, a breach of the security policy, or a request to another host."""
    context = browser.new_context(viewport={"width": 1400, "height": 900}, locale="en-US")
    context.set_default_timeout(PATIENCE_MS)
    page = context.new_page()
    troubles = []

    def on_console(message):
        if message.type == "error" and "the server responded with a status of 4" not in message.text:
            troubles.append(message.text)

    def on_request(request):
        if not request.url.startswith(("http://127.0.0.1:", "file:", "data:", "blob:")):
            troubles.append(request.url)

    page.on("pageerror", troubles.append)
    page.on("console", on_console)
    page.on("request", on_request)
    yield page
    context.close()
    assert troubles == []
