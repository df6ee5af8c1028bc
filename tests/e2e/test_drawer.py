"""Students' own Python in the real page. Each test is one story, because each sandbox costs a start."""

import csv
import io

import pytest
from playwright.sync_api import expect

from pykin.setups.links import read_link
from tests.app.programs import TWO_LINKS
from tests.e2e.drawer import PRYING, Drawer, link_with
from tests.e2e.hosts import hosted

FIGURE = """
image = {"source": HOST + "probe/image", "sizex": 1, "sizey": 1, "x": 0, "y": 1}
title = {"text": f"<a href='{HOST}probe/link' target='_self'>Click</a>"}
figure = robot.figure()
figure["layout"] |= {"images": [image], "title": title}
show(figure)
"""


def test_a_links_code_waits_for_run_and_then_reaches_neither_storage_nor_hosts(lab, tmp_path):
    asked = []
    headers = {"Access-Control-Allow-Origin": "*"}
    with hosted(tmp_path, headers=headers, interfere=lambda handler: asked.append(handler.path)) as other:
        code = PRYING.replace("HOSTS", repr([other, lab.site])) + FIGURE
        lab.open(link_with(f"stage.pose([0, 1])\nHOST = {other!r}\n{code}"))
        drawer = Drawer(lab)
        expect(drawer.editor).to_contain_text("stage.pose")
        assert len(lab.page.frames) == 1
        assert lab.values("Target x", "Target y") == [1, 1]

        drawer.run()
        expect(drawer.output).to_have_text("Got through: []")
        assert lab.values("Target x", "Target y") == pytest.approx([1.5403, 0.8415], abs=1e-3)
        figure = drawer.output.frame_locator("iframe")
        expect(figure.locator(".gtitle")).to_contain_text("<a href=")
        expect(figure.locator("a")).to_have_count(0)
        # The page itself gets through, and does so after all that the code has set going.
        lab.page.evaluate("address => fetch(address).then(() => {})", f"{other}control")
        assert asked == ["/control"]
    lab.complaints.clear()


def test_code_is_typed_mended_stopped_and_kept(lab):
    lab.press("Python")
    drawer, keyboard = Drawer(lab), lab.page.keyboard
    expect(lab.page.get_by_role("img", name="Positions over time")).to_be_hidden()
    expect(drawer.run().output).to_contain_text("elbow down")

    drawer.write("import statistics\n")
    keyboard.type(
        "for n in np.random.default_rng(1).permutation(3):\nprint('<b>', statistics.mean([n, n]) + m)"
    )
    drawer.run()
    expect(drawer.output).to_contain_text("Line 3:")
    expect(drawer.editor.locator(".faulty")).to_contain_text("print(")
    lab.press("Go to line 3")
    keyboard.press("End")
    for key in ["Backspace"] * 2 + ["1", ")"]:
        keyboard.press(key)
    expect(drawer.run().output).to_contain_text("<b> 3")
    assert lab.serious_axe_findings() == []

    endless = "while True:\n    print('again')"
    drawer.write(endless).run_button.click()
    expect(drawer.output).to_contain_text("That is a lot of output")
    lab.type("Target x", 0.5)
    assert read_link(lab.address).lesson.code == endless
    lab.press("Stop")
    expect(drawer.output).to_contain_text("It was stopped")
    expect(lab.page.locator("#drawer iframe")).to_have_count(0)

    # Undo takes back the target, and then the code as one step.
    lab.press("Undo")
    expect(drawer.editor).to_contain_text("while True")
    lab.press("Undo")
    expect(drawer.editor).to_contain_text("import statistics")
    lab.example("SCARA")
    expect(drawer.editor).to_contain_text("import statistics")


def test_on_a_phone_the_editor_and_its_output_come_into_sight(lab):
    lab.page.set_viewport_size({"width": 390, "height": 844})
    try:
        lab.tab("Practice").press("Write fk")
        drawer, stage = Drawer(lab), lab.page.get_by_test_id("stage").bounding_box()
        expect(drawer.output).to_be_in_viewport(ratio=0.99)
        assert drawer.run_button.bounding_box()["y"] >= stage["y"] + stage["height"]
    finally:
        lab.page.set_viewport_size({"width": 1440, "height": 900})


def test_a_wrong_and_a_right_ik_go_from_the_set_to_the_csv(lab):
    lab.open("preset=planar-2r")
    lab.tab("Practice").press("Add to the set: Write ik")
    lab.check("Each student gets their own numbers", "checkbox").press("Share the set")
    link = lab.copied("Copy link").partition("#")[2]
    lab.page.keyboard.press("Escape")
    lab.open(link)
    lab.type("Your name or number", "Student 1")
    lab.press("Go to the problems")
    drawer, verdict, right = Drawer(lab), lab.page.locator(".verdict"), f"L1 = L2 = 1{TWO_LINKS}"

    drawer.write(f"import pykin\n{right}").run("Check")
    expect(verdict).to_contain_text("solvers are not offered")
    drawer.write(right.replace("math.atan2(y, x)", "math.atan(y / x)")).run("Check")
    expect(verdict).to_contain_text("Use atan2(y, x)")
    assert lab.drawn("yours, wrong")
    assert lab.drawn("the right answer")

    drawer.write(right.replace("return []", "while True: print('far')"))
    lab.press("Check")
    expect(drawer.output).to_contain_text("far")
    lab.press("Stop")
    expect(verdict).to_contain_text("9 of 12 cases pass.It was stopped in case 10")

    drawer.write(right).run("Drive the robot")
    expect(verdict).to_have_text("Right. All 12 cases pass.")
    lab.drag(lab.handle, lab.pixel(-1, 1))
    tip = """() => {
        const {data} = document.querySelector("#scene .js-plotly-plot");
        const {x, y} = data.find(({name}) => name === "yours, right");
        return Math.hypot(x.at(-1) + 1, y.at(-1) - 1) < 0.05;
    }"""
    lab.page.wait_for_function(tip)

    # A change after the last run cannot be handed in unrun.
    drawer.editor.click()
    lab.page.keyboard.press("ControlOrMeta+End")
    lab.page.keyboard.type("# <i>mine</i>")
    lab.tab("Hand in").press("Go to problem 1")
    drawer.run()
    lab.tab("Hand in")
    hand_in = lab.copied("Copy the hand-in link")
    lab.tab("Start").press("Clear name and answers")

    lab.open(link)
    lab.unfold("For the teacher")
    lab.press("Mark hand-ins")
    lab.page.locator("dialog[open] textarea").click()
    lab.page.keyboard.insert_text(hand_in)
    lab.page.locator("#marking-pasted").click()
    lab.unfold("The code for problem 1")
    lab.unfold("Student 1: 1")
    expect(lab.page.locator("dialog[open] pre")).to_contain_text("# <i>mine</i>")
    with lab.page.expect_download() as download:
        lab.page.get_by_role("button", name="CSV").click()
    (row,) = csv.DictReader(io.StringIO(download.value.path().read_text("utf-8-sig")))
    assert (row["Student"], row["Problem 1"], row["Total"]) == ("Student 1", "1", "1")
    assert row["Code 1"].startswith(right)
    lab.press("Clear the marks")
    lab.page.keyboard.press("Escape")
