"""Mobility: the links and the joints, Grübler's count, and the degrees of freedom that there are in fact."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, pairwise

from pykin.arrays import Floats
from pykin.exercises.linkages.redrawing import posed
from pykin.exercises.questions.credit import share_of_parts
from pykin.exercises.questions.numbers import magnitude
from pykin.exercises.questions.question import Question, Verdict
from pykin.exercises.questions.variants import draws
from pykin.inputs import InputError
from pykin.loops.drawings import editing
from pykin.loops.drawings.drawn import DrawnLinkage
from pykin.loops.mobility import Count, count, links_meeting, mobility
from pykin.loops.model import ClosedChain
from pykin.setups.configuration import LinkageConfiguration
from pykin.setups.setup import DrawnSetup
from pykin.text.numbers import read_number
from pykin.text.quantities import PLAIN
from pykin.wording import quoted

_ROWS = ("Links", "Joints", "Grübler's count", "True mobility")
# In sizes: a new link is at least this long, and passes no pin more closely than this.
_SHORTEST, _ROOM = 0.25, 0.1
# What a variant adds: chains of so many links, each between two pins. One link takes away a degree of
# freedom, two leave the mobility as it is, and three add one.
_ADDITIONS = ((1,), (2,), (3,), (1, 2), (2, 2), (2, 3), (1, 3), (3, 3))


def _distance(point: complex, start: complex, end: complex) -> float:
    """The distance from a point to the line between two others."""
    local = (point - start) / (end - start)
    return abs(local - min(max(local.real, 0), 1)) * abs(end - start)


def _with_chain(drawing: DrawnLinkage, links: int, shares: list[float], size: float) -> DrawnLinkage | None:
    """The drawing with a chain of links between two pins that nothing joins, bowed to one side.

    None where the figure would be hard to read.
    """
    at = dict(drawing.points)
    joined = [*(own for _, own in drawing.links), *(driver.ends for driver in drawing.drivers)]
    pairs = [pair for pair in combinations(at, 2) if not any(set(pair) <= set(own) for own in joined)]
    if not pairs:
        return None
    first, last = pairs[math.floor(shares[0] * len(pairs))]
    span, decimals = at[last] - at[first], 1 - magnitude(size)
    bow = cmath.rect(size * (0.3 + 0.6 * shares[1]), cmath.phase(span)) * (1j if shares[2] < 0.5 else -1j)
    bowed = (at[first] + span * i / links + bow for i in range(1, links))
    places = [complex(round(z.real, decimals), round(z.imag, decimals)) for z in bowed]
    bars = list(pairwise([at[first], *places, at[last]]))
    # A hair under each bound, since round coordinates often meet one exactly.
    if any(abs(end - start) < 0.999 * _SHORTEST * size for start, end in bars):
        return None
    old = [(at[a], at[b]) for own in joined for a, b in combinations(own, 2) if at[a] != at[b]]
    gaps = [_distance(z, *bar) for z in at.values() for bar in bars if z not in bar]
    gaps += [_distance(z, *bar) for z in places for bar in old]
    if min(gaps, default=size) < 0.999 * _ROOM * size:
        return None
    names = [first]
    for place in places:
        drawing, name = editing.with_point(drawing, place)
        names.append(name)
    for ends in pairwise([*names, last]):
        drawing = editing.with_link(drawing, *ends)[0]
    return drawing


def _variant(setup: DrawnSetup, seed: int) -> DrawnSetup:
    """The linkage with more links. None is a brace where the count fails, since that might hide why."""
    drawing, rows = setup.mechanism, (row.tolist() for row in draws(seed, 3))
    is_special = mobility(setup.linkage) != count(setup.linkage).mobility
    additions = [each for each in _ADDITIONS if not (is_special and 1 in each)]
    for links in additions[math.floor(next(rows)[0] * len(additions))]:
        # Where there is no room for a brace, there may be for two links.
        tries = ((links if i < 40 else 2, shares) for i, shares in zip(range(80), rows, strict=False))
        drawing = next(
            filter(None, (_with_chain(drawing, *each, setup.robot.size) for each in tries)), drawing
        )
    return setup.with_robot(mechanism=drawing)


def _miscounts(chain: ClosedChain) -> Iterator[tuple[str, int, int]]:
    """Each slip, with the links and the joints that it leads to."""
    found, sliders = count(chain), len(chain.pinned_sliders)
    links, joints, cylinders = found.links, found.pins + found.slides, found.slides - len(chain.sliders)
    meeting = [links_meeting(chain, point) for point in range(len(chain.names))]
    yield "The ground is a link too.", links - 1, joints
    pivots = len(chain.links[0].points)
    yield "The ground is one link, however many pivots it has.", links - 1 + pivots, joints
    pin = "A compound pin is counted once. Where k links share a pin, there are k − 1 joints."
    yield pin, links, joints - sum(max(each - 2, 0) for each in meeting)
    yield "A point that is on only one link is no joint.", links, joints + meeting.count(1)
    yield "The sliding joints are left out.", links, found.pins
    block = "A slider's block is a link, with a pin and a sliding joint."
    yield from ((block, links - sliders, joints - lost) for lost in (0, sliders))
    prismatic = len(chain.sliders) - sliders
    yield "A link that slides without turning is its own block.", links + prismatic, joints + prismatic
    cylinder = "A cylinder is two links, a barrel and a rod, with a sliding joint between them."
    yield cylinder, links - cylinders, joints - cylinders


def _why_wrong(chain: ClosedChain, theirs: list[int], right: list[int]) -> str:
    links, joints, by_count, actual = theirs
    if theirs[:2] != right[:2]:
        slips = (text for text, *counted in _miscounts(chain) if counted == theirs[:2])
        return next(slips, f"Count the {'links' if links != right[0] else 'joints'} again.")
    if by_count != Count(links, joints, 0).mobility:
        ground = " The ground cannot move, so it is taken off." if by_count == right[2] + 3 else ""
        return f"Grübler's count in the plane is 3·(links − 1) − 2·joints.{ground}"
    if actual < 0:
        return "A mobility is never negative. A structure has 0, however many constraints it has to spare."
    if actual == by_count:
        return "Grübler's count ignores the dimensions. Look for links that are parallel, equal or in line."
    return "The true mobility is the number of drivers that it takes to set the pose."


def _read_count(text: str, field: str) -> float:
    if not (number := read_number(text, field)).is_integer():
        raise InputError(field, f"{quoted(text)} is not a whole number.")
    return number


def ask(setup: DrawnSetup, seed: int) -> Question:
    # The number of cranks that are driven would tell. A cylinder is also two of the links.
    cylinders = tuple(each for each in setup.mechanism.drivers if each.kind == "length")
    figure = setup.with_robot(mechanism=replace(setup.mechanism, drivers=cylinders))
    figure = _variant(figure, seed) if seed else figure
    chain, found = figure.linkage, count(figure.linkage)
    right = [found.links, found.pins + found.slides, found.mobility, mobility(chain)]

    def judge(column: Floats) -> Verdict:
        theirs = list(map(int, column[:, 0]))
        if theirs == right:
            return Verdict(True, "Right.")
        fits = [a == b for a, b in zip(theirs, right, strict=True)]
        credit = share_of_parts(fits, [each == 0 for each in right])
        note = _why_wrong(chain, theirs, right)
        return Verdict(False, f"{sum(fits)} of 4 answers are right.", [note], credit=credit)

    parts = " A slider's block is a link." if chain.pinned_sliders else ""
    if len(chain.pinned_sliders) < len(chain.sliders):
        parts += " A link that slides without turning has one joint with its guide, and no block."
    if cylinders:
        parts += " A cylinder is a barrel and a rod, and is free to slide."
    return Question(
        posed(figure, LinkageConfiguration.as_drawn(figure.robot)),
        "Count the links, with the ground, and the joints of one degree of freedom. Find the mobility by "
        f"Grübler's count, and the one that the linkage truly has.{parts}",
        facts=[],
        columns=["Value"],
        kinds=[PLAIN],
        answer=[(name, [x]) for name, x in zip(_ROWS, right, strict=True)],
        judge=judge,
        rows=_ROWS,
        read=lambda _, __, text, field: _read_count(text, field),
        advice="",
        draws=False,
    )
