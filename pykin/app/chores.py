"""Long work that ends in an edit, such as a search for a way round. It goes on between the user's actions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from time import perf_counter

from pykin.app import widgets as w
from pykin.app.effects import Outcome
from pykin.app.memory import lab_memory
from pykin.app.parts import View
from pykin.inputs import InputError
from pykin.setups.setup import ArmSetup, Setup
from pykin.stepwise import Stepwise

# Seconds of work before the page gets its turn.
TURN = 0.12
Ending = Callable[[ArmSetup], Outcome]


@dataclass(eq=False)
class Chore:
    """Work under way.

    Attributes:
        doing: What the stage says meanwhile.
        steps: Their result is the edit that the work ends in.
        is_wanted: Tells whether it still answers what the setup asks.
        ending: That edit, or why there is none, once the steps are over.
    """

    doing: str
    steps: Stepwise[Ending]
    is_wanted: Callable[[ArmSetup], bool]
    ending: Ending | InputError | None = None
    spent: float = 0.0


class _Chores(list[Chore]):
    """A lab's chores, in the order that they are done in."""


def waiting(setup: Setup) -> list[Chore]:
    known = lab_memory().last(_Chores) or ()
    return lab_memory().keep(
        _Chores(each for each in known if isinstance(setup, ArmSetup) and each.is_wanted(setup))
    )


def go_on(chore: Chore) -> None:
    """Works for a moment."""
    began = perf_counter()
    try:
        while perf_counter() - began < TURN:
            next(chore.steps)
    except StopIteration as end:
        chore.ending = end.value
    except InputError as error:
        chore.ending = error
    chore.spent += perf_counter() - began


def ended(setup: Setup) -> Outcome:
    """The edit of the first chore, whose steps are over."""
    ending = waiting(setup).pop(0).ending
    if isinstance(ending, InputError):
        raise ending
    return ending(setup) if ending and isinstance(setup, ArmSetup) else setup


def view(setup: Setup) -> View:
    notes: list[w.Widget] = [
        w.group("stage-note", f"{each.doing}… {each.spent:.0f} s", w.button("chore.stop", "Stop"))
        for each in waiting(setup)[:1]
    ]
    return View({"chore": notes})


def stop(setup: Setup, path: Sequence[str], text: str) -> Setup:
    del waiting(setup)[:1]
    return setup
