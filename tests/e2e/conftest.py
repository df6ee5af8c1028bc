"""A real Chromium on the built site, served under a sub-path with no special headers."""

import pytest
from playwright.sync_api import expect, sync_playwright

from pykin.hosting import copy_site
from tests.e2e.hosts import hosted
from tests.e2e.lab import PATIENCE, Lab, launching

expect.set_options(timeout=1000 * PATIENCE)


@pytest.fixture(scope="session")
def site_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("host") / "course" / "lab"
    copy_site(folder)
    return folder


@pytest.fixture(scope="session")
def site(site_folder):
    with hosted(site_folder.parent.parent) as host:
        yield f"{host}course/lab/"


@pytest.fixture(scope="session")
def chromium():
    with sync_playwright() as playwright:
        yield playwright.chromium


@pytest.fixture(scope="session")
def browser(chromium):
    return chromium.launch(**launching(chromium, "--enable-unsafe-swiftshader", whole=False))


@pytest.fixture(scope="session")
def desktop(browser, site):
    """One page for many tests, since Python takes seconds to start."""
    permissions = ["clipboard-read", "clipboard-write"]
    context = browser.new_context(
        viewport={"width": 1440, "height": 900}, permissions=permissions, service_workers="block"
    )
    return Lab(context.new_page(), site).start()


@pytest.fixture
def lab(desktop, request):
    desktop.page.emulate_media(color_scheme="light", reduced_motion="reduce")
    # A dialog that a failed test left open must not fail the next one too.
    desktop.page.evaluate("document.querySelectorAll('dialog[open]').forEach((dialog) => dialog.close())")
    if not request.node.get_closest_marker("opens_a_link"):
        desktop.open("preset=planar-3r")
    desktop.complaints.clear()
    yield desktop
    assert desktop.complaints == []


@pytest.fixture
def new_lab(browser, site):
    """Makes a page of the test's own, which is not started yet."""
    contexts = []

    def make(**options):
        contexts.append(browser.new_context(service_workers="block", **options))
        return Lab(contexts[-1].new_page(), site)

    yield make
    for context in contexts:
        context.close()
