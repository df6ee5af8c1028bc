"""Places a linkage's points one after another, each from a dyad or from a link that is already placed."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from pykin.geometry.components import Number
from pykin.ik.solvers.planar import triangle
from pykin.loops.model import GROUND, ClosedChain, Slider
from pykin.programs.names import identifier
from pykin.programs.recorder import Recorder
from pykin.programs.terms import code

# A point or a direction, as x and y.
Flat = tuple[Number, Number]


class NotOfDyads(Exception):
    """Some links can only be placed together with more than one other."""


class _Choice(NamedTuple):
    """The loop over a dyad's two sides, which is the one at this `place`."""

    place: int
    scale: float = 1.0


class _Radius(NamedTuple):
    """A point's distance from a `centre` that is placed, and the link that keeps it, if one does."""

    centre: int
    length: Number
    link: int | None


def _less(a: Flat, b: Flat) -> Flat:
    return a[0] - b[0], a[1] - b[1]


def _times(a: Flat, b: complex) -> Flat:
    """The product of two complex numbers."""
    x, y = round(b.real, 14), round(b.imag, 14)
    return a[0] * x - a[1] * y, a[0] * y + a[1] * x


class Assembler:
    """Records the code that places every point, from the `points` and the links' `rotations` that are given.

    A rotation is the cosine and the sine of a link's own frame.
    `lengths` has the given distances between points.
    """

    def __init__(
        self,
        m: Recorder,
        chain: ClosedChain,
        size: Number,
        points: Mapping[int, Flat],
        rotations: Mapping[int, Flat],
        lengths: Mapping[tuple[int, int], Number],
    ) -> None:
        self.m, self.chain, self.size, self.lengths = m, chain, size, lengths
        self.points, self.rotations = dict(points), {GROUND: (1.0, 0.0), **rotations}
        self._placed, self._sliders, self._dyads = {GROUND}, list(chain.sliders), 0
        for point, place in zip(chain.links[GROUND].points, chain.links[GROUND].shape, strict=True):
            x, y = (
                self._dimension(f"{chain.names[point]}_{axis}", at)
                for axis, at in zip("xy", (place.real, place.imag), strict=True)
            )
            self.points[point] = x, y

    def _dimension(self, name: str, value: float) -> Number:
        return self.m.constants.dimension(f"{identifier(name)}", value) if value else 0.0

    def _length(self, link: int, first: int, second: int) -> Number:
        names = sorted(self.chain.names[point] for point in (first, second))
        return self._dimension(
            f"r_{'_'.join(names)}" if max(map(len, names)) > 1 else f"r_{''.join(names)}",
            abs(self.chain.links[link].between(first, second)),
        )

    def _note(self, point: int, x: Number, y: Number) -> None:
        self.points[point] = self.m.let_vector(f"at_{identifier(self.chain.names[point])}", (x, y, 0.0))[:2]

    def assembled(self, wanted: set[int]) -> Iterator[None]:
        """Yields once, within a loop for each dyad, when all links are placed.

        The `wanted` points are then known.
        """
        while self._place_a_link():
            pass
        if len(self._placed) == len(self.chain.links) and wanted <= self.points.keys() and not self._sliders:
            yield
            return
        for _ in self._next_dyad():
            yield from self.assembled(wanted)

    def _place_a_link(self) -> bool:
        """Places the rest of a link that has a known point and a known rotation, if there is one."""
        for slider in self.chain.sliders:
            if slider.block is not None and slider.link in self.rotations:
                self.rotations.setdefault(slider.block, _times(self.rotations[slider.link], slider.bearing))
        for index, link in enumerate(self.chain.links):
            known = [point for point in link.points if point in self.points]
            if index in self._placed or not known:
                continue
            if index not in self.rotations and (
                apart := [point for point in known if link.between(known[0], point)]
            ):
                # Nothing has kept these two points at their distance, so the link may not fit.
                self._turn_towards(index, known[0], apart[0])
                self._require_fit(index)
            if index in self.rotations:
                self.m.step(f"Place the link {identifier(link.name)}")
                for point in link.points:
                    (x, y), (dx, dy) = (
                        self.points[known[0]],
                        _times(self.rotations[index], link.between(known[0], point)),
                    )
                    if point not in self.points:
                        self._note(point, x + dx, y + dy)
                self._placed.add(index)
                return True
        return False

    def _turn_towards(self, link: int, first: int, second: int) -> None:
        turned = _times(
            _less(self.points[second], self.points[first]), 1 / self.chain.links[link].between(first, second)
        )
        self.rotations[link] = self.m.let_vector("turn", (*turned, 0.0))[:2]

    def _require_fit(self, link: int) -> None:
        cos, sin = self.rotations[link]
        self.m.leave_if(f"abs({code(cos * cos + sin * sin - 1)}) > TOLERANCE")

    def _radii(self, point: int) -> list[_Radius]:
        radii = [
            _Radius(other, self._length(index, other, point), index)
            for index, link in enumerate(self.chain.links)
            if index not in self._placed and point in link.points
            for other in link.points
            if other in self.points
        ]
        for ends, length in self.lengths.items():
            radii += [
                _Radius(other, length, None) for other in ends if point in ends and other in self.points
            ]
        return list({radius.centre: radius for radius in radii}.values())

    def _sides(self) -> Iterator[Number]:
        self._dyads += 1
        return self.m.both_sides(_Choice(self._dyads - 1))

    def _next_dyad(self) -> Iterator[None]:
        for point in (point for point in range(len(self.chain.names)) if point not in self.points):
            radii = self._radii(point)
            guides = [each for each in self._sliders if each.point == point and each.link in self._placed]
            if radii[1:]:
                return self._of_two_circles(point, radii[0], radii[1])
            if radii and guides:
                return self._of_a_circle_and_a_line(point, radii[0], guides[0])
        raise NotOfDyads

    def _joined(self, point: int, *radii: _Radius) -> None:
        for radius in radii:
            if radius.link is not None:
                self._turn_towards(radius.link, radius.centre, point)

    def _of_two_circles(self, point: int, first: _Radius, second: _Radius) -> Iterator[None]:
        m, start = self.m, self.points[first.centre]
        m.step(f"Intersect the circles, for {identifier(self.chain.names[point])}")
        x, y, _ = m.let_vector("between", (*_less(self.points[second.centre], start), 0.0))
        bearing = m.let("bearing", m.atan2(y, x))
        spread, _ = triangle(
            m, m.let("between_squared", x * x + y * y), first.length, second.length, self.size
        )
        for side in self._sides():
            angle = m.let("direction", bearing + side * spread)
            self._note(point, start[0] + first.length * m.cos(angle), start[1] + first.length * m.sin(angle))
            self._joined(point, first, second)
            yield

    def _of_a_circle_and_a_line(self, point: int, radius: _Radius, slider: Slider) -> Iterator[None]:
        m, guide, rotation = self.m, self.chain.links[slider.link], self.rotations[slider.link]
        m.step(f"Intersect the circle and the guide, for {identifier(self.chain.names[point])}")
        (x, y), (dx, dy) = self.points[guide.points[0]], _times(rotation, slider.through - guide.shape[0])
        (ux, uy), (cx, cy) = _times(rotation, slider.direction), self.points[radius.centre]
        across = m.let("across", (y + dy - cy) * ux - (x + dx - cx) * uy)
        square = m.let("half_chord_squared", radius.length * radius.length - across * across)
        half_chord = m.let("half_chord", m.reaching_root(square, self.size**2))
        self._sliders.remove(slider)
        for side in self._sides():
            self._note(
                point, cx - across * uy + side * half_chord * ux, cy + across * ux + side * half_chord * uy
            )
            self._joined(point, radius)
            yield
