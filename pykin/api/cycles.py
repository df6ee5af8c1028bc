"""A linkage's velocities and accelerations: in one pose, or through the cycle of its driver."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from pykin import inputs
from pykin.api.drawn import Drawn
from pykin.api.figures import cycle_figure
from pykin.api.mechanism import unit_advised
from pykin.api.printouts import aligned
from pykin.api.weight.forces import Forces
from pykin.arrays import Complexes, Floats
from pykin.inputs import InputError
from pykin.loops import cycles
from pykin.loops.four_bar import four_bar
from pykin.loops.model import ClosedChain
from pykin.loops.moves import cycle_motion
from pykin.loops.rates import Motion, instant_centres
from pykin.loops.transmission import mechanical_advantages
from pykin.setups.dynamics import linkage_dynamics
from pykin.setups.setup import LinkageSetup
from pykin.wording import fixed

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


class _Moving:
    """What `Rates` and `Cycle` share: x and y by each point's name, and a number by each link's."""

    def __init__(
        self,
        chain: ClosedChain,
        state: Complexes,
        motion: Callable[[], Motion],
        setup: Callable[[], LinkageSetup],
    ) -> None:
        self._chain, self._state, self._work_out, self._setup = chain, state, motion, setup

    @cached_property
    def _motion(self) -> Motion:
        return self._work_out()

    def _of_points(self, values: Complexes) -> dict[str, Floats]:
        xy = np.stack([values.real, values.imag], -1)
        return {name: xy[..., i, :] for i, name in enumerate(self._chain.names)}

    def _of_links(self, values: Floats) -> dict[str, Floats]:
        return {link.name: values[..., i][()] for i, link in enumerate(self._chain.links)}

    @cached_property
    def points(self) -> dict[str, Floats]:
        return self._of_points(self._chain.points(self._state))

    @cached_property
    def velocities(self) -> dict[str, Floats]:
        return self._of_points(self._motion.points[1])

    @cached_property
    def accelerations(self) -> dict[str, Floats]:
        return self._of_points(self._motion.points[2])

    @cached_property
    def angles(self) -> dict[str, Floats]:
        """The direction from each link's first point to its second."""
        return self._of_links(np.angle(self._chain.rotations(self._state)))

    @cached_property
    def angular_velocities(self) -> dict[str, Floats]:
        return self._of_links(self._motion.links[1])

    @cached_property
    def angular_accelerations(self) -> dict[str, Floats]:
        return self._of_links(self._motion.links[2])

    @cached_property
    def forces(self) -> Forces:
        """The drivers' efforts, the forces in the pins and sliders, and the inertia and shaking forces."""
        with unit_advised():
            forces = linkage_dynamics(self._setup()).forces(self._motion.as_batch())
        return Forces(forces, is_one_pose=self._state.ndim == 1)

    @property
    def transmission_angle(self) -> Floats | None:
        """The angle between a four-bar's coupler and its output, from 0 to π. Any other linkage has None."""
        loop = four_bar(self._chain)
        return loop.transmission_angle(self._chain.points(self._state)) if loop else None

    def mechanical_advantage(self, output: str) -> Floats:
        """A link's torque, or a point's force along its path, over the effort of the one driver."""
        chain, links = self._chain, [link.name for link in self._chain.links]
        if chain.dof != 1:
            raise InputError("output", f"has a mechanical advantage only over one driver, not {chain.dof}.")
        inputs.choice(output, "output", [*links, *chain.names])
        torques, forces = mechanical_advantages(self._motion)
        return (
            torques[..., links.index(output)] if output in links else forces[..., chain.names.index(output)]
        )[()]


class Rates(_Moving):
    """Every point's and every link's position, velocity and acceleration, in one pose."""

    def __repr__(self) -> str:
        """A row for each point, and one for each link, in radians."""
        of_points = self.points, self.velocities, self.accelerations
        of_links = self.angles, self.angular_velocities, self.angular_accelerations
        points = [[name, *(fixed(x, 4) for each in of_points for x in each[name])] for name in self.points]
        links = [[name, *(fixed(float(each[name]), 4) for each in of_links)] for name in self.angles]
        return "\n".join(
            [
                *aligned([["point", "x", "y", "vx", "vy", "ax", "ay"], *points]),
                "",
                *aligned([["link", "angle (rad)", "ω", "α"], *links]),
            ]
        )

    @property
    def instant_centres(self) -> dict[tuple[str, str], tuple[float, float] | None]:
        """For each two links, the point where they have one velocity, or None where that is at infinity."""
        names = [name for name, _ in self._chain.bodies]
        return {
            (names[i], names[j]): None if z is None else (z.real, z.imag)
            for (i, j), z in instant_centres(self._motion).items()
        }


class Cycle(_Moving, Drawn):
    """Positions and rates through the cycle of one assembly mode, with a row for each driver value `q`.

    Attributes:
        q: Evenly spaced: through whole turns from 0, or from one end of the driver's travel to the other.
        repeats: Whether the driver turns fully. If not, it rocks between those ends.
        dead_points: The ends at which the driver can go no farther, because two modes meet.
        change_points: The values at which another mode crosses this one, which carries straight on.
    """

    def __init__(
        self, cycle: cycles.Cycle, steps: int, speed: float, setup: Callable[[], LinkageSetup]
    ) -> None:
        self._cycle, self.repeats = cycle, cycle.repeats
        self._speed = speed
        self.q = np.linspace(cycle.low, cycle.high, steps, endpoint=not cycle.repeats)
        super().__init__(
            cycle.chain,
            cycle.states(self.q),
            partial(cycle_motion, cycle, self.q, np.full((steps, 1), speed)),
            setup,
        )

    def __repr__(self) -> str:
        return f"<Cycle of {len(self.q)} poses, {'in whole turns' if self.repeats else 'rocking'}>"

    @property
    def dead_points(self) -> tuple[float, ...]:
        return self._cycle.dead_points

    @property
    def change_points(self) -> tuple[float, ...]:
        return self._cycle.change_points

    @property
    def limit_positions(self) -> tuple[float, ...]:
        """The driver's values at which a four-bar's output turns back."""
        loop = four_bar(self._chain)
        return tuple(loop.limit_positions(self._cycle)) if loop else ()

    def figure(self, *points: str) -> "Figure":
        """The linkage with the curves of these points, or else of its tool. It needs the `plot` extra."""
        for point in points:
            inputs.choice(point, "point", self._chain.names)
        return cycle_figure(self._setup(), self._cycle, points)
