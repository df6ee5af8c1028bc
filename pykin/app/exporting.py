"""The Export menu, and the file that each of its items makes."""

import re

from pykin.app import widgets as w
from pykin.app.move_code import move_code
from pykin.app.planning import planned
from pykin.app.solving import as_listed
from pykin.formats.display import Display
from pykin.formats.exports.branches import branches_csv
from pykin.formats.exports.dh_tables import dh_csv, dh_latex
from pykin.formats.exports.samples import samples_csv
from pykin.formats.exports.script import python_script
from pykin.formats.exports.urdf import arm_urdf
from pykin.formats.setup import Setup
from pykin.formats.setup_json import setup_file

# Each file's title, the end of its name, and what writes it. Only the page can draw the pictures.
_FILES = {
    "setup": ("Save the setup", ".pykin.json", setup_file),
    "png": ("Figure as PNG", ".png", None),
    "svg": ("Figure as SVG", ".svg", None),
    "branches": (
        "Branches as CSV",
        "-branches.csv",
        lambda setup: branches_csv(as_listed(setup), Display(setup.chain, setup.angles)),
    ),
    "samples": (
        "Move as CSV",
        "-move.csv",
        lambda setup: samples_csv(
            planned(setup).move, setup.plan.rate, Display(setup.chain, setup.angles), setup.flat
        ),
    ),
    "table": ("DH table as CSV", "-dh.csv", dh_csv),
    "latex": ("DH table as LaTeX", "-dh.tex", dh_latex),
    "urdf": ("Arm as URDF", ".urdf", arm_urdf),
    "script": ("Python script", "-ik.py", lambda setup: python_script(setup, move_code(setup))),
}


def view() -> list[w.Widget]:
    return [w.button(f"export.{kind}", title) for kind, (title, _, _) in _FILES.items()]


def exported(setup: Setup, kind: str) -> w.Json:
    _, ending, write = _FILES[kind]
    name = "-".join(re.findall(r"[^\W_]+", setup.title.lower()))[:60] or "robot"
    return {"name": name + ending} | ({"text": write(setup)} if write else {"picture": kind})
