"""The columns that a robot with weight adds to the CSV of its move.

Torques are in N·m, whatever is on show.
"""

from collections.abc import Callable, Iterator

import numpy as np

from pykin.arrays import Complexes, Floats
from pykin.dynamics.free_bodies import Forces
from pykin.loops.rates import Motion
from pykin.serial.chain import Chain

# A heading and the values under it, in the unit that it names.
Column = tuple[str, Floats]
# The forces in a linkage, from times and from its motion at those.
ForcesOf = Callable[[Floats, Motion], Forces]
# What is smaller than this share of the largest force is rounding, and written as 0.
_NOISE = 1e-12


def effort_headings(chain: Chain) -> list[str]:
    return [f"q{i} torque (N m)" if turns else f"q{i} force (N)" for i, turns in enumerate(chain.turns, 1)]


def force_columns(forces: Forces) -> list[Column]:
    """The drivers' efforts, the forces in the pins and the sliders, the inertia forces and their sum."""
    largest = np.abs(np.nan_to_num(forces.values)).max(axis=1, initial=0)
    return [
        (name, np.where(np.abs(values) < _NOISE * largest, 0, values)) for name, values in _columns(forces)
    ]


def _columns(forces: Forces) -> Iterator[Column]:
    chain = forces.chain
    yield from zip(effort_headings(chain.actuators), forces.efforts.T, strict=True)
    for point, on_parts in forces.pin_forces.items():
        for part, force in on_parts.items():
            yield from _components(f"pin {point} on {part}", force)
    for i, slider in enumerate(chain.sliders):
        name = f"slider {chain.slider_name(slider)} on {chain.links[slider.link].name}"
        yield f"{name} force (N)", forces.slider_forces[:, i]
        if slider.block is not None:
            yield f"{name} moment (N m)", forces.slider_moments[:, i]
    for i, link in enumerate(chain.links[1:], 1):
        yield from _components(f"{link.name} inertia", forces.inertia_forces[:, i])
        yield f"{link.name} inertia moment (N m)", forces.inertia_moments[:, i]
    yield from _components("shaking", forces.shaking_force)


def _components(name: str, force: Complexes) -> list[Column]:
    return [(f"{name} Fx (N)", force.real), (f"{name} Fy (N)", force.imag)]
