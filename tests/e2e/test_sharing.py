import io
import json
from xml.etree import ElementTree

import numpy as np
import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

import pykin
from pykin.setups.lesson.exercise import Exercise
from pykin.setups.links import read_link
from tests.e2e.lab import Lab, link_to

MARKUP = '<img src="x" onerror="window.ran = 1"><a href="x">y</a>'


@pytest.fixture
def sharing(lab):
    lab.type("Target x", 0.5)
    lab.press("Share")
    yield lab
    lab.press("Close")


def test_the_link_has_the_last_keystroke_and_the_qr_code_is_the_link(sharing):
    expect(sharing.page.get_by_text("others cannot open its links")).to_be_visible()
    sharing.type("Hosted copy", "https://example.org/lab")
    sharing.field("Title").fill("Question 4")
    link = sharing.copied("Copy link")
    assert link == "https://example.org/lab/#" + sharing.address.partition("#")[2]
    expect(sharing.page).to_have_title("Question 4 · pykin")
    assert sharing.serious_axe_findings() == []

    sharing.press("Enlarge the QR code")
    code = sharing.page.get_by_role("img", name="QR code of the link")
    assert code.bounding_box()["height"] > 800
    assert [found.text for found in zxingcpp.read_barcodes(Image.open(io.BytesIO(code.screenshot())))] == [
        link
    ]
    sharing.page.keyboard.press("Escape")
    sharing.type("Hosted copy", "")


def test_the_preview_is_live_and_follows_the_choices(sharing):
    robot = sharing.page.locator("pykin-robot")
    robot.scroll_into_view_if_needed()
    preview = Lab(sharing.page, sharing.site, robot).wait_for("ready")
    assert preview.values("Target x") == [0.5]
    preview.type("Target x", 5)
    expect(preview.branches).to_have_count(0)
    expect(preview.field("Link 1 length")).to_have_count(0)
    sharing.page.get_by_role("checkbox", name="Readers can edit the robot").check()
    expect(preview.field("Link 1 length")).to_have_value("0.35")
    assert "embed.html?editable=true#setup=" in sharing.copied("Copy embed code")
    assert len(sharing.page.workers) == 1


def test_sharing_an_exercise_keeps_the_typed_answer_and_gives_none_away(lab):
    lab.tab("Practice").press("Find the pose")
    lab.type("Answer, Tool, x", "0.25")
    lab.press("Show the answer")
    for button in ("Share this exercise", "Share"):
        lab.press(button)
        lab.press("Enlarge the QR code")
        code = lab.page.get_by_role("img", name="QR code of the link")
        (found,) = zxingcpp.read_barcodes(Image.open(io.BytesIO(code.screenshot())))
        assert read_link(found.text).lesson.exercise == Exercise("pose")
        lab.page.keyboard.press("Escape")
        lab.press("Close")
        expect(lab.field("Answer, Tool, x")).to_have_value("0.25")
    expect(lab.page.get_by_role("table", name="The answer")).to_be_visible()
    assert read_link(lab.address).lesson.exercise == Exercise("pose", answer=(("0.25",),))


def test_a_saved_setup_opens_again(lab):
    lab.type("Link 1 length", 0.4)
    saved = lab.export("Save the setup")
    assert pykin.load(saved).fk([0, 0, 0])[0, 3] == pytest.approx(1.27)
    lab.open("preset=scara")
    lab.press("Open")
    lab.page.locator("input[type=file]").first.set_input_files(saved)
    expect(lab.field("Link 1 length")).to_have_value("0.4")


def test_working_on_somebodys_link_leaves_the_users_own_work_to_come_back_to(lab):
    lab.type("Link 1 length", 0.123)
    lab.open(link_to({"title": "Theirs", "mechanism": {"kind": "planar", "links": [{"length": 2}]}}))
    lab.type("Link 1 length", 3)
    lab.press("Open")
    recent = lab.page.get_by_role("region", name="Recent work").get_by_role("listitem")
    expect(recent.first).to_contain_text("Theirs")
    recent.nth(1).get_by_role("button").first.click()
    expect(lab.field("Link 1 length")).to_have_value("0.123")


def test_the_pictures_show_the_branches_in_their_colours(lab):
    box = lab.scene.bounding_box()
    picture = np.array(Image.open(lab.export("Figure as PNG")).convert("RGBA"))
    assert picture.shape[:2] == pytest.approx((3 * box["height"], 3 * box["width"]), abs=3)
    assert (picture[..., 3] == 255).all()
    # The middle of the chosen branch's second link.
    x, y = np.subtract(lab.pixel(0.201, 0.356), (box["x"], box["y"]))
    assert picture[round(3 * y), round(3 * x), :3].tolist() == [0x00, 0x72, 0xB2]

    lab.open("preset=puma560")
    svg = ElementTree.parse(lab.export("Figure as SVG")).getroot()
    assert {"x", "y"} <= set(svg.itertext())
    solid = np.array(Image.open(lab.export("Figure as PNG")).convert("RGB"), int)
    # The chosen branch is green.
    assert ((solid[..., 1] > solid[..., 0] + 60) & (solid[..., 1] > solid[..., 2] + 15)).mean() > 0.01
    assert [image.get("href")[:15] for image in svg.findall(".//{*}image")] == ["data:image/png;"]


def test_a_strangers_text_stays_text(lab):
    rows = [{"a": 1, "name": MARKUP}, {"a": 1, "alpha": 90}, {"a": 1, "follows": MARKUP}]
    setup = {
        "title": MARKUP,
        "description": MARKUP,
        "unit": "<b>x</b>",
        "mechanism": {"kind": "dh", "rows": rows},
    }
    lab.open(link_to(setup))
    expect(lab.page.get_by_role("heading", name=MARKUP)).to_be_visible()
    expect(lab.check("Top").scene.get_by_text("x (<b>x</b>)")).to_be_visible()
    assert "x (<b>x</b>)" in ElementTree.parse(lab.export("Figure as SVG")).getroot().itertext()
    lab.type("Row 1 a", 2)
    lab.press("Open")
    expect(lab.page.get_by_role("button", name=MARKUP)).to_be_visible()
    lab.press("Cancel")
    assert lab.page.locator("img[src=x], a[href=x]").count() == 0
    assert lab.page.evaluate("window.ran") is None


def test_a_link_that_would_overflow_the_stack_is_refused_and_python_lives(lab):
    (worker,) = lab.page.workers
    lab.open(link_to({"title": json.loads("[" * 500 + "]" * 500)}))
    expect(lab.page.get_by_role("alert")).to_contain_text("nested too deeply")
    assert lab.page.workers == [worker]
