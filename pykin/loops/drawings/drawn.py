"""A linkage as it is drawn: named points, and the links, sliders and drivers on them."""

import cmath
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Annotated

from pykin import inputs
from pykin.fields.codec import IN_RADIANS, Json, Scope
from pykin.fields.lists import ListOf, Named
from pykin.fields.plain import Text
from pykin.fields.quantities import ANGLE, POINT, Limits, Number, Unit, joint_unit
from pykin.fields.records import Key, Object, Record
from pykin.inputs import InputError
from pykin.loops.masses import MASSES, Masses, check_masses
from pykin.loops.model import ClosedChain, Driver, DriverKind, Link, Slider
from pykin.serial.chain import NO_LIMITS
from pykin.serial.motors import NO_MOTOR, Motor, MotorOf
from pykin.wording import listed, quoted

GROUND_NAME = "ground"
MAX_POINTS, MAX_LINKS, MAX_SLIDERS, MAX_DRIVERS, MAX_NAME = 64, 48, 24, 12, 24
# Two points this close, in sizes, give no direction.
_COINCIDENT = 1e-7
# Two guides whose directions differ by less than this, in radians, are parallel.
_PARALLEL = 1e-9


def checked_name(value: object, field: str) -> str:
    """The name of a point or a link."""
    if not (name := inputs.text(value, field, MAX_NAME)).strip():
        raise InputError(field, "cannot be empty.")
    return name


PART = Text(MAX_NAME).checked(lambda name, where, _: checked_name(name, where), allOf=[{"pattern": r"\S"}])


@dataclass(frozen=True)
class DrawnSlider:
    """A slider on a line that is fixed in the `link`, and is drawn through the `point` at `angle` to x.

    A link that has the point may be its `block`, which slides without turning: a prismatic joint.
    """

    point: Annotated[str, PART]
    link: Annotated[str, Key(PART, always=True)] = GROUND_NAME
    angle: Annotated[float, Key(Number(ANGLE), always=True)] = 0.0
    block: Annotated[str | None, Key(PART, nullable=True)] = None


@dataclass(frozen=True)
class DrawnDriver:
    kind: DriverKind
    ends: tuple[str, str]
    limits: tuple[float, float] = NO_LIMITS
    motor: Motor = NO_MOTOR


def _check_driver(keys: Json, where: str, scope: Scope) -> None:
    if ("turn" in keys) == ("length" in keys):
        raise InputError(where, 'must have either "turn" or "length", with two points.')


def _driver_from(keys: Json, scope: Scope) -> DrawnDriver:
    kind: DriverKind = "turn" if "turn" in keys else "length"
    return DrawnDriver(kind, keys[kind], keys["limits"], keys["motor"])


def _driver_unit(scope: Scope) -> Unit:
    return joint_unit("turn" in scope.siblings)


_ENDS = ListOf(PART, least=2, most=2)
_DRIVER_LIMITS = Key(Limits(_driver_unit), default=NO_LIMITS)
# A driver's two points are stored under the name of its kind.
_DRIVER = (
    Object(
        turn=_ENDS, length=_ENDS, limits=_DRIVER_LIMITS, motor=Key(MotorOf(_driver_unit), default=NO_MOTOR)
    )
    .checked(_check_driver, oneOf=[{"required": ["turn"]}, {"required": ["length"]}])
    .converted(
        _driver_from,
        lambda driver, _: {driver.kind: driver.ends, "limits": driver.limits, "motor": driver.motor},
    )
)
_POINTS = Named(PART, POINT, "Point", most=MAX_POINTS)
# The ground comes first, and is stored only if it has points.
_LINKS = Named(PART, ListOf(PART, most=MAX_POINTS), "Link", most=MAX_LINKS).converted(
    lambda links, _: tuple(({GROUND_NAME: ()} | dict(links)).items()),
    lambda links, _: tuple((name, points) for name, points in links if points),
)
_SLIDERS = Key(ListOf(Record(DrawnSlider), "Slider", most=MAX_SLIDERS), nullable=True)
_DRIVERS = Key(ListOf(_DRIVER, "Driver", most=MAX_DRIVERS), nullable=True)


