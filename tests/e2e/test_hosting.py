"""Awkward hosts, no host at all, a new release, and a Python that is lost."""

import shutil
import sys

import pytest
from playwright.sync_api import expect

from build_scripts.browsers import find_firefox
from build_scripts.site import release
from tests.e2e.drawer import PRYING, link_with
from tests.e2e.hosts import hosted
from tests.e2e.lab import Lab, launching, wait_until_cached

HELD = """async () => {
    const cache = await caches.open((await caches.keys())[0] ?? "");
    return (await cache.keys()).map((request) => new URL(request.url).pathname.slice(1));
}"""


def wait_until_kept(page, old=None):
    """The page's cache, once it has the pages and nothing of an old release."""
    for _ in range(3000):
        held = page.evaluate(HELD) if page.evaluate("caches.keys()") else []
        if "index.html" in held and not any(name.startswith(f"{old}/") for name in held):
            return held
        page.evaluate("new Promise(requestAnimationFrame)")
    raise AssertionError(held)


def test_wrong_types_no_webgl_then_offline_then_a_new_release(chromium, site_folder, tmp_path):
    """One story, because each visit costs a start."""
    folder = shutil.copytree(site_folder, tmp_path / "site")
    types = {".wasm": "text/plain", ".zip": "text/html"}
    with (
        hosted(folder, types=types, headers={"Cache-Control": "max-age=600"}) as site,
        chromium.launch(**launching(chromium, "--disable-3d-apis")) as browser,
    ):
        lab = Lab(browser.new_page(reduced_motion="reduce"), site).start("#preset=four-dof")
        expect(lab.page.get_by_text("No 3D view: it needs WebGL")).to_be_visible()
        lab.click(25, -5)
        target = lab.values("Target x", "Target y")
        assert target == pytest.approx([25, -5], abs=0.6)
        assert not any("openpyxl" in name for name in wait_until_kept(lab.page))
        wait_until_cached(lab.page, "manual/search.js")

        away = folder.rename(tmp_path / "away")
        lab.page.context.set_offline(True)
        lab.page.context.new_cdp_session(lab.page).send("Network.clearBrowserCache")
        lab.page.goto(f"{site}manual/numbers.html")
        expect(lab.page.get_by_role("heading", level=1)).to_have_text("Typing numbers")
        assert lab.start().values("Target x", "Target y") == target
        lab.type("Target y", 0)
        expect(lab.branches).to_have_count(4)
        table = {"name": "arm.csv", "mimeType": "text/csv", "buffer": b"a,alpha,d\n0,90,2\n3,0,0"}
        lab.page.locator("input[type=file]").first.set_input_files(table)
        expect(lab.page.get_by_text("Opened arm.csv")).to_be_visible()

        lab.page.context.set_offline(False)
        old = publish_another_release(away.rename(folder))
        lab.page.goto("about:blank")
        asked = []
        lab.page.context.on("request", lambda request: asked.append(request.url))
        expect(lab.start().page.get_by_text("Only flat views")).to_be_visible()
        assert not any(old in address for address in asked)
        assert any(name.endswith("/lab.html") for name in wait_until_kept(lab.page, old))
        assert lab.complaints == []


def publish_another_release(folder):
    """Rebuilds the site with one sentence changed, and gives the name of the old release's folder."""

    def files(top):
        return {
            path.relative_to(top).as_posix(): path.read_bytes() for path in top.rglob("*") if path.is_file()
        }

    (old,), (runtime,) = folder.glob("app-*"), folder.glob("runtime-*")
    pages = {
        name: data.replace(old.name.encode(), b"app")
        for name, data in files(folder).items()
        if "/" not in name
    }
    app = files(old)
    app["lab.html"] = app["lab.html"].replace(b"No 3D view", b"Only flat views")
    shutil.rmtree(old)
    for name, data in release(pages, app, files(runtime)).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    assert list(folder.glob("runtime-*")) == [runtime]
    return old.name


def test_a_worker_that_dies_or_hangs_is_replaced_and_the_setup_kept(new_lab):
    lab = new_lab(reduced_motion="reduce")
    lab.page.clock.install()
    lab.start().type("Link 1 length", 0.4)
    lab.tab("Solve")
    for x, fault in ((0.5, "close()"), (0.6, "for (;;);")):
        with lab.settle().page.expect_console_message(lambda message: message.text == "now"):
            lab.page.workers[-1].evaluate(f"void setTimeout(() => {{ console.log('now'); {fault} }})")
        with lab.page.expect_worker():
            lab.field("Target x").fill(str(x))
            lab.field("Target x").press("Enter")
            lab.page.clock.fast_forward("00:20")
            expect(lab.page.get_by_role("alert")).to_contain_text("being restarted")
        expect(lab.page.get_by_role("alert")).to_be_hidden(timeout=120_000)
        assert lab.settle().table("Tool pose")[0, 0] == x
    lab.press("Undo")
    assert lab.values("Link 1 length", "Target x") == [0.4, 0.5]


@pytest.mark.skipif(sys.platform == "darwin", reason="Firefox's driver cannot be installed beside IPython")
@pytest.mark.skipif(not find_firefox(), reason="Firefox is not installed")
def test_firefox_solves_a_target_and_keeps_code_from_the_network(site, tmp_path):
    from marionette_driver import By, Keys, Wait
    from marionette_driver.marionette import Marionette

    firefox = Marionette(
        port=0, bin=find_firefox(), headless=True, workspace=tmp_path, gecko_log=tmp_path / "log"
    )
    try:
        firefox.start_session()
        firefox.navigate(f"{site}#{link_with(PRYING.replace('HOSTS', repr([site])))}")

        def find(selector):
            return firefox.find_elements(By.CSS_SELECTOR, selector)

        Wait(firefox, 120).until(lambda _: find("html[data-pykin=ready]"))
        (field,) = find("[aria-label='Target x']")
        field.send_keys(Keys.HOME, "-", Keys.ENTER)
        Wait(firefox, 30).until(lambda _: "180.00°" in find("table[aria-label=Branches]")[0].text)
        cells = find("table[aria-label=Branches] tbody td")
        assert [cell.text for cell in cells] == ["180.00°", "-90.00°", "90.00°", "90.00°"]
        find("#drawer-run")[0].click()
        Wait(firefox, 60).until(lambda _: "Got through:" in find("#drawer-output")[0].text)
        assert find("#drawer-output")[0].text == "Got through: []"
    finally:
        firefox.cleanup()
