"""A small picture and a line of words for a link, by which the user knows it in a list."""

import numpy as np

from pykin.app.widgets import Json
from pykin.arrays import Complexes, Floats
from pykin.inputs import InputError
from pykin.scene.lens import Lens
from pykin.scene.views import artist
from pykin.setups.links import read_link
from pykin.setups.setup import LinkageSetup, Setup
from pykin.wording import counted

# The picture's box, and the part of it that the robot may fill.
_BOX, _ROOM = complex(80, 60), complex(66, 46)
# From the robot towards the eye, about as the 3D view starts.
_EYE = np.array([0.48, -0.78, 0.4])


def described(link: str) -> Json | None:
    """The picture and the words for a link, or None if it cannot be opened.

    `links` and `joints` are SVG paths. `questions` is the key of a student's answers, if there are any.
    """
    try:
        setup = read_link(link)
        curves = _fitted(_curves(_as_shown(setup)))
    except InputError:
        return None
    lines = [[f"{point.real:.1f} {point.imag:.1f}" for point in curve] for curve in curves]
    return {
        "links": "".join("M" + "L".join(line) for line in lines),
        "joints": "".join(f"M{point}h0" for point in dict.fromkeys(each for line in lines for each in line)),
        "detail": _detail(setup),
        "questions": _questions(setup),
    }


def _as_shown(setup: Setup) -> Setup:
    """The setup as a student sees it, since an exercise's own pose may be its answer."""
    if not setup.lesson.exercise:
        return setup
    from pykin.exercises.asking import question_of  # door

    return question_of(setup, setup.lesson.exercise).setup


def _curves(setup: Setup) -> list[Complexes]:
    """The links as they are seen, with y pointing down."""
    right, up = np.eye(3)[:2] if setup.robot.flat else Lens((1, 1), _EYE, np.zeros(3)).axes[:2]
    outlines: list[Floats] = artist(setup.robot).outlines(setup, [setup.configuration])[0]
    return [curve @ right - 1j * (curve @ up) for curve in outlines]


def _fitted(curves: list[Complexes]) -> list[Complexes]:
    """The curves, scaled and moved to the middle of the picture's box."""
    points = np.concatenate(curves)
    low, high = complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())
    span = high - low
    length_per_pixel = max(span.real / _ROOM.real, span.imag / _ROOM.imag) or 1.0
    return [(curve - (low + high) / 2) / length_per_pixel + _BOX / 2 for curve in curves]


def _detail(setup: Setup) -> str:
    if (problem_set := setup.lesson.problem_set) and (work := problem_set.work) and not work.preview:
        answered = sum(each.is_begun for each in work.answers)
        return ": ".join(filter(None, (work.student, f"{answered} of {len(work.answers)} answered")))
    if problem_set:
        beside = f", beside {setup.title}" if setup.title else ""
        return f"A set of {counted(len(problem_set.problems), 'problem')}{beside}"
    if setup.lesson.exercise:
        return "An exercise"
    if isinstance(setup, LinkageSetup):
        kind = f"A linkage with {counted(len(setup.joints), 'driver')}"
    else:
        kind = f"An arm with {counted(len(setup.joints), 'joint')}"
    waypoints = len(setup.task.plan.waypoints)
    if setup.task.plan.job:
        return f"{kind} and a job"
    return f"{kind} and {counted(waypoints, 'waypoint')}" if waypoints else kind


def _questions(setup: Setup) -> str:
    if not (
        setup.lesson.problem_set
        and setup.lesson.problem_set.work
        and not setup.lesson.problem_set.work.preview
    ):
        return ""
    from pykin.app.practice.keeping import key_of_set  # door

    return key_of_set(setup.lesson.problem_set)
