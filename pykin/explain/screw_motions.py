"""A screw motion's exponential, and a pose's logarithm, as in section 3.3.3 of Lynch and Park."""

import math

import numpy as np

from pykin.arrays import Floats
from pykin.explain.figures import Mark
from pykin.explain.sheet import Sheet
from pykin.explain.terms import (
    ONE,
    ZERO,
    Term,
    acos,
    cos,
    cross,
    dot,
    multiple,
    number,
    sin,
    sqrt,
    symbol,
)
from pykin.geometry.rotations import rotation_about, skew, to_rotation_vector
from pykin.geometry.transforms import apply, transform
from pykin.geometry.vectors import across, norm, unit
from pykin.setups.lesson.frames_lab import NO_TURN, Motion
from pykin.wording import significant

# In radians: this close to half a turn, R − Rᵀ = 2·sin θ·[ω] is too small to give the axis.
_NEAR_HALF_TURN = 1e-5
# What rounding leaves of a zero, in the lab's lengths.
_NOISE = 1e-12
_IDENTITY = symbol("I", np.eye(3))
# A helix has a point for each few degrees, up to this many.
_MOST_POINTS = 600


def _column(name: str, vector: Floats) -> Term:
    return symbol(name, np.reshape(vector, (-1, 1)))


def _let(sheet: Sheet, name: str, term: Term) -> Term:
    """Works a vector or a matrix out, without writing the numbers of each of its factors again."""
    value = np.where(np.abs(term.value) < _NOISE, 0.0, term.value)
    cleaned = Term(term.op, term.parts, value if value.ndim else float(value), term.name)
    return sheet.let(name, cleaned, instead=cleaned)


def _blocks(R: Term, p: Term) -> Term:
    """The pose with this rotation and this position, written in blocks."""
    rows = Term("row", (R, p), None), Term("row", (ZERO, ONE), None)
    return Term("matrix", rows, transform(R.value, p.value[:, 0]))


def exponential(sheet: Sheet, motion: Motion) -> Term:
    """Works out a screw's or a twist's axis S = (ω, v) and its exponential, whose blocks it returns.

    exp([S]·θ) has the rotation R and the position G·v, where

        R = I + sin θ·[ω] + (1 − cos θ)·[ω]²
        G = I·θ + (1 − cos θ)·[ω] + (θ − sin θ)·[ω]²
    """
    spin, velocity, angle = _of_screw(sheet, motion) if motion.kind == "screw" else _of_twist(sheet, motion)
    # As a factor, θ is in radians.
    theta = symbol("θ", angle.value)
    if not spin.value.any():
        return _blocks(_IDENTITY, _let(sheet, "p", multiple(theta, velocity)))
    sheet.say(
        "Its matrix is the exponential exp([S] θ). Rodrigues' formula gives the rotation R, where [ω] is the "
        f"matrix of ω ×, and G v is the translation. In radians, θ is {significant(angle.value)}."
    )
    K, versine = sheet.show("[ω]", skew(spin.value[:, 0])), ONE - cos(angle)
    K2 = sheet.show("[ω]^2", K.value @ K.value)
    R = _let(sheet, "R", _IDENTITY + multiple(sin(angle), K) + multiple(versine, K2))
    G = _let(sheet, "G", multiple(theta, _IDENTITY) + multiple(versine, K) + multiple(theta - sin(angle), K2))
    return _blocks(R, _let(sheet, "p", G @ velocity))


def _of_screw(sheet: Sheet, motion: Motion) -> tuple[Term, Term, Term]:
    """ω, v and θ of a screw that is given by its direction, a point, its pitch and its angle."""
    values = np.array(motion.values)
    spin, point = _column("ω", unit(values[:3])), _column("q", values[3:6])
    pitch, angle = symbol("h", values[6]), symbol("θ", values[7], angle=True)
    sheet.say(
        "The screw turns by θ about the axis through q with the unit direction ω, "
        "and advances by the pitch h for each radian. The screw axis S is ω above v."
    )
    sheet.steps[-1].givens = [spin, point, pitch, angle]
    return spin, _let(sheet, "v", -cross(spin, point) + multiple(pitch, spin)), angle


def _of_twist(sheet: Sheet, motion: Motion) -> tuple[Term, Term, Term]:
    """ω, v and θ of a twist that is followed for unit time."""
    twist = np.array(motion.values)
    angular, linear = _column("a", twist[:3]), _column("b", twist[3:])
    sheet.steps[-1].givens = [angular, linear]
    sheet.say("The twist is S θ, with the angular part a = ω θ and the linear part b = v θ.")
    turns = norm(angular.value[:, 0]) >= NO_TURN
    if turns:
        sheet.say("The angle θ is the length of a, so that the screw axis S = (ω, v) has a unit ω.")
    else:
        sheet.say("Without an angular part it is a pure translation, by the distance θ along v.")
    part = angular if turns else linear
    theta = _let(sheet, "θ", sqrt(dot(part, part)))
    if not theta.value:
        return _column("ω", np.zeros(3)), _column("v", np.zeros(3)), theta
    spin = _let(sheet, "ω", multiple(ONE / theta, angular)) if turns else _column("ω", np.zeros(3))
    return spin, _let(sheet, "v", multiple(ONE / theta, linear)), symbol("θ", theta.value, angle=bool(turns))


