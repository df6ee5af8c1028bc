"""The menu of examples, and the choice of angle unit."""

from collections.abc import Sequence
from dataclasses import replace

from pykin import inputs
from pykin.app import widgets as w
from pykin.formats import presets
from pykin.formats.numbers import ANGLE_UNITS
from pykin.formats.setup import Setup


def examples_view() -> list[w.Widget]:
    titles = {name: presets.preset_setup(name).title for name in presets.NAMES}
    return [w.select("toolbar.example", "Examples", "", {"": "Examples"} | titles)]


def units_view(setup: Setup) -> list[w.Widget]:
    return [w.radio("toolbar.angles", unit, unit, unit == setup.angles) for unit in ANGLE_UNITS]


def edit(setup: Setup, path: Sequence[str], text: str) -> Setup:
    if path[0] == "angles":
        return replace(setup, angles=inputs.choice(text, "Angle unit", ANGLE_UNITS))
    return replace(presets.preset_setup(text), angles=setup.angles) if text else setup
