"""What the browser keeps of a student's answers, and how they come back."""

import json
import zlib
from dataclasses import replace

from pykin.app import widgets as w
from pykin.app.screen import Screen
from pykin.inputs import InputError
from pykin.setups.lesson.exercise import EXERCISE, OF_FRAMES
from pykin.setups.lesson.problem_set import ProblemSet, Work
from pykin.setups.mechanisms.kinds import MECHANISM
from pykin.setups.sets.answering import is_begun, opened
from pykin.setups.sets.documents import read_work, write_work
from pykin.setups.sets.problems import digest, identity
from pykin.setups.setup import ArmSetup, DrawnSetup, Setup
from pykin.setups.task.target import write_target


def to_keep(setup: Setup, screen: Screen, *, clears: bool = False) -> w.Json | None:
    """`key` and `variant` name the questions, and `work` is the answers. `web/app/types.d.ts` has the rest.

    Answers are filed under those names, so they must be the same in every release and format version.
    """
    if setup.lesson.problem_set and (work := setup.lesson.problem_set.work):
        return None if work.preview else _of_set(setup.lesson.problem_set, work) | {"clears": clears}
    if not (exercise := setup.lesson.exercise):
        return None
    locked = setup.locked if isinstance(setup, ArmSetup) else ()
    asked: list[object] = [MECHANISM.write(setup.mechanism), write_target(setup.target), setup.joints, locked]
    if isinstance(setup, DrawnSetup):
        asked.append([repr(setup.configuration.points), setup.task.loads.velocity.values])
    asked += _further_givens(setup, exercise.question)
    return {
        "key": f"{exercise.question} {setup.view.angles} {zlib.crc32(json.dumps(asked).encode())}",
        "variant": exercise.seed,
        "work": json.dumps(EXERCISE.write(replace(exercise, revealed=False))),
        "page": 0,
        "blank": not exercise.is_begun,
        # On the full page the address has them, and an author who tries the link must find it blank.
        "returns": bool(screen.embed),
        "clears": False,
    }


def _further_givens(setup: Setup, question: str) -> list[object]:
    """The numbers that only this question is made from."""
    task, lab = setup.task, setup.lesson.frames_lab
    if question in OF_FRAMES:
        return [[(each.kind, each.values, each.moving) for each in lab.motions], lab.point]
    of_question: dict[str, list[object]] = {
        "statics": [task.loads.wrench, task.loads.in_tool_frame],
        "cubic": [task.start.joints, task.plan.duration],
        "write-trajectory": [task.plan.kind == "quintic"],
        "acceleration": [task.loads.acceleration.values],
    }
    return of_question.get(question, [])


def _of_set(problem_set: ProblemSet, work: Work) -> w.Json:
    return {
        "key": key_of_set(problem_set),
        "variant": 0,
        "work": json.dumps(write_work(replace(work, page=0), problem_set)),
        "page": work.page,
        "blank": not is_begun(work),
        "returns": True,
    }


def key_of_set(problem_set: ProblemSet) -> str:
    """The key under which a set's answers are stored.

    It stays the same when the teacher rewords the set, or allows the right answers to be shown.
    """
    return digest(repr([problem_set.own_numbers, *map(identity, problem_set.problems)]))


def restored(setup: Setup, work: str, page: int) -> Setup:
    try:
        data = dict(json.loads(work))
    except (TypeError, ValueError):
        raise InputError("Your saved answers", "are damaged, and could not be brought back.") from None
    if setup.lesson.problem_set and setup.lesson.problem_set.work:
        return opened(setup.lesson.problem_set, read_work(data | {"page": page}, setup.lesson.problem_set))
    return setup.with_lesson(exercise=EXERCISE.read(data, "exercise")) if setup.lesson.exercise else setup
