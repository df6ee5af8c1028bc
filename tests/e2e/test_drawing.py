"""In a drag the page moves what Plotly has drawn. It must look as if Plotly had drawn it there."""

import io

import numpy as np
import pytest
from PIL import Image

# Counts the figures that Plotly itself draws in a view.
_COUNT = """plot => {
    globalThis.drawings = 0;
    plot.removeAllListeners("plotly_afterplot");
    plot.on("plotly_afterplot", () => drawings++);
}"""
_REDRAW = "plot => Plotly.newPlot(plot, structuredClone(plot.data), plot.layout, {staticPlot: true}) && null"


def picture(view):
    return np.asarray(Image.open(io.BytesIO(view.screenshot())).convert("L"), int)


@pytest.mark.opens_a_link
@pytest.mark.parametrize(
    ("preset", "tab"),
    [
        ("planar-3r", "Motion"),
        ("planar-rpr", "Velocity"),
        ("planar-2r", "Steps"),
        ("five-bar", "Motion"),
        ("ur5", "Motion"),
    ],
)
def test_moved_traces_look_as_plotly_draws_them(lab, preset, tab):
    lab.open(f"preset={preset}")
    if preset == "ur5":
        lab.check("Top")
    lab.tab(tab)
    lab.settle().scene.press("ArrowLeft")
    before, plot = picture(lab.settle().scene), lab.scene.locator(".js-plotly-plot")
    plot.evaluate(_COUNT)
    for key in ["ArrowLeft", "ArrowUp"] * 3:
        lab.scene.press(key)
    moved = picture(lab.settle().scene)
    assert lab.page.evaluate("drawings") < 3
    plot.evaluate(_REDRAW)
    redrawn = picture(lab.scene)
    assert (np.abs(before - redrawn) > 60).sum() > 50
    assert (np.abs(moved - redrawn) > 60).sum() == 0
