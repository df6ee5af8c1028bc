"""The question of a programming exercise."""

from dataclasses import replace

from pykin.exercises.programming import forward, inverse, jacobian, trajectory
from pykin.exercises.questions.question import Question, Verdict
from pykin.inputs import InputError
from pykin.setups.setup import ArmSetup, Setup

_PROGRAMS = {
    "write-fk": forward.program,
    "write-ik": inverse.program,
    "write-jacobian": jacobian.program,
    "write-trajectory": trajectory.program,
}


def applies(setup: Setup) -> bool:
    """A template's DH table cannot say that one joint follows another."""
    return isinstance(setup, ArmSetup) and not setup.chain.coupled


def ask(setup: Setup, name: str, seed: int) -> Question:
    """A question that has a program in place of a table."""
    if not (isinstance(setup, ArmSetup) and applies(setup)):
        raise InputError(
            "Exercise", f'asks "{name}", which is for an arm whose joints all move by themselves.'
        )
    program = _PROGRAMS[name](replace(setup, locked=()), seed)
    return Question(
        program.cases[0].setup,
        program.task,
        facts=[],
        columns=(),
        kinds=(),
        answer=(),
        judge=lambda _: Verdict(False, "This exercise is answered in Python."),
        program=program,
    )
