"""The top and side views of a spatial arm, in which the target is clicked and dragged."""

from dataclasses import replace

import numpy as np

from pykin.app import figures
from pykin.app.arms import skeleton
from pykin.app.arms.sketch import Sketch
from pykin.app.arms.solving import aimed
from pykin.app.screen import Screen
from pykin.app.viewport import Viewport, round_step
from pykin.app.widgets import Json
from pykin.arrays import Complexes, Floats
from pykin.formats.setup import Setup
from pykin.geometry.circles import as_complex

# The coordinates that run across and up each view.
AXES = {"scene": [0, 1], "side": [0, 2]}


def viewport(setup: Setup, screen: Screen, name: str) -> Viewport:
    low, high = (complex(*corner[AXES[name]]) for corner in skeleton.bounds(setup.mechanism, setup.chain))
    return Viewport.around(low, high, screen.size(name))


def figure(setup: Setup, screen: Screen, name: str, drawn: Sketch) -> Json:
    def seen(points: Floats) -> Complexes:
        return as_complex(points[..., AXES[name]])

    view, palette = viewport(setup, screen, name), screen.palette
    joints, target = seen(drawn.frames[:-1, :3, 3]), view.clamped(complex(seen(drawn.target)), inset=8)
    data = [
        *(
            figures.lines(g.name, map(seen, g.curves), g.colour, 0.7 * g.width, g.dash, opacity=0.5)
            for g in drawn.ghosts
        ),
        figures.lines("arm edge", [seen(drawn.arm)], palette.ink, 8),
        figures.lines("arm", [seen(drawn.arm)], drawn.colour, 5.5),
        figures.markers("joints", joints, 8, palette.paper, palette.ink, 1.5),
        *(
            figures.lines(s.name, map(seen, s.curves), s.colour, s.width, s.dash)
            for s in drawn.strokes
            if s.curves
        ),
        *drawn.overlay.flattened(AXES[name], palette),
        figures.markers("target", target, 17, palette.halo, drawn.target_colour, 2),
    ]
    across, up = ("xyz"[axis] for axis in AXES[name])
    return view.figure(data, drawn.overlay.backdrops.get(name, []), palette, (across, up), setup.unit, target)


def place(setup: Setup, name: str, point: complex, *, dragging: bool) -> Setup:
    """Sets the two coordinates that the view shows, and leaves the third."""
    position = np.array(setup.target.position)
    position[AXES[name]] = point.real, point.imag
    return aimed(setup, replace(setup.target, position=tuple(position.tolist())), dragging=dragging)


def nudge(setup: Setup, name: str, by: complex) -> Setup:
    """Moves the target by steps of about a hundredth of the arm."""
    present = complex(*np.array(setup.target.position)[AXES[name]])
    return place(setup, name, present + by * round_step(setup.chain.size / 80), dragging=True)
