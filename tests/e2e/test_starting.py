import re

import pytest
from playwright.sync_api import expect


def test_a_phone_gets_progress_then_a_page_that_fits_and_takes_touch(new_lab):
    lab = new_lab(viewport={"width": 360, "height": 740}, has_touch=True, is_mobile=True)
    held = []
    lab.page.context.route("**/numpy.zip", lambda route: held.append(route))
    lab.page.goto(lab.site)
    expect(lab.page.get_by_text(re.compile(r"1[23]\.\d of 1\d\.\d MB"))).to_be_visible(timeout=60_000)
    assert 0.5 < lab.page.get_by_role("progressbar").evaluate("bar => bar.position") < 1
    held[0].continue_()
    lab.wait_for("ready")

    lab.page.touchscreen.tap(*lab.pixel(-0.5, 0.6))
    assert lab.settle().values("Target x", "Target y") == pytest.approx([-0.5, 0.6], abs=0.02)
    finger = lab.page.context.new_cdp_session(lab.page)
    path = [
        ("touchStart", (-0.5, 0.6)),
        ("touchMove", (0, 0)),
        ("touchMove", (0.4, -0.3)),
        ("touchEnd", None),
    ]
    for kind, point in path:
        points = [dict(zip("xy", lab.pixel(*point), strict=True))] if point else []
        finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    assert lab.settle().values("Target x", "Target y") == pytest.approx([0.4, -0.3], abs=0.02)

    expect(lab.branches).to_have_count(2)
    assert lab.page.evaluate("document.documentElement.scrollWidth") == 360
    assert lab.serious_axe_findings() == []
    assert lab.complaints == []


@pytest.mark.parametrize(
    "missing",
    [
        "pyodide.asm.wasm",
        "pyodide.asm.mjs",
        "numpy.zip",
        "plotly.js",
        "core.js",
        "worker.py",
        "interpreter.mjs",
    ],
)
def test_a_missing_file_is_named(new_lab, missing):
    lab = new_lab()
    # The other large files never come, which saves loading them.
    lab.page.context.route(re.compile(r"\.(wasm|zip)$|plotly"), lambda route: None)
    lab.page.context.route(f"**/{missing}*", lambda route: route.fulfill(status=404))
    lab.page.goto(lab.site)
    lab.wait_for("failed")
    expect(lab.page.get_by_role("alert")).to_contain_text(missing)
    expect(lab.page.get_by_role("progressbar")).to_be_hidden()


def test_a_stalled_download_does_not_wait_for_ever(new_lab):
    lab = new_lab()
    lab.page.clock.install()
    lab.page.context.route("**/*.{wasm,zip}", lambda route: None)
    with lab.page.context.expect_event("request", lambda request: request.url.endswith(".wasm")):
        lab.page.goto(lab.site)
    lab.page.clock.fast_forward("02:00")
    lab.wait_for("failed")
    expect(lab.page.get_by_role("alert")).to_contain_text("stalled")


def test_opened_from_disk_it_says_how_to_serve_it(new_lab, site_folder):
    lab = new_lab()
    lab.page.goto((site_folder / "index.html").as_uri())
    lab.wait_for("failed")
    expect(lab.page.get_by_role("alert")).to_contain_text("pykin serve")
