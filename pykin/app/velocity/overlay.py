"""Arrows, ellipsoids and the lost direction, in the scene.

An arrow's scale depends on what is given and never on the pose, so what is worked out is seen to grow.
"""

import numpy as np

from pykin.app.velocity.rates import LONGEST, Pair, Rates
from pykin.arrays import Floats
from pykin.geometry.vectors import norm
from pykin.scene.canvas import Palette
from pykin.scene.overlay import Overlay, turning_arrow
from pykin.scene.shapes import Dots, Label, Stroke
from pykin.setups.setup import DrawnSetup, has_cycle
from pykin.setups.task.loads import Given
from pykin.setups.weight import has_dynamics
from pykin.wording import round_step, significant

# The length of a usual arrow, in sizes.
_USUAL = 0.45


def _shows_weight(rates: Rates) -> bool:
    return rates.setup.view.picture == "force" and has_dynamics(rates.setup)


def _scale(rates: Rates) -> float:
    """The length that stands for one unit."""
    setup, size = rates.setup, rates.setup.robot.size
    if setup.view.picture == "force":
        return round_step(_USUAL * size / (float(norm(rates.wrench[:3])) or 1))

    def magnitude(pair: Pair, given: Given) -> float:
        weights, levers = np.where(rates.J.angular, size, 1), np.where(rates.J.joints.turns, size / 2, 1)
        return float(norm(pair.tool * weights if given.tool else pair.joints * levers))

    if has_cycle(setup):
        return round_step(_USUAL * size / max(_at_the_crank(rates, setup), 1e-9 * size))
    usual = magnitude(rates.velocity, setup.task.loads.velocity)
    if setup.view.picture == "acceleration":
        usual = magnitude(rates.acceleration, setup.task.loads.acceleration) + 4 * usual**2 / size
    return round_step(_USUAL * size / max(usual, 1e-9 * size))


def _at_the_crank(rates: Rates, setup: DrawnSetup) -> float:
    """The speed or the acceleration of the end of a linkage's one driver."""
    driver = setup.linkage.drivers[0]
    lever = (
        abs(setup.configuration.points[driver.second] - setup.configuration.points[driver.first])
        if driver.kind == "turn"
        else setup.robot.size
    )
    rate, change = (
        abs(pair.joints[0]) / setup.robot.actuators.scale[0] for pair in (rates.velocity, rates.acceleration)
    )
    return float(lever * (rate if setup.view.picture == "velocity" else rate**2 + change))


def legend(rates: Rates) -> str:
    """What the arrows are, and their scale."""
    setup, words = rates.setup, rates.words
    joint, unit = setup.robot.actuator_noun.lower(), setup.robot.unit
    if _shows_weight(rates):
        return f"{words.efforts_drawn}. Dots: the links' centres of mass."
    per = {"velocity": f"{unit}/s", "acceleration": f"{unit}/s²", "force": "N"}[setup.view.picture]
    shape = "Ellipse" if setup.robot.flat else "Ellipsoid"
    parts = {
        "velocity": f"Thin arrows: each {joint}'s share of v; grey ones: each {words.moving_point}'s "
        f"velocity. {shape}: all v from {joint} rates of equal norm.",
        "acceleration": "J q̈ and J̇ q̇, tip to tail, add up to a.",
        "force": f"{words.efforts_drawn}. {shape}: all F from {words.efforts} of equal norm.",
    }
    if has_cycle(setup):
        parts = {name: f"Arrows: each point's {name}." for name in parts} | {
            "force": "The load, and the driver's effort."
        }
    return (
        f"{parts[setup.view.picture]} An arrow of {significant(_scale(rates), setup.robot.unit)} is 1 {per}."
    )


def overlay(rates: Rates, palette: Palette) -> Overlay:
    J, picture, scale, drawn = rates.J, rates.setup.view.picture, _scale(rates), Overlay()
    if J.exists and picture != "acceleration" and not (has_cycle(rates.setup) or _shows_weight(rates)):
        drawn.strokes.append(
            Stroke("ellipsoid", _ellipsoid(rates.tip, _semi_axes(rates)), palette.target, 1.5)
        )
    parts: list[Floats] = []
    if picture == "velocity":
        drawn.strokes.append(
            Stroke("link velocities", _arrows(rates, rates.moving_points, scale), palette.faint, 2)
        )
        parts = list((J.whole[:3] * rates.velocity.joints).T)
    elif picture == "acceleration":
        drawn.strokes.append(
            Stroke("link accelerations", _arrows(rates, rates.accelerating_points, scale), palette.faint, 2)
        )
        parts = [J.whole[:3] @ rates.acceleration.joints, rates.drift[:3]]
    elif J.exists and _shows_weight(rates):
        _draw_weight(drawn, rates, palette)
    elif J.exists:
        most = float(norm(rates.wrench[:3]) * rates.setup.robot.size + norm(rates.wrench[3:])) or 1
        amounts = np.where(J.joints.turns, rates.efforts / most, rates.efforts * scale)
        drawn.strokes += _efforts(rates, palette, amounts)
    at = rates.tip
    tip_to_tail = parts if J.exists and not has_cycle(rates.setup) else []
    for i, part in enumerate(tip_to_tail):
        drawn.strokes.append(Stroke(f"{picture} {i + 1}", rates.arrow(at, part * scale), palette.joint(i), 2))
        at = at + rates.bounded(part * scale)
    if not _shows_weight(rates) or rates.wrench[:3].any():
        total = _total(rates, parts) * scale
        drawn.strokes.append(Stroke(picture, rates.arrow(rates.tip, total), palette.highlight, 3.5))
        letter = {"velocity": " v", "acceleration": " a", "force": " F"}[picture]
        drawn.labels.append(Label(letter, rates.tip + rates.bounded(total), palette.highlight))
    rates.draw_singularity(drawn, palette.warning)
    return drawn


