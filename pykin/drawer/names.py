"""The names that a script in the drawer starts with. `docs/programming.md` describes them."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

import pykin
from pykin.api.opening import robot_of
from pykin.arrays import Floats
from pykin.drawer import showing
from pykin.drawer.console import Console
from pykin.drawer.stage import Stage
from pykin.geometry.transforms import transform
from pykin.setups.documents import read_setup
from pykin.setups.setup import Setup
from pykin.setups.task.target import POSES


@contextmanager
def names_for(text: str, console: Console) -> Iterator[dict[str, object]]:
    """The names for a script on the stage of this setup, for the length of its run."""
    setup = read_setup(text)
    robot = robot_of(setup.with_lesson(problem_set=None, code=None, set_aside=()))
    stage = Stage(setup, robot, console)
    with showing.shown_on(console) as gallery:
        # plotly.py is too large for the page. pykin takes only its `Figure`, and finds this one in its place.
        real = sys.modules.get(showing.IN_PLACE_OF)
        sys.modules[showing.IN_PLACE_OF] = showing
        try:
            yield {
                "np": np,
                "pykin": pykin,
                "robot": robot,
                "target": _target(setup),
                "joints": np.array(setup.joints),
                "stage": stage,
                "show": gallery.show,
                "plot": gallery.plot,
            }
        finally:
            sys.modules.pop(showing.IN_PLACE_OF)
            sys.modules.update({showing.IN_PLACE_OF: real} if real else {})
            stage.catch_up()


def _target(setup: Setup) -> Floats | None:
    """A 4×4 pose, or else the position and then the angle, the pitch or the axis, if there is one."""
    target = setup.target
    if not setup.robot.has_target:
        return None
    return transform(target.rotation, target.position) if target.form in POSES else target.numbers
