"""A click or a drag in a flat view, in the scene's own coordinates; and a joint that follows a drag."""

import math
from dataclasses import dataclass

import numpy as np

from pykin.app.actions import Press
from pykin.app.effects import Edited
from pykin.app.pose.solvers import solver
from pykin.arrays import Complexes
from pykin.geometry.rotations import wrap
from pykin.scene.viewport import Viewport
from pykin.setups.setup import Setup
from pykin.wording import round_step


@dataclass(frozen=True)
class Grab:
    """A click or a drag, from its `start` to its `end`."""

    view: Viewport
    start: complex
    end: complex
    touch: bool

    @staticmethod
    def of(press: Press, view: Viewport) -> "Grab":
        return Grab(view, view.point(*press.start), view.point(*press.end), press.touch)

    def takes(self, place: complex) -> bool:
        return self.view.is_near(place, self.start, self.touch)

    def nearest(self, places: Complexes, *, at_end: bool = False) -> int | None:
        """The index of the place that the pointer took hold of, or that it has come to."""
        point = self.end if at_end else self.start
        index = int(np.abs(places - point).argmin()) if len(places) else None
        return index if index is not None and self.view.is_near(places[index], point, self.touch) else None

    def snapped(self, pixels: float) -> complex:
        """Where the pointer has come to, on a grid of round numbers no coarser than so many pixels."""
        step, place = round_step(pixels * self.view.pixel), self.view.clamped(self.end)
        return self.view.rounded(complex(round(place.real / step), round(place.imag / step)) * step)

    def angle_about(self, centre: complex, lever: complex) -> float:
        """How far the pointer has gone round, in whole degrees. From the centre it counts from a `lever`."""
        start = lever if self.takes(centre) else self.start - centre
        return math.radians(round(math.degrees(np.angle((self.end - centre) * np.conj(start)))))

    def along(self, direction: complex) -> float:
        return float(((self.end - self.start) * np.conj(direction)).real)


def joint_dragged(setup: Setup, before: Setup, index: int, change: float) -> Edited:
    """The setup with one joint changed since the drag began. It can wind on, and stops at its limits."""
    actuators, q = setup.robot.actuators, np.array(before.joints)
    q[index] += change
    if actuators.wraps[index]:
        q[index] = setup.joints[index] + wrap(q[index] - setup.joints[index])
    low, high = actuators.limits[:, index]
    q[index] = np.clip(q[index], min(low, before.joints[index]), max(high, before.joints[index]))
    q[index] = setup.robot.possible(q)[index]
    if actuators.wraps[index] and np.isinf([low, high]).all():
        q[index] = wrap(q[index])
    return solver(setup.robot).with_joints(setup, tuple(q.tolist()), dragging=True)
