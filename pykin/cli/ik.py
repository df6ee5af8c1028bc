"""Print every branch that reaches a target."""

from argparse import ArgumentParser, Namespace

from pykin.api.arm import Arm
from pykin.api.linkage import Linkage
from pykin.api.opening import robot_opened
from pykin.api.poses import pose
from pykin.api.results import Result
from pykin.cli.output import DONE, NO_SOLUTION, add_json, add_radians, display_for, joint_values, print_json
from pykin.cli.source import add_source, finished, read_source
from pykin.inputs import InputError
from pykin.setups.closed import why_no_target
from pykin.setups.setup import lacks_target
from pykin.text.numbers import read_number
from pykin.text.quantities import RADIANS, Display
from pykin.text.results import branches_json


def add_arguments(parser: ArgumentParser) -> None:
    add_source(parser)
    parser.add_argument(
        "--position", nargs="+", required=True, metavar="X", help="X Y for a planar arm, or X Y Z"
    )
    orientation = parser.add_mutually_exclusive_group().add_argument
    orientation("--angle", metavar="A", help="of a planar arm's last link, or of a platform")
    orientation("--pitch", metavar="P", help="of a yaw and pitch arm's last link: 0 level, -90 down")
    orientation("--axis", nargs=3, metavar=("X", "Y", "Z"), help="direction of the tool's z axis")
    orientation("--rpy", nargs=3, metavar=("R", "P", "Y"), help="turns about the fixed x, y and z")
    orientation(
        "--rotation-vector", nargs=3, metavar=("RX", "RY", "RZ"), help="axis times angle, always in radians"
    )
    parser.add_argument(
        "--steps", action="store_true", help="print the working, by every route that the robot has"
    )
    parser.add_argument(
        "--newton", nargs="*", metavar="Q", help="print Newton's method, from these joint values if given"
    )
    add_radians(parser)
    add_json(parser)


def run(args: Namespace) -> int:
    opened = read_source(args, shows_table=not args.json)
    setup = finished(opened.setup)
    if lacks_target(setup):
        raise InputError("SOURCE", f"takes no target. {why_no_target(setup.robot)}")
    robot, display = robot_opened(opened), display_for(setup, args)
    result = _of_arm(robot, display, args) if isinstance(robot, Arm) else _of_linkage(robot, display, args)
    routes = (result.steps().routes or [None]) if args.steps else []
    steps = [str(result.steps(route, angles=display.angles)) for route in routes]
    if args.newton is not None:
        start = joint_values(args.newton, display, "--newton") if args.newton else None
        steps.append(str(result.steps("newton", start=start, angles=display.angles)))
    if args.json:
        print_json(branches_json(result, display), steps, opened)
    else:
        print(*steps, result.table(display.angles), sep="\n")
    return DONE if result else NO_SOLUTION


def _of_arm(arm: Arm, display: Display, args: Namespace) -> Result:
    if args.rpy or args.rotation_vector:
        if len(args.position) != 3:
            raise InputError("--position", "takes X Y Z.")
        position = _position(display, args)
        if args.rotation_vector:
            vector = [RADIANS.read(text, "--rotation-vector") for text in args.rotation_vector]
            return arm.ik(pose(position, rotation_vector=vector))
        return arm.ik(pose(position, rpy=[display.angle.read(text, "--rpy") for text in args.rpy]))
    if len(args.position) not in (2, 3):
        raise InputError("--position", "takes X Y Z, or X Y for a planar arm.")
    return arm.ik(
        position=_position(display, args),
        angle=None if args.angle is None else display.angle.read(args.angle, "--angle"),
        pitch=None if args.pitch is None else display.angle.read(args.pitch, "--pitch"),
        axis=args.axis and [read_number(text, "--axis") for text in args.axis],
    )


def _of_linkage(linkage: Linkage, display: Display, args: Namespace) -> Result:
    sets_angle, has_angle = linkage.dof == 3, args.angle is not None
    is_spatial = args.pitch or args.axis or args.rpy or args.rotation_vector
    if len(args.position) != 2 or is_spatial or has_angle != sets_angle:
        rest = "and --angle A" if sets_angle else "alone"
        raise InputError("Target", f"this mechanism takes --position X Y {rest}.")
    position = _position(display, args)
    return linkage.ik([*position, display.angle.read(args.angle, "--angle")] if sets_angle else position)


def _position(display: Display, args: Namespace) -> list[float]:
    coordinates = zip(args.position, "XYZ", strict=False)
    return [display.length.read(text, f"--position {name}") for text, name in coordinates]
