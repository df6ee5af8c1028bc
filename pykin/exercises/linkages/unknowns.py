"""What an analysis of a linkage solves for: the links' angles, the sliders' places, the tool's."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from pykin.arrays import Bools, Complexes, Floats
from pykin.exercises.linkages.dimensions import Guide, axis_name
from pykin.exercises.questions.numbers import NOISE
from pykin.loops.model import GROUND, ClosedChain
from pykin.loops.rates import Motion
from pykin.setups.setup import DrawnSetup
from pykin.text.quantities import Quantity

_ACCELERATION_LETTERS = {"angle": "α", "slide": "s̈", "x": "ẍ", "y": "ÿ"}


@dataclass(frozen=True)
class Unknown:
    """One unknown. Its `index` is of a link for an "angle", of a slider for a "slide", or of a point."""

    kind: Literal["angle", "slide", "x", "y"]
    index: int
    name: str
    rate_name: str
    # What the prompt must say of it, besides what it says of all.
    meaning: str = ""

    @property
    def acceleration_name(self) -> str:
        return _ACCELERATION_LETTERS[self.kind] + self.rate_name[1:]


def driven_links(chain: ClosedChain) -> dict[int, int]:
    """The index of each crank's driver, by the index of its link."""
    cranks = ((i, driver) for i, driver in enumerate(chain.drivers) if driver.kind == "turn")
    return {chain.turned_by(driver): i for i, driver in cranks}


def unknowns_of(chain: ClosedChain, *, tool: bool = True) -> list[Unknown]:
    """The unknowns of an analysis. A slider on the ground has the coordinate that changes most."""
    found = [_angle(chain, i) for i in chain.turning if i not in driven_links(chain)]
    for i, slider in enumerate(chain.sliders):
        name, link = chain.names[slider.point], chain.links[slider.link]
        if slider.link == GROUND:
            is_level = abs(slider.direction.real) > abs(slider.direction.imag) - NOISE
            found.append(_coordinate(chain, slider.point, "x" if is_level else "y"))
        else:
            start = chain.names[link.points[0]]
            meaning = (
                f"s {name} is measured in the direction of {name}'s guide, from its point nearest {start}."
            )
            found.append(Unknown("slide", i, f"s {name}", f"ṡ {name}", meaning))
    if tool and chain.tool in chain.moving:
        assert chain.tool is not None
        found += [_coordinate(chain, chain.tool, "x"), _coordinate(chain, chain.tool, "y")]
    return list(dict.fromkeys(found))


def _angle(chain: ClosedChain, index: int) -> Unknown:
    link = chain.links[index]
    if link.span:
        return Unknown("angle", index, f"θ {axis_name(chain, link)}", f"ω {link.name}")
    slider = next(chain.names[each.point] for each in chain.sliders if each.link == index)
    meaning = f"θ {link.name} is the direction of its guide, towards {slider}."
    return Unknown("angle", index, f"θ {link.name}", f"ω {link.name}", meaning)


def _coordinate(chain: ClosedChain, point: int, axis: Literal["x", "y"]) -> Unknown:
    name = chain.names[point]
    return Unknown(axis, point, f"{axis} {name}", f"{'ẋ' if axis == 'x' else 'ẏ'} {name}")


def meanings(unknowns: Iterable[Unknown]) -> str:
    return "".join(f" {each.meaning}" for each in unknowns if each.meaning)


def are_angles(unknowns: Iterable[Unknown]) -> Bools:
    return np.array([each.kind == "angle" for each in unknowns], bool)


def by_kind(unknowns: Iterable[Unknown], values: Floats) -> dict[tuple[str, int], float]:
    """The values by their unknowns' kinds and indices."""
    return {(each.kind, each.index): x for each, x in zip(unknowns, values.tolist(), strict=True)}


def kinds_of(setup: DrawnSetup, unknowns: Iterable[Unknown]) -> list[Quantity]:
    return [setup.display.angle if each.kind == "angle" else setup.display.length for each in unknowns]


def values_and_derivatives(motion: Motion, unknowns: Sequence[Unknown]) -> Floats:
    """The unknowns' values in one row, their rates in a second, and their accelerations in a third."""
    chain = motion.chain

    def of(unknown: Unknown) -> Floats:
        if unknown.kind in ("x", "y"):
            point = motion.points[:, unknown.index]
            return np.asarray(point.real if unknown.kind == "x" else point.imag)
        if unknown.kind == "slide":
            slider = chain.sliders[unknown.index]
            direction = Guide.of(chain, slider).direction
            travel = motion.sliders[:, unknown.index] * (slider.direction / direction).real
            return np.asarray(travel + np.array([(slider.through / direction).real, 0, 0]))
        angle, *rates = motion.links[:, unknown.index]
        if not chain.links[unknown.index].span:
            angle += next(Guide.of(chain, each).angle for each in chain.sliders if each.link == unknown.index)
        return np.array([np.angle(np.exp(1j * angle)), *rates])

    return np.array(list(map(of, unknowns))).reshape(-1, 3).T


def values_in(pose: DrawnSetup, unknowns: Sequence[Unknown]) -> Floats:
    """The unknowns' values in a pose."""
    return np.asarray(
        values_and_derivatives(Motion(pose.linkage, pose.state, 0 * pose.state, 0 * pose.state), unknowns)[0]
    )


def link_by_link(chain: ClosedChain, known: dict[int, complex], factors: Complexes) -> dict[int, Complexes]:
    """Each link's points, from one that is `known` by then: that one + factor·(the vector between them).

    With e^iθ for a factor these are places, and with iω·e^iθ velocities. A loop need not close.
    """
    known, found = dict(known), dict[int, Complexes]()
    for _ in chain.links:
        for index, link in list(enumerate(chain.links))[1:]:
            anchor = next((point for point in known if point in link.points), None)
            if index not in found and anchor is not None:
                vectors = np.array([link.between(anchor, point) for point in link.points])
                found[index] = known[anchor] + factors[index] * vectors
                known |= {
                    p: z for p, z in zip(link.points, found[index].tolist(), strict=True) if p not in known
                }
    return found


def in_one_column(
    names: Sequence[str], kinds: Sequence[Quantity], units: Sequence[str], values: Floats
) -> list[tuple[str, Sequence[float]]]:
    """An answer with a row for each value, in the unit on show."""
    rows = zip(names, kinds, units, values.tolist(), strict=True)
    return [(f"{name} ({unit})" if unit else name, [kind.number(x)]) for name, kind, unit, x in rows]
