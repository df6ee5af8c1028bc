"""Statics: the joints' torques τ = Jᵀ·F with which the tool exerts a force and a moment."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pykin.arrays import Floats
from pykin.exercises.arms.posing import variant
from pykin.exercises.arms.slips import misreadings
from pykin.exercises.questions.judging import entry_errors, in_other_unit, judged_values
from pykin.exercises.questions.numbers import NOISE, as_vector, magnitude, written
from pykin.exercises.questions.question import Question, Verdict, as_facts
from pykin.exercises.questions.rounding import THREE_DIGITS, TOLERANCE
from pykin.exercises.questions.variants import draws, one_of
from pykin.explain.figures import Mark, triad
from pykin.geometry.vectors import norm, unit
from pykin.scene.overlay import turning_arrow
from pykin.serial.chain import Chain
from pykin.serial.forward import jacobian, joint_axes, joint_frames, tool_pose
from pykin.setups.setup import ArmSetup
from pykin.setups.task.loads import Loads
from pykin.text.efforts import FORCE
from pykin.text.lengths import metres_in
from pykin.text.quantities import PLAIN, Quantity
from pykin.velocity.task import TaskJacobian
from pykin.wording import subscript

# Of a wrench's six numbers, those that an arm in the plane is given: along x, along y, and about z.
_IN_PLANE = [True, True, False, False, False, True]
_USUAL_FORCE = (10.0, -20.0, -15.0)
_NEWTONS = [sign * force for sign in (1, -1) for force in range(5, 45, 5)]
# A small torque is a difference of large ones. It is held to the digits of this share of force times size.
_SMALLEST = 0.3
# In sizes: the length of the force's arrow, and the radius of the largest torque's curl.
_ARROW, _CURL = 0.3, 0.1


def _loads(setup: ArmSetup, seed: int) -> Loads:
    """A variant's wrench and its frame. Variant 0 has the Velocity tab's, if one was typed there.

    A variant has a moment only if the target has an orientation.
    """
    own = setup.task.loads
    wrench = np.array(own.wrench if any(own.wrench) else (*_USUAL_FORCE, 0, 0, 0))
    if seed:
        # The pose is drawn from the first numbers.
        shares = next(draws(seed, setup.chain.dof + 6))[-6:].tolist()
        lever = 10.0 ** magnitude(3 * setup.chain.size) / 5 if setup.target.values else 0
        wrench = np.array([one_of(_NEWTONS, share) for share in shares]) * np.repeat([1, lever], 3)
    if setup.robot.flat:
        wrench = np.where(_IN_PLANE, wrench, 0)
    return Loads(own.in_tool_frame, wrench=tuple(wrench.tolist()))


def _efforts(chain: Chain, q: Floats, wrench: Floats, in_tool_frame: bool) -> Floats:
    return np.asarray(jacobian(chain, q, in_tool_frame=in_tool_frame).T @ wrench)


def ask(given: ArmSetup, seed: int) -> Question:
    setup, loads = variant(given, seed), _loads(given, seed)
    chain, q, wrench = setup.chain, np.array(setup.joints), np.array(loads.wrench)
    right = _efforts(chain, q, wrench, loads.in_tool_frame)
    torque = Quantity(None, f"N·{setup.robot.unit or 'length'}")
    kinds = [torque if turns else FORCE for turns in chain.turns]
    names = [("τ" if turns else "f") + subscript(i) for i, turns in enumerate(chain.turns, 1)]
    # The size of the whole load as a force, which the tolerances are shares of.
    force = float(norm(wrench[:3]) + norm(wrench[3:]) / chain.size) or 1.0
    scales = _SMALLEST * force * np.where(chain.turns, chain.size, 1)

    def judge(column: Floats) -> Verdict:
        theirs = column[:, 0]
        verdict = judged_values(theirs, right, scales, _mistaken(setup, loads), names)
        are_right = (entry_errors(theirs, right, scales) <= TOLERANCE).tolist()
        drawn = zip(_drawn(chain, q, theirs), are_right, strict=True)
        return replace(verdict, marks=[(mark, is_right) for marks, is_right in drawn for mark in marks])

    rows = list(map(Quantity.heading, kinds, names))
    return Question(
        setup,
        f"The arm is at rest, and its tool exerts {_in_words(setup, loads, torque)}. "
        "Find the torque or force that each joint must apply. Leave out the arm's weight.",
        facts=as_facts(chain.symbols, setup.display.joints, q),
        columns=["Effort"],
        kinds=[replace(PLAIN, noise=NOISE * scales.min())],
        answer=[(name, [effort]) for name, effort in zip(rows, right.tolist(), strict=True)],
        judge=judge,
        rows=rows,
        figure=_figure(setup, loads),
        marks=[mark for marks in _drawn(chain, q, right) for mark in marks],
        read=lambda row, _, text, field: kinds[row].read(text, field),
        advice=THREE_DIGITS,
    )


def _in_words(setup: ArmSetup, loads: Loads, torque: Quantity) -> str:
    wrench, is_flat = loads.wrench, setup.robot.flat
    axes = f"in the {'tool' if loads.in_tool_frame else 'base'}'s axes"
    force = f"the force F = {as_vector(wrench[: 2 if is_flat else 3])} N"
    if not any(wrench[3:]):
        return f"{force}, {axes}"
    if is_flat:
        return f"{force}, {axes}, and the moment M = {written(PLAIN, wrench[5])} {torque.unit} about z"
    return f"{force} and the moment M = {as_vector(wrench[3:])} {torque.unit}, both {axes}"


def _mistaken(setup: ArmSetup, loads: Loads) -> Iterator[tuple[str, Floats]]:
    """Each slip with the efforts that it leads to."""
    chain, q, in_tool_frame = setup.chain, np.array(setup.joints), loads.in_tool_frame
    wrench = np.array(loads.wrench)
    right = _efforts(chain, q, wrench, in_tool_frame)
    of_force = _efforts(chain, q, np.append(wrench[:3], np.zeros(3)), in_tool_frame)
    of_moment = right - of_force
    yield "Every sign is reversed. F is what the tool exerts, and not the reaction that it feels.", -right
    yield "The moment M is left out. Each revolute joint carries its part of that too.", of_force
    yield "The force F is left out.", of_moment
    text = "The lever and the force are crossed in the wrong order. A force's moment is r × F."
    yield text, np.where(chain.turns, of_moment - of_force, right)
    given, taken = ("tool", "base") if in_tool_frame else ("base", "tool")
    text = f"F is given in the {given}'s axes, but is taken in the {taken}'s. J and F must be in one frame."
    yield text, _efforts(chain, q, wrench, not in_tool_frame)
    task = TaskJacobian(chain, setup.target_task, q, in_tool_frame)
    J, F = task.matrix, task.rows @ (wrench.reshape(2, 3) @ task.frame.T).ravel()
    if len(J) == chain.dof:
        yield "This is J·F. Virtual work gives τ = Jᵀ·F, with the transpose.", J @ F
    yield "This is J⁻¹·F. The inverse is for velocities, and τ = Jᵀ·F needs none.", np.linalg.pinv(J) @ F
    if (metres := metres_in(chain.unit)) and metres != 1:
        text = f"These torques are in N·m, where N·{chain.unit} are asked for. You may type N·m after each."
        yield text, np.where(chain.turns, metres * right, right)
    text = "The joint angles went into sin and cos in the wrong unit: degrees and radians are mixed up."
    yield text, _efforts(chain, in_other_unit(q, setup.display.joints), wrench, in_tool_frame)
    for text, arm, meant in misreadings(setup, q):
        yield text, _efforts(arm, meant, wrench, in_tool_frame)


def _curl(centre: Floats, torque: Floats, radius: float, label: str = "") -> list[Mark]:
    """An arc with an arrow's head, about a torque's vector."""
    arc = turning_arrow(centre, unit(torque), radius)[0]
    return [Mark(arc, label), Mark(arc[[-4, -1]], "", "arrow")]


def _figure(setup: ArmSetup, loads: Loads) -> list[Mark]:
    """The force, the moment, and the tool's axes if those are given in them."""
    T, size = tool_pose(setup.chain, np.array(setup.joints)), setup.chain.size
    tip, axes = T[:3, 3], T[:3, :3] if loads.in_tool_frame else np.eye(3)
    force, moment = axes @ loads.wrench[:3], axes @ loads.wrench[3:]
    marks = triad(T, _ARROW / 2 * size, "T")[: 2 if setup.robot.flat else 3] if loads.in_tool_frame else []
    if force.any():
        marks.append(Mark(np.array([tip, tip + _ARROW * size * unit(force)]), "F", "arrow"))
    return marks + (_curl(tip, moment, _CURL * size, "M") if moment.any() else [])


def _drawn(chain: Chain, q: Floats, efforts: Floats) -> list[list[Mark]]:
    """For each joint, a curl or an arrow. They have their own scale, so as not to tell the answer's."""
    axes, origins = (each[list(chain.driven)] for each in joint_axes(chain, joint_frames(chain, q)))
    torques = efforts * np.where(chain.turns, 1, chain.size)
    shares = torques / (np.abs(torques).max() or 1)
    marks: list[list[Mark]] = []
    for axis, origin, share, turns in zip(axes, origins, shares.tolist(), chain.turns, strict=True):
        if abs(share) < TOLERANCE:
            marks.append([Mark(origin[None])])
        elif turns:
            marks.append(_curl(origin, share * axis, _CURL * chain.size * (0.5 + abs(share) / 2)))
        else:
            marks.append([Mark(np.array([origin, origin + _ARROW * chain.size * share * axis]), "", "arrow")])
    return marks
