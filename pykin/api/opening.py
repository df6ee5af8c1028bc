"""`load` and `preset`, which give an `Arm` or a `Linkage` as the source has it."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np

from pykin import inputs
from pykin.api.arm import Arm
from pykin.api.cell.checking import MeshCovers
from pykin.api.linkage import Linkage
from pykin.api.mechanism import AssumptionWarning
from pykin.formats.choices import Choices, Opened
from pykin.formats.folders import Question
from pykin.formats.sources import Source, open_source
from pykin.inputs import InputError
from pykin.setups.presets import NAMES, preset_setup
from pykin.setups.setup import LinkageSetup, Setup
from pykin.text.lengths import checked_unit
from pykin.wording import quoted


def load(
    path: str | os.PathLike[str],
    base_link: str | None = None,
    tip_link: str | None = None,
    *,
    convention: str | None = None,
    angles: str | None = None,
    values: Mapping[str, float] | None = None,
    table: int | None = None,
    columns: Sequence[str] | None = None,
    arguments: Mapping[str, object] | None = None,
    packages: Source | Iterable[Source] | None = None,
    robot: Source | None = None,
    unit: str | None = None,
    read_as: Mapping[str, str] | None = None,
    transpose: bool = False,
    zero_limits: str | None = None,
) -> Arm | Linkage:
    """The arm or linkage in a setup, a DH table (CSV, TSV, .xlsx), URDF, xacro, MJCF, or a link to the page.

    For a URDF or MJCF, `base_link` and `tip_link` choose the chain; MJCF's tip may be a site.
    For a table, `convention` ("standard" or
    "modified") and `angles` ("deg" or "rad") settle what it leaves open, and `values` gives its names values.
    `table` chooses one of several, from 1, and `columns` stands for a header that is missing. `read_as`
    says what a line or a cell means, and with `transpose` each column is a joint.

    `unit` names the unit of lengths for which the file gives none. `zero_limits` says whether a URDF's joint
    with limits of 0 to 0 is "free" or "locked".

    `path` may be a folder or a zip, where `robot` chooses a file. `arguments` are those of xacro, and
    `packages` are folders or zips with the packages that do not stand beside the file's own.

    What had to be assumed or passed over gets an `AssumptionWarning`, and is among the robot's `notes`.
    """
    if not isinstance(values, Mapping | None):
        raise InputError("values", f"must map names to numbers, not {quoted(values)}.")
    numbers = {
        str(name): inputs.number(value, f"values[{quoted(name)}]") for name, value in (values or {}).items()
    }
    if isinstance(path, str) and path.lower() in NAMES and not Path(path).is_file():
        raise InputError(path, f'is not a file. For the preset, call pykin.preset("{path.lower()}").')
    if table is not None and (isinstance(table, bool) or not isinstance(table, Integral) or table < 1):
        raise InputError("table", f"must be a whole number from 1, not {quoted(table)}.")
    if not isinstance(robot, str | os.PathLike | None):
        raise InputError("robot", f"must be a file's path, not {quoted(robot)}.")
    choices = Choices(
        base_link,
        tip_link,
        convention,
        angles,
        values=numbers,
        table=table,
        columns=_columns(columns),
        robot=None if robot is None else os.fspath(robot),
        arguments=_arguments(arguments),
        unit=checked_unit(unit) or None,
        zero_limits=zero_limits,
        read_as=_read_as(read_as),
        transpose=inputs.flag(transpose, "transpose"),
    )
    try:
        opened = open_source(path, choices, _packages(packages))
    except Question as question:
        raise question.advising(
            robot="Add robot=…",
            argument='Add arguments={{"{}": …}}',
            package="Or add packages=[folder]",
            tip_link="Add tip_link=…",
            zero_limits='Add zero_limits="locked" or zero_limits="free".',
        ) from None
    for note in opened.assumptions:
        warnings.warn(f"{path}: {note}", AssumptionWarning, stacklevel=2)
    return robot_opened(opened)


def robot_opened(opened: Opened) -> Arm | Linkage:
    """The robot that was opened, which knows its file, the notes on it, and where its meshes may be."""
    robot = robot_of(opened.setup)
    robot._file, robot._notes = opened.file, opened.notes
    if isinstance(robot, Arm) and opened.mesh_folders:
        robot._mesh_covers = MeshCovers(opened.mesh_folders)
    return robot


def _read_as(answers: object) -> dict[str, str]:
    if answers is None:
        return {}
    if not isinstance(answers, Mapping) or not all(isinstance(x, str) for x in (*answers, *answers.values())):
        raise InputError(
            "read_as", f'must map text to text, as in {{"line 6": "ignore"}}, not {quoted(answers)}.'
        )
    return dict(answers)


def _columns(columns: object) -> dict[int, str]:
    if columns is None:
        return {}
    if not isinstance(columns, list | tuple) or not all(isinstance(name, str) for name in columns):
        raise InputError("columns", f"must be a list of headings, not {quoted(columns)}.")
    return dict(enumerate(columns, 1))


def _packages(packages: object) -> list[Source]:
    if packages is None:
        return []
    paths: list[Any] = (
        [*packages] if isinstance(packages, Iterable) and not isinstance(packages, str) else [packages]
    )
    if not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError("packages", f"must be a list of folders or zips, not {quoted(packages)}.")
    return paths


def _arguments(arguments: object) -> dict[str, str]:
    if not isinstance(arguments, Mapping | None):
        raise InputError("arguments", f"must map names to values, not {quoted(arguments)}.")
    return {str(k): _as_written(v, f"arguments[{quoted(k)}]") for k, v in (arguments or {}).items()}


def _as_written(value: object, field: str) -> str:
    """A xacro argument's value, as the text that a xacro file would have.

    >>> [_as_written(value, "") for value in (True, 0.5, (0, 0, 0.1))]
    ['true', '0.5', '0 0 0.1']
    """
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list | tuple):
        return " ".join(_as_written(item, field) for item in value)
    if isinstance(value, str | os.PathLike):
        return str(os.fspath(value))
    if isinstance(value, Real):
        return str(value if isinstance(value, int) else float(value))
    raise InputError(field, f"must be text, a number, True or False, not {quoted(value)}.")


def preset(name: str) -> Arm | Linkage:
    """A ready-made arm or linkage.

    >>> preset("stanford")
    <Arm RRPRRR>
    """
    return robot_of(preset_setup(name))


def robot_of(setup: Setup) -> Arm | Linkage:
    return Linkage(setup.robot, setup) if isinstance(setup, LinkageSetup) else Arm(setup.chain, setup)
