"""The exercises on frames, statics, singularities, cubics and accelerations, in the page's own Python."""

import csv

from playwright.sync_api import expect

from tests.app.page import Page
from tests.app.sets import handed_out, student
from tests.e2e.lab import link_to
from tests.e2e.test_problem_sets import saved


def test_a_transposed_rotation_is_named_and_drawn_in_place_of_the_robot(lab):
    # A turn of 30° about z, and then one of −40° about the moving y. The last cell is still to be typed.
    transposed = [["0.663", "0.383", "0.643"], ["-0.5", "0.866", "0"], ["-0.557", "-0.321"]]
    lab.open(link_to(Page().stored | {"exercise": {"question": "rotation", "answer": transposed}}))
    lab.type("Answer, z, z axis", "0.766")
    lab.press("Check")
    expect(lab.page.locator(".verdict")).to_contain_text("The rotation is transposed.")
    expect(lab.scene.locator('[data-name="yours, wrong x"]')).to_have_count(1)


def test_partly_right_answers_reach_the_csv_with_their_credit(lab, tmp_path):
    arm = [("planar-2r", question) for question in ("statics", "singularities", "cubic")]
    link = handed_out(*arm, ("slider-crank", "acceleration"))
    # The arm is at (90°, −90°). The force is (10, −20) N, and the cubic takes θ₁ from 0° to 90° in 2 s.
    answers = [[-30], [20]], [[0, 0, 1]], [[0], [0], [67.5], [-22.5]], [[1], [1]]
    hand_in = student(link, "A", *answers).edit("export.hand-in").reply["file"]["text"]
    (tmp_path / "a.json").write_text(hand_in)
    lab.tab("Practice").type("Link of your set", link)
    lab.check("Partly right answers get partial credit", "checkbox").press("Mark hand-ins")
    lab.page.get_by_label("Or choose them").set_input_files(tmp_path / "a.json")
    expect(lab.page.get_by_role("table", name="Marks")).to_be_visible()
    _, row = csv.reader(saved(lab, "Save as CSV", tmp_path).read_text("utf-8-sig").splitlines())
    assert row[:6] == ["A", "0.5", "0.5", "1", "0", "2"]
    lab.press("Clear the marks")
    lab.page.keyboard.press("Escape")
    lab.press("Discard the set")
