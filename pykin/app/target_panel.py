"""The target's fields."""

from collections.abc import Sequence
from dataclasses import replace

from pykin.app import widgets as w
from pykin.app.links_panel import sets_angle
from pykin.app.solving import settled
from pykin.formats.display import Display
from pykin.formats.setup import Setup, Target

_AXES = "xyz"


def view(setup: Setup) -> list[w.Widget]:
    display, target = Display(setup.chain, setup.angles), setup.target
    length, angle = display.length, display.angle
    fields = [
        w.field(f"target.{name}", f"Target {name}", length.editable(value), length.unit, label=name)
        for name, value in zip(_AXES, target.position, strict=False)
    ]
    if target.angle is not None:
        fields.append(
            w.field("target.angle", "Target angle", angle.editable(target.angle), angle.unit, label="φ")
        )
    panel: list[w.Widget] = [w.heading("Target"), w.group("coordinates", *fields)]
    if sets_angle(setup) or target.angle is not None:
        panel.append(w.checkbox("target.turned", "Set the tool's angle φ", target.angle is not None))
    return panel


def edit(setup: Setup, path: Sequence[str], text: str) -> Setup:
    display, target, what = Display(setup.chain, setup.angles), setup.target, path[0]
    if what == "turned":
        present = Target.reached(setup.chain, setup.joints, with_angle=True).angle
        target = replace(target, angle=present if text else None)
    elif what == "angle":
        target = replace(target, angle=display.angle.read(text, "Target angle"))
    else:
        position = list(target.position)
        position[_AXES.index(what)] = display.length.read(text, f"Target {what}")
        target = replace(target, position=tuple(position))
    return settled(replace(setup, target=target))
