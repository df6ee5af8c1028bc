"""The torques that hold an arm still, and its mass matrix, for given joint values."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from pykin.arrays import Floats
from pykin.dynamics.holding import worst_poses
from pykin.dynamics.newton_euler import ArmDynamics
from pykin.exercises.arms.posing import variant
from pykin.exercises.arms.slips import misreadings
from pykin.exercises.questions.judging import (
    entry_errors,
    in_other_unit,
    judged_matrix,
    judged_values,
)
from pykin.exercises.questions.question import Question, Verdict, as_facts
from pykin.exercises.questions.rounding import THREE_DIGITS, TOLERANCE
from pykin.explain.figures import Mark
from pykin.geometry.transforms import apply
from pykin.serial.bodies import Inertia
from pykin.serial.forward import joint_frames
from pykin.serial.masses import Payload
from pykin.setups.dynamics import arm_dynamics
from pykin.setups.mechanisms.equipping import table_with_masses
from pykin.setups.mechanisms.planar_arm import PlanarArm
from pykin.setups.setup import ArmSetup
from pykin.setups.task.loads import Loads
from pykin.text.efforts import FORCE, torque
from pykin.text.quantities import PLAIN, Quantity
from pykin.wording import significant

# A joint that never has to hold anything is judged on this share of the largest effort.
_LEAST_SCALE = 1e-3
Slips = Iterator[tuple[str, Floats]]


def _as_asked(given: ArmSetup, seed: int) -> ArmSetup:
    """The arm in the variant's pose, with its masses in frames that the student is given."""
    setup = variant(given, seed).with_task(loads=Loads())
    return (
        setup
        if isinstance(setup.mechanism, PlanarArm)
        else setup.with_robot(mechanism=table_with_masses(setup.robot))
    )


def _on_the_payload(setup: ArmSetup) -> str:
    mass, centre = setup.task.payload.mass, setup.task.payload.centre
    if not mass:
        return ""
    place = f" at ({', '.join(map(setup.display.length.short, centre))}) in its frame" if any(centre) else ""
    return f" The tool carries a point mass of {significant(mass, 'kg')}{place}."


def _question(setup: ArmSetup, prompt: str, **rest: Any) -> Question:
    chain, arm = setup.chain, arm_dynamics(setup)
    frames = joint_frames(chain, np.array(setup.joints))
    centres = [
        Mark(apply(T, link.centre)[None]) for link, T in zip(arm.links, frames, strict=False) if link.mass
    ]
    facts = as_facts(chain.symbols, setup.display.joints, setup.joints)
    return Question(
        setup,
        prompt + _on_the_payload(setup),
        facts,
        figure=centres,
        advice=THREE_DIGITS,
        gives_masses=True,
        draws=False,
        **rest,
    )


def holding(given: ArmSetup, seed: int) -> Question:
    setup = _as_asked(given, seed)
    chain, arm = setup.chain, arm_dynamics(setup)
    right, largest = arm.inverse_dynamics(np.array(setup.joints)), worst_poses(arm).efforts
    scales = np.maximum(largest, _LEAST_SCALE * (largest.max() or 1))
    kinds = [torque("N·m") if turns else FORCE for turns in chain.turns]
    names = list(map(Quantity.heading, kinds, chain.symbols))

    def judge(rows: Floats) -> Verdict:
        return judged_values(rows[:, 0], right, scales, _holding_slips(setup), chain.symbols)

    gravity = ", ".join(
        significant(x) for x in arm.gravity[: 2 if setup.robot.flat and not arm.gravity[2] else 3]
    )
    return _question(
        setup,
        "Find what each joint must apply to hold the arm still at these joint values. "
        f"Gravity is ({gravity}) m/s².",
        columns=["Effort"],
        kinds=[replace(PLAIN, noise=1e-9 * scales.max())],
        answer=[(name, [effort]) for name, effort in zip(names, right.tolist(), strict=True)],
        judge=judge,
        rows=names,
        read=lambda row, _, text, field: kinds[row].read(text, field),
    )


