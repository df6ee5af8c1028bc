"""What can be taken hold of in a closed chain: its ghosts, its drivers, its ground pivots and its pins."""

from dataclasses import replace

import numpy as np

from pykin.app.effects import Edited, Outcome
from pykin.app.pose import branches, linkage
from pykin.app.robot.drawing_edits import with_point_at
from pykin.app.robot.legs import rebuilt
from pykin.app.screen import Screen
from pykin.app.stage.grab import Grab, joint_dragged
from pykin.app.stage.staging import solutions
from pykin.arrays import Floats
from pykin.geometry.circles import as_complex, turn
from pykin.loops.coordinates import of_drivers
from pykin.loops.rates import Slopes
from pykin.scene.linkage import MOST_GHOSTS, Outline, handles
from pykin.setups.setup import DrawnSetup, LinkageSetup, PlatformSetup
from pykin.wording import round_step

# Each report of a drag takes so many steps towards the pointer, from where the last one ended.
_STEPS = 3
# Those steps are damped by λ = _LEAST_DAMPING + _DAMPING · gap, with the gap in robot sizes.
_LEAST_DAMPING, _DAMPING = 1e-4, 4.0


def ghost_clicked(setup: LinkageSetup, grab: Grab) -> Outcome | None:
    (every, present), solid = solutions(setup), Outline.of(setup.robot, setup.configuration)
    if not setup.view.ghosts or any(map(grab.takes, solid.points[setup.linkage.moving])):
        return None
    choose = branches.choose_assembly_mode if setup.shows_assembly_modes else branches.choose
    for ghost in [each for each in every if each is not present][:MOST_GHOSTS]:
        if any(map(grab.takes, handles(Outline.of(setup.robot, ghost.at), solid))):
            return choose(setup, (), ghost.label)
    return None


def dragged(setup: LinkageSetup, before: LinkageSetup, grab: Grab, screen: Screen) -> Outcome | None:
    """The end of a crank turns it, and that of a drawn cylinder draws it out.

    Dragging any other pin reshapes the linkage, but moves a drawn one that has several drivers.
    """
    chain, points = before.linkage, before.linkage.points(before.state)
    held = grab.nearest(points)
    if held is None:
        return None
    can_drive = setup.mechanism == before.mechanism and not before.robot.unfinished
    for index, driver in enumerate(chain.drivers if can_drive else ()):
        end = chain.driven_point(index)
        pivot = points[driver.first if end == driver.second else driver.second]
        lever = points[end] - pivot
        if abs(points[end] - points[held]) < 1e-9 * chain.size and driver.kind == "turn":
            return joint_dragged(setup, before, index, grab.angle_about(pivot, lever))
        if end == held and isinstance(before, DrawnSetup):
            longer = grab.view.rounded(abs(grab.end - pivot)).real - before.joints[index]
            return joint_dragged(setup, before, index, longer)
    if can_drive and isinstance(before, DrawnSetup) and len(chain.drivers) > 1:
        return _led_by(setup, before, held, grab.end - grab.start)
    if not screen.editable:
        return setup
    return (
        with_point_at(before, held, grab.snapped(2))
        if isinstance(before, DrawnSetup)
        else _with_pin(before, grab)
    ) or setup


def _led_by(setup: LinkageSetup, before: DrawnSetup, pin: int, shift: complex) -> Outcome:
    """The machine with a pin so far from where the drag began, or as near to that as its drivers take it."""
    chain = before.linkage
    if pin not in chain.moving:
        return setup
    if before.robot.has_target and pin in chain.links[chain.output_link].points and chain.dof == 3:
        # The tool's link goes with the pointer, and keeps its angle.
        place = as_complex(np.array(before.configuration.pose)).item() + shift
        target = replace(before.at_tool(before.target.form), position=(place.real, place.imag))
        return linkage.with_target(setup, target, dragging=True)
    wanted, actuators = before.configuration.points[pin] + shift, before.robot.actuators
    low, high = np.minimum(actuators.limits[0], before.joints), np.maximum(actuators.limits[1], before.joints)
    edited = Edited(setup)
    for _ in range(_STEPS):
        q = np.array(edited.setup.joints) + _step_towards(edited.setup, pin, wanted)
        q = setup.robot.possible(q.clip(low, high))
        edited = linkage.with_joints(edited.setup, tuple(q.tolist()), dragging=True)
    return edited


def _step_towards(setup: LinkageSetup, pin: int, place: complex) -> Floats:
    """The change of the drivers that takes a pin towards a place, by damped least squares.

    With J for the pin's velocity per driver and e for its gap, Δq = Jᵀ·(J·Jᵀ + λ·I)⁻¹·e. All are in sizes and
    radians. λ grows with the gap, so that a pointer far out of reach does not shake the machine.
    """
    chain, scale = setup.linkage, setup.robot.actuators.scale
    velocities = Slopes(of_drivers(chain), setup.state).velocities()[:, pin] * scale
    gap = (place - setup.configuration.points[pin]) / chain.size
    J = np.array([velocities.real, velocities.imag])
    damping = _LEAST_DAMPING + _DAMPING * abs(gap)
    return np.asarray(scale * (J.T @ np.linalg.solve(J @ J.T + damping * np.eye(2), [gap.real, gap.imag])))


def driver_nudged(setup: LinkageSetup, right: float, up: float) -> Edited:
    """What arrow keys do without a target: across steps the first driver, and up and down the last."""
    edited: Edited = Edited(setup)
    for index, steps in ((0, right), (len(setup.joints) - 1, up)):
        if steps and setup.joints and not setup.robot.unfinished:
            step = np.radians(1) if setup.robot.actuators.turns[index] else round_step(setup.robot.size / 80)
            edited = joint_dragged(edited.setup, edited.setup, index, steps * step)
    return edited


def _with_pin(before: PlatformSetup, grab: Grab) -> Edited | None:
    """The platform with the grabbed ground pivot or pin at the pointer, for all legs that share it."""
    platform, pose, view = before.platform, np.array(before.configuration.pose), grab.view
    pivots = [leg.ground for leg in platform.legs if grab.takes(leg.ground)]
    pins = [
        leg.platform for leg, at in zip(platform.legs, platform.pins(pose), strict=True) if grab.takes(at)
    ]
    if not (pivots or pins):
        return None
    if pivots:
        place = view.rounded(view.clamped(grab.end))
        legs = [replace(leg, ground=place) if leg.ground == pivots[0] else leg for leg in platform.legs]
    else:
        place = view.rounded(complex((grab.end - as_complex(pose)) * turn(-pose[2])))
        legs = [replace(leg, platform=place) if leg.platform == pins[0] else leg for leg in platform.legs]
    return rebuilt(before, legs, keeping_joints=False)
