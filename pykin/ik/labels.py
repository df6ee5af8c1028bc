"""Names for branches. A name follows the sign that tells two branches apart, so it holds during a drag."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from pykin.arrays import Floats
from pykin.ik import planar
from pykin.ik.families import SINGULAR
from pykin.ik.target import Task
from pykin.serial.chain import Chain
from pykin.serial.forward import joint_axes, joint_frames
from pykin.serial.plane import Plane, plane_of

# Each pair of opposites, in the order that branches are listed.
_OPPOSITES = (
    ("elbow up", "elbow down"),
    ("slide forward", "slide reversed"),
    ("reaching forward", "reaching back"),
)
_ELBOW, _SLIDE, _RAIL = _OPPOSITES


def describe(chain: Chain, task: Task, q: Floats) -> list[str]:
    """What sets each row of q apart, in the field's words; empty where the arm has none."""
    plane = plane_of(chain)
    return _planar_words(chain, plane, task, q) if plane else [""] * len(q)


def listing_order(words: str) -> tuple[int, ...]:
    """A sort key that puts the first of each pair of opposites before the second."""
    parts = words.split(", ")
    return tuple(int(second in parts) - int(first in parts) for first, second in _OPPOSITES)


def numbered(words: Sequence[str], noun: str) -> list[str]:
    """The words made distinct: repeated ones get a number, and missing ones a noun and a number."""
    totals, seen = Counter(words), Counter[str]()
    labels = []
    for word in words:
        seen[word] += 1
        labels.append(word if word and totals[word] == 1 else f"{word or noun} {seen[word]}")
    return labels


def elbow_word(upper: complex, fore: complex) -> str:
    """Elbow down where the forearm turns anticlockwise from the upper arm."""
    bend = fore * upper.conjugate()
    if abs(bend.imag) <= SINGULAR * abs(bend):
        return "elbow straight" if bend.real > 0 else "elbow folded"
    return _ELBOW[int(bend.imag > 0)]


def _planar_words(chain: Chain, plane: Plane, task: Task, q: Floats) -> list[str]:
    """Words for the two joints that place the wrist, or the tool if its angle is free."""
    end, pair = chain.dof, list(range(chain.dof))
    if planar.fixes_turn(plane, task.vectors) and chain.dof > 2:
        end, pair = planar.wrist_problem(plane)
    types = "".join(chain.types[i] for i in pair)
    if types not in ("RR", "RP", "PR"):
        return [""] * len(q)
    frames = joint_frames(chain, q)
    points, along = plane.point(frames[..., :3, 3]), plane.direction(joint_axes(chain, frames)[0])
    first, second = pair
    if types == "RR":
        return [elbow_word(p[second] - p[first], p[end] - p[second]) for p in points]
    centre, slide = pair if types == "RP" else pair[::-1]
    ahead = ((points[:, end] - points[:, centre]) / along[:, slide]).real / chain.size
    words, neither = (_SLIDE, "slide drawn in") if types == "RP" else (_RAIL, "square to the rail")
    return [neither if abs(x) <= SINGULAR else words[int(x < 0)] for x in np.atleast_1d(ahead)]
