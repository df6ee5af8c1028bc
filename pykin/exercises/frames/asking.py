"""Composing rotations, composing a transform, and inverting one. Variant 0 has the Frames lab's motions.

An answer has a frame's axes as its first three columns. A transform's has its origin and a point after them.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from pykin.arrays import Floats
from pykin.exercises.frames.motions import in_words, miscompositions, pose_of, turns_of, variant
from pykin.exercises.questions.judging import entry_errors, judged_matrix
from pykin.exercises.questions.numbers import NOISE, as_vector, written
from pykin.exercises.questions.question import Question, Verdict
from pykin.exercises.questions.rounding import THREE_DIGITS, TOLERANCE
from pykin.explain.figures import Mark, triad
from pykin.geometry.transforms import apply, inverse, transform
from pykin.geometry.vectors import norm
from pykin.inputs import InputError
from pykin.setups.lesson.frames_lab import Composition
from pykin.setups.setup import Setup
from pykin.text.quantities import PLAIN

Mistaken = Iterator[tuple[str, Floats]]
_ROWS, _AXES = ["x", "y", "z"], ["x axis", "y axis", "z axis"]
_OF_TRANSFORM = ("turn", "shift", "turn", "shift")
_MOVES = (
    "Frame B starts on frame A, and makes these motions in order. Fixed axes are A's, and moving ones B's."
)
_TRANSPOSED = "The rotation is transposed. Its columns are B's axes, written in A."
# An axis is drawn this share of the scene's half width long.
_AXIS = 0.45
# A rotation's scene has only the axes in it, so they are longer.
_LONE_AXIS = 0.8
# Three digits leave RᵀR far closer than this to the identity.
_ORTHONORMAL = 0.02


def offered(setup: Setup) -> list[str]:
    """The questions that the Frames lab's motions are enough for."""
    lab = setup.lesson.frames_lab
    names = ["rotation"] if turns_of(lab).motions else []
    return [*names, "transform", "inverse"] if lab.motions else names


def ask(setup: Setup, name: str, seed: int) -> Question:
    if not seed and name not in offered(setup):
        wanted = "a turn" if name == "rotation" else "a motion"
        raise InputError("Exercise", f"needs {wanted}. Add one in the Frames lab, on the Steps tab.")
    if name == "rotation":
        return _rotation(setup, variant(seed, ["turn"] * 3) if seed else turns_of(setup.lesson.frames_lab))
    lab = variant(seed, _OF_TRANSFORM) if seed else setup.lesson.frames_lab
    return _transform(setup, lab) if name == "transform" else _inverse(setup, lab)


def _rotation(setup: Setup, lab: Composition) -> Question:
    R, angle = pose_of(lab)[:3, :3], setup.display.angle

    def mistaken() -> Mistaken:
        yield _TRANSPOSED, R.T
        yield from ((text, T[:3, :3]) for text, T in miscompositions(lab, angle))

    def drawn(table: Floats) -> list[Mark]:
        return triad(transform(table), _LONE_AXIS, "B")

    question = _question(setup, R, _AXES, mistaken, drawn, extent=1)
    return replace(
        question,
        prompt=f"{_MOVES} Find the rotation matrix R that takes coordinates in B to A.",
        facts=in_words(lab, angle),
        figure=triad(np.eye(4), _LONE_AXIS, "A"),
    )


def _transform(setup: Setup, lab: Composition) -> Question:
    T, P, angle, extent = pose_of(lab), np.array(lab.point), setup.display.angle, _extent(lab)
    R, p = T[:3, :3], T[:3, 3]

    def mistaken() -> Mistaken:
        shifts = sum(each.matrix[:3, 3] for each in lab.motions)
        others = [
            *miscompositions(lab, angle),
            ("This is the inverse, which takes coordinates in A to B.", inverse(T)),
            (_TRANSPOSED, transform(R.T, p)),
            ("The shifts are only added up. A turn changes where a shift leads.", transform(R, shifts)),
        ]
        yield from ((text, _table(other, apply(other, P))) for text, other in others)
        yield _TRANSPOSED, _table(transform(R.T, p), apply(T, P))
        yield from _mismapped(T, P)

    def drawn(table: Floats) -> list[Mark]:
        return _drawn(table, extent, "B")

    question = _question(setup, _table(T, apply(T, P)), [*_AXES, "Origin", "P in A"], mistaken, drawn, extent)
    return replace(
        question,
        prompt=f"{_MOVES} Find the top three rows of the transform T that takes coordinates in B to A. "
        f"Then map the point P, which is at {as_vector(P)} in B.",
        facts=in_words(lab, angle),
        figure=triad(np.eye(4), _AXIS * extent, "A"),
    )


