"""What becomes of the pose, the target and the waypoints when an arm is edited."""

from collections.abc import Sequence
from dataclasses import replace

from pykin.app.effects import Edited
from pykin.app.memory import lab_memory
from pykin.app.motion.waypoints import moved_like, with_waypoints
from pykin.app.pose.arm import posed_again, solved, with_joints, with_target
from pykin.app.pose.shortfall import waypoints_named
from pykin.serial.motors import Motor
from pykin.setups.configuration import Configuration
from pykin.setups.presets import NAMES, preset_setup
from pykin.setups.robot import SerialArm
from pykin.setups.setup import ArmSetup, natural_form
from pykin.setups.task.loads import Loads
from pykin.setups.task.target import Target, forms_for
from pykin.setups.task.waypoints import Waypoint
from pykin.wording import listed


def rebuilt(
    setup: ArmSetup, mechanism: SerialArm, joints: Sequence[float], start: Sequence[float]
) -> Edited[ArmSetup]:
    """A target that the user set stays where it is. One that follows the tool goes on doing so."""
    edited = (
        setup.with_robot(mechanism=mechanism)
        .with_configuration(joints=tuple(joints))
        .with_task(start=Configuration(tuple(start)))
    )
    form = setup.target.form
    if edited.chain.types != setup.chain.types:
        # A preset's words were about another kind of arm. The user's own stay.
        presets = list(map(preset_setup, NAMES))
        edited = replace(
            edited,
            title="" if any(setup.title == each.title for each in presets) else setup.title,
            description=""
            if any(setup.description == each.description for each in presets)
            else setup.description,
            locked=(),
        )
    natural, was_natural = natural_form(edited.chain), form == natural_form(setup.chain)
    if form not in forms_for(edited.chain) or (
        was_natural and (setup.target.follows or edited.chain.types != setup.chain.types)
    ):
        form = natural
    target = (
        setup.target
        if form == setup.target.form
        else replace(edited.at_tool(form), position=setup.target.position)
    )
    edited = edited.with_task(target=target)
    moved = with_joints(edited, edited.joints) if setup.target.follows else posed_again(setup, edited)
    fitted = refitted(setup, moved.setup)
    return moved.but(fitted.setup).saying(fitted.said)


def on_motor_cleared(before: Motor, after: Motor) -> str:
    """The sentence for a joint whose change of type has cost it its motor, if it has."""
    return "" if before == after else "The joint's motor does not fit its new type, and was cleared."


def refitted(setup: ArmSetup, changed: ArmSetup) -> Edited[ArmSetup]:
    """The changed setup with its plan and loads fitted to the arm, and a sentence on what that changed."""
    if changed.mechanism == setup.mechanism:
        return Edited(changed)
    has_other_joints = changed.chain.types != setup.chain.types
    edited = _without_values_for_joints(changed) if has_other_joints else Edited(changed)
    with lab_memory().aside.in_use():
        poses = [_carried_over(each, setup, edited.setup) for each in setup.task.plan.waypoints]
    waypoints = list(map(moved_like, setup.task.plan.waypoints, (pose.setup for pose in poses)))
    if has_other_joints:
        waypoints = [replace(each, velocities=()) for each in waypoints]
    if jumped := [number for number, pose in enumerate(poses, 1) if pose.said]:
        edited = edited.saying(f"{waypoints_named(jumped)} changed branch.")
    return edited.but(with_waypoints(edited.setup, waypoints))


def _without_values_for_joints(setup: ArmSetup) -> Edited[ArmSetup]:
    """What was given joint by joint does not fit an arm with other joints."""
    plan, loads = setup.task.plan, setup.task.loads
    given = {
        "the move of one joint alone": plan.alone,
        "the trapezoid's limits": plan.speeds or plan.accelerations,
        "the waypoints' velocities": any(each.velocities for each in plan.waypoints),
        "the rates on the Velocity tab": loads.velocity.values or loads.acceleration.values,
    }
    emptied = setup.with_task(
        plan=replace(plan, alone=None, speeds=(), accelerations=()),
        loads=Loads(wrench=loads.wrench, in_tool_frame=loads.in_tool_frame),
    )
    if not (gone := [name for name, value in given.items() if value]):
        return Edited(emptied)
    return Edited(emptied, f"The arm has other joints, so {listed(gone)} had to be reset.")


def _carried_over(waypoint: Waypoint, before: ArmSetup, after: ArmSetup) -> Edited[ArmSetup]:
    """The edited arm at a waypoint. That keeps its target, or else the joint values that it came from."""
    position = (*waypoint.target.position, 0.0)[: len(after.target.position)]
    if before.chain.types != after.chain.types:
        there = with_target(after, Target(position)).setup
        there = with_target(there, replace(there.at_tool(after.target.form), position=position)).setup
        return Edited(there)
    form = waypoint.target.form if waypoint.target.form in forms_for(after.chain) else "position"
    target = Target(position, form, () if form == "position" else waypoint.target.values)
    was = replace(before.moved_to(waypoint.at), branch=waypoint.branch, locked=()).with_task(
        target=waypoint.target
    )
    there = replace(after.moved_to(waypoint.at), branch=waypoint.branch, locked=()).with_task(target=target)
    if waypoint.target.follows:
        return with_joints(there, there.joints)
    # The joint values say which branch it is in. A stored name may have been given to another since.
    solved(was)
    return posed_again(was, there)
