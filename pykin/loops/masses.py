"""The masses of a linkage's links and blocks, by their names in `ClosedChain.bodies`."""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np

from pykin.fields.lists import Named
from pykin.fields.plain import NAME
from pykin.fields.quantities import POINT, Number
from pykin.fields.records import Key, Record
from pykin.inputs import InputError
from pykin.loops.model import ClosedChain
from pykin.serial.bodies import MOMENT_OF_INERTIA
from pykin.serial.masses import MASS
from pykin.wording import listed, quoted

_MOST_BODIES = 72


@dataclass(frozen=True)
class PlanarMass:
    """A link's mass. Given nothing else, the link is a thin rod, or a plate if its points are not in line.

    Attributes:
        centre: The centre of mass, in the link's frame. With no `inertia`, all the mass is there.
        inertia: The moment of inertia about the centre of mass.
    """

    mass: Annotated[float, MASS] = 0.0
    centre: Annotated[complex | None, Key(POINT, nullable=True)] = None
    inertia: Annotated[float | None, Key(Number(MOMENT_OF_INERTIA, least=0), nullable=True)] = None


Masses = tuple[tuple[str, PlanarMass], ...]
MASSES = Named(NAME, Record(PlanarMass), "Link", most=_MOST_BODIES)


def moving_bodies(chain: ClosedChain) -> list[str]:
    return [name for name, _ in chain.bodies[1:]]


def check_masses(chain: ClosedChain, masses: Masses) -> None:
    known, links = moving_bodies(chain), [link.name for link in chain.links]
    for name, given in masses:
        if name not in known:
            advice = f" It has {listed(known)}." if known else ""
            raise InputError("masses", f"the {chain.noun} has no moving link called {quoted(name)}.{advice}")
        if name not in links and given != PlanarMass(given.mass):
            raise InputError(f"The {name}", "is a point mass on its pin, so it has no centre or inertia.")


def masses_after_edit(masses: Masses, old: ClosedChain, new: ClosedChain) -> Masses:
    """The masses of an edited drawing. Both chains are drawn in the same pose.

    A link that was renamed, or made part of another, is found again by where its points are.
    """
    old_bodies, new_bodies = _places(old), _places(new)
    found: dict[str, PlanarMass] = {}
    for name, given in masses:
        is_block = name not in (link.name for link in old.links)
        heirs = (
            other
            for other, places in new_bodies.items()
            if places >= old_bodies[name] and (len(places) == 1 or not is_block)
        )
        heir = name if name in new_bodies else next(heirs, None)
        if heir in found:
            found[heir] = PlanarMass(found[heir].mass + given.mass)
        elif heir:
            found[heir] = _in_new_frame(given, old, name, new, heir)
    return tuple(found.items())


def _places(chain: ClosedChain) -> dict[str, set[complex]]:
    """Where the points of each moving body are drawn."""
    drawn = chain.drawn or ()
    return {name: {drawn[point] for point in points} for name, points in chain.bodies[1:]}


def _in_new_frame(given: PlanarMass, old: ClosedChain, name: str, new: ClosedChain, heir: str) -> PlanarMass:
    """A link's frame goes by its first two points. If those are others now, its centre stays where it is."""
    if given.centre is None:
        return given
    before, after = ([link.name for link in chain.links] for chain in (old, new))
    if name not in before or heir not in after:
        return given
    i, j = before.index(name), after.index(heir)
    if [old.names[p] for p in old.links[i].points[:2]] == [new.names[p] for p in new.links[j].points[:2]]:
        return given
    origin, x_axis = new.in_world(new.as_drawn, j, np.array([0, 1]))
    centre = (old.in_world(old.as_drawn, i, given.centre) - origin) / (x_axis - origin)
    return replace(given, centre=complex(centre))
