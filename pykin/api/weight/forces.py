"""The forces in a linkage, in one pose or through a cycle."""

import numpy as np

from pykin.api.printouts import aligned
from pykin.arrays import Complexes, Floats
from pykin.dynamics import free_bodies
from pykin.text.efforts import FORCE, effort_kinds


class Forces:
    """The forces in N and N·m, as x and y where they are vectors. Those of a cycle have a row for each pose.

    At a singularity they have no bound, and are NaN.

    Attributes:
        drivers: Each driver's torque, or its push.
        pins: For each pin, its force on each part that it joins.
        sliders, slider_moments: For each slider in turn, what its guide does to it.
            A force is across the guide, and positive to the left.
        inertia, inertia_moments: −m·a and −I·α of each moving link.
        shaking: The sum of all inertia forces, with those of blocks and the payload.
    """

    def __init__(self, forces: free_bodies.Forces, *, is_one_pose: bool) -> None:
        rows = 0 if is_one_pose else slice(None)
        self._forces, links = forces, list(enumerate(forces.chain.links))[1:]

        def xy(vectors: Complexes) -> Floats:
            return np.asarray(np.stack([vectors.real, vectors.imag], -1)[rows] + 0.0)

        self.drivers = forces.efforts[rows]
        self.pins = {
            point: {part: xy(force) for part, force in on_parts.items()}
            for point, on_parts in forces.pin_forces.items()
        }
        self.sliders, self.slider_moments = forces.slider_forces[rows], forces.slider_moments[rows]
        self.inertia = {link.name: xy(forces.inertia_forces[:, i]) for i, link in links}
        self.inertia_moments = {link.name: forces.inertia_moments[rows, i] for i, link in links}
        self.shaking = xy(forces.shaking_force)

    def __repr__(self) -> str:
        """The size of each effort and force. Over a cycle, that is the largest."""
        forces, actuators = self._forces, self._forces.chain.actuators
        kinds = dict(
            zip(
                (f"driver {symbol}" for symbol in actuators.symbols),
                effort_kinds(actuators, "N·m"),
                strict=True,
            )
        )
        values = (
            dict(zip(kinds, forces.efforts.T, strict=True))
            | forces.joint_loads
            | {"shaking force": forces.shaking_force}
        )
        rows = [
            [name, kinds.get(name, FORCE).with_unit(float(np.fmax.reduce(np.abs(each))))]
            for name, each in values.items()
        ]
        return "\n".join(aligned([["", "size" if len(forces.efforts) == 1 else "peak"], *rows]))
