"""A slider and a field for each joint. They drive forward kinematics, and the target follows the tool."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pykin.app import widgets as w
from pykin.app.solving import aimed, posed
from pykin.app.viewport import round_step
from pykin.formats.display import Display
from pykin.formats.setup import Setup
from pykin.serial.limits import overshoot, travel
from pykin.wording import listed


def view(setup: Setup) -> list[w.Widget]:
    chain = setup.chain
    shown, sliding = Display(chain, setup.angles).joints, _slider_units(setup).joints
    rows: list[w.Widget] = []
    for i, (value, ends) in enumerate(zip(setup.joints, travel(chain).T, strict=True)):
        low, high = (round(sliding[i].number(end), 9) for end in ends)
        step = 1 if chain.turns[i] else round_step((high - low) / 100 or 1)
        name, text = f"Joint {i + 1}", shown[i].with_unit(value)
        slider = w.slider(f"joint.slider.{i + 1}", name, sliding[i].number(value), (low, high), step, text)
        field = w.field(f"joint.value.{i + 1}", f"{name} value", shown[i].editable(value), shown[i].unit)
        rows.append(w.group("joint", chain.symbols[i], slider, field))
    return [w.heading("Joints"), *rows, *limits_warning(setup)]


def limits_warning(setup: Setup) -> list[w.Widget]:
    outside = [setup.chain.symbols[i] for i in np.flatnonzero(overshoot(setup.chain, np.array(setup.joints)))]
    return [w.note(f"Outside the limits: {listed(outside)}.", "warning")] if outside else []


def edit(setup: Setup, path: Sequence[str], text: str) -> Setup:
    index = int(path[1]) - 1
    if index >= setup.chain.dof:
        return setup
    display = _slider_units(setup) if path[0] == "slider" else Display(setup.chain, setup.angles)
    q = list(setup.joints)
    q[index] = display.joints[index].read(text, f"Joint {index + 1} value")
    if index in setup.locked:
        # A locked joint picks out solutions of the same target.
        return aimed(replace(setup, joints=tuple(q)), setup.target, dragging=True)
    return posed(setup, tuple(q), dragging=path[0] == "slider")


def _slider_units(setup: Setup) -> Display:
    """Sliders step by whole degrees whichever unit is on show, so that they can land on a right angle."""
    return Display(setup.chain, "deg")