def _arrows(rates: Rates, points: tuple[Floats, Floats], scale: float) -> list[Floats]:
    return [part for at, vector in zip(*points, strict=True) for part in rates.arrow(at, vector * scale)]


def _total(rates: Rates, parts: list[Floats]) -> Floats:
    """The tool's velocity, acceleration or force, in the world."""
    if rates.setup.view.picture == "force":
        return rates.J.frame @ rates.wrench[:3]
    pair = rates.velocity if rates.setup.view.picture == "velocity" else rates.acceleration
    return np.sum(parts, axis=0) if rates.J.exists else (pair.tool @ rates.J.rows)[:3]


def _semi_axes(rates: Rates) -> Floats:
    """The semi-axes of the velocity or the force ellipsoid, as columns.

    With J = U·Σ·Vᵀ they lie along the columns of U. Those of velocity are as long as the singular values,
    and those of force as their inverses.
    """
    J, size = rates.J, rates.setup.robot.size
    U, spans, _ = np.linalg.svd(J.whole[:3] * J.joints.scale / size)
    spans = np.append(spans, [0, 0])[:3]
    if rates.setup.view.picture == "velocity":
        return np.asarray(U * np.minimum(spans * 0.35, LONGEST) * size)
    # Along a direction that the tool never moves in, the structure takes any force, and that is not drawn.
    usual = np.arange(3) < min(int((~J.angular).sum()), J.joints.dof)
    return np.asarray(U * np.where(usual, np.minimum(0.09 / np.maximum(spans, 1e-9), LONGEST / 2), 0) * size)


def _draw_weight(drawn: Overlay, rates: Rates, palette: Palette) -> None:
    """The efforts as shares of the largest of their kind, the centres of mass, and the payload."""
    from pykin.app.weight.overlay import weighed  # door

    efforts, centres, payload = weighed(rates)
    turns = rates.J.joints.turns
    largest = np.array([np.abs(efforts[turns == kind]).max() or 1 for kind in turns])
    drawn.strokes += _efforts(
        rates, palette, efforts / largest * np.where(turns, 0.6, 0.3 * rates.setup.robot.size)
    )
    drawn.dots.append(Dots("centres of mass", centres, palette.ink, "circle", 8))
    drawn.dots.append(Dots("payload", payload, palette.object, "square", 17))


def _efforts(rates: Rates, palette: Palette, amounts: Floats) -> list[Stroke]:
    """A curl for each revolute joint, which is largest for an amount of 1.

    An arrow so long for each other.
    """
    size, strokes = rates.setup.robot.size, []
    for i, (axis, at, amount) in enumerate(zip(*rates.joint_axes, amounts.tolist(), strict=True)):
        if not rates.J.joints.turns[i]:
            curves = rates.arrow(at, axis * amount)
        else:
            radius = size * (0.04 + 0.14 * min(abs(amount), 1))
            curves = turning_arrow(at, axis * np.sign(amount), radius) if abs(amount) > 1e-4 else []
        strokes.append(Stroke(f"effort {i + 1}", curves, palette.joint(i), 2.5))
    return strokes


def _ellipsoid(centre: Floats, axes: Floats) -> list[Floats]:
    """The rings through each two of its semi-axes, the columns of `axes`, and a parallel on each side."""
    angles = np.linspace(0, 2 * np.pi, 49)[:, None]
    a, b, c = axes.T
    rings = [(0 * a, a, b)]
    is_flat = norm(c) <= 1e-9 * norm(a)
    if not is_flat:
        # At 0.6 of a semi-axis, the section is √(1 − 0.6²) = 0.8 times as large.
        parallels = [(side * a, 0.8 * b, 0.8 * c) for side in (-0.6, 0.6)]
        rings += [(0 * a, a, c), (0 * a, b, c), *parallels]
    return [centre + shift + np.cos(angles) * u + np.sin(angles) * v for shift, u, v in rings]
