"""The forces in a moving linkage, from the free body of every link and every pin.

A link obeys ΣF = m·a and ΣM = I·α about its centre of mass. A pin obeys ΣF = m·a, where its mass is that of
a block or a payload on it, if any. The unknowns are the force of each pin on each link, each slider's
reaction and each driver's effort. All the equations are linear in them, and are solved together.

A vector is a complex number x + iy. Inside this module, lengths are in metres.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from pykin.arrays import Complexes, Floats, Ints
from pykin.dynamics.planar_bodies import PlanarBody
from pykin.geometry.circles import turn
from pykin.loops.coordinates import of_drivers
from pykin.loops.model import GROUND, ClosedChain, Slider
from pykin.loops.rates import Motion, Slopes

# The equations of so many states are solved at once, which bounds the memory.
_CHUNK = 100


@dataclass(frozen=True, eq=False)
class LinkageDynamics:
    """A closed chain with masses, under gravity. Lengths are in its own unit, which is so many `metres`.

    Attributes:
        links: A body for each link, the ground too.
        blocks: The mass of the block at each point, which is 0 where there is none.
        payload: The mass at the output point.
        force, moment: What the output exerts, in N and N·m. The force may be `in_tool_frame`.
    """

    chain: ClosedChain
    links: Sequence[PlanarBody]
    blocks: Floats
    payload: float
    gravity: complex
    metres: float
    force: complex = 0j
    moment: float = 0.0
    in_tool_frame: bool = False

    def forces(self, motion: Motion, carried: Floats | None = None) -> "Forces":
        """The forces in N states. `carried` has a mass for each, in place of the payload's own."""
        point_masses = np.tile(self.blocks, (len(motion.state), 1))
        point_masses[:, self.chain.output] += self.payload if carried is None else carried
        return Forces(self, motion, point_masses)


class Action(NamedTuple):
    """What one unit of an unknown does to a `part`, which is a link or a pin, at a `point`."""

    on: Literal["link", "pin"]
    part: int
    point: int
    force: Complexes | complex = 0j
    moment: float = 0.0


class Unknown(NamedTuple):
    """One unknown number, with what it does. Its `number` is that of its point, slider or driver.

    A pin's force is the one on a `link`.
    """

    kind: Literal["pin x", "pin y", "slider force", "slider moment", "driver"]
    number: int
    actions: tuple[Action, ...]
    link: int = GROUND


