"""The code and the sketch for whatever robot a setup has."""

from collections.abc import Sequence

import numpy as np

from pykin import inputs
from pykin.ik.problem import problem_of
from pykin.ik.target import POSITION, met_by
from pykin.inputs import InputError
from pykin.programs.arms import arm_program
from pykin.programs.linkages import linkage_program, tool_numbers
from pykin.programs.program import Program
from pykin.programs.sketch import PlannedMove, sketch_file
from pykin.programs.targets import KINDS, Layout
from pykin.setups.setup import ArmSetup, LinkageSetup, Setup
from pykin.setups.task.target import forms_for


def kinds_of(setup: Setup) -> list[str]:
    """The kinds of target that the robot's code can take."""
    if not isinstance(setup, ArmSetup):
        return [usual_kind(setup)]
    forms = {form if form in KINDS else "pose" for form in forms_for(setup.chain)}
    return [kind for kind in KINDS if kind in forms]


def usual_kind(setup: Setup) -> str:
    """The kind of the setup's own target. If a position leaves a joint to choose, it is one with an angle."""
    if not isinstance(setup, ArmSetup):
        return "position" if len(setup.joints) < 3 else "angle"
    form, angles = setup.target.form, {"angle", "pitch"} & set(forms_for(setup.chain))
    if form == "position" and angles and not setup.locked and problem_of(setup.chain, POSITION).redundancy:
        return min(angles)
    return form if form in KINDS else "pose"


def program_of(setup: Setup, kind: object, held: Sequence[int] = ()) -> Program:
    if isinstance(setup, ArmSetup):
        return arm_program(setup.mechanism, setup.chain, kind, held)
    if held:
        raise InputError("held", "is for arms. A linkage's code solves for all its drivers.")
    assert isinstance(setup, LinkageSetup)
    program = linkage_program(setup)
    inputs.choice(kind, "target", kinds_of(setup))
    return program


def sketch_of(setup: Setup, program: Program, kind: str, move: PlannedMove | None) -> str:
    """The sketch. What a typed target leaves out is as in the pose that it starts in."""
    q = np.array(setup.joints)
    if isinstance(setup, ArmSetup):
        if move:
            q = np.ravel(move.joints(np.array([move.start])))
        layout = Layout.of(setup.chain, kind)
        usual = layout.numbers(met_by(setup.chain, layout.task, q))
    else:
        assert isinstance(setup, LinkageSetup)
        usual = tool_numbers(setup)
    speeds = setup.task.plan.speeds if isinstance(setup, ArmSetup) else ()
    return sketch_file(program, setup.title, q, usual, move, speeds)
