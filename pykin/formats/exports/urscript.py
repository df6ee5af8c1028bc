"""A route as a program for a Universal Robots arm.

Its poses are in the controller's base frame, and its tool in the controller's flange frame. A URDF has other
frames for both, so they are found from the joints' axes, whatever the arm was described by.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.rotations import to_rotation_vector
from pykin.geometry.transforms import inverse, screw, transform
from pykin.geometry.vectors import X, Z, cross, norm, unit
from pykin.ik.solvers.search import scattered
from pykin.inputs import InputError
from pykin.routes.path import JOINT
from pykin.routes.route import Route
from pykin.serial.forward import joint_axes, joint_frames, tool_pose
from pykin.setups.metres import metres_per_unit
from pykin.setups.setup import ArmSetup

# Universal Robots' own DH parameters, in metres: d₁, a₂, a₃, d₄, d₅ and d₆.
_MODELS = {
    "UR3": (0.1519, -0.24365, -0.21325, 0.11235, 0.08535, 0.0819),
    "UR5": (0.089159, -0.425, -0.39225, 0.10915, 0.09465, 0.0823),
    "UR10": (0.1273, -0.612, -0.5723, 0.163941, 0.1157, 0.0922),
    "UR3e": (0.15185, -0.24355, -0.2132, 0.13105, 0.08535, 0.0921),
    "UR5e or UR7e": (0.1625, -0.425, -0.3922, 0.1333, 0.0997, 0.0996),
    "UR10e or UR12e": (0.1807, -0.6127, -0.57155, 0.17415, 0.11985, 0.11655),
    "UR16e": (0.1807, -0.4784, -0.36, 0.17415, 0.11985, 0.11655),
    "UR20": (0.2363, -0.862, -0.7287, 0.201, 0.1593, 0.1543),
    "UR30": (0.2363, -0.637, -0.5037, 0.201, 0.1593, 0.1543),
}
# In metres: a calibrated arm's tool is within this of its model's.
_CALIBRATION = 0.008
# The controller's usual limits, which no move of the program passes: of a joint, and of the tool.
_JOINT_SPEED, _JOINT_ACCELERATION, _SPEED, _ACCELERATION = 1.05, 1.4, 0.25, 1.2
# In metres: the blend that lets it go on through a slight corner. No blend takes over this share of a move.
_FLOWING, _OF_A_MOVE = 0.0005, 0.45
# Near half a turn, the controller might turn the tool the other way.
_LONGEST_TURN = np.radians(170)


class Controller(NamedTuple):
    """How a Universal Robots controller sees an arm. Both frames are in metres."""

    model: str
    metres: float
    T_base_world: Floats
    T_flange_tool: Floats


def _flange(model: str, q: Floats) -> Floats:
    d1, a2, a3, d4, d5, d6 = _MODELS[model]
    T, right = np.eye(4), np.pi / 2
    rows = zip(q, (d1, 0, 0, d4, d5, d6), (0, a2, a3, 0, 0, 0), (right, 0, 0, right, -right, 0), strict=True)
    for theta, d, a, alpha in rows:
        T = T @ screw(Z, theta, d) @ screw(X, alpha, a)
    return T


def _in_metres(T: Floats, metres: float) -> Floats:
    return transform(T[:3, :3], T[:3, 3] * metres)


def controller_of(setup: ArmSetup) -> Controller | None:
    """None unless the arm moves as one of the models does, with the same zeros and directions."""
    chain = setup.chain
    if chain.types != "RRRRRR" or chain.coupled:
        return None
    try:
        metres = metres_per_unit(chain, "URScript is in metres", "arm")
    except InputError:
        return None
    axes, origins = joint_axes(chain, joint_frames(chain, np.zeros(6)))
    if abs(axes[0] @ axes[1]) > 0.1:
        return None
    z, x = axes[0], unit(cross(axes[0], axes[1]))
    shoulder = (origins[0] + z * (z @ (origins[1] - origins[0]))) * metres
    q = np.vstack([np.zeros(6), scattered(chain, 5)])
    tools = [_in_metres(T, metres) for T in tool_pose(chain, q)]
    for model, (d1, *_) in _MODELS.items():
        T_base_world = inverse(transform(np.column_stack([x, cross(z, x), z]), shoulder - d1 * z))
        held = np.array(
            [inverse(_flange(model, each)) @ T_base_world @ T for each, T in zip(q, tools, strict=True)]
        )
        if np.abs(held - held[0])[:, :3, 3].max() < _CALIBRATION and np.abs(held - held[0]).max() < 0.03:
            return Controller(model, metres, T_base_world, held[0])
    return None


def _numbers(values: Floats) -> str:
    return f"[{', '.join(f'{round(value, 6) + 0.0:.6f}' for value in values.tolist())}]"


def _pose(T: Floats) -> str:
    return "p" + _numbers(np.append(T[:3, 3], to_rotation_vector(T[:3, :3])))


def urscript(setup: ArmSetup, route: Route) -> str:
    if not (controller := controller_of(setup)):
        raise InputError(
            "URScript", "is for the arms of Universal Robots, and this is none that pykin knows."
        )
    lines = [
        f"# For a {controller.model}. Try it slowly first, with a hand on the stop.",
        "# The way to the first pose has not been checked for collisions.",
        f"set_tcp({_pose(controller.T_flange_tool)})",
    ]
    if route.path.points.grips.any():
        lines.append("# Grip is the tool's digital output 0. The installation's payload is left as it is.")
    lines += _moves(setup, route, controller)
    return "\n".join(["def pykin_job():", *(f"  {line}" for line in lines), "end", ""])


def _moves(setup: ArmSetup, route: Route, controller: Controller) -> Iterator[str]:
    points, (speeds, accelerations) = route.path.points, setup.task.plan.limits(setup.chain)
    gaps = np.append(route.path.lengths, 0) * controller.metres
    rests = route.timing.spline.stops[route.point_rows]
    for index, q in enumerate(route.q):
        radius = 0.0
        if not rests[index]:
            wanted = max(points.blends[index] * controller.metres, _FLOWING)
            radius = min(wanted, _OF_A_MOVE * min(gaps[index - 1 : index + 1]))
        first, last = route.point_rows[[max(index - 1, 0), index]]
        poses, seconds = route.poses[first : last + 1], route.timing.seconds[:3, first:last].sum(axis=0)
        if not index or (seconds.any() and points.moves[index] == JOINT):
            peak = _peak(np.abs(np.diff(poses, axis=0)).max(axis=1), seconds) if index else np.inf
            limits = (
                f"a={min(*accelerations, _JOINT_ACCELERATION):.3g}, v={min(*speeds, _JOINT_SPEED, peak):.3g}"
            )
            yield f"movej({_numbers(q)}, {limits}, r={radius:.6f})"
        elif seconds.any():
            yield from _tool_moves(
                route, controller, index, tool_pose(route.path.chain, poses), seconds, radius
            )
        if points.grips.any() and (not index or points.grips[index] != points.grips[index - 1]):
            yield f"set_tool_digital_out(0, {bool(points.grips[index])})"
        if wait := route.timing.departures[last] - route.timing.arrivals[last]:
            yield f"sleep({wait:.3f})"


def _peak(ways: Floats, seconds: Floats) -> float:
    """The highest speed of the route in some steps. Where it has to go slowly, so does the program."""
    return float((ways[seconds > 0] / seconds[seconds > 0]).max())


def _tool_moves(
    route: Route, controller: Controller, index: int, tools: Floats, seconds: Floats, radius: float
) -> Iterator[str]:
    """The line or the arc to a point.

    `tools` are the route's own poses on it, and `seconds` between those.
    """
    path, targets = route.path, route.path.points.targets
    ways = norm(np.diff(tools[:, :3, 3], axis=0)) * controller.metres
    limits = f"a={_ACCELERATION}, v={min(_SPEED, _peak(ways, seconds)):.4g}"
    if ways.sum() < _FLOWING:
        # The tool only turns, and its speed would not say how fast.
        limits = ""

    def pose(T: Floats) -> str:
        return _pose(controller.T_base_world @ _in_metres(T, controller.metres))

    if targets.task.kind == "pose" and path.turns[index - 1] < _LONGEST_TURN:
        end, pace = (
            transform(targets.directions[index].T, targets.positions[index]),
            limits or f"t={seconds.sum():.3f}",
        )
        if path.is_bent[index - 1]:
            via = transform(end[:3, :3], path.at(np.array([index - 0.5])).positions[0])
            yield f"movec({pose(via)}, {pose(end)}, {limits}, r={radius:.6f})"
        else:
            yield f"movel({pose(end)}, {pace}, r={radius:.6f})"
        return
    # The controller would turn the tool in its own way, so it gets each of the route's poses.
    radii = np.minimum(_OF_A_MOVE * np.minimum(ways, np.append(ways[1:], np.inf)), _FLOWING)
    radii[-1] = min(radii[-1], radius)
    for T, own, time in zip(tools[1:], radii, seconds, strict=True):
        yield f"movel({pose(T)}, {limits or f't={time:.3f}'}, r={own:.6f})"
