"""From a setup's exercise to its question."""

from functools import lru_cache

from pykin.exercises import platforms
from pykin.exercises.arms import (
    branches,
    cubic,
    dynamics,
    jacobian,
    pose,
    screws,
    singularities,
    statics,
    tables,
)
from pykin.exercises.frames import asking as frames
from pykin.exercises.linkages import asking as linkages
from pykin.exercises.programming import asking as programming
from pykin.exercises.questions.question import Question
from pykin.inputs import InputError
from pykin.setups.lesson.exercise import (
    DESCRIPTIONS,
    IN_PYTHON,
    OF_ARMS,
    OF_DRAWINGS,
    OF_FRAMES,
    OF_MASSES,
    OF_SERIAL_ARMS,
    Exercise,
)
from pykin.setups.setup import ArmSetup, DrawnSetup, PlatformSetup, Setup
from pykin.setups.view import PROJECTIONS, Viewpoint
from pykin.setups.weight import has_dynamics

_OF_ARMS = {
    "branches": branches.ask,
    "pose": pose.ask,
    "jacobian": jacobian.ask,
    "screws": screws.ask,
    "statics": statics.ask,
    "singularities": singularities.ask,
    "cubic": cubic.ask,
}
_OF_MASSES = {"holding": dynamics.holding, "inertia": dynamics.mass_matrix}
_OF_PLATFORMS = {"branches": platforms.branches, "pose": platforms.pose, "jacobian": platforms.jacobian}


def offered(setup: Setup) -> list[str]:
    """The names of the questions that apply to its mechanism, and to its Frames lab."""
    return [*_of_mechanism(setup), *frames.offered(setup), *(IN_PYTHON if programming.applies(setup) else ())]


def _of_mechanism(setup: Setup) -> list[str]:
    match setup:
        case ArmSetup():
            left_out = [
                *(DESCRIPTIONS if setup.chain.coupled else ()),
                *(() if has_dynamics(setup) else OF_MASSES),
                *(() if singularities.is_offered(setup) else ["singularities"]),
            ]
            return [name for name in OF_ARMS if name not in left_out]
        case PlatformSetup():
            return list(_OF_PLATFORMS)
        case DrawnSetup():
            return linkages.offered(setup)


def question_of(setup: Setup, exercise: Exercise) -> Question:
    """The question, which is worked out only once however it is answered or looked at."""
    bare = setup.with_lesson(exercise=None, problem_set=None)
    return _question(
        bare.with_view(viewpoint=Viewpoint(), projection=PROJECTIONS[0]),
        Exercise(exercise.question, exercise.seed, convention=exercise.convention),
    )


@lru_cache(maxsize=64)
def _question(setup: Setup, exercise: Exercise) -> Question:
    name, seed = exercise.question, exercise.seed
    if name in OF_FRAMES:
        return frames.ask(setup, name, seed)
    if name in IN_PYTHON:
        return programming.ask(setup, name, seed)
    if name in OF_SERIAL_ARMS and not isinstance(setup, ArmSetup):
        raise InputError("Exercise", f'asks "{name}", which is for a serial arm, but this is a closed chain.')
    if name in OF_MASSES:
        if not (isinstance(setup, ArmSetup) and has_dynamics(setup)):
            raise InputError(
                "Exercise", f'asks "{name}", which is for an arm with masses and a unit of length.'
            )
        return _OF_MASSES[name](setup, seed)
    match setup:
        case ArmSetup() if name == "table":
            return tables.ask(setup, seed, exercise.convention)
        case ArmSetup() if name in _OF_ARMS:
            return _OF_ARMS[name](setup, seed)
        case PlatformSetup() if name in _OF_PLATFORMS:
            return _OF_PLATFORMS[name](setup, seed)
        case DrawnSetup() if name not in DESCRIPTIONS:
            return linkages.ask(setup, name, seed)
    if name in OF_DRAWINGS:
        mechanism = "an arm" if isinstance(setup, ArmSetup) else "a platform on legs"
        raise InputError("Exercise", f'asks "{name}", which is for a drawn linkage, but this is {mechanism}.')
    wanted = "a DH table" if name == "table" else "screw axes"
    raise InputError("Exercise", f"asks for {wanted}, but a closed chain has none.")
