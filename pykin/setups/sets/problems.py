"""One problem of a set: how it is made, what tells it from others, and a student's own numbers for it."""

import hashlib
import json
import unicodedata
from dataclasses import replace
from functools import lru_cache

from pykin.serial.links import Link
from pykin.setups.configuration import Configuration
from pykin.setups.description import as_json, setup_in
from pykin.setups.json_text import compact, parsed
from pykin.setups.lesson.exercise import MAX_SEED, OF_FRAMES, OF_MASSES, Exercise
from pykin.setups.lesson.lesson import Lesson
from pykin.setups.mechanisms.planar_arm import PlanarArm
from pykin.setups.mechanisms.urdf_arm import UrdfArm
from pykin.setups.robot import DrawnRobot, PlatformRobot, SerialRobot, robot_from
from pykin.setups.setup import ArmSetup, Setup, at_rest, setup_from
from pykin.setups.task.loads import Loads
from pykin.setups.task.plan import Plan, usual_rule
from pykin.setups.task.task import Task
from pykin.setups.view import View

MAX_PROBLEMS = 20


def problem_from(setup: Setup, exercise: Exercise) -> str:
    """A problem's stored text. It has only what the question and its picture need, and no answer."""
    asked = Exercise(exercise.question, exercise.seed, convention=exercise.convention)
    if exercise.question in OF_FRAMES:
        lesson, view = Lesson(asked, frames_lab=setup.lesson.frames_lab), View(angles=setup.view.angles)
        return compact(as_json(replace(_stand_in(), lesson=lesson, view=view)))
    mechanism = setup.mechanism
    if isinstance(mechanism, UrdfArm) and mechanism.meshes and not mechanism.package_url:
        # No student could fetch the meshes.
        mechanism = replace(mechanism, visuals=())
    robot, task, view = setup.robot, setup.task, setup.view
    bare = setup_from(
        robot_from(mechanism, robot.unit),
        setup.configuration,
        Task(
            task.target,
            # A platform's picture shows where it started, so as not to show the answer.
            task.start if isinstance(robot, PlatformRobot) else setup.configuration,
            # Released problems have an arm's rule written in them, and their identity rests on that.
            Plan(rule=usual_rule(robot)) if isinstance(robot, DrawnRobot) else Plan(),
            _loads_for(exercise.question, task.loads),
        ),
        View(angles=view.angles, viewpoint=view.viewpoint, projection=view.projection),
        Lesson(asked),
        title=setup.title,
        description=setup.description,
    )
    if exercise.question in OF_MASSES:
        bare = bare.with_task(payload=task.payload, gravity=task.gravity)
    if exercise.question == "cubic":
        bare = bare.with_task(start=task.start, plan=replace(bare.task.plan, duration=task.plan.duration))
    if exercise.question == "write-trajectory" and task.plan.kind == "quintic":
        bare = bare.with_task(plan=replace(bare.task.plan, kind="quintic"))
    if isinstance(setup, ArmSetup) and isinstance(bare, ArmSetup):
        bare = replace(bare, locked=setup.locked)
    return compact(as_json(bare))


def _stand_in() -> ArmSetup:
    """The robot of a problem on frames. It is never shown, and is about as large as those frames' scene."""
    return at_rest(SerialRobot(PlanarArm((Link("R", 5.0),)), ""), Configuration((0.0,)))


def _loads_for(question: str, loads: Loads) -> Loads:
    """What a question takes from the Velocity tab."""
    match question:
        case "velocity":
            return Loads(velocity=loads.velocity)
        case "acceleration":
            return Loads(velocity=loads.velocity, acceleration=loads.acceleration)
        case "statics":
            return Loads(loads.in_tool_frame, wrench=loads.wrench)
    return Loads()


@lru_cache(maxsize=4 * MAX_PROBLEMS)
def setup_of(problem: str) -> Setup:
    """The setup in a problem's JSON."""
    return setup_in(parsed(problem))


def blank_answer(problem: str) -> Exercise:
    exercise = setup_of(problem).lesson.exercise
    assert exercise
    return Exercise(exercise.question, exercise.seed, convention=exercise.convention)


@lru_cache(maxsize=4 * MAX_PROBLEMS)
def identity(problem: str) -> str:
    """The same for two problems that differ only in their wording, their camera, or the order of keys.

    Students' numbers are drawn from it, so it must be the same in every release.
    """
    data = json.loads(problem, parse_int=float)
    asked = {
        key: data[key] for key in data if key not in ("$schema", "pykin", "title", "description", "view")
    }
    return digest(json.dumps([asked, setup_of(problem).view.angles], sort_keys=True))


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def plain_name(student: str) -> str:
    """A student's name without the differences between two typings of it.

    >>> plain_name("  Student   ＳEVEN ")
    'student seven'
    """
    return " ".join(unicodedata.normalize("NFKC", student).casefold().split())


def own_seed(problem: str, student: str) -> int:
    """Never 0, which is the teacher's own numbers."""
    return int(digest(f"{identity(problem)} {plain_name(student)}"), 16) % MAX_SEED + 1
