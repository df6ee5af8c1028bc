"""Transforms composed, a point mapped, the inverse, one rotation in all its forms, and the logarithm."""

from dataclasses import replace

import numpy as np

from pykin.arrays import Floats
from pykin.explain import rotation_forms, screw_motions
from pykin.explain.figures import Mark, arrow_to, triad
from pykin.explain.links import Move
from pykin.explain.products import Product
from pykin.explain.sheet import Derivation, Line, Sheet
from pykin.explain.terms import ONE, ZERO, Term, matrix, symbol
from pykin.setups.lesson.frames_lab import MOTIONS, Composition, Motion
from pykin.text.quantities import Quantity

# The kinds of motion that are worked out as exponentials.
SCREWS = ("screw", "twist")
# For each set of three angles: their letters and their places among the typed values, matrix by matrix.
_ANGLES = {"rpy": (("α", 2), ("β", 1), ("γ", 0)), "zyz": (("φ", 0), ("η", 1), ("ψ", 2))}
_ORDERS = {
    "rpy": "The rotation is γ about x, then β about y, then α about z, with each new matrix on the left.",
    "zyz": "The rotation is φ about z, then η about the new y, then ψ about the newest z.",
}


def frames_of(lab: Composition) -> list[Floats]:
    """Frame B at the start, and after each motion."""
    frames: list[Floats] = [np.eye(4)]
    for motion in lab.motions:
        frames.append(frames[-1] @ motion.matrix if motion.moving else motion.matrix @ frames[-1])
    return frames


def screw_marks(lab: Composition, index: int, length: float) -> list[Mark]:
    """The axis of the motion with this index and the helix of B's origin, if that motion is a screw."""
    motion, before = lab.motions[index], frames_of(lab)[index]
    if motion.kind not in SCREWS:
        return []
    return screw_motions.axis_and_helix(motion, before if motion.moving else np.eye(4), before[:3, 3], length)


def _factor(sheet: Sheet, motion: Motion, index: int) -> Term:
    """A motion's matrix, after its values and any working that it needs."""
    step = sheet.steps[-1]
    if motion.kind in SCREWS:
        return screw_motions.exponential(sheet, motion)
    if motion.kind in _ANGLES:
        step.text += f" {_ORDERS[motion.kind]} c is a cosine, and s a sine."
        step.givens = [
            symbol(f"{name}_{index}", motion.values[i], angle=True) for name, i in _ANGLES[motion.kind]
        ]
        product = rotation_forms.AXES[motion.kind], step.givens, f"R_{index}"
        rotation_forms.as_product(sheet, *product)
        rotation_forms.in_numbers(sheet, *product)
        step.lines[-1] = replace(step.lines[-1], formula=False)
    if len(motion.values) > 1:
        return symbol(f"M_{index}", motion.matrix)
    turns = motion.kind.startswith("turn")
    move = Move(turns, "xyz".index(motion.kind[-1]), motion.values[0], f"{'θ' if turns else 'd'}_{index}")
    step.givens = [symbol(move.name, move.value, angle=turns)]
    return matrix(Product([move]).pose)


def derivation(lab: Composition, angle: Quantity, length: float) -> Derivation:
    """The working for a composition, whose result is the pose of B in A. Axes are drawn `length` long."""
    sheet = Sheet(length)
    sheet.steps.clear()
    T = _compose(sheet, lab, length)
    R, p = symbol("R", T.value[:3, :3]), symbol("p", T.value[:3, 3:])
    sheet.step(
        "Split the pose",
        "T is the pose of B in A. Its upper left block R is the rotation, and its last column has the "
        "position p of B's origin.",
    )
    sheet.steps[-1].givens = [R, p]
    sheet.draw(arrow_to(p.value.ravel(), "p"))
    rotation_forms.as_dot_products(sheet, T.value, length)
    _map_point(sheet, lab, T, _invert(sheet, R, p))
    rotation_forms.as_fixed_angles(sheet, R.value, angle)
    rotation_forms.as_euler_angles(sheet, R.value, angle)
    rotation_forms.as_axis_and_quaternion(sheet, R.value, angle, p.value.ravel(), length)
    screw_motions.logarithm(sheet, T.value, length)
    return Derivation("Frames", sheet.steps, T.value)


def _compose(sheet: Sheet, lab: Composition, length: float) -> Term:
    """Multiplies the motions' matrices, a step for each, and returns T."""
    frames, T = frames_of(lab), symbol("T", np.eye(4))
    for index, motion in enumerate(lab.motions, 1):
        side = (
            "the moving axes, so its matrix multiplies on the right"
            if motion.moving
            else "the fixed axes, so its matrix multiplies on the left"
        )
        sheet.step(
            f"Motion {index}: {MOTIONS[motion.kind][0].lower()}{MOTIONS[motion.kind][1:]}",
            "Frame B starts out coincident with frame A."
            if index == 1
            else f"This motion is relative to {side}.",
        )
        factor = _factor(sheet, motion, index)
        M = sheet.let(f"M_{index}", factor, instead=factor if motion.kind in SCREWS else None)
        name = "T" if index == len(lab.motions) else f"T_{index}"
        T = M if index == 1 else sheet.let(name, T @ M if motion.moving else M @ T)
        chord = Mark(np.array([frame[:3, 3] for frame in frames[index - 1 : index + 1]]), "", "guide")
        sheet.draw(
            *triad(frames[index], 0.7 * length, "" if name == "T" else str(index)),
            *(screw_marks(lab, index - 1, length) or [chord]),
        )
    return symbol("T", T.value)


def _invert(sheet: Sheet, R: Term, p: Term) -> Term:
    """T⁻¹, which has the blocks Rᵀ and −Rᵀp."""
    sheet.step(
        "Invert",
        "A rotation's inverse is its transpose, so the pose of A in B needs no general matrix inversion.",
    )
    back = sheet.let("p′", -(R.T @ p))
    undone = symbol("T^-1", np.block([[R.T.value, back.value], [np.zeros((1, 3)), 1]]))
    blocks = Term("matrix", (Term("row", (R.T, back), None), Term("row", (ZERO, ONE), None)), undone.value)
    sheet.steps[-1].lines += [Line(undone, blocks, numbers=False), Line(undone, undone)]
    sheet.draw(Mark(np.array([p.value.ravel(), np.zeros(3)]), "p′", "arrow"))
    return undone


def _map_point(sheet: Sheet, lab: Composition, T: Term, undone: Term) -> None:
    here, there = ("A", "B") if lab.point_in == "A" else ("B", "A")
    sheet.step(
        "Map the point", f"It is given in {here}, in homogeneous coordinates. The same point in {there}:"
    )
    given = symbol(f"P_{here}", np.array([[*lab.point, 1.0]]).T)
    mapped = sheet.let(f"P_{there}", (undone if here == "A" else T) @ given)
    place = (given if here == "A" else mapped).value[:3, 0]
    sheet.draw(arrow_to(place, "P_A"), Mark(np.array([T.value[:3, 3], place]), "P_B", "arrow"))
