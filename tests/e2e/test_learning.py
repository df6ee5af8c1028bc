"""Steps, symbolic matrices, the Frames lab and exercises, in the browser."""

import numpy as np
import pytest
from playwright.sync_api import expect

import pykin


def open_steps(lab, topic):
    lab.page.get_by_role("tab", name="Steps").click()
    lab.page.get_by_role("radio", name=topic, exact=True).check()
    return lab.settle().page.get_by_role("tabpanel", name="Steps")


def test_steps_follow_a_drag_and_the_one_being_read_is_drawn(lab):
    panel = open_steps(lab, "Inverse")
    cosines = panel.get_by_role("group", name="3. Apply the law of cosines")
    expect(cosines.locator("math").last).to_contain_text("0.2378")
    cosines.focus()
    assert lab.settle().drawn("step bold")["x"][:2] == pytest.approx([0, 0.5103], abs=1e-4)
    lab.drag(lab.pixel(0.575, 0.62), lab.pixel(1.4, 0.7))
    expect(cosines).to_contain_text("No angle has a cosine beyond ±1")
    assert r"\paragraph{3. Apply the law of cosines}" in lab.copied("Copy as LaTeX: the steps")
    assert lab.serious_axe_findings() == []


@pytest.mark.opens_a_link
@pytest.mark.parametrize("preset", ["stanford", "rr-rpr"])
def test_every_topic_is_typeset_without_an_error(lab, preset):
    lab.open(f"preset={preset}")
    for topic in ("Inverse", "Forward", "Jacobian", "Cubic", "Frames lab"):
        panel = open_steps(lab, topic)
        assert panel.locator("[data-latex]").count() == panel.locator("math").count() > 5


@pytest.mark.opens_a_link
def test_the_ur5_and_each_kind_of_move_are_typeset_without_an_error(lab):
    lab.open("preset=ur5")
    panel = open_steps(lab, "Inverse")
    for route in ("Geometric", "Algebraic", "Two circles"):
        lab.check(route)
        expect(panel.get_by_role("group", name="8 branches")).to_be_visible()
        assert panel.locator("[data-latex]").count() == panel.locator("math").count() > 50
    for kind in ("Quintic", "Trapezoid"):
        lab.tab("Motion")
        lab.choose("Kind of move", kind)
        open_steps(lab, kind)
        lab.choose("Coordinate", "θ₂")
        expect(panel.get_by_role("heading", name=f"A {kind.lower()}", level=2)).to_be_visible()
        assert panel.locator("[data-latex]").count() == panel.locator("math").count() > 20


def test_a_frame_turns_with_its_slider_and_the_point_is_clicked(lab):
    open_steps(lab, "Frames lab")
    lab.check("Top").press("Remove motion 3")
    lab.page.get_by_role("slider", name="Motion 1").fill("90")
    x_axis = lab.settle().drawn("frame B x")
    assert (x_axis["x"][1], x_axis["y"][0]) == pytest.approx((3, 0), abs=1e-4)
    lab.click(1, 2)
    assert lab.values("Point x", "Point y") == pytest.approx([2, 2], abs=0.06)


def test_sympy_loads_when_asked_can_be_cancelled_and_leaves_dragging_live(new_lab):
    lab, asked = (
        new_lab(viewport={"width": 1440, "height": 900}, permissions=["clipboard-read", "clipboard-write"]),
        [],
    )
    lab.page.context.on("request", lambda request: asked.append(request.url))
    lab.start("#preset=planar-2r")
    assert not any("katex" in url or "sympy" in url for url in asked)
    panel = open_steps(lab, "Symbolic")
    code = {}
    exec(lab.copied("Copy as NumPy: the matrices"), code)
    assert code["fk"]([0.3, 0.4]) == pytest.approx(pykin.preset("planar-2r").fk([0.3, 0.4]))
    assert not any("sympy" in url for url in asked)

    lab.press("Factor the determinant")
    expect(panel.get_by_role("progressbar")).to_be_visible()
    lab.press("Cancel")
    expect(panel).to_contain_text("Cancelled.")
    lab.press("Factor the determinant")
    lab.click(-0.5, 1)
    assert lab.values("Target x", "Target y") == pytest.approx([-0.5, 1], abs=0.02)
    expect(panel.get_by_role("group", name="The determinant")).to_contain_text(
        r"L_{1} L_{2} \sin \theta_{2}", timeout=120_000
    )
    lab.example("Puma 560")
    expect(panel.get_by_role("group", name="Singularity 1: wrist")).to_be_visible(timeout=60_000)
    assert lab.complaints == []


def test_an_exercise_is_done_wrongly_and_then_rightly(lab):
    lab.page.get_by_role("tab", name="Practice").click()
    lab.press("Find all branches")
    lab.press("Share this exercise")
    link = lab.copied("Copy link")
    lab.page.keyboard.press("Escape")
    lab.open("preset=scara")
    lab.open(link.partition("#")[2])
    expect(lab.branches).to_have_count(0)
    verdict = lab.page.locator(".verdict")

    def check(row, values):
        lab.field(f"Answer, Row {row}, θ₁").focus()
        for value in values:
            lab.page.keyboard.type(str(value))
            lab.page.keyboard.press("Tab")
        lab.press("Check")

    check(1, (107.98, 4.22, 75))
    expect(verdict).to_contain_text("0 of 2 found.Row 1 is wrong. These are worked as absolute angles")
    assert lab.drawn("yours, wrong")["x"][-1] < 0
    lab.press("Clear your answer")
    check(1, (108, -103.8, 70.8))
    expect(verdict).to_have_text("1 of 2 found.")
    check(2, (-34.8, 103.8, 6.1))
    expect(verdict).to_have_text("Right. 2 of 2 found.")
    assert lab.serious_axe_findings() == []

    lab.press("New numbers")
    lab.press("Show the answer")
    reached = pykin.preset("planar-3r").fk(np.radians(lab.table("The answer")))[:, :2, 3]
    assert reached == pytest.approx(np.array([lab.table("Given")[0, :2]] * 2), abs=1e-3)


@pytest.mark.opens_a_link
def test_typed_names_and_every_route_are_typeset(lab):
    lab.open("preset=articulated")
    lab.type("Row 2 a", "L1")
    lab.type("Row 3 a", "L1/2")
    lab.type("Constant L1", "0.5")
    lab.tab("Steps")
    routes = {
        "Forward": ["Link matrices", "Projections", "Screw axes"],
        "Jacobian": ["Propagation", "Screw axes"],
    }
    for topic, names in routes.items():
        lab.check(topic)
        for name in names:
            formulas = lab.check(name).page.locator(".katex annotation")
            expect(formulas.first).to_be_attached()
            assert lab.page.locator(".katex-error").count() == 0
            assert "L_{1} = 0.5" in formulas.all_text_contents()


@pytest.mark.opens_a_link
def test_a_four_bar_is_classified_by_typing_and_choosing(lab):
    lab.open("preset=crank-rocker")
    lab.tab("Practice").press("Classify by Grashof")
    lab.type("Answer, s + l (cm), Value", "1 + 4")
    lab.type("Answer, p + q (cm), Value", "3.5 + 3")
    for kind, words in (("rocker-crank", "Input and output are swapped"), ("crank-rocker", "Right.")):
        lab.choose("Answer, Class, Value", kind)
        lab.press("Check")
        expect(lab.page.locator(".verdict")).to_contain_text(words)
