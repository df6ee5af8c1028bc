"""What a click, a drag or a key does to an obstacle or a work frame on the stage."""

import math
from dataclasses import replace

import numpy as np

from pykin.app.actions import Held, Nudge, Pointing, Press
from pykin.app.cell.changing import placed, selecting, with_obstacle
from pykin.app.effects import Edited, Outcome
from pykin.app.screen import Screen
from pykin.app.stage import space
from pykin.app.stage.grab import Grab
from pykin.arrays import Floats
from pykin.geometry.rotations import rotation_about
from pykin.geometry.transforms import Placement, apply, inverse, transform
from pykin.geometry.vectors import Z, norm, unit
from pykin.inputs import InputError
from pykin.scene import target as marker
from pykin.scene.arms import planar_arm, spatial_arm
from pykin.scene.cell.drawing import curves_of, encloses, grips_of, is_movable, seen_by
from pykin.scene.cell.handles import Thing, thing_named, things_of
from pykin.scene.views import artist
from pykin.setups.setup import ArmSetup
from pykin.wording import round_step

# In pixels: how near to a link a press is for that, and not for an obstacle under it.
_ON_LINK = 9
# In arm sizes: a drag makes nothing thinner than this.
_THINNEST = 0.005


def pointed(setup: ArmSetup, action: Pointing, screen: Screen, before: ArmSetup) -> Outcome | None:
    """What comes of an action, or None if it is not about the cell.

    `before` is from when the gesture began.
    """
    selected = thing_named(before, before.view.cell.selected) if screen.obstacles == "edited" else None
    if screen.obstacles == "fixed" or setup.cell.names != before.cell.names:
        return None
    if isinstance(action, Nudge):
        now = thing_named(setup, selected.name) if selected else None
        return _nudged(setup, action, screen, now) if now else None
    if action.view == "solid":
        return _in_space(setup, action, screen, before, selected)
    return _in_plane(setup, action, screen, before, selected)


def _moved(setup: ArmSetup, thing: Thing, shift: Floats, turn: Floats | None = None) -> Edited[ArmSetup]:
    """The setup with a thing shifted, and turned about its own origin, both in the world's axes."""
    R_frame_world, origin = thing.T_world_frame[:3, :3].T, thing.origin
    if thing.shape == "floor":
        shift = thing.pose[:3, 2] * (thing.pose[:3, 2] @ shift)
    xyz = tuple(float(f"{x:.12g}") for x in (origin.xyz + R_frame_world @ shift).round(12) + 0.0)
    rpy = (
        origin.rpy if turn is None else Placement.of(transform(R_frame_world @ turn @ thing.pose[:3, :3])).rpy
    )
    edited = placed(
        setup, thing, Placement(xyz, tuple(round(angle, 14) + 0.0 for angle in rpy)), dragging=True
    )
    return edited.but(selecting(edited.setup, thing.name))


def _nudged(setup: ArmSetup, keys: Nudge, screen: Screen, thing: Thing) -> Outcome:
    step, handles = round_step(setup.robot.size / 80), thing.handles()
    if keys.turn and len(handles.rings):
        axis = handles.rings[keys.ring % 3] if keys.view == "solid" else Z
        return _moved(setup, thing, np.zeros(3), rotation_about(axis, math.radians(keys.turn)))
    if keys.view == "solid":
        place = space.moved(handles, spatial_arm.lens(setup, screen), keys, step)
        return _moved(setup, thing, place - handles.position)
    return _moved(
        setup, thing, step * (complex(keys.right, keys.up) * seen_by(screen, keys.view).conj()).real
    )


def _in_space(
    setup: ArmSetup, press: Press, screen: Screen, before: ArmSetup, selected: Thing | None
) -> Outcome | None:
    lens, held, (start, end) = (
        spatial_arm.lens(before, screen),
        press.held,
        (complex(*at) for at in (press.start, press.end)),
    )
    if held.kind == "obstacle" and (thing := thing_named(before, held.name)):
        if not press.dragging:
            return selecting(setup, "" if selected and thing.shape == "floor" else thing.name)
        # It slides on the level at which it is held.
        level = replace(thing.handles(), position=np.array(held.point), normal=Z)
        shift = space.moved(level, lens, press, setup.robot.size) - level.position
        return _moved(setup, thing, shift.round(-math.floor(math.log10(lens.pixel_length(level.position)))))
    if not selected or held.kind in ("link", "ghost"):
        return None
    if not press.dragging:
        return setup if held.kind else selecting(setup, "")
    handles = selected.handles()
    match held:
        case Held("grip") if len(grips := selected.sizing_handles(flat=False)):
            index = int(np.abs(lens.pixels(apply(selected.pose, grips)) - start).argmin())
            place, outwards = apply(selected.pose, grips[index]), selected.pose[:3, :3] @ unit(grips[index])
            pulled = place + outwards * space.distance_along(lens, start, end, outwards, place)
            return _sized(setup, selected, index, pulled, lens.pixel_length(place), flat=False)
        case Held("ring", number) if number < len(handles.rings):
            angle = space.angle_round(lens, press, handles.rings[number], handles.position)
            return _moved(setup, selected, np.zeros(3), rotation_about(handles.rings[number], angle))
    return _moved(setup, selected, space.moved(handles, lens, press, setup.robot.size) - handles.position)