def logarithm(sheet: Sheet, T: Floats, length: float) -> Floats:
    """Works out the one screw motion that takes A to B, and returns its twist S·θ. Axes are `length` long."""
    R, p = T[:3, :3], _column("p", T[:3, 3])
    sheet.step(
        "The logarithm: the rotation",
        "Every pose is one screw motion away, T = exp([S] θ). Its angle comes from the trace of R.",
    )
    rotation_vector = to_rotation_vector(R)
    cosine = (symbol("tr(R)", R.trace()) - 1) / 2
    # The arc cosine itself would lose half of the digits near 0° and 180°.
    angle = sheet.let("θ", Term("acos", acos(cosine).parts, float(norm(rotation_vector)), is_angle=True))
    if angle.value < NO_TURN:
        return _of_translation(sheet, p)
    spin = _direction(sheet, R, angle, unit(rotation_vector))

    sheet.step(
        "The logarithm: the screw axis",
        "The position is p = G v, and G has this inverse. S is ω above v, and S θ is the logarithm. "
        f"In radians, θ is {significant(angle.value)}.",
    )
    skew_matrix = skew(spin.value[:, 0])
    K, K2 = symbol("[ω]", skew_matrix), symbol("[ω]^2", skew_matrix @ skew_matrix)
    theta, half = symbol("θ", angle.value), Term("quotient", (angle, number(2)), angle.value / 2)
    # G⁻¹ = I/θ − [ω]/2 + (1/θ − cot(θ/2)/2)·[ω]²
    factor = ONE / theta - cos(half) / (2 * sin(half))
    G_inverse = multiple(ONE / theta, _IDENTITY) - multiple(ONE / 2, K) + multiple(factor, K2)
    velocity = _let(sheet, "v", _let(sheet, "G^-1", G_inverse) @ p)
    twist = sheet.show("S θ", np.vstack([spin.value, velocity.value]) * angle.value).value[:, 0]
    marks = axis_and_helix(Motion("twist", tuple(twist.tolist())), np.eye(4), np.zeros(3), length)
    sheet.draw(*marks)

    sheet.step(
        "As a screw",
        "q is the point of the axis that is nearest to A's origin. "
        "The pitch h is the advance for each radian, and d is the whole advance. "
        "B's origin gets to its place along the helix.",
    )
    point = _let(sheet, "q", cross(spin, velocity))
    sheet.let("d", _let(sheet, "h", dot(spin, velocity)) * theta)
    sheet.draw(*marks, Mark(point.value.T, "q"))
    return np.asarray(twist)


def _direction(sheet: Sheet, R: Floats, angle: Term, axis: Floats) -> Term:
    """Works out ω, which is known to be this unit `axis`, by the formula that suits the angle."""
    rotation = symbol("R", R)
    if math.pi - angle.value > _NEAR_HALF_TURN:
        sheet.say("The axis's direction ω is read from [ω], the matrix of ω ×.")
        _let(sheet, "[ω]", multiple(ONE / (2 * sin(angle)), rotation - rotation.T))
        return _let(sheet, "ω", _column("ω", axis))
    i = int(R.diagonal().argmax())
    sheet.say(
        f"At 180°, R − Rᵀ is zero and tells no axis. But R + I = 2 ω ωᵀ, so ω is along its column {i + 1}, "
        "which is called c. The opposite direction, with the opposite pitch, gives the same pose."
    )
    longest = _let(sheet, "c", _column("c", (R + np.eye(3))[:, i]))
    formula = multiple(ONE / sqrt(2 * (1 + symbol(f"r_{i + 1}{i + 1}", R[i, i]))), longest)
    # Just short of 180°, only one of the two directions is right.
    formula = formula if formula.value[:, 0] @ axis > 0 else -formula
    return _let(sheet, "ω", Term(formula.op, formula.parts, axis[:, None]))


def _of_translation(sheet: Sheet, p: Term) -> Floats:
    """The logarithm of a pose with no rotation."""
    twist = np.concatenate([np.zeros(3), p.value[:, 0]])
    if norm(twist) < _NOISE:
        sheet.remark("B coincides with A. The logarithm is zero, and any axis will do.")
        return twist
    sheet.step(
        "The logarithm: a pure translation",
        "With no rotation, ω is zero and the pitch is infinite. θ is then the distance, and v its direction.",
    )
    theta = _let(sheet, "θ", sqrt(dot(p, p)))
    _let(sheet, "v", multiple(ONE / theta, p))
    sheet.show("S θ", twist[:, None])
    sheet.draw(Mark(np.array([np.zeros(3), p.value[:, 0]]), "v", "arrow"))
    return twist


def axis_and_helix(motion: Motion, T_A_axes: Floats, start: Floats, length: float) -> list[Mark]:
    """A screw's axis, and the helix that a point takes from its `start`, which is in A.

    The motion is given in the frame `T_A_axes`. The axis overhangs the helix by `length`.
    """
    direction, point, angle, advance = motion.screw
    direction, point = T_A_axes[:3, :3] @ direction, apply(T_A_axes, point)
    radius = across(start - point, direction)
    shares = np.linspace(0, 1, min(2 + math.ceil(abs(angle) * 12), _MOST_POINTS))
    centres = start - radius + np.outer(shares * advance, direction)
    helix = centres + rotation_about(direction, shares * angle) @ radius
    if motion.kind == "twist" and not angle:
        return [Mark(helix)]
    ends = centres[0] + np.outer([min(advance, 0) - length, max(advance, 0) + length], direction)
    spokes = [Mark(np.array([centres[end], helix[end]]), "", "guide") for end in (0, -1)]
    return [Mark(ends, "S", "arrow"), Mark(helix), *spokes]