@dataclass(frozen=True)
class DrawnLinkage:
    """`points` and `links` are pairs of a name and its value. The ground is the first link."""

    points: Annotated[tuple[tuple[str, complex], ...], _POINTS] = ()
    links: Annotated[tuple[tuple[str, tuple[str, ...]], ...], _LINKS] = ((GROUND_NAME, ()),)
    sliders: Annotated[tuple[DrawnSlider, ...], _SLIDERS] = ()
    drivers: Annotated[tuple[DrawnDriver, ...], _DRIVERS] = ()
    tool: Annotated[str | None, Key(PART, nullable=True)] = None
    masses: Annotated[Masses, MASSES] = ()

    @property
    def size(self) -> float:
        """The longest link or cylinder, or while there is none, the width of the drawing."""
        at = dict(self.points)

        def width(names: Collection[str]) -> float:
            return max((abs(at[a] - at[b]) for a, b in combinations(names, 2)), default=0)

        parts = [*(names for _, names in self.links), *(driver.ends for driver in self.drivers)]
        return max(map(width, parts)) or width(at) or 1.0


def side_name(first: str, second: str) -> str:
    """The name of the distance between two points, such as "AB" or "O2–A"."""
    return first + second if len(first) == len(second) == 1 else f"{first}–{second}"


def chain_from_drawing(drawing: DrawnLinkage, unit: str) -> ClosedChain:
    """The chain that is solved for a drawing.

    Two sliders that hold two links together along parallel guides become one prismatic joint. Taken pin by
    pin, they would also let a Scotch yoke be put together turned over.
    """
    chain = chain_as_given(drawing, unit)
    sliders, rails = list[Slider](), list[Slider]()
    for slider in chain.sliders:
        for index, earlier in enumerate(sliders):
            if joint := _as_one_joint(chain, earlier, slider):
                sliders[index] = joint
                rails.append(replace(slider, block=joint.block if slider.link == joint.link else joint.link))
                break
        else:
            sliders.append(slider)
    return replace(chain, sliders=tuple(sliders), rails=tuple(rails)) if rails else chain


def _as_one_joint(chain: ClosedChain, first: Slider, second: Slider) -> Slider | None:
    """The first slider as a prismatic joint, if the two amount to one."""
    assert chain.drawn is not None
    rotations = chain.rotations(chain.as_drawn).tolist()
    between = first.direction * rotations[first.link] / (second.direction * rotations[second.link])
    are_parallel = abs(between.imag) <= _PARALLEL
    are_apart = abs(chain.drawn[first.point] - chain.drawn[second.point]) > _COINCIDENT * chain.size
    is_declared = first.block is not None or second.block is not None
    if not (are_parallel and (are_apart or is_declared)):
        return None
    for block in chain.links_at(first.point):
        # The second has its point on one of the two links, and its guide on the other.
        carrier = {first.link: block, block: first.link}.get(second.link)
        if (
            carrier in chain.links_at(second.point)
            and first.block in (None, block)
            and second.block in (None, carrier)
        ):
            return replace(first, block=block, bearing=rotations[block] / rotations[first.link])
    return None


def chain_as_given(drawing: DrawnLinkage, unit: str = "") -> ClosedChain:
    """The chain that has one slider for each of the drawing's, in their order.

    A link's frame has its origin at its first point, and its x axis towards the next one, or else along its
    guide. A link of one point that is no part of a slider constrains nothing and is left out.
    """
    at, index = dict(drawing.points), {name: i for i, (name, _) in enumerate(drawing.points)}
    least = _COINCIDENT * drawing.size
    guides = {each.block: each for each in reversed(drawing.sliders)}
    guides |= {each.link: each for each in reversed(drawing.sliders)}
    links, frames = list[Link](), {}
    for name, members in drawing.links:
        origin, heading = 0j, 1 + 0j
        if name != GROUND_NAME:
            if len(members) == 1 and name not in guides:
                continue
            origin = at[members[0]]
            spans = (at[each] - origin for each in members if abs(at[each] - origin) > least)
            heading = next(spans, None) or cmath.rect(1, guides[name].angle)
            heading /= abs(heading)
        frames[name] = len(links), origin, heading
        shape = tuple((at[each] - origin) / heading for each in members)
        links.append(Link(name, tuple(index[each] for each in members), shape))
    sliders = []
    for drawn in drawing.sliders:
        link, origin, heading = frames[drawn.link]
        through, direction = (at[drawn.point] - origin) / heading, cmath.rect(1, drawn.angle) / heading
        slider = Slider(index[drawn.point], link, through, direction)
        if drawn.block is not None:
            block, _, block_heading = frames[drawn.block]
            slider = replace(slider, block=block, bearing=block_heading / heading)
        sliders.append(slider)
    drivers = (Driver(d.kind, index[d.ends[0]], index[d.ends[1]], d.limits, d.motor) for d in drawing.drivers)
    tool = None if drawing.tool is None else index[drawing.tool]
    return ClosedChain(
        names=tuple(at),
        links=tuple(links),
        sliders=tuple(sliders),
        drivers=tuple(drivers),
        tool=tool,
        size=drawing.size,
        unit=unit,
        drawn=tuple(at.values()),
    )


