"""The motions that a question on frames is about: a variant's, in words, and as students misread them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pykin.arrays import Floats
from pykin.exercises.questions.judging import in_other_unit
from pykin.exercises.questions.numbers import with_unit
from pykin.exercises.questions.variants import draws, one_of
from pykin.explain.frames import frames_of
from pykin.geometry.transforms import transform
from pykin.setups.lesson.frames_lab import MOTIONS, Composition, Motion, angles_in
from pykin.text.quantities import PLAIN, Quantity

_DEGREES = [sign * angle for sign in (1, -1) for angle in (20, 30, 40, 45, 50, 60, 70, 120, 135, 150)]
_SHIFTS, _COORDINATES = (-4, -3, -2, 2, 3, 4), (-3, -2, -1, 1, 2, 3)
# What the numbers of a motion are, where it has several.
_NUMBERS = {
    "rpy": "about x, y, z",
    "zyz": "about z, y′, z″",
    "axis angle": "x, y, z, angle",
    "quaternion": "w, x, y, z",
    "matrix": "row by row",
    "screw": "direction, point on the axis, pitch per radian, angle",
    "twist": "ω·θ in radians, v·θ",
}
_SIDES = "A motion in the fixed axes multiplies from the left, and one in the moving axes from the right."


def turns_of(lab: Composition) -> Composition:
    """The composition without its shifts."""
    return replace(lab, motions=tuple(each for each in lab.motions if not each.kind.startswith("shift")))


def variant(seed: int, verbs: Sequence[str]) -> Composition:
    """A "turn" or a "shift" for each of the verbs, and a point.

    No motion has the axis of the one before, or of the last of its kind, so that their order matters.
    """
    rows = (row.tolist() for row in draws(seed, 3))
    motions, axis, last_axes = list[Motion](), "", dict[str, str]()
    for verb, (of_axis, of_amount, of_side) in zip(verbs, rows, strict=False):
        axis = one_of([each for each in "xyz" if each not in (axis, last_axes.get(verb))], of_axis)
        last_axes[verb] = axis
        amount = math.radians(one_of(_DEGREES, of_amount)) if verb == "turn" else one_of(_SHIFTS, of_amount)
        # The first motion is the same in both frames' axes.
        motions.append(Motion(f"{verb} {axis}", (float(amount),), moving=bool(motions) and of_side < 0.5))
    return Composition(tuple(motions), tuple(float(one_of(_COORDINATES, share)) for share in next(rows)))


def pose_of(lab: Composition) -> Floats:
    """Frame B in frame A, after all the motions."""
    return frames_of(lab)[-1]


def _kinds(motion: Motion, angle: Quantity) -> list[Quantity]:
    return [angle if is_angle else PLAIN for is_angle in angles_in(motion.kind)]


def in_words(lab: Composition, angle: Quantity) -> list[list[str]]:
    """A table of the motions, in their order."""
    rows = [["Motion", "By", "Axes"]]
    for number, motion in enumerate(lab.motions, 1):
        title = f"{number}. {MOTIONS[motion.kind]}"
        if motion.kind in _NUMBERS:
            title += f" ({_NUMBERS[motion.kind]})"
        amounts = ", ".join(map(with_unit, _kinds(motion, angle), motion.values))
        rows.append([title, amounts, "moving" if motion.moving else "fixed"])
    return rows


def _product(matrices: Sequence[Floats], are_moving: Sequence[bool]) -> Floats:
    T = np.eye(4)
    for matrix, moving in zip(matrices, are_moving, strict=True):
        T = T @ matrix if moving else matrix @ T
    return T


def miscompositions(lab: Composition, angle: Quantity) -> Iterator[tuple[str, Floats]]:
    """Each slip in composing the motions, with the 4×4 transform that it leads to."""
    matrices, are_moving = [each.matrix for each in lab.motions], [each.moving for each in lab.motions]
    on_other_sides = [not each for each in are_moving]
    yield f"The product is in the reverse order. {_SIDES}", _product(matrices, on_other_sides)
    for word, moving in (("moving", True), ("fixed", False)):
        all_alike = [moving] * len(matrices)
        yield f"Every motion is taken in the {word} axes. {_SIDES}", _product(matrices, all_alike)
    rule = "A positive turn follows the right-hand rule, so check the signs of the sines."
    backwards = [transform(T[:3, :3].T, T[:3, 3]) for T in matrices]
    for i, backward in enumerate(backwards):
        one_backward = [*matrices[:i], backward, *matrices[i + 1 :]]
        yield f"Motion {i + 1} turns the wrong way. {rule}", _product(one_backward, are_moving)
    yield f"Every turn goes the wrong way. {rule}", _product(backwards, are_moving)
    misread = [
        replace(each, values=tuple(in_other_unit(np.array(each.values), _kinds(each, angle)).tolist())).matrix
        for each in lab.motions
    ]
    text = "The angles went into sin and cos in the wrong unit: degrees and radians are mixed up."
    yield text, _product(misread, are_moving)