def _in_plane(
    setup: ArmSetup, press: Press, screen: Screen, before: ArmSetup, selected: Thing | None
) -> Outcome | None:
    window, axes = artist(setup.robot).viewport(before, screen, press.view), seen_by(screen, press.view)
    grab = Grab.of(press, window)
    if press.held.kind == "target" or (
        setup.robot.flat and marker.on_handle(before.target, window, grab.start, grab.touch)
    ):
        return None
    if selected and setup.robot.flat:
        grips, middle = (
            apply(selected.pose, selected.sizing_handles(flat=True)) @ axes,
            complex(selected.pose[:3, 3] @ axes),
        )
        index = grab.nearest(grips)
        # The squares of a thin shape would leave nothing to move it by, so they are taken only from outside.
        if index is not None and not (
            grab.takes(middle) and abs(grab.start - middle) < abs(grips[index] - middle)
        ):
            end = np.array([grab.end.real, grab.end.imag, selected.pose[2, 3]])
            return _sized(setup, selected, index, end, window.pixel, flat=True) if press.dragging else setup
        if (handle := selected.turning_handle(window.pixel)) is not None and grab.takes(handle):
            angle = grab.angle_about(complex(*selected.pose[:2, 3]), 1)
            return _moved(setup, selected, np.zeros(3), rotation_about(Z, angle))
    if (
        setup.robot.flat
        and planar_arm.Outline.of(before.robot, before.joints).distances(grab.start).min()
        < _ON_LINK * window.pixel
    ):
        return None
    thing = _under(before, grab, screen, press.view)
    if press.dragging:
        shift = window.rounded(grab.end - grab.start)
        return _moved(setup, thing, (shift * axes.conj()).real) if thing else None
    return (
        selecting(setup, thing.name if thing else "")
        if screen.obstacles == "edited" and (thing or selected)
        else None
    )


def _under(setup: ArmSetup, grab: Grab, screen: Screen, view: str) -> Thing | None:
    """The thing whose outline a press is on, or else the smallest that it is within."""
    axes, found = seen_by(screen, view), list[tuple[bool, float, int, Thing]]()
    for thing in filter(lambda each: is_movable(each, screen), things_of(setup)):
        curves = curves_of(thing, axes, grab.view)
        is_on_edge = (
            grab.nearest(np.array(grips_of(thing, curves, axes, grab.view, inside=False))) is not None
        )
        is_inside = bool(encloses(curves, np.array([grab.start]))[0])
        if is_on_edge or is_inside:
            extent = sum(float(np.abs(np.diff(curve)).sum()) for curve in curves)
            found.append((bool(curves) and not is_inside, extent, len(found), thing))
    return min(found)[-1] if found else None


def _sized(setup: ArmSetup, thing: Thing, index: int, to: Floats, pixel: float, *, flat: bool) -> ArmSetup:
    """The setup with one of a thing's `sizing_handles` taken to a point of the world.

    The opposite face stays.
    """
    obstacle, decimals = thing.obstacle, -math.floor(math.log10(pixel))
    assert obstacle
    own = apply(inverse(thing.pose), to).round(decimals)
    if obstacle.shape == "polygon":
        points = (*obstacle.points[:index], complex(*own[:2]), *obstacle.points[index + 1 :])
        try:
            return with_obstacle(setup, obstacle, points=points)
        except InputError:
            # A corner stops before the sides would cross.
            return setup
    handle = thing.sizing_handles(flat)[index]
    outwards, size, thinnest = unit(handle), np.array(obstacle.size), _THINNEST * setup.robot.size
    axis, out = int(np.abs(handle).argmax()), float(own @ outwards)
    if obstacle.shape == "sphere" or (obstacle.shape != "box" and axis == 0):
        size[: 3 if obstacle.shape == "sphere" else 2] = max(2 * out, thinnest)
        return with_obstacle(setup, obstacle, size=tuple(size.tolist()))
    size[axis] = max(out + norm(handle), thinnest)
    middle = apply(obstacle.origin.matrix, outwards * (size[axis] - obstacle.size[axis]) / 2).round(12) + 0.0
    return with_obstacle(
        setup,
        obstacle,
        size=tuple(size.round(12).tolist()),
        origin=replace(obstacle.origin, xyz=tuple(middle.tolist())),
    )
