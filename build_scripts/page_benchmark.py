"""Times the built page in Chromium: its start, and how soon a workspace map is there."""

import gzip
import statistics
import threading
import time

from playwright.sync_api import Page, sync_playwright

from build_scripts.browsers import ensure_chromium
from pykin.hosting import SITE, site_server

_ARMS = ("planar-3r", "scara", "four-dof", "puma560", "ur5")
_RUNS = 3
# From a click on "Branches" until every slice has been drawn with at least 100 cells a side.
_MAP = """async () => {
    const began = performance.now();
    document.querySelector("[value=branches]").click();
    const text = () => document.querySelector("#topic-workspace").textContent;
    const cells = () => Number(text().match(/(\\d+) ×/)?.[1] ?? 0);
    const frame = () => new Promise(requestAnimationFrame);
    while (!text().includes("How many") || cells() < 100) await frame();
    await frame();
    return (performance.now() - began) / 1000;
}"""


def _map_seconds(page: Page) -> float:
    page.get_by_role("radio", name="Reach").check()
    page.get_by_text("Where the tool can be").wait_for()
    page.get_by_text("Finished, at").or_(page.get_by_role("button", name="Stop")).wait_for()
    return float(page.evaluate(_MAP))


def main() -> int:
    fetched: set[str] = set()
    with site_server(0) as server, sync_playwright() as playwright:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        site = f"http://127.0.0.1:{server.server_port}/"
        browser = playwright.chromium.launch(
            executable_path=ensure_chromium(), args=["--enable-unsafe-swiftshader"]
        )
        starts = []
        for _ in range(_RUNS):
            for earlier in browser.contexts:
                earlier.close()
            page = browser.new_page(viewport={"width": 1440, "height": 900}, service_workers="block")
            page.context.on("request", lambda request: fetched.add(request.url.removeprefix(site)))
            began = time.perf_counter()
            page.goto(site + "index.html")
            page.wait_for_selector("html[data-pykin=ready]", timeout=120_000)
            starts.append(time.perf_counter() - began)
        size = sum(len(gzip.compress((SITE / name).read_bytes())) for name in fetched if ":" not in name)
        print(f"Chromium {browser.version}. Medians of {_RUNS} runs, in seconds.")
        print(f"Cold start: {statistics.median(starts):.1f}. First download, gzipped: {size / 1e6:.1f} MB.")
        print("\n| Arm | Slices | Until all have 104 × 104 | A slice |\n| --- | --- | --- | --- |")
        page.get_by_role("tab", name="Workspace").click()
        for name in _ARMS:
            page.get_by_role("combobox", name="Examples").select_option(name)
            page.wait_for_selector("main[data-busy=false]")
            seconds, slices = (
                statistics.median(_map_seconds(page) for _ in range(_RUNS)),
                2 - name.startswith("planar"),
            )
            print(f"| {name} | {slices} | {seconds:.2f} | {seconds / slices:.2f} |", flush=True)
        server.shutdown()
    return 0
