"""Follow a job in every branch, and print each route's cycle time or why it has none."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from pykin import inputs
from pykin.api.arm import Arm
from pykin.api.opening import robot_opened
from pykin.api.routes import table_of_routes
from pykin.app.files.code_files import Wanted, code_text
from pykin.app.files.export_files import WRITERS
from pykin.app.job.search import DIPS, chosen_route, dips_unchecked, finished
from pykin.cli.output import DONE, NO_SOLUTION, add_force, add_json, print_json, print_notes, save_text
from pykin.cli.source import add_source, read_source
from pykin.formats.files import read_bytes
from pykin.formats.jobs.lists import ANGLES, QUATERNIONS, ROTATIONS, UNITS
from pykin.formats.jobs.opening import open_job
from pykin.inputs import InputError
from pykin.programs.of_setups import usual_kind
from pykin.routes.path import MOVES
from pykin.scene.job.demands import checker_for
from pykin.setups.job.paths import with_job
from pykin.setups.setup import ArmSetup
from pykin.wording import listed, quoted

# The option that answers each of a list's questions.
_ANSWERS = {
    "unit": "job_unit",
    "angles": "job_angles",
    "orientation": "orientation",
    "layout": "numbers",
    "frame": "frame",
}
_FILES = {".csv": "samples", ".script": "urscript", ".html": "report", ".ino": "sketch"}


def add_arguments(parser: ArgumentParser) -> None:
    add_source(parser)
    add = parser.add_argument
    job = add(
        "job",
        type=Path,
        metavar="JOB",
        help="a list of poses, an SVG drawing or G-code (default: the setup's)",
    )
    # With nargs="?", argparse would not wait for a file that follows an option.
    job.required = False
    add("--move", choices=MOVES, help="between points that name none")
    add("--speed", metavar="V", help="of the tool on lines and arcs, such as 50mm/s")
    add("--blend", metavar="R", help="the radius that rounds corners")
    add("--approach", metavar="D", help="how far off the tool comes straight in, or a pen is lifted")
    add("--hold", choices=("pose", "axis", "position"), help="how much of its orientation the tool keeps")
    add("--closed", action="store_true", help="end at the first point")
    add("--route", metavar="LABEL", help="the one to save (default: the best)")
    add(
        "--out",
        type=Path,
        metavar="FILE",
        help=f"save the route; its ending chooses how: {listed(_FILES, 'or')}",
    )
    add = parser.add_argument_group("what a list leaves open").add_argument
    add("--job-unit", choices=UNITS, help="of its lengths")
    add("--job-angles", choices=ANGLES, help="the unit of its angles")
    add("--orientation", choices=[*ROTATIONS, *QUATERNIONS], help="what three or four numbers stand for")
    add("--numbers", choices=("poses", "joints"), help="what a list without headings holds")
    add("--frame", metavar="NAME", help="that it is given in: world, controller, or a work frame")
    add_force(parser)
    add_json(parser)


def run(args: Namespace) -> int:
    if args.out and args.out.suffix.lower() not in _FILES:
        raise InputError(str(args.out), f"must end in {listed(_FILES, 'or')}.")
    opened = read_source(args, shows_table=not args.json)
    if not isinstance(arm := robot_opened(opened), Arm):
        raise InputError("SOURCE", "is a linkage, and a job is for an arm.")
    setup = _with_options(_with_file(arm._checked_setup, args), args)
    search = finished(setup)
    if args.route and args.route not in (labels := [each.label for each in search.routes]):
        raise InputError("--route", f"must be {listed(map(quoted, labels), 'or')}.")
    if args.json:
        keys = ("label", "feasible", "reason", "duration", "remark")
        routes = [
            {key: getattr(each, key) for key in keys} | {"q": list(map(setup.display.numbers, each.q))}
            for each in search.routes
        ]
        print_json({"routes": routes, "reason": search.reason or None}, [], opened)
    else:
        print(search.reason or table_of_routes(search.routes))
    if not any(each.feasible for each in search.routes):
        print_notes([search.hopeless] * bool(search.hopeless))
        return NO_SOLUTION
    if args.out:
        kind = _FILES[args.out.suffix.lower()]
        text = (
            code_text(setup, Wanted("arduino", usual_kind(setup)))
            if kind == "sketch"
            else WRITERS[kind](setup)
        )
        save_text(args.out, text, [each for each in (opened.file, args.job) if each], force=args.force)
        route = chosen_route(setup)
        assert route
        print_notes(
            [f"Saved {args.out}, with the route “{route.label}”.", *[DIPS] * dips_unchecked(setup, route)]
        )
    return DONE


def _with_file(setup: ArmSetup, args: Namespace) -> ArmSetup:
    if not args.job:
        if not setup.task.plan.job:
            raise InputError("JOB", "is needed, since the setup has none.")
        return setup
    answers = {key: getattr(args, option) for key, option in _ANSWERS.items() if getattr(args, option)}
    opened = open_job(read_bytes(args.job), args.job.name, setup, answers, checker_for(setup))
    for key, (question, options, chosen) in opened.menus.items():
        option = "--" + _ANSWERS[key].replace("_", "-")
        if not chosen:
            choices = "".join(f"\n  {option} {value}: {words}" for value, words in options.items())
            raise InputError(args.job.name, f"can be read in several ways. {question}…{choices}")
        if key not in answers:
            print_notes(
                [f"{question} {options[chosen].lower()}. If not, add {option} with {listed(options, 'or')}."]
            )
    if not opened.job:
        raise opened.error or InputError(args.job.name, "holds no job.")
    print_notes([f"Opened {args.job.name}.", *opened.notes])
    return setup.with_task(plan=replace(setup.task.plan, job=opened.job, waypoints=(), alone=None))


def _with_options(setup: ArmSetup, args: Namespace) -> ArmSetup:
    lengths = {
        name: inputs.length(
            setup.display.length.read(text, f"--{name}", "/s" * (name == "speed")), f"--{name}"
        )
        for name in ("speed", "blend", "approach")
        if (text := getattr(args, name))
    }
    words = {name: value for name in ("move", "hold", "closed", "route") if (value := getattr(args, name))}
    return with_job(setup, **lengths, **words)
