"""The scene of an exercise that has frames in place of a robot."""

from dataclasses import replace

import numpy as np

from pykin.app.parts import View
from pykin.app.screen import Screen
from pykin.app.stage import viewing
from pykin.arrays import Floats
from pykin.scene.canvas import USUAL_EYE
from pykin.scene.lens import Lens
from pykin.scene.overlay import AXES, Overlay
from pykin.scene.space import Space, grid
from pykin.scene.viewport import Viewport
from pykin.scene.views import Picture
from pykin.setups.setup import Setup

# In extents: the view always reaches the first from the origin, and never follows an answer past the second.
_LEAST, _MOST = 0.5, 4
# The view is widened by this share, to leave room for the labels.
_FOR_LABELS = 0.25


def stage(setup: Setup, screen: Screen, overlay: Overlay, extent: float, drawn: Floats) -> View:
    """The overlay alone, on a grid of this half width. The view fits the `drawn` points."""
    high, viewpoint = np.full(3, extent), setup.view.viewpoint
    around = _LEAST * np.vstack([np.diag(high), -np.diag(high)])
    fit = np.vstack([around, np.clip(drawn, -_MOST * extent, _MOST * extent)])
    canvas = replace(
        screen, fit=fit + _FOR_LABELS * (fit - fit.mean(axis=0)), handles_at=None, to_eye=USUAL_EYE
    )
    picture: Picture
    if (name := screen.view_of(setup.view.projection)) == "solid":
        lens = Lens.chosen(viewpoint.camera, canvas, -high, high)
        picture = Space(lens, -high, high, grid(-high, high, 0, screen.palette), overlay)
    else:
        viewport = Viewport.chosen(name, viewpoint, canvas, (-extent * (1 + 1j), extent * (1 + 1j)))
        picture = viewport.drawing(overlay.flattened(AXES[name]), [], ("x", "xyz"[AXES[name][1]]), "", None)
    return View({"tools": viewing.tools(setup, screen, spatial=True, has_ghosts=False)}, {name: picture})
