"""What becomes of the pose and the target when the robot is edited."""

from collections.abc import Sequence
from dataclasses import replace

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.solving import aimed, at_tool, posed
from pykin.formats.display import Quantity
from pykin.formats.mechanisms import Mechanism
from pykin.formats.presets import NAMES, preset_setup
from pykin.formats.setup import Setup, natural_form
from pykin.formats.target import forms_for
from pykin.serial.chain import NO_LIMITS

_ENDS = {"low": "lower", "high": "upper"}


def rebuilt(setup: Setup, mechanism: Mechanism, joints: Sequence[float], start: Sequence[float]) -> Setup:
    """A target that the user set stays where it is. One that follows the tool goes on doing so."""
    edited = replace(setup, mechanism=mechanism, joints=tuple(joints), start=tuple(start))
    form = setup.target.form
    if edited.chain.types != setup.chain.types:
        # A preset's words were about another kind of arm. The user's own stay.
        presets = list(map(preset_setup, NAMES))
        edited = replace(
            edited,
            title="" if any(setup.title == each.title for each in presets) else setup.title,
            description=""
            if any(setup.description == each.description for each in presets)
            else setup.description,
            locked=(),
        )
    natural, was_natural = natural_form(edited.chain), form == natural_form(setup.chain)
    if form not in forms_for(edited.chain) or (
        was_natural and (setup.target.follows or edited.chain.types != setup.chain.types)
    ):
        form = natural
    target = (
        setup.target
        if form == setup.target.form
        else replace(at_tool(edited, form), position=setup.target.position)
    )
    edited = replace(edited, target=target)
    return posed(edited, edited.joints) if setup.target.follows else aimed(edited, target)


def limit_fields(id: str, where: str, limits: tuple[float, float], joint: Quantity) -> list[w.Widget]:
    """Two fields, whose ids have "low" and "high" in place of the braces in `id`."""
    return [
        w.field(
            id.format(end), f"{where} {word} limit", joint.editable(value), joint.unit, placeholder="none"
        )
        for (end, word), value in zip(_ENDS.items(), limits, strict=True)
    ]


def edited_limits(
    limits: tuple[float, float], end: str, text: str, where: str, joint: Quantity
) -> tuple[float, float]:
    index = list(_ENDS).index(end)
    ends = list(limits)
    ends[index] = joint.read(text, f"{where} {_ENDS[end]} limit") if text.strip() else NO_LIMITS[index]
    return inputs.limits(ends, f"{where} limits")


def unit_field(setup: Setup) -> w.Widget:
    field = w.field("robot.unit", "Length unit", setup.unit, label="Length unit")
    return w.group("line", field, w.note("Only a label: no number changes."))
