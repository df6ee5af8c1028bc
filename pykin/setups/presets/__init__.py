"""The ready-made robots. Each is a setup file in this folder, and never changes once it is released."""

import json
from functools import cache
from importlib.resources import files

from pykin.inputs import InputError
from pykin.setups.documents import read_setup
from pykin.setups.setup import Setup
from pykin.wording import quoted

DEFAULT = "planar-3r"
# As the page's menu lists them.
GROUPS = {
    "Planar arms": ("planar-2r", "planar-3r", "planar-4r", "planar-rp", "planar-rpr", "planar-prr"),
    "Classic geometries": ("articulated", "spherical", "scara", "cylindrical", "cartesian"),
    "What makers build": ("servo-arm", "parallelogram-arm", "leg", "four-dof", "pick-and-place", "five-dof"),
    "Industrial arms": (
        *("ur3e", "ur5e", "ur10e", "irb120", "irb6700", "kr6", "lr-mate", "crx10"),
        *("gp7", "mpl80", "tx2-60", "gen3-lite", "xarm6", "meca500", "gx4"),
    ),
    "Textbook and research arms": ("stanford", "puma560", "ur5", "jaco2", "panda", "iiwa"),
    "With masses and motors": (
        *("two-link-masses", "pick-and-place-masses", "five-dof-masses"),
        *("puma560-masses", "ur5-masses", "engine"),
    ),
    "Among obstacles": ("planar-maze", "over-the-wall"),
    "Whole jobs": ("tray-of-parts", "pen-plotter"),
    "Curiosities": ("cuspidal-3r", "sixteen-6r"),
    "Closed chains": ("rr-rpr", "five-bar", "3-rpr", "six-mode-3-rpr", "3-rrr"),
    "Linkages": (
        *("crank-rocker", "drag-link", "slider-crank", "quick-return", "straight-line"),
        *("watt-six-bar", "stephenson-six-bar", "jansen", "excavator"),
    ),
}
NAMES = tuple(name for names in GROUPS.values() for name in names)


def preset_setup(name: str) -> Setup:
    if not isinstance(name, str) or name not in NAMES:
        raise InputError("Preset", f"there is none called {quoted(name)}. Choose from {', '.join(NAMES)}.")
    return _read(name)


def preset_name(setup: Setup) -> str | None:
    """The preset that this setup is, in every detail."""
    return next((name for name in NAMES if preset_title(name) == setup.title and _read(name) == setup), None)


@cache
def preset_title(name: str) -> str:
    """A preset's title, read without building its robot, so that a search by title builds few."""
    return str(json.loads(_text(name))["title"])


@cache
def _read(name: str) -> Setup:
    return read_setup(_text(name))


def _text(name: str) -> str:
    return (files(__name__) / f"{name}.json").read_text(encoding="utf-8")
