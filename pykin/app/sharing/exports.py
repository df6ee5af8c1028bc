"""The Export menu, and the file that each of its items makes."""

import re
from collections.abc import Callable
from dataclasses import replace

from pykin.app import widgets as w
from pykin.app.motion.planning import planned
from pykin.app.pose import linkage
from pykin.app.pose.solvers import solver
from pykin.app.robot.meshes import mesh_names
from pykin.app.sharing.move_code import move_code
from pykin.formats.exports.branches import branches_csv
from pykin.formats.exports.dh_tables import dh_csv, dh_latex
from pykin.formats.exports.linkages import linkage_script, modes_csv, platform_samples_csv
from pykin.formats.exports.samples import samples_csv
from pykin.formats.exports.script import python_script
from pykin.formats.exports.urdf import arm_urdf
from pykin.inputs import InputError
from pykin.loops.moves import LinkageMove
from pykin.setups.documents import setup_file
from pykin.setups.setup import Setup

# Only the page can draw the pictures.
_PICTURES = {"png": "Figure as PNG", "svg": "Figure as SVG"}


def _branches(setup: Setup) -> str:
    return branches_csv(solver(setup).listing(setup).result, setup.display)


def _modes(setup: Setup) -> str:
    return modes_csv(linkage.assembled(setup).result, setup.display)


def _samples(setup: Setup) -> str:
    move, rate = planned(setup).move, setup.plan.rate
    if isinstance(move, LinkageMove):
        return platform_samples_csv(move, rate, setup.display)
    return samples_csv(move, rate, setup.display, setup.flat)


# Each file's title, the end of its name, and what writes it.
_Files = dict[str, tuple[str, str, Callable[[Setup], str]]]
_OF_ARMS: _Files = {
    "branches": ("Branches as CSV", "-branches.csv", _branches),
    "samples": ("Move as CSV", "-move.csv", _samples),
    "table": ("DH table as CSV", "-dh.csv", dh_csv),
    "latex": ("DH table as LaTeX", "-dh.tex", dh_latex),
    "urdf": ("Arm as URDF", ".urdf", arm_urdf),
    "script": ("Python script", "-ik.py", lambda setup: python_script(setup, move_code(setup))),
}
_OF_CLOSED_CHAINS: _Files = {
    "branches": ("Working modes as CSV", "-working-modes.csv", _branches),
    "modes": ("Assembly modes as CSV", "-assembly-modes.csv", _modes),
    "samples": _OF_ARMS["samples"],
    "script": ("Python script", "-modes.py", linkage_script),
}


def _files(setup: Setup) -> _Files:
    """They would give an exercise's answer away."""
    return {} if setup.exercise else _OF_CLOSED_CHAINS if setup.closed else _OF_ARMS


def view(setup: Setup) -> list[w.Widget]:
    titles = {"setup": "Save the setup"} | ({"zip": "Save it with its meshes"} if mesh_names(setup) else {})
    titles |= _PICTURES | {kind: each[0] for kind, each in _files(setup).items()}
    return [w.button(f"export.{kind}", title) for kind, title in titles.items()]


def file_stem(title: str) -> str:
    return "-".join(re.findall(r"[^\W_]+", title.lower()))[:60]


def exported(setup: Setup, kind: str) -> w.Json:
    if kind in ("set", "hand-in"):
        from pykin.app.sets.files import exported as of_the_set

        return of_the_set(setup.problem_set, kind)
    name = file_stem((setup.problem_set and setup.problem_set.title) or setup.title) or "robot"
    if kind not in ("setup", "zip") and setup.draft:
        setup, name = replace(setup, problem_set=None), file_stem(setup.title) or "robot"
    if kind in _PICTURES:
        return {"name": f"{name}.{kind}", "picture": kind}
    if kind == "zip":
        return {"name": f"{name}.pykin.json", "text": setup_file(setup), "zip": f"{name}.pykin.zip"}
    files = {"setup": ("", ".pykin.json", setup_file), **_files(setup)}
    if kind not in files:
        raise InputError("Export", "this mechanism has no such file.")
    _, ending, write = files[kind]
    return {"name": name + ending, "text": write(setup)}
