"""Save a robot as a setup, a URDF or a DH table."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from pykin.api.opening import robot_opened
from pykin.cli.output import DONE, add_force, print_notes
from pykin.cli.source import add_source, read_source
from pykin.formats.saving import save
from pykin.inputs import InputError
from pykin.setups.metres import UnknownUnit
from pykin.text.lengths import length_unit


def add_arguments(parser: ArgumentParser) -> None:
    add_source(parser)
    parser.add_argument(
        "out", type=Path, metavar="OUT", help="its ending chooses the format: .json, .urdf, .csv or .tex"
    )
    add_force(parser)


def run(args: Namespace) -> int:
    opened = read_source(args)
    try:
        setup = robot_opened(opened)._to_keep if args.out.suffix.lower() == ".json" else opened.setup
        notes = save(setup, args.out, [opened.file] if opened.file else [], overwrite=args.force)
    except UnknownUnit as error:
        raise InputError("--unit", f"{error.problem} Add --unit mm, or whichever it is.") from None
    unit = opened.setup.robot.unit
    if args.out.suffix.lower() == ".urdf" and length_unit(unit) not in ("", "m"):
        notes.insert(0, f"URDF is in metres, so lengths were converted from {unit}.")
    print_notes(notes)
    print(f"Saved {args.out}.")
    return DONE
