"""What a pointer or a key does in the 3D view. The page says what was picked, and the pixels."""

import math
from dataclasses import replace

import numpy as np

from pykin.app.actions import Held, Nudge, Pointing, Press, is_continuous
from pykin.app.effects import Outcome
from pykin.app.pose import arm, branches
from pykin.app.screen import Screen
from pykin.app.stage.grab import joint_dragged
from pykin.arrays import Floats
from pykin.geometry.rotations import rotation_about, wrap
from pykin.geometry.vectors import Z, across, angle_about, cross, norm, unit
from pykin.scene.arms import spatial_arm
from pykin.scene.arms.handles import Handles, handles_of
from pykin.scene.lens import Lens
from pykin.serial.chain import Follows
from pykin.serial.forward import joint_axes, joint_frames
from pykin.setups.setup import ArmSetup
from pykin.setups.task.target import POSES, Target, orientation_as
from pykin.wording import round_step

# Closer to its axis than this many pixels, a point is too unsteady a lever to follow round.
_SHORTEST_LEVER = 30


def pointed(setup: ArmSetup, action: Pointing, screen: Screen, before: ArmSetup) -> Outcome:
    lens = spatial_arm.lens(before, screen)
    match action:
        case Press(dragging=False, held=Held("ghost", name=label)):
            return branches.choose(setup, (), label)
        case Press(dragging=False, held=held) if held.kind:
            return setup
        case Press(held=Held("link")):
            return _with_link(setup, before, lens, action)
    base = setup if isinstance(action, Nudge) else before
    handles = handles_of(base)
    match action:
        case Press(held=Held("ring", number)) if number < len(handles.rings):
            axis = handles.rings[number]
            target = _turned(base, axis, angle_round(lens, action, axis, handles.position))
        case Nudge(turn=degrees, ring=number) if degrees and len(handles.rings):
            target = _turned(base, handles.rings[number % len(handles.rings)], math.radians(degrees))
        case _:
            step = round_step(setup.robot.size / 80)
            target = replace(base.target, position=moved(handles, lens, action, step))
    return arm.with_target(setup, target, dragging=is_continuous(action))


def moved(handles: Handles, lens: Lens, action: Pointing, step: float) -> tuple[float, ...]:
    """The handles' position after a click, a drag of them, or keys that go by a `step`."""
    position = handles.position
    if isinstance(action, Nudge):
        shift = step * np.array([action.right, action.up, action.away]) @ _key_axes(handles, lens)
        return tuple((position + shift).round(12).tolist())
    start, end, held = complex(*action.start), complex(*action.end), action.held
    if held.kind == "arrow" and held.number < len(handles.arrows):
        axis = handles.arrows[held.number]
        shift = axis * distance_along(lens, start, end, axis, position)
    else:
        # It stays as far from the viewer as it is, unless the arm has a plane to keep to.
        normal = lens.axes[2] if handles.normal is None else handles.normal
        origin = lens.on_plane(start, position, normal) if action.dragging else position
        place = lens.on_plane(end, position, normal)
        shift = 0 * position if origin is None or place is None else place - origin
    decimals = -math.floor(math.log10(lens.pixel_length(position)))
    # Rounding would take it out of a tilted plane, or off a tilted arrow.
    upright = np.count_nonzero(handles.arrows.round(9)) == len(handles.arrows)
    exact = position + shift
    return tuple(
        np.where(
            np.abs(shift) < 1e-9 * step, position, exact.round(decimals) + 0.0 if upright else exact
        ).tolist()
    )


def _key_axes(handles: Handles, lens: Lens) -> Floats:
    """The arrows that are most nearly to the right, up and away, as the viewer sees them."""
    left, chosen = list(handles.arrows), np.zeros((3, 3))
    for row, direction in zip((0, 1, 2), (lens.axes[0], Z + 1e-3 * lens.axes[1], -lens.axes[2]), strict=True):
        if left:
            best = left.pop(int(np.abs(np.array(left) @ direction).argmax()))
            chosen[row] = best * (1 if best @ direction >= 0 else -1)
    return chosen


def distance_along(lens: Lens, start: complex, end: complex, axis: Floats, point: Floats) -> float:
    """How far a drag leads along a line through a point, in the line's plane that faces the viewer."""
    normal = across(point - lens.eye, axis)
    a, b = (lens.on_plane(pixel, point, unit(normal)) for pixel in (start, end))
    if a is None or b is None:
        return _along(lens, end - start, axis * lens.pixel_length(point), point, 0.3) * lens.pixel_length(
            point
        )
    return float((b - a) @ axis)


def _along(lens: Lens, drag: complex, motion: Floats, point: Floats, least: float) -> float:
    """How many times a point's `motion` a drag stands for. It counts as at least `least` pixels."""
    here, there = lens.pixels(np.array([point, point + 1e-3 * motion])).tolist()
    seen = 1e3 * (there - here)
    return float((drag * np.exp(-1j * np.angle(seen))).real) / max(abs(seen), least)


def angle_round(lens: Lens, action: Press, axis: Floats, origin: Floats) -> float:
    """How far a drag turns the point that it holds about an axis, in whole degrees."""
    point, start, end = np.array(action.held.point), complex(*action.start), complex(*action.end)
    lever = across(point - origin, axis)
    a, b = (lens.on_plane(pixel, point, axis) for pixel in (start, end))
    faces_viewer = abs(lens.ray(start) @ axis) > 0.25
    if (
        a is not None
        and b is not None
        and faces_viewer
        and norm(lever) > _SHORTEST_LEVER * lens.pixel_length(point)
    ):
        angle = float(angle_about(axis, a - origin, b - origin))
    else:
        angle = _along(lens, end - start, cross(axis, lever), point, 1.5 * _SHORTEST_LEVER)
    return math.radians(round(math.degrees(angle)))


def _turned(setup: ArmSetup, axis: Floats, angle: float) -> Target:
    target, R = setup.target, rotation_about(axis, angle)
    if target.form in POSES:
        return replace(target, values=orientation_as(R @ target.rotation, target.form))
    if target.form == "axis":
        return replace(target, values=tuple(((R @ target.values).round(12) + 0.0).tolist()))
    return replace(target, values=(float(wrap(target.values[0] + angle)),))


def _with_link(setup: ArmSetup, before: ArmSetup, lens: Lens, action: Press) -> Outcome:
    """The joint that carries the link follows the pointer. If it follows another joint, that one moves."""
    chain, held = before.chain, action.held
    if not 0 < held.number <= len(chain.joints) or before.mechanism != setup.mechanism:
        return setup
    joint = held.number - 1
    axis, origin = (each[joint] for each in joint_axes(chain, joint_frames(chain, np.array(before.joints))))
    if chain.revolute[joint]:
        change = angle_round(lens, action, axis, origin)
    else:
        point = np.array(held.point)
        change = distance_along(lens, complex(*action.start), complex(*action.end), axis, point)
        change = round(change, -math.floor(math.log10(lens.pixel_length(point))))
    rule = chain.joints[joint].follows or Follows(joint)
    return joint_dragged(
        setup, before, chain.driven.index(rule.leader), change / (rule.multiplier or math.inf)
    )