def _check_read(drawing: DrawnLinkage, where: str, scope: Scope) -> None:
    """Raise if a part names a point or a link that the drawing lacks, or if it is malformed otherwise."""
    points, links = dict(drawing.points), dict(drawing.links)
    for name, members in drawing.links:
        _check_known(members, f"Link {name}", points, "point")
    for number, slider in enumerate(drawing.sliders, 1):
        _check_known([slider.point], f"Slider {number} point", points, "point")
        _check_known([slider.link], f"Slider {number} link", links, "link")
        _check_known([slider.block], f"Slider {number} block", links, "link")
    for number, driver in enumerate(drawing.drivers, 1):
        _check_known(driver.ends, f"Driver {number}", points, "point")
    _check_known([drawing.tool], "tool", points, "point")
    check_drawing(drawing)
    if drawing.masses:
        check_masses(chain_from_drawing(drawing, ""), drawing.masses)


def _check_known(names: Iterable[str | None], field: str, known: Collection[str], noun: str) -> None:
    for name in names:
        if name is not None and name not in known:
            advice = f" The {noun}s are {listed(known)}." if known else ""
            raise InputError(field, f"there is no {noun} called {quoted(name)}.{advice}")


DRAWING = Record(DrawnLinkage).checked(_check_read)


def checked_drawing(
    points: object, links: object, sliders: object, drivers: object, tool: object
) -> DrawnLinkage:
    """The drawing that a caller's mappings and lists describe. It may be unfinished, but not malformed."""
    given = {"points": points, "links": links, "sliders": sliders, "drivers": drivers, "tool": tool}
    return DRAWING.read(given, "", IN_RADIANS)


def check_drawing(drawing: DrawnLinkage) -> None:
    """What must hold for each part to mean something."""
    at, members, least = dict(drawing.points), dict(drawing.links), _COINCIDENT * drawing.size
    for name, points in drawing.links:
        if twice := [each for each in points if points.count(each) > 1]:
            raise InputError(f"Link {name}", f"lists {twice[0]} twice.")
        if name != GROUND_NAME and not points:
            raise InputError(f"Link {name}", "has no point.")
        if name != GROUND_NAME and points[1:] and all(abs(at[p] - at[points[0]]) <= least for p in points):
            raise InputError(f"Link {name}", f"has no length: {listed(points)} are in one place.")
    for number, slider in enumerate(drawing.sliders, 1):
        if slider.point in members[slider.link]:
            problem = f"{slider.point} is a point of {slider.link}, so it cannot also slide along it."
            raise InputError(f"Slider {number}", problem)
        if slider.block is not None and slider.point not in members[slider.block]:
            problem = f"must be a link that has the point {slider.point}, which {slider.block} has not."
            raise InputError(f"Slider {number} block", problem)
    for number, driver in enumerate(drawing.drivers, 1):
        where, (first, second) = f"Driver {number}", driver.ends
        if first == second or (driver.kind == "turn" and abs(at[first] - at[second]) <= least):
            raise InputError(where, f"needs two points that are apart, which {first} and {second} are not.")
        if driver.kind == "turn" and not any(first in each and second in each for each in members.values()):
            raise InputError(where, f"turns a link, but no link has both {first} and {second}.")
        if driver.kind == "length" and any(-cmath.inf < end < 0 for end in driver.limits):
            raise InputError(f"{where} limits", "are lengths, so they cannot be negative.")
