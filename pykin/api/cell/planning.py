"""`Arm.plan` and `Arm.contacts`, on what a program has given them."""

from pykin.api.moves import AnyMove, Move, QuickestMove
from pykin.arrays import Floats
from pykin.collision.checker import Checker
from pykin.collision.planning import check_end, free_path, smoothed, usable_goals, with_other_turns
from pykin.collision.sweeps import contacts
from pykin.ik.target import Targets
from pykin.motion.marks import Mark, mark_at
from pykin.setups.task.plan import Plan
from pykin.stepwise import at_once


def planned(checker: Checker, start: Floats, goal: Floats | Targets) -> Move:
    """A free move to joint values, or to any usable branch of a target."""
    chain = checker.carriers.chain
    check_end(checker, start, "start")
    if isinstance(goal, Targets):
        goals = with_other_turns(chain, usable_goals(checker, goal, start, {}, "goal"), start)
    else:
        check_end(checker, goal, "goal")
        goals = goal[None]
    way, _ = smoothed([(checker, at_once(free_path(checker, start, goals)), 1.0)])
    way = way.within(*Plan().limits(chain))
    return Move.of(way.move, Plan("cubic", "given" if way.rests else "auto"))


def contact_marks(checker: Checker, move: AnyMove) -> tuple[Mark, ...]:
    """A mark where the move first touches each thing."""
    path = move.path if isinstance(move, QuickestMove) else move
    chain, marks = checker.carriers.chain, []
    for time, pair in contacts(checker, path, path.times[0], path.times[-1]):
        q = path.sample(time)[0].reshape(chain.dof)
        when = float(move.time_of(time)) if isinstance(move, QuickestMove) else time
        marks.append(mark_at(chain, "collision", when, q, f"{checker.said(pair)}."))
    return tuple(marks)