@dataclass(frozen=True, eq=False)
class Forces:
    """The forces in N states, in N and N·m. At a singularity they have no bound, and are NaN.

    If the linkage has more constraints than it needs, many sets of forces would do. These are the least.
    """

    dynamics: LinkageDynamics
    motion: Motion
    point_masses: Floats

    @property
    def chain(self) -> ClosedChain:
        return self.dynamics.chain

    @cached_property
    def points(self) -> Complexes:
        """Each point's position, velocity and acceleration: (3, N, points)."""
        return self.motion.points * self.dynamics.metres

    @cached_property
    def centres(self) -> Complexes:
        """The position, velocity and acceleration of each link's centre of mass: (3, N, links)."""
        angle, omega, alpha = self.motion.links
        firsts = [link.points[0] if link.points else 0 for link in self.chain.links]
        offsets = [
            body.centre - link.shape[0] if link.shape else 0
            for body, link in zip(self.dynamics.links, self.chain.links, strict=True)
        ]
        r = turn(angle) * offsets * self.dynamics.metres
        tangential, centripetal = 1j * alpha * r, -(omega**2) * r
        return np.asarray(self.points[..., firsts] + [r, 1j * omega * r, tangential + centripetal])

    @cached_property
    def inertia_forces(self) -> Complexes:
        """−m·a of each link, which acts at its centre of mass: (N, links)."""
        return np.asarray(-self.centres[2] * [body.mass for body in self.dynamics.links])

    @cached_property
    def inertia_moments(self) -> Floats:
        """−I·α of each link: (N, links)."""
        inertias = np.array([body.inertia for body in self.dynamics.links]) * self.dynamics.metres**2
        return np.asarray(-self.motion.links[2] * inertias)

    @property
    def point_inertia_forces(self) -> Complexes:
        """−m·a of the block and the payload at each point: (N, points)."""
        return np.asarray(-self.point_masses * self.points[2])

    @property
    def shaking_force(self) -> Complexes:
        """The sum of all inertia forces, with which the linkage shakes its frame: (N,)."""
        return np.asarray(self.inertia_forces.sum(axis=1) + self.point_inertia_forces.sum(axis=1))

    @cached_property
    def tool_force(self) -> Complexes:
        """The force that the output exerts, in the world: (N,)."""
        angle = self.motion.links[0][:, self.chain.output_link]
        return self.dynamics.force * turn(angle if self.dynamics.in_tool_frame else 0 * angle)

    @property
    def efforts(self) -> Floats:
        """Each driver's torque, or its push: (N, dof)."""
        return self._values_of("driver")

    @property
    def slider_forces(self) -> Floats:
        """The force of each guide on what slides in it, across the guide and to the left: (N, sliders)."""
        return self._values_of("slider force")

    @property
    def slider_moments(self) -> Floats:
        """The moment of each guide on what slides in it. A block on a pin takes none."""
        moments = np.zeros(self.slider_forces.shape)
        moments[:, [slider.block is not None for slider in self.chain.sliders]] = self._values_of(
            "slider moment"
        )
        return moments

    @cached_property
    def pin_forces(self) -> dict[str, dict[str, Complexes]]:
        """For each point where parts meet, the force of its pin on each of them, by their names: (N,)."""
        chain = self.chain
        on_parts: list[dict[str, Complexes]] = [{} for _ in chain.names]
        for unknown, value in zip(self.unknowns, self.values.T, strict=True):
            for action in (action for action in unknown.actions if action.on == "pin"):
                forces, part = on_parts[action.part], self._part_of(unknown)
                forces[part] = forces.get(part, 0) - value * action.force
        for slider in chain.pinned_sliders:
            # Besides its guide's reaction, a block takes from its pin what its own mass needs.
            forces, part = on_parts[slider.point], f"block at {chain.names[slider.point]}"
            needed = self.points[2][:, slider.point] - self.dynamics.gravity
            forces[part] = (
                forces[part] + self.dynamics.blocks[slider.point] / len(self._sliders_at(slider)) * needed
            )
        for point in chain.links[GROUND].points:
            on_parts[point][chain.links[GROUND].name] = -sum(on_parts[point].values(), 0 * self.tool_force)
        return {name: forces for name, forces in zip(chain.names, on_parts, strict=True) if len(forces) > 1}

    @cached_property
    def joint_loads(self) -> dict[str, Floats]:
        """The size of the force in each joint, by its name.

        For a pin, it is the largest on any part: (N,).
        """
        loads = {
            f"pin {name}": np.abs(list(on_parts.values())).max(axis=0)
            for name, on_parts in self.pin_forces.items()
        }
        for slider, force in zip(self.chain.sliders, self.slider_forces.T, strict=True):
            loads[f"slider {self.chain.slider_name(slider)} on {self.chain.links[slider.link].name}"] = (
                np.abs(force)
            )
        return loads

    def _sliders_at(self, slider: Slider) -> list[Slider]:
        return [other for other in self.chain.pinned_sliders if other.point == slider.point]

    def _part_of(self, unknown: Unknown) -> str:
        """The name of the part through which an unknown acts on a pin."""
        if unknown.kind == "driver":
            return f"cylinder {self.chain.actuators.symbols[unknown.number]}"
        if unknown.kind == "slider force":
            return f"block at {self.chain.names[self.chain.sliders[unknown.number].point]}"
        return self.chain.links[unknown.link].name

    def _values_of(self, kind: str) -> Floats:
        return self.values[:, [unknown.kind == kind for unknown in self.unknowns]]

    @cached_property
    def unknowns(self) -> list[Unknown]:
        """Each unknown acts on two parts, equally and oppositely. A crank's motor acts from the ground."""
        chain, unknowns = self.chain, []
        for i, link in enumerate(chain.links[1:], 1):
            for point in link.points:
                unknowns += [
                    Unknown(
                        "pin x", point, (Action("link", i, point, 1), Action("pin", point, point, -1)), i
                    ),
                    Unknown(
                        "pin y", point, (Action("link", i, point, 1j), Action("pin", point, point, -1j)), i
                    ),
                ]
        for i, slider in enumerate(chain.sliders):
            normal = 1j * slider.direction * turn(self.motion.links[0][:, slider.link])
            on_guide = Action("link", slider.link, slider.point, -normal)
            if slider.block is None:
                unknowns.append(
                    Unknown("slider force", i, (Action("pin", slider.point, slider.point, normal), on_guide))
                )
            else:
                couple = (
                    Action("link", slider.block, slider.point, 0, 1),
                    on_guide._replace(force=0, moment=-1),
                )
                unknowns.append(
                    Unknown("slider force", i, (Action("link", slider.block, slider.point, normal), on_guide))
                )
                unknowns.append(Unknown("slider moment", i, couple))
        for i, driver in enumerate(chain.drivers):
            first, second = driver.first, driver.second
            if driver.kind == "turn":
                unknowns.append(Unknown("driver", i, (Action("link", chain.turned_by(driver), first, 0, 1),)))
            else:
                along = turn(np.angle(self.points[0][:, second] - self.points[0][:, first]))
                pushes = Action("pin", second, second, along), Action("pin", first, first, -along)
                unknowns.append(Unknown("driver", i, pushes))
        return unknowns

    @cached_property
    def values(self) -> Floats:
        """The value of each of the `unknowns`: (N, unknowns)."""
        # Moments are counted in newtons times the linkage's size, so that all numbers are alike.
        lever = self.chain.size * self.dynamics.metres
        is_moment = [bool(unknown.actions[0].moment) for unknown in self.unknowns]
        is_regular = Slopes(of_drivers(self.chain), self.motion.state).is_regular
        needed, values = self._needed(lever), np.full((len(is_regular), len(self.unknowns)), np.nan)
        regular = np.flatnonzero(is_regular & np.isfinite(needed).all(axis=1))
        for start in range(0, len(regular), _CHUNK):
            states = regular[start : start + _CHUNK]
            A, b = self._coefficients(states, lever), needed[states, :, None]
            is_determinate = A.shape[1] == A.shape[2]
            values[states] = (np.linalg.solve(A, b) if is_determinate else np.linalg.pinv(A) @ b)[..., 0]
        return np.asarray(values * np.where(is_moment, lever, 1))

    def _coefficients(self, states: Ints, lever: float) -> Floats:
        """What each unknown adds to each equation: (states, equations, unknowns)."""
        places, centres = self.points[0][states], self.centres[0][states]
        on_links = np.zeros((len(states), len(self.unknowns), len(self.chain.links)), complex)
        on_pins = np.zeros((len(states), len(self.unknowns), len(self.chain.names)), complex)
        moments = np.zeros(on_links.shape)
        for column, unknown in enumerate(self.unknowns):
            for on, part, point, force, moment in unknown.actions:
                force = force[states] if isinstance(force, np.ndarray) else force
                (on_links if on == "link" else on_pins)[:, column, part] += force
                if on == "link":
                    arm = (places[:, point] - centres[:, part]) / lever
                    moments[:, column, part] += (arm.conj() * force).imag + moment
        return self._equations(on_links, moments, on_pins).swapaxes(1, 2)

    def _needed(self, lever: float) -> Floats:
        """What the unknowns must add up to, once weight and the load have done their part: (N, equations)."""
        dynamics, chain = self.dynamics, self.chain
        on_links = -self.inertia_forces - dynamics.gravity * np.array([body.mass for body in dynamics.links])
        moments = -self.inertia_moments
        on_pins = self.point_masses * (self.points[2] - dynamics.gravity)
        on_pins[:, chain.output] += self.tool_force
        moments[:, chain.output_link] += dynamics.moment
        return self._equations(on_links, moments / lever, on_pins)

    def _equations(self, on_links: Complexes, moments: Floats, on_pins: Complexes) -> Floats:
        """The x and y of each force, and the moments, of all that moves. The ground takes whatever comes."""
        forces = np.concatenate([on_links[..., 1:], on_pins[..., self.chain.moving]], axis=-1)
        return np.concatenate([forces.real, forces.imag, moments[..., 1:]], axis=-1)
