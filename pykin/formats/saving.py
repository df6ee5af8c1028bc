"""A robot written to a file, in the format that the file's ending names."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path, PurePath

from pykin.formats.exports.dh_tables import csv_notes, dh_csv, dh_latex, latex_notes
from pykin.formats.exports.urdf import arm_urdf, urdf_assumptions
from pykin.formats.overwriting import check_replaceable, write_whole
from pykin.inputs import InputError
from pykin.setups.documents import setup_file
from pykin.setups.setup import ArmSetup, LinkageSetup, Setup
from pykin.wording import listed, quoted

_WRITERS: dict[str, Callable[[ArmSetup], str]] = {
    ".urdf": arm_urdf,
    ".csv": dh_csv,
    ".tex": dh_latex,
}
_ENDINGS = (".json", *_WRITERS)
_NOTES = {".urdf": urdf_assumptions, ".csv": csv_notes, ".tex": latex_notes}


def save(
    setup: Setup, path: str | os.PathLike[str], sources: Iterable[Path] = (), *, overwrite: bool = False
) -> list[str]:
    """Writes the file, and gives sentences on what it had to assume or leave out.

    Unless it may `overwrite`, it raises `WouldBeLost` for one of the `sources`, or for somebody's URDF.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError("path", f"must be a file's path, not {quoted(path)}.")
    if (ending := PurePath(path).suffix.lower()) not in _ENDINGS:
        raise InputError(str(path), f"must end in {listed(_ENDINGS, 'or')}, which chooses the format.")
    if isinstance(setup, LinkageSetup) and ending != ".json":
        raise InputError(str(path), "cannot hold a closed chain, which has no DH table or URDF. Use .json.")
    if not overwrite:
        check_replaceable(Path(path), sources)
    if isinstance(setup, LinkageSetup) or ending == ".json":
        write_whole(Path(path), setup_file(setup))
        return []
    write_whole(Path(path), _WRITERS[ending](setup))
    return _NOTES[ending](setup) if ending in _NOTES else []
