"""The manual's pictures. Each group follows its page's steps in the built site, as a reader would."""

import sys
from itertools import pairwise

from playwright.sync_api import FilePayload, sync_playwright

from build_scripts.benchmarks.marking import hand_in
from build_scripts.benchmarks.page import hosted
from build_scripts.browsers import ensure_chromium
from build_scripts.environment import ROOT
from build_scripts.manual.animation import animation
from build_scripts.manual.pages import DOCS
from build_scripts.manual.visitor import Visitor
from pykin.setups.documents import read_setup
from pykin.setups.links import write_fragment


def tabs(visitor: Visitor) -> None:
    """The first screen, and a picture for the page of each tab and each kind of mechanism."""
    visitor.visit("#preset=planar-3r")
    visitor.save("page", visitor.page)
    visitor.press("Examples")
    visitor.page.get_by_role("searchbox").wait_for()
    visitor.page.wait_for_load_state("networkidle")
    visitor.save("gallery", visitor.page.get_by_role("dialog"))
    visitor.page.keyboard.press("Escape")
    for name, preset, tab in (
        ("velocity", "planar-3r", "Velocity"),
        ("solve", "puma560", "Solve"),
        ("robot", "scara", "Robot"),
        ("motion", "pick-and-place", "Motion"),
        ("linkage", "crank-rocker", "Solve"),
        ("platform", "3-rrr", "Solve"),
    ):
        visitor.visit(f"#preset={preset}")
        visitor.tab(tab)
        visitor.save(name)
    visitor.visit("#preset=planar-3r")
    visitor.tab("Workspace")
    visitor.page.get_by_text("416 × 416").wait_for()
    visitor.save("workspace")


def newton(visitor: Visitor) -> None:
    visitor.visit("#preset=planar-2r")
    visitor.tab("Steps")
    visitor.tick("Newton")
    visitor.type("Start θ₁", "140")
    visitor.type("Start θ₂", "-75")
    visitor.page.get_by_text("160 × 160").wait_for()
    visitor.save("newton")


def weight(visitor: Visitor) -> None:
    visitor.visit("#preset=five-dof-masses")
    visitor.type("Payload", "700 g")
    visitor.save("weight")


def obstacles(visitor: Visitor) -> None:
    visitor.visit("#preset=planar-maze")
    visitor.press("Find a way round")
    visitor.page.get_by_text("Found a way round").wait_for()
    visitor.tab("Workspace")
    visitor.page.get_by_text("Found a way round").wait_for(state="hidden")
    visitor.save("obstacles")


def jobs(visitor: Visitor) -> None:
    visitor.visit("#preset=tray-of-parts", height=760)
    visitor.page.get_by_text("Cycle time").wait_for()
    visitor.save("jobs")


def arduino(visitor: Visitor) -> None:
    visitor.visit("#preset=servo-arm")
    visitor.tab("Robot")
    visitor.page.get_by_text("Motor values", exact=True).click()
    visitor.press("Show pose 1")
    visitor.type("Motor 2 in pose 1", "96")
    visitor.press("Show pose 2")
    visitor.type("Motor 2 in pose 2", "51")
    visitor.page.get_by_text("Motor values", exact=True).evaluate("(title) => title.scrollIntoView()")
    visitor.save("arduino-motors")
    visitor.press("Export")
    visitor.press("Code for the robot…")
    visitor.page.get_by_role("combobox", name="Language").select_option("arduino")
    visitor.settle()
    visitor.save("arduino-sketch", visitor.page.locator("#code-dialog"))


def programming(visitor: Visitor) -> None:
    page, text = visitor.page, (DOCS / "programming.md").read_text("utf-8")
    script, function = (
        text.partition(f"```python {kind}\n")[2].partition("\n```")[0] for kind in ("drawer", "exercise")
    )

    def run(code: str, button: str) -> None:
        page.get_by_test_id("python-editor").click()
        page.keyboard.press("ControlOrMeta+A")
        page.keyboard.insert_text(code)
        visitor.press(button)
        page.locator("#drawer-run[aria-disabled=false]").wait_for()

    visitor.visit("#preset=planar-2r", 1366, 768)
    visitor.press("Python")
    run(script, "Run")
    page.get_by_test_id("python-output").frame_locator("iframe").locator(".legend").wait_for()
    visitor.save("drawer")
    visitor.tab("Practice")
    visitor.press("Write ik")
    run(function.replace("(elbow, -elbow)", "[elbow]"), "Check")
    visitor.save("programming")