def mass_matrix(given: ArmSetup, seed: int) -> Question:
    setup = _as_asked(given, seed)
    chain, right = setup.chain, arm_dynamics(setup).mass_matrix(np.array(setup.joints))
    diagonal = np.maximum(right.diagonal(), _LEAST_SCALE**2 * (right.max() or 1))
    scales = np.sqrt(np.outer(diagonal, diagonal))

    def judge(rows: Floats) -> Verdict:
        is_symmetric = entry_errors(rows, rows.T, scales).max() <= 2 * TOLERANCE
        hint = "" if is_symmetric else "A mass matrix is symmetric, and this one is not."
        return judged_matrix(rows, right, scales, _matrix_slips(setup), (chain.symbols, chain.symbols), hint)

    return _question(
        setup,
        "Find the mass matrix M for these joint values, in kilograms and metres. "
        "The kinetic energy is ½ q̇ᵀ M q̇.",
        columns=chain.symbols,
        kinds=[replace(PLAIN, noise=1e-9 * right.max())] * chain.dof,
        answer=list(zip(chain.symbols, right.tolist(), strict=True)),
        judge=judge,
        rows=chain.symbols,
    )


def _with_links(arm: ArmDynamics, links: Iterator[Inertia]) -> ArmDynamics:
    return replace(arm, links=list(links))


def _misread(setup: ArmSetup) -> Iterator[tuple[str, ArmDynamics, Floats]]:
    """The slips that both questions share, each with the arm and the joint values that were meant."""
    arm, q, chain = arm_dynamics(setup), np.array(setup.joints), setup.chain
    if arm.payload.mass:
        yield "The payload is left out.", replace(arm, payload=Payload()), q
        yield "The links' own masses are left out.", _with_links(arm, (Inertia() for _ in arm.links)), q
    ends = [*(joint.origin[:3, 3] for joint in chain.joints[1:]), chain.tool[:3, 3]]
    at_ends = (Inertia("", link.mass, tuple(end.tolist())) for link, end in zip(arm.links, ends, strict=True))
    yield (
        "Each link's mass is put at its far end. It belongs at its centre of mass.",
        _with_links(arm, at_ends),
        q,
    )
    if arm.metres != 1:
        text = f"The lengths went in as {chain.unit}. Convert them to metres first."
        yield text, replace(arm, metres=1.0), q
    text = "The joint angles went into sin and cos in the wrong unit: degrees and radians are mixed up."
    yield text, arm, in_other_unit(q, setup.display.joints)
    for text, meant_chain, meant in misreadings(setup, q):
        if meant_chain is chain:
            yield text, arm, meant


def _holding_slips(setup: ArmSetup) -> Slips:
    arm, q = arm_dynamics(setup), np.array(setup.joints)
    right = arm.inverse_dynamics(q)
    yield (
        "Every sign is reversed. These are what gravity applies, and the motors must apply the opposite.",
        -right,
    )
    if g := float(np.linalg.norm(arm.gravity)):
        yield "The masses are not multiplied by g. A weight is m·g.", right / g
    if not setup.chain.coupled:
        alone = [
            replace(
                arm,
                payload=Payload() if joint + 1 < len(q) else arm.payload,
                links=[link if i == joint else Inertia() for i, link in enumerate(arm.links)],
            )
            for joint in range(len(q))
        ]
        text = "Each joint holds only its own link here. It also holds all the links beyond it."
        yield text, np.array([each.inverse_dynamics(q)[joint] for joint, each in enumerate(alone)])
    if setup.robot.flat:
        x, y, _ = arm.gravity
        text = "Sine and cosine are swapped. A weight's lever is its level distance from the joint."
        yield text, replace(arm, gravity=np.array([-y, x, 0])).inverse_dynamics(q)
    for text, meant, values in _misread(setup):
        yield text, meant.inverse_dynamics(values)


def _matrix_slips(setup: ArmSetup) -> Slips:
    arm, q = arm_dynamics(setup), np.array(setup.joints)
    right = arm.mass_matrix(q)
    yield "Every entry is half of what it should be. The ½ of the kinetic energy stands outside M.", right / 2
    text = (
        "The entries off the diagonal are doubled. "
        "In q̇ᵀ M q̇ each of them occurs twice, so each gets half of its term."
    )
    yield text, 2 * right - np.diag(right.diagonal())
    yield "The entries off the diagonal are left out. They couple the joints.", np.diag(right.diagonal())
    points = (Inertia("", link.mass, link.centre) for link in arm.links)
    yield (
        "The links are taken as point masses. Their inertia about their centres counts too.",
        _with_links(arm, points).mass_matrix(q),
    )
    twice = (Inertia.of("", link.mass, link.centre, link.about(np.zeros(3))) for link in arm.links)
    text = (
        "The parallel-axis term is counted twice. "
        "With m·l² for its centre, a link needs its inertia about that centre, not about its joint."
    )
    yield text, _with_links(arm, twice).mass_matrix(q)
    for text, meant, values in _misread(setup):
        yield text, meant.mass_matrix(values)
