"""What the verbs share in giving their results: the exit status, text or JSON, and files."""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from pykin.api.printouts import dh_lines
from pykin.arrays import Floats
from pykin.formats.choices import Opened
from pykin.formats.overwriting import check_replaceable, write_whole
from pykin.inputs import InputError
from pykin.setups.setup import Setup
from pykin.text.quantities import Display
from pykin.wording import counted

DONE, NO_SOLUTION, BAD_INPUT = range(3)
# A hand-in was left unmarked, or a motor is too weak.
UNMARKED = TOO_WEAK = 1


def add_radians(parser: ArgumentParser) -> None:
    parser.add_argument("--radians", action="store_true", help="read and print radians instead of degrees")


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON, with all digits")


def add_force(parser: ArgumentParser) -> None:
    parser.add_argument("--force", action="store_true", help="replace a file even if it would be lost")


def display_for(setup: Setup, args: Namespace) -> Display:
    return Display(setup.robot.actuators, "rad" if args.radians else "deg")


def joint_values(
    texts: list[str], display: Display, field: str = "Q", per: str = "", noun: str = "Joint"
) -> Floats:
    """A typed value for each joint, or with `per` a rate."""
    if len(texts) != display.chain.dof:
        needed = counted(display.chain.dof, f"{noun.lower()} value")
        raise InputError(field, f"this robot needs {needed}, not {len(texts)}.")
    return np.array([display.joints[i].read(text, f"{noun} {i + 1}", per) for i, text in enumerate(texts)])


def check_csv_name(path: Path | None) -> None:
    if path and path.suffix.lower() != ".csv":
        raise InputError("--csv", "takes a name that ends in .csv.")


def print_notes(notes: Iterable[str]) -> None:
    """Prints to standard error, so that the output stays clean."""
    for note in notes:
        print(f"Note: {note}", file=sys.stderr)


def as_understood(opened: Opened) -> list[str]:
    """A DH table as it was read, to be checked against its source. With no note on it, there is no need."""
    if not (opened.table and opened.notes):
        return []
    return dh_lines("The table as understood", opened.table.rows, opened.table.convention, opened.table.unit)


def print_json(result: dict[str, Any], steps: list[str], opened: Opened) -> None:
    extras = {"steps": steps, "table": as_understood(opened)}
    print(json.dumps(result | {key: lines for key, lines in extras.items() if lines}))


def save_text(path: Path, text: str, sources: Iterable[Path], *, force: bool) -> None:
    """Writes a file.

    One that is there and differs may hold the user's changes, and is replaced only by force.
    """
    if not force:
        check_replaceable(path, sources)
        if path.exists() and path.read_bytes() != text.encode():
            raise InputError(
                str(path), "is there already, and may have your own changes. Add --force to replace it."
            )
    write_whole(path, text)
