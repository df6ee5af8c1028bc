import re
from xml.etree import ElementTree

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.e2e.lab import link_to


def test_a_phone_gets_progress_then_a_page_that_fits_and_takes_touch(new_lab):
    lab = new_lab(viewport={"width": 360, "height": 740}, has_touch=True, is_mobile=True)
    held = []
    lab.page.context.route("**/numpy.zip", lambda route: held.append(route))
    lab.page.goto(lab.site)
    expect(lab.page.get_by_text(re.compile(r"[6-9]\d% downloaded"))).to_be_visible(timeout=60_000)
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
    assert lab.page.get_by_role("tablist").evaluate("tabs => tabs.scrollWidth <= tabs.clientWidth")
    lab.type("Link 3 length", 0.3)
    lab.type("Target x", 0.5)
    scene, field = lab.scene.bounding_box(), lab.field("Target x").bounding_box()
    assert field["y"] > scene["y"] + scene["height"]
    assert lab.serious_axe_findings() == []
    assert lab.complaints == []


@pytest.mark.parametrize(
    ("link", "view", "names", "point"),
    [("", "scene", "xy", (-0.5, 0.5)), ("#preset=puma560", "side", "xz", (-0.5, 1))],
)
def test_a_preset_is_pictured_before_python_is_up_and_a_click_on_it_is_answered(
    new_lab, link, view, names, point
):
    lab, held = new_lab(viewport={"width": 1200, "height": 800}), []
    lab.page.context.route("**/numpy.zip", lambda route: held.append(route))
    with lab.page.context.expect_event("request", lambda request: request.url.endswith("numpy.zip")):
        lab.page.goto(lab.site + link)
    picture = lab.page.get_by_test_id(view).get_by_role("img", name="A picture of the robot")
    expect(picture).to_be_visible()
    expect(picture).to_have_js_property("complete", True)

    # Aim by the numbers on the picture's own axes.
    drawing = ElementTree.fromstring(lab.page.request.get(picture.get_attribute("src")).body())
    size, box = np.array([float(drawing.get(name)) for name in ("width", "height")]), picture.bounding_box()
    ticks = {(each.text, each.get("text-anchor") == "end"): each for each in drawing.findall("{*}g/{*}text")}
    across, up = (ticks[f"{value:g}".replace("-", "−"), bool(i)] for i, value in enumerate(point))
    within = np.array([40 + float(across.get("x")), 2 + float(up.get("y"))])
    shown = np.array([box["width"], box["height"]])
    lab.page.mouse.click(*((within - size / 2) * min(shown / size) + shown / 2 + [box["x"], box["y"]]))
    expect(lab.page.locator("html")).to_have_attribute("data-pykin", "loading")

    held[0].continue_()
    lab.wait_for("ready")
    assert lab.values(*(f"Target {name}" for name in names)) == pytest.approx(point, abs=0.03)
    expect(picture).to_have_count(0)
    assert lab.complaints == []


def test_a_shared_robot_is_not_given_a_presets_picture(new_lab):
    lab = new_lab()
    lab.page.context.route("**/*.{wasm,zip}", lambda route: None)
    lab.page.goto(f"{lab.site}#{link_to({'mechanism': {'kind': 'planar', 'links': [{'length': 1}]}})}")
    expect(lab.scene).to_be_attached()
    expect(lab.scene.locator("img")).to_have_count(0)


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