def _inverse(setup: Setup, lab: Composition) -> Question:
    T, P, extent = pose_of(lab), np.array(lab.point), _extent(lab)
    R, p, right = T[:3, :3], T[:3, 3], inverse(T)

    def mistaken() -> Mistaken:
        others = [
            ("The origin is only negated. It must be turned too, to −Rᵀp.", transform(R.T, -p)),
            ("The origin has the wrong sign. It is −Rᵀp.", transform(R.T, R.T @ p)),
            ("The origin is −Rp. It must be turned by the transpose, to −Rᵀp.", transform(R.T, -R @ p)),
            ("The origin is left as it was. It becomes −Rᵀp.", transform(R.T, p)),
            ("A transform's inverse is not its transpose. Its origin is −Rᵀp.", transform(R.T)),
            ("The rotation is not inverted. The inverse has Rᵀ and −Rᵀp.", transform(R, -p)),
            ("The rotation is not inverted. The inverse has Rᵀ and −Rᵀp.", transform(R, -R @ p)),
        ]
        for text, other in others:
            yield from ((text, _table(other, apply(by, P))) for by in (other, right))
        yield from _mismapped(right, P)

    def drawn(table: Floats) -> list[Mark]:
        """An answer is written in B, so T puts it into the scene. A right one lies on A and P."""
        in_scene = R @ table
        in_scene[:, 3:] += p[:, None]
        return _drawn(in_scene, extent, "A")

    table = _table(right, apply(right, P))
    question = _question(setup, table, [*_AXES, "Origin", "P in B"], mistaken, drawn, extent)
    given = ([name, *(written(PLAIN, x) for x in row)] for name, row in zip(_ROWS, T.tolist(), strict=False))
    return replace(
        question,
        prompt="These are the top three rows of the transform T that takes coordinates in B to A. "
        f"Find those of its inverse. Then map the point P, which is at {as_vector(P)} in A.",
        facts=[["T", *_AXES, "Origin"], *given],
        figure=[*triad(np.eye(4), _AXIS * extent, "A"), *triad(T, _AXIS * extent, "B"), Mark(P[None], "P")],
    )


def _mismapped(T: Floats, P: Floats) -> Mistaken:
    """The slips in mapping a point by a right transform."""
    R, p = T[:3, :3], T[:3, 3]
    points = [
        ("P is turned, but the translation is forgotten.", R @ P),
        ("P is shifted, but the rotation is forgotten.", P + p),
        ("P is shifted first, and then turned.", R @ (P + p)),
        ("P is turned by the transpose of your rotation.", R.T @ P + p),
        ("P is mapped the wrong way, by the inverse of your transform.", apply(inverse(T), P)),
    ]
    for text, point in points:
        yield f"{text} It goes to your rotation times P, plus your origin.", _table(T, point)


def _question(
    setup: Setup,
    right: Floats,
    columns: Sequence[str],
    mistaken: Callable[[], Mistaken],
    drawn: Callable[[Floats], list[Mark]],
    extent: float,
) -> Question:
    """What the three questions share. `drawn` gives a mark for each column of an answer."""
    lengths = norm(right.T[3:]).max(initial=0) or 1.0
    scales = np.array([1.0, 1.0, 1.0, lengths, lengths])[: len(columns)]

    def judge(table: Floats) -> Verdict:
        names = _ROWS, columns
        verdict = judged_matrix(table, right, scales, mistaken(), names, _why_no_rotation(table[:, :3]))
        right_columns = [bool(each.max() <= TOLERANCE) for each in entry_errors(table, right, scales).T]
        return replace(verdict, marks=list(zip(drawn(table), right_columns, strict=True)))

    return Question(
        setup,
        "",
        facts=[],
        columns=columns,
        kinds=[replace(PLAIN, noise=NOISE * scale) for scale in scales.tolist()],
        answer=list(zip(_ROWS, right.tolist(), strict=True)),
        judge=judge,
        rows=_ROWS,
        marks=drawn(right),
        advice=THREE_DIGITS,
        describes=False,
        extent=extent,
    )


def _why_no_rotation(R: Floats) -> str:
    """A sentence if these axes are not orthonormal and right-handed, and otherwise nothing."""
    if np.abs(R.T @ R - np.eye(3)).max() > _ORTHONORMAL:
        return "A rotation's axes have length 1 and are at right angles, and these are not."
    return "These axes are left-handed, so one has the wrong sign." if np.linalg.det(R) < 0 else ""


def _table(T: Floats, point: Floats) -> Floats:
    return np.column_stack([T[:3], point])


def _drawn(table: Floats, extent: float, frame: str) -> list[Mark]:
    origin, point = table[:, 3], table[:, 4]
    axes = triad(transform(table[:, :3], origin), _AXIS * extent, frame)
    return [*axes, Mark(np.array([np.zeros(3), origin]), "", "guide"), Mark(point[None], "P")]


def _extent(lab: Composition) -> float:
    """About how far things are from A. It comes from what is given, so that the picture tells no answer."""
    shifts = np.array([each.matrix[:3, 3] for each in lab.motions])
    return float(max(np.linalg.norm(shifts), np.linalg.norm(lab.point))) or 1.0
