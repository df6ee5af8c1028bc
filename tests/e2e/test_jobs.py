"""From a spreadsheet to a cycle time, and from a typed word to ink."""

import pytest
from playwright.sync_api import expect

PICKS = "Part;X;Y;Z;RX;RY;RZ\n" + "".join(
    f"{i};{-600 + 10 * i};{-300 + 20 * i};100,5;3,1416;0;0\n" for i in range(30)
)
SVG = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="90mm" viewBox="0 0 9 9"><circle cx="4" cy="4" '
    'r="4"/></svg>'
)

TRACE = "(name => (scene.querySelector('.js-plotly-plot') ?? scene).data.find(trace => trace.name === name))"


def open_file(lab, name, text):
    lab.press("Open")
    file = {"name": name, "mimeType": "text/plain", "buffer": text.encode()}
    lab.page.get_by_label("Choose files or a zip").set_input_files(file)


def test_a_spreadsheet_comes_to_a_cycle_time(lab):
    page = lab.page
    lab.open("preset=ur5e")
    open_file(lab, "picks.csv", PICKS)
    page.get_by_role("combobox", name="RX, RY and RZ are").select_option("vector")
    expect(page.get_by_text("8 of 8 routes can do the job")).to_contain_text("Cycle time")
    band = page.get_by_test_id("routes").get_by_role("slider").last
    box = band.bounding_box()
    page.mouse.click(box["x"] + box["width"] - 3, box["y"] + box["height"] / 2)
    expect(page.get_by_test_id("routes").get_by_role("radio").last).to_be_checked()
    expect(band).to_have_attribute("aria-valuetext", "At point 30")
    assert lab.serious_axe_findings() == []
    assert lab.export("Job as URScript").read_text().count("movej") == 30
    assert lab.values("Target x", "Target z") == pytest.approx([-310, 100.5])

    open_file(lab, "ring.svg", SVG)
    expect(page.get_by_text("It takes the place of the job there was")).to_be_visible()
    expect(page.get_by_role("heading", name="Drawing of")).to_be_visible()


def test_a_typed_word_comes_to_ink(lab):
    page = lab.page
    lab.open("preset=planar-2r")
    lab.tab("Motion").type("Text to write", "HI")
    expect(page.get_by_text("2 of 2 routes can do the job")).to_be_visible()

    def strokes():
        xs = lab.settle().scene.evaluate(f"scene => {TRACE}('ink')?.x ?? []")
        return sum(x is not None and before is None for before, x in zip([None, *xs], xs, strict=False))

    time, band = page.get_by_role("slider", name="Time"), page.get_by_test_id("routes").get_by_role("slider")
    expect(time).to_have_value("0")
    time.press("End")
    assert strokes() == 4
    expect(band.first).to_have_value("1")
    time.press("Home")
    assert strokes() == 0
    band.first.click()
    assert 30 < int(lab.settle() and time.input_value()) < 70
    lab.unfold("Place and size")
    x, y = lab.values("Job x", "Job y")
    corner = lab.scene.evaluate(f"scene => {TRACE}('job handle')")
    lab.drag(lab.pixel(corner["x"][0], corner["y"][0]), lab.pixel(corner["x"][0] + 0.2, corner["y"][0]))
    assert lab.values("Job x", "Job y") == pytest.approx([x + 0.2, y], abs=0.02)
    lab.check("Draw freehand", "checkbox")
    lab.drag(lab.pixel(1, -0.5), lab.pixel(1.3, -0.5), lab.pixel(1.3, -0.9))
    assert strokes() == 5


@pytest.mark.parametrize("earlier", ["", "arm.csv"])
def test_the_bar_asks_about_the_list_that_came_with_the_jobs_own_button(lab, earlier):
    page = lab.page
    lab.open("preset=ur5e")
    if earlier:
        open_file(lab, earlier, "a,alpha (deg),d,theta\n1,90,1,q1\n1,0,0,q2\n")
        expect(page.get_by_text(f"Opened {earlier}")).to_be_visible()
        lab.open("preset=ur5e")
    with page.expect_file_chooser() as chooser:
        lab.tab("Motion").press("Open a list of poses, an SVG or G-code")
    wide = PICKS.replace("RZ", "RZ;move;speed;blend;wait;grip")
    chooser.value.set_files({"name": "picks.csv", "mimeType": "text/plain", "buffer": wide.encode()})
    bar = page.get_by_role("region", name="The file that was opened")
    expect(bar.get_by_role("combobox", name="RX, RY and RZ are")).to_be_visible()
    expect(bar.get_by_role("button", name="Close")).to_be_in_viewport(ratio=1)
    lab.tab("Solve")
    bar.get_by_role("combobox", name="RX, RY and RZ are").select_option("vector")
    expect(page.get_by_text("8 of 8 routes can do the job")).to_be_visible()
