"""A linkage's dimensions as a problem states them.

Nothing here depends on the pose, so the dimensions tell no one where a point is.
"""

import cmath
from dataclasses import dataclass

from pykin.exercises.questions.numbers import NOISE, with_unit, written
from pykin.loops.drawings import drawn
from pykin.loops.model import GROUND, ClosedChain, Link, Slider
from pykin.setups.setup import DrawnSetup
from pykin.text.quantities import Quantity


def base_of(link: Link) -> int:
    """Which of a link's points its x axis points to, by its place among them. 0 for a link of one point."""
    return next(
        (i for i, z in enumerate(link.shape) if abs(z - link.shape[0]) > 100 * NOISE * abs(link.span)), 0
    )


def side_name(chain: ClosedChain, first: int, second: int) -> str:
    return drawn.side_name(chain.names[first], chain.names[second])


def axis_name(chain: ClosedChain, link: Link) -> str:
    """The name of a link's x axis, such as "B→C"."""
    return f"{chain.names[link.points[0]]}→{chain.names[link.points[base_of(link)]]}"


@dataclass(frozen=True)
class Guide:
    """A slider's line in its link's frame: at an `angle`, and `offset` to the left of the frame's origin."""

    angle: float
    offset: float

    @staticmethod
    def of(chain: ClosedChain, slider: Slider) -> "Guide":
        """A slider's line, pointing to the right or up. On a link of one point, it points to the slider."""
        direction = slider.direction
        if slider.link != GROUND and not chain.links[slider.link].span:
            is_backward = (slider.through / direction).real < 0
        else:
            is_backward = direction.real < -NOISE or (direction.real < NOISE and direction.imag < 0)
        direction = -direction if is_backward else direction
        angle, offset = cmath.phase(direction), (slider.through / direction).imag
        return Guide(
            angle if abs(angle) > NOISE else 0.0, offset if abs(offset) > NOISE * chain.size else 0.0
        )

    @property
    def direction(self) -> complex:
        return cmath.rect(1, self.angle)


def stated_dimensions(setup: DrawnSetup) -> list[list[str]]:
    """A row for each link, slider and driver."""
    chain, length = setup.linkage, setup.display.length
    pivots = zip(chain.links[GROUND].points, chain.links[GROUND].shape, strict=True)
    places = (f"{chain.names[i]} ({written(length, z.real)}, {written(length, z.imag)})" for i, z in pivots)
    rows = [[chain.links[GROUND].name, ", ".join(places)]]
    rows += [[link.name, _shape(chain, link, length)] for link in chain.links[1:]]
    rows += [
        [f"slider {chain.names[each.point]}", _guide(setup, each) + _bearing(setup, each)]
        for each in chain.sliders
    ]
    for symbol, driver in zip(chain.actuators.symbols, chain.drivers, strict=True):
        first, second = chain.names[driver.first], chain.names[driver.second]
        is_crank = driver.kind == "turn"
        what = f"the angle of {first}→{second}" if is_crank else f"a cylinder from {first} to {second}"
        rows.append([symbol, what])
    return rows


def _shape(chain: ClosedChain, link: Link, length: Quantity) -> str:
    """A link in words: its first side, and a triangle on that for each other point."""

    def side(i: int, j: int) -> str:
        distance = written(length, abs(link.shape[j] - link.shape[i]))
        return f"{side_name(chain, link.points[i], link.points[j])} = {distance}"

    if not (base := base_of(link)):
        is_block = any(chain.links[each.block] is link for each in chain.sliders if each.block is not None)
        return f"{'has only the point' if is_block else 'turns about'} {chain.names[link.points[0]]}"
    parts = [side(0, base)]
    for tip in (i for i in range(1, len(link.points)) if i != base):
        height = link.shape[tip].imag
        where = (
            "in line" if abs(height) < NOISE * chain.size else f"{_hand(height)} of {axis_name(chain, link)}"
        )
        parts.append(f"{side(0, tip)}, {side(base, tip)}, {chain.names[link.points[tip]]} {where}")
    return "; ".join(parts)


def _hand(offset: float) -> str:
    return "left" if offset > 0 else "right"


def _guide(setup: DrawnSetup, slider: Slider) -> str:
    chain, length = setup.linkage, setup.display.length
    guide, link = Guide.of(chain, slider), chain.links[slider.link]
    at = f"at {with_unit(setup.display.angle, guide.angle)} to"
    if slider.link == GROUND and not guide.angle:
        return f"on the fixed line y = {written(length, guide.offset)}"
    if slider.link == GROUND and abs(guide.direction.real) < NOISE:
        return f"on the fixed line x = {written(length, -guide.offset)}"
    origin = "(0, 0)" if slider.link == GROUND else chain.names[link.points[0]]
    passing = f"through {origin}"
    if guide.offset:
        passing = f"at a perpendicular distance of {written(length, abs(guide.offset))} from {origin}: "
        passing += f"looking along the line, it lies to the {_hand(guide.offset)} of that point"
    if slider.link == GROUND:
        return f"on a fixed line {at} the x axis, {passing}"
    if not link.span:
        return f"on a line of {link.name}, {passing}"
    if not (guide.angle or guide.offset):
        return f"on {link.name}, along {axis_name(chain, link)}"
    return f"on a line of {link.name} {at} {axis_name(chain, link)}, {passing}"


def _bearing(setup: DrawnSetup, slider: Slider) -> str:
    """A clause on the fixed angle from a prismatic joint's line to its block. Other sliders have none."""
    chain = setup.linkage
    if slider.block is None:
        return ""
    block, said = chain.links[slider.block], f"; {chain.slider_name(slider)} slides on it without turning"
    if slider.block == GROUND:
        axis, direction = "the x axis", 1 + 0j
    elif block.span:
        axis, direction = axis_name(chain, block), 1 + 0j
    elif guided := next((each for each in chain.sliders if each.link == slider.block), None):
        axis, direction = f"the line of {chain.names[guided.point]}", Guide.of(chain, guided).direction
    elif (first := next(each for each in chain.sliders if each.block == slider.block)) is not slider:
        axis, direction = f"its line on {chain.links[first.link].name}", 1 + 0j
    else:
        return said
    angle = cmath.phase(direction * slider.bearing / Guide.of(chain, slider).direction)
    return f"{said}, with {axis} at {with_unit(setup.display.angle, angle)} to it"
