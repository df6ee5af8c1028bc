"""How the mass of a linkage's link is spread."""

from typing import NamedTuple

import numpy as np

from pykin.geometry.polygons import convex_hull
from pykin.loops.masses import PlanarMass

# Points are in line if the area between them is less than this share of their width squared.
_IN_LINE = 1e-9


class PlanarBody(NamedTuple):
    """A mass, its centre in the link's frame, and its moment of inertia about that."""

    mass: float
    centre: complex
    inertia: float


def planar_body(given: PlanarMass, points: tuple[complex, ...]) -> PlanarBody:
    """The body of a link with these points. What is not given is that of an even rod or plate between them.

    >>> planar_body(PlanarMass(6.0), (0j, 2 + 0j))
    PlanarBody(mass=6.0, centre=(1+0j), inertia=2.0)
    """
    if given.centre is not None:
        return PlanarBody(given.mass, given.centre, given.inertia or 0.0)
    centre, gyration_squared = _even_shape(points)
    return PlanarBody(
        given.mass, centre, given.mass * gyration_squared if given.inertia is None else given.inertia
    )


def _even_shape(points: tuple[complex, ...]) -> tuple[complex, float]:
    """The centroid, and the square of the radius of gyration about it.

    A plate is made of triangles from its first point to each side. One with the corners 0, a and b has its
    centroid at (a + b)/3, and about 0 the polar moment area·(|a|² + a·b + |b|²)/6.
    """
    first, last = max(((a, b) for a in points for b in points), key=lambda ends: abs(ends[0] - ends[1]))
    outline = convex_hull(np.array(points)) - points[0]
    a, b = outline[:-1], outline[1:]
    areas = (a.conj() * b).imag / 2
    if areas.sum() <= _IN_LINE * abs(last - first) ** 2:
        return (first + last) / 2, abs(last - first) ** 2 / 12
    shares = areas / areas.sum()
    centroid = complex(shares @ (a + b) / 3)
    about_first_point = float(shares @ (np.abs(a) ** 2 + (a.conj() * b).real + np.abs(b) ** 2) / 6)
    return points[0] + centroid, about_first_point - abs(centroid) ** 2