def homework(visitor: Visitor) -> None:
    visitor.visit("")
    visitor.press("New")
    visitor.type("Number of joints", "2")
    visitor.type("Link 1 length", "3")
    visitor.type("Link 2 length", "2")
    visitor.tab("Solve")
    visitor.type("Target x", "3")
    visitor.type("Target y", "1")
    visitor.save("homework-branches")
    visitor.save_card("homework", visitor.scene)
    visitor.tab("Steps")
    visitor.page.get_by_text("Find the elbow angle").hover()
    visitor.save("homework-steps")


def robot(visitor: Visitor) -> None:
    table = (DOCS / "your-robot.md").read_text("utf-8").partition("```text\n")[2].partition("```")[0]
    visitor.visit("", height=780)
    visitor.press("Open")
    visitor.page.get_by_role("textbox", name="Or paste one").click()
    visitor.page.keyboard.insert_text(table)
    visitor.press("Open pasted text")
    visitor.page.locator("#import table").first.wait_for()
    visitor.save("robot-table")
    visitor.press("Close")
    visitor.page.set_viewport_size({"width": 1200, "height": 660})
    visitor.tab("Solve")
    for axis, value in zip("xyz", ("450", "150", "400"), strict=True):
        visitor.type(f"Target {axis}", value)
    visitor.page.get_by_role("button", name="Fit").click()
    visitor.save("robot-branches")
    visitor.save_card("robot", visitor.scene)


def linkage(visitor: Visitor) -> None:
    visitor.visit("")
    visitor.press("New")
    visitor.tick("Linkage, drawn pin by pin")
    visitor.press("Create")
    pins = [(0, 0), (0, 0.3), (0.8, 0.6), (1, 0)]
    visitor.click(pins[0])
    visitor.tick("Ground")
    for start, end in pairwise(pins):
        visitor.drag(start, end)
    visitor.click(pins[-1])
    visitor.tick("Ground")
    visitor.save("linkage-drawn")
    visitor.click((0, 0.12))
    visitor.tick("Driver")
    visitor.drag((0.4, 0.45), (0.3, 0.7))
    visitor.tab("Solve")
    visitor.page.get_by_role("button", name="Fit").click()
    visitor.save("linkage-curve")
    visitor.save_card("linkage", visitor.scene)


def course(visitor: Visitor) -> None:
    visitor.visit("#preset=scara", height=1250)
    visitor.press("Share")
    visitor.type("Hosted copy", "https://example.org/pykin/")
    preview = visitor.page.locator("#preview pykin-robot[data-pykin=ready][data-busy=false]")
    preview.wait_for()
    visitor.save("course-share", visitor.page.get_by_role("dialog"))
    visitor.save_card("course", preview)


def teaching(visitor: Visitor) -> None:
    page, sample = visitor.page, read_setup((ROOT / "web/sample.set.json").read_text("utf-8"))
    assert sample.lesson.problem_set
    visitor.visit("", 1366, 1250)
    visitor.tab("Practice")
    visitor.type("Link of your set", f"#{write_fragment(sample)}")
    visitor.save("set-building", page.locator("[data-region=practice]"), margin=14)

    visitor.press("Mark hand-ins")
    files = {f"{i}.hand-in.json": hand_in(sample.lesson.problem_set, i).encode() for i in range(1, 7)}
    files["7.hand-in.json"] = b""
    page.get_by_label("Or choose them").set_input_files(
        [FilePayload(name=name, mimeType="application/json", buffer=data) for name, data in files.items()]
    )
    page.get_by_role("table", name="Marks").wait_for()
    visitor.save("set-marks", page.get_by_role("dialog"))
    page.keyboard.press("Escape")

    page.set_viewport_size({"width": 960, "height": 500})
    visitor.press("Preview")
    visitor.type("Your name or number", "student 1")
    visitor.tab("2")
    visitor.type("Answer, Row 1, θ₁", "30")
    visitor.type("Answer, Row 1, θ₂", "60")
    visitor.press("Check")
    visitor.save("set-answering")


_GROUPS = {
    group.__name__: group
    for group in (
        tabs,
        newton,
        weight,
        obstacles,
        jobs,
        arduino,
        programming,
        homework,
        robot,
        linkage,
        course,
        teaching,
        animation,
    )
}


def main(names: list[str]) -> None:
    """Takes the pictures of the named groups, or of all."""
    if unknown := set(names) - set(_GROUPS):
        sys.exit(f"There are no pictures called {', '.join(unknown)}. Choose from {', '.join(_GROUPS)}.")
    with hosted() as (site, _), sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=ensure_chromium(), args=["--enable-unsafe-swiftshader"]
        )
        for name in names or _GROUPS:
            with browser.new_context(service_workers="block", reduced_motion="reduce") as context:
                _GROUPS[name](Visitor(context.new_page(), site))
