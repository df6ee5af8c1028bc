"""Which questions a drawn linkage can be asked."""

from pykin.exercises.linkages import acceleration, grashof, mobility, position, velocity, working_modes
from pykin.exercises.linkages.unknowns import unknowns_of
from pykin.exercises.questions.question import Question
from pykin.inputs import InputError
from pykin.loops.faults import fault
from pykin.loops.four_bar import four_bar
from pykin.setups.closed import why_no_target
from pykin.setups.setup import DrawnSetup

_QUESTIONS = {
    "mobility": mobility.ask,
    "grashof": grashof.ask,
    "position": position.ask,
    "velocity": velocity.ask,
    "acceleration": acceleration.ask,
    "branches": working_modes.ask,
}


def _why_not(setup: DrawnSetup, name: str) -> str:
    """The reason why this question cannot be asked of the linkage, or "" if it can."""
    chain, why = setup.linkage, fault(setup.linkage)
    if name not in _QUESTIONS:
        wanted, instead = ("a pose", "position") if name == "pose" else ("a Jacobian", "velocity")
        return f'asks for {wanted}, which is for arms and platforms. A drawn linkage has "{instead}" instead.'
    if name == "mobility":
        if why and not why.about_drivers:
            return f"needs a finished drawing. {why.text}"
        return "" if chain.links[1:] or chain.drivers or chain.sliders else "needs a drawing with links."
    if name == "grashof":
        return "" if four_bar(chain) else "asks for a Grashof class, which only a four-bar of four pins has."
    if name == "branches":
        return (
            ""
            if setup.robot.has_target
            else f"asks for the working modes of a target. {why_no_target(setup.robot)}"
        )
    if why:
        return f"needs a linkage whose drivers set its pose. {why.text}"
    if not chain.dof:
        return "needs a linkage that moves, and this is a structure."
    return "" if unknowns_of(chain) else "needs a link or a tool that is not a driver itself."


def offered(setup: DrawnSetup) -> list[str]:
    return [name for name in _QUESTIONS if not _why_not(setup, name)]


def ask(setup: DrawnSetup, name: str, seed: int) -> Question:
    if problem := _why_not(setup, name):
        raise InputError("Exercise", problem)
    return _QUESTIONS[name](setup, seed)
