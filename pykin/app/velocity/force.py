"""Force on the Velocity tab: what the tool exerts and carries, and what that takes of the joints."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.effects import Outcome
from pykin.app.equipment.folds import offer
from pykin.app.equipment.motors import torque_units
from pykin.app.motion.planning import planned
from pykin.app.screen import Screen
from pykin.app.velocity.linkage import LinkageRates
from pykin.app.velocity.rates import Rates
from pykin.setups.metres import unit_question
from pykin.setups.setup import ArmSetup, Setup
from pykin.setups.weight import gravity_of, has_dynamics, has_masses, has_weight, usual_gravity
from pykin.text.efforts import MASS
from pykin.text.numbers import read_in
from pykin.text.quantities import NOISE, PLAIN, Quantity
from pykin.wording import listed

_WRENCH = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")
_GRAVITY = Quantity(None, "m/s²")


def wrench_names(rates: Rates) -> dict[int, str]:
    """The names of a wrench's numbers that can be typed, by their place among its six."""
    return {slot: _WRENCH[slot] for slot in rates.wrench_slots}


def effort_unit(setup: Setup, turning: bool) -> str:
    """The unit of a moment, or of a force."""
    return f"N·{setup.robot.unit or 'length'}" if turning else "N"


def view(rates: Rates, screen: Screen) -> list[w.Widget]:
    setup = rates.setup
    if not has_dynamics(setup):
        return [*_wrench_fields(rates), *_statics(rates), *_lacking(setup, screen), _payload(setup)]
    if isinstance(rates, LinkageRates):
        from pykin.app.weight import linkage  # door

        tables = linkage.view(rates.setup, screen, planned(setup), rates.motion)
    else:
        assert isinstance(setup, ArmSetup)
        from pykin.app.weight import arm  # door

        tables = arm.view(setup, screen, planned(setup))
    title = "The tool's force, and gravity"
    has_more = setup.task.gravity or any(setup.task.payload.centre)
    is_pushing = any(setup.task.loads.wrench)
    title = f"{title} (set)" if has_more or is_pushing else title
    more = w.fold("exerted", title, *_wrench_fields(rates), *_gravity_fields(setup))
    return [
        _payload(setup),
        *w.notes(_on_wrench(rates) if is_pushing else "", "plain"),
        *_lacking(setup, screen),
        *tables,
        more,
    ]


def _on_wrench(rates: Rates) -> str:
    """A reminder of the force that is typed in the fold, since it counts in every number."""
    parts = (
        f"{name} = {PLAIN.short(rates.wrench[slot])} {effort_unit(rates.setup, turning=slot > 2)}"
        for slot, name in wrench_names(rates).items()
        if rates.wrench[slot]
    )
    return f"Besides, {rates.tool_name} exerts {listed(parts)}. That is set in the fold below."


def _lacking(setup: Setup, screen: Screen) -> list[w.Widget]:
    """What the robot needs before its weight can count."""
    noun = setup.robot.noun
    if has_weight(setup) and (question := unit_question(setup.robot.actuators, noun)):
        return [offer(screen, f"{question} So its weight cannot count yet.", "unit", "Set the unit")]
    if has_masses(setup.robot):
        return []
    return [
        offer(screen, f"The {noun} has no masses yet, so its own weight is left out.", "masses", "Add masses")
    ]


def _payload(setup: Setup) -> w.Widget:
    mass = setup.task.payload.mass
    text = MASS.editable(mass) if mass else ""
    field = w.field("velocity.payload", "Payload", text, MASS.unit, label="Payload", placeholder="0")
    return w.group(
        "line",
        field,
        torque_units(setup) if has_dynamics(setup) and setup.robot.actuators.turns.any() else None,
    )


def _wrench_fields(rates: Rates) -> list[w.Widget]:
    boxes = [
        w.field(
            f"velocity.wrench.{i}",
            f"Tool {name}",
            PLAIN.editable(rates.wrench[slot]),
            effort_unit(rates.setup, turning=slot > 2),
            label=name,
        )
        for i, (slot, name) in enumerate(wrench_names(rates).items())
    ]
    return [w.note(f"The force and moment that {rates.tool_name} exerts", "plain"), w.group("rates", *boxes)]


def _gravity_fields(setup: Setup) -> list[w.Widget]:
    def fields(what: str, name: str, kind: Quantity, values: Sequence[float]) -> w.Widget:
        # In the plane, nothing along z matters.
        shown = zip("xy" if setup.robot.flat else "xyz", values, strict=False)
        return w.group(
            "rates",
            *(
                w.field(f"velocity.{what}.{axis}", f"{name} {axis}", kind.editable(x), kind.unit, label=axis)
                for axis, x in shown
            ),
        )

    lying = ". Make it 0 if the plane is level" if setup.robot.flat else ""
    widgets = [w.note(f"Gravity{lying}", "plain"), fields("gravity", "Gravity", _GRAVITY, gravity_of(setup))]
    if isinstance(setup, ArmSetup):
        centre = fields("centre", "Payload centre", setup.display.length, setup.task.payload.centre)
        widgets += [w.note("The payload's centre, in the tool's frame", "plain"), centre]
    return widgets


def _statics(rates: Rates) -> list[w.Widget]:
    """The efforts that the tool's wrench takes."""
    setup, joints = rates.setup, rates.J.joints
    columns = [
        f"{symbol} ({effort_unit(setup, turns)})"
        for symbol, turns in zip(joints.symbols, joints.turns, strict=True)
    ]
    effort = Quantity(None, "", NOISE * float(np.abs(rates.wrench).max()) * min(setup.robot.size, 1))
    name, efforts = rates.words.efforts_table, map(effort.short, rates.efforts)
    return [
        w.note(f"What each {setup.robot.actuator_noun.lower()} must apply, τ = JᵀF", "plain"),
        w.table(name, ["", *columns], [["τ", *efforts]], "numbers")
        if rates.J.exists
        else w.note("No forces of the actuators hold a general load here.", "warning"),
    ]


def edit(rates: Rates, path: Sequence[str], text: str) -> Outcome:
    setup, task = rates.setup, rates.setup.task
    match path:
        case ["payload"]:
            mass = inputs.length(MASS.read(text.strip() or "0", "Payload"), "Payload")
            return setup.with_task(payload=replace(task.payload, mass=mass))
        case ["centre", axis] if isinstance(setup, ArmSetup):
            value = setup.display.length.read(text, f"Payload centre {axis}")
            return setup.with_task(
                payload=replace(task.payload, centre=_with_entry(task.payload.centre, axis, value))
            )
        case ["gravity", axis]:
            gravity = _with_entry(gravity_of(setup), axis, _GRAVITY.read(text, f"Gravity {axis}"))
            return setup.with_task(gravity=() if gravity == usual_gravity(setup.robot) else gravity)
        case ["wrench", index]:
            wrench = rates.wrench.tolist()
            for slot, name in list(wrench_names(rates).items())[int(index) :][:1]:
                wrench[slot] = read_in(text, f"Tool {name}", effort_unit(setup, turning=slot > 2))
            return setup.with_task(loads=replace(task.loads, wrench=tuple(wrench)))
        case ["worst", _] if isinstance(setup, ArmSetup) and has_dynamics(setup):
            from pykin.app.weight import arm  # door

            return arm.edit(setup, path, text)
    return setup


def _with_entry(vector: Sequence[float], axis: str, value: float) -> tuple[float, ...]:
    return tuple(value if name == axis else x for name, x in zip("xyz", vector, strict=True))
