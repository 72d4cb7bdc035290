import os
from urllib.parse import urlsplit

import pytest

from b3explore.views.player.page import page as page_of
from b3explore.views.player.server import PageServer
from tests.browser import driver
from tests.browser.lab import jupyterlab


@pytest.fixture(scope="package")
def browser():
    if not driver.CHROMIUM:
        refuse = pytest.fail if os.environ.get("B3_REQUIRE_BROWSER") else pytest.skip
        refuse("No Chromium on PATH. Install it, or set B3_CHROMIUM to a Chrome executable.")
    with driver.chromium() as running:
        yield running


@pytest.fixture(scope="package")
def site(browser):
    with driver.apps() as (address, _):
        yield address


@pytest.fixture(scope="package")
def lab(browser, tmp_path_factory):
    with jupyterlab(tmp_path_factory.mktemp("lab")) as running:
        yield running


@pytest.fixture
def new_page(browser):
    """Opens pages as separate visitors. A console error or a request to another host fails the test."""
    faults, contexts = [], []

    def watch_request(request):
        address = urlsplit(request.url)
        if address.scheme in ("http", "https") and not address.hostname.endswith("localhost"):
            faults.append(f"request to {request.url}")

    def open_page(width=1366, height=768, strict=True, **device):
        contexts.append(browser.new_context(viewport={"width": width, "height": height}, **device))
        page = contexts[-1].new_page()
        page.set_default_timeout(driver.PATIENCE_MS)
        if strict:
            page.on("console", lambda said: said.type == "error" and faults.append(f"{said.text} {said.location}"))
            page.on("pageerror", lambda error: faults.append(error.stack))
            page.on("request", watch_request)
        return page

    yield open_page
    seen = list(faults)
    for context in contexts:
        context.close()
    assert seen == []


@pytest.fixture
def show(new_page):
    """Opens a view of this process with no Panel around it, which loads several times as fast."""
    servers = []

    def open_view(view, **device):
        settings = {name: getattr(view.player, name) for name in ("screen", "step", "mode", "theme", "present")}
        servers.append(
            PageServer(
                0, lambda: page_of("view", {}, {**settings, "server": "'self'", "can_save": True}), view.channel.reply
            )
        )
        servers[-1].view, opened = view, new_page(**device)
        opened.goto(servers[-1].url)
        servers[-1].opened = opened
        return driver.View(opened)

    yield open_view
    for server in servers:
        server.opened.close()
        server.view.close()
        server.close()


@pytest.fixture
def visit(new_page, site):
    def open_view(address="tree", **size):
        page = new_page(**size)
        page.goto(address if "://" in address else f"{site}/{address}")
        return driver.View(page)

    return open_view
