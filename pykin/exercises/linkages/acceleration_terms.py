"""A linkage's accelerations, split into the parts that students leave out.

Vectors are complex numbers. On a link that turns at ω and α, at r from a point with the acceleration a₀,

    a point of the link has       a = a₀ + iα·r − ω²·r                      (tangential, centripetal)
    a slider on its guide u has   a = a₀ + iα·r − ω²·r + 2iω·ṡ·u + s̈·u     (also Coriolis, sliding)

These are linear in every a, α and s̈. So each known term adds a part of its own to the solution.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pykin.arrays import Complexes, Floats
from pykin.exercises.linkages.dimensions import Guide
from pykin.exercises.linkages.unknowns import Unknown
from pykin.loops.model import GROUND
from pykin.loops.rates import Motion


class Terms(NamedTuple):
    """The unknowns' accelerations from each kind of term. They add up to the whole.

    Attributes:
        driven: From the drivers' own accelerations.
        of_cranks, of_others: From the centripetal terms of the driven links, and of the rest.
        coriolis: From the sliders on turning guides.
    """

    driven: Floats
    of_cranks: Floats
    of_others: Floats
    coriolis: Floats


_KNOWN_TERMS = len(Terms._fields)


def _equations(motion: Motion, accelerations: Floats) -> Complexes:
    """A row for each equation, whose terms add up to zero. Lengths are in sizes.

    The columns have the factors of each point's ẍ, each ÿ, each link's α and each slider's s̈, and then the
    known terms, in the order of `Terms`.
    """
    chain, points = motion.chain, len(motion.chain.names)
    (places, velocities, _), spins = motion.points / chain.size, motion.links[1]
    # Each unknown and each kind of term is a unit row, so that a formula in them gives its own coefficients.
    columns = np.eye(2 * points + len(chain.links) + len(chain.sliders) + _KNOWN_TERMS, dtype=complex)
    x, y, alpha, slide, (driven, of_cranks, of_others, coriolis) = np.split(
        columns, np.cumsum([points, points, len(chain.links), len(chain.sliders)])
    )
    a = x + 1j * y

    def carried(point: int, link: int) -> Complexes:
        """The acceleration of the place on a link where a point is."""
        if link == GROUND:
            return np.zeros(len(columns), complex)
        first = chain.links[link].points[0]
        r, centripetal = places[point] - places[first], of_cranks if link in chain.cranks else of_others
        return np.asarray(a[first] + 1j * r * alpha[link] - spins[link] ** 2 * r * centripetal)

    # The ground does not turn, and each link carries its own points.
    rows = [alpha[GROUND]]
    rows += [carried(point, i) - a[point] for i, link in enumerate(chain.links) for point in link.points]
    for i, slider in enumerate(chain.sliders):
        u = slider.direction * chain.rotations(motion.state)[slider.link]
        coriolis_term = 2j * spins[slider.link] * motion.sliders[1, i] / chain.size * coriolis
        rows.append(carried(slider.point, slider.link) + (slide[i] + coriolis_term) * u - a[slider.point])
        if slider.block is not None:
            rows.append(alpha[slider.block] - alpha[slider.link])
    for driver, given in zip(chain.drivers, accelerations.tolist(), strict=True):
        if driver.kind == "turn":
            rows.append(given * driven - alpha[chain.turned_by(driver)])
        else:
            # Along a cylinder of length s, its ends part at s̈ − ω²·s.
            r, v = (each[driver.second] - each[driver.first] for each in (places, velocities))
            parting = ((a[driver.second] - a[driver.first]) * abs(r) / r).real
            spin = (v / r).imag
            rows.append(given / chain.size * driven - spin**2 * abs(r) * of_others - parting)
    return np.array(rows)


def terms_of(motion: Motion, accelerations: Floats, asked: Sequence[Unknown]) -> Terms:
    """The parts of the unknowns' accelerations, where the drivers have these."""
    chain, points = motion.chain, len(motion.chain.names)
    equations = _equations(motion, accelerations)
    real = np.vstack([equations.real, equations.imag])
    factors, known = real[:, :-_KNOWN_TERMS], real[:, -_KNOWN_TERMS:]
    # A column for each kind of term: the solution if there were no other.
    solved = np.linalg.lstsq(factors, -known, rcond=None)[0]
    x, y, alpha, slide = np.split(solved, np.cumsum([points, points, len(chain.links)]))

    def parts(unknown: Unknown) -> Floats:
        if unknown.kind == "angle":
            return np.asarray(alpha[unknown.index])
        if unknown.kind == "slide":
            slider = chain.sliders[unknown.index]
            sense = (slider.direction / Guide.of(chain, slider).direction).real
            return np.asarray(chain.size * sense * slide[unknown.index])
        return np.asarray(chain.size * (x if unknown.kind == "x" else y)[unknown.index])

    return Terms(*np.array(list(map(parts, asked))).T)
