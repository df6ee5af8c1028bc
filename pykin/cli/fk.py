"""Print the tool's pose for joint values, or every assembly mode."""

from argparse import ArgumentParser, Namespace

from pykin.api.arm import Arm
from pykin.api.opening import robot_of
from pykin.api.printouts import limit_lines, pose_lines
from pykin.cli.output import DONE, NO_SOLUTION, add_json, add_radians, display_for, joint_values, print_json
from pykin.cli.source import add_source, finished, read_source
from pykin.setups.setup import DrawnSetup
from pykin.text.results import modes_json


def add_arguments(parser: ArgumentParser) -> None:
    add_source(parser)
    values = parser.add_argument("q", nargs="+", default=[], metavar="Q", help="one value for each joint")
    # A structure has none. With nargs="*", argparse would not wait for values that follow an option.
    values.required = False
    parser.add_argument("--steps", action="store_true", help="print the working")
    add_radians(parser)
    add_json(parser)


def run(args: Namespace) -> int:
    opened = read_source(args, shows_table=not args.json)
    setup = finished(opened.setup)
    robot, display, is_drawn = robot_of(setup), display_for(setup, args), isinstance(setup, DrawnSetup)
    q = joint_values(args.q, display, noun="Driver" if is_drawn else "Joint")
    steps = [str(robot.steps("forward", q, angles=display.angles))] if args.steps else []
    if isinstance(robot, Arm):
        T = robot.fk(q)
        result, lines, status = {"pose": T.tolist()}, pose_lines(T, display) + limit_lines(q, display), DONE
    else:
        modes = robot.fk(q)
        result, lines = modes_json(modes, display), [modes.table(display.angles)]
        lines += limit_lines(q, display) if is_drawn else []
        status = DONE if modes else NO_SOLUTION
    if args.json:
        print_json(result, steps, opened)
    else:
        print(*steps, *lines, sep="\n")
    return status
