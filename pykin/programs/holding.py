"""Which joints a redundant arm's code is given, so that the others have a few solutions."""

from collections.abc import Sequence
from itertools import combinations, islice

from pykin.ik.problem import Problem, problem_of
from pykin.ik.solvers.search import generic_poses
from pykin.ik.target import Task
from pykin.inputs import InputError
from pykin.serial.chain import Chain
from pykin.wording import counted, listed

# So many choices of joints are tried for one that leaves a closed form.
_TRIED = 12


def typical_values(chain: Chain, held: Sequence[int]) -> dict[int, float]:
    """Values of the held joints with nothing special about them.

    What holds there, holds almost everywhere.
    """
    return {index: float(generic_poses(chain, 1)[0, index]) for index in held}


def with_held(chain: Chain, task: Task, held: Sequence[int]) -> Problem:
    return problem_of(chain, task, tuple(typical_values(chain, sorted(held)).items()))


def held_joints(chain: Chain, task: Task, given: Sequence[int]) -> list[int]:
    """The `given` joints, and as many more as are redundant. Those nearest to the tool are preferred."""
    problem = with_held(chain, task, given)
    count, first = problem.redundancy, 1 if task.upright else 0
    if chain.coupled and (count or given):
        raise InputError(
            "held", "is not possible where joints follow others. Choose a target that fixes more."
        )
    if task.upright and 0 in given:
        raise InputError(
            "held", f"cannot have {chain.symbols[0]}, since a pitch is measured in the plane that it turns."
        )
    if not count:
        return sorted(given)
    others = [index for index in problem.moving if index >= first]
    choices = [others[-count:], others[:count], *islice(combinations(others[::-1], count), 1, _TRIED)]
    problems = ((choice, with_held(chain, task, [*given, *choice])) for choice in choices)
    fitting = []
    for choice, rest in problems:
        if rest.method.complete and rest.method.rank == problem.method.rank:
            fitting.append(choice)
            if not rest.method.iterative:
                return sorted([*given, *choice])
    if not fitting:
        joints = listed(chain.symbols[index] for index in others)
        raise InputError(
            "held", f"is needed. This target leaves {counted(count, 'joint')} to choose, among {joints}."
        )
    return sorted([*given, *fitting[0]])
