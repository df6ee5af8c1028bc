"""The Practice tab. It offers exercises, and once one is set, it stands in for everything that would tell."""

from collections.abc import Sequence
from dataclasses import replace

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.effects import Edited, Outcome
from pykin.app.parts import Tab, View
from pykin.app.practice import exercise, offers, overlay
from pykin.app.screen import Screen
from pykin.app.sets import answering, building
from pykin.app.stage import pointer
from pykin.app.stage.staging import staged
from pykin.exercises.asking import offered
from pykin.scene.overlay import Overlay
from pykin.setups.lesson.exercise import OF_FRAMES, QUESTIONS
from pykin.setups.setup import Setup

_CODE_IS_BACK = "Your earlier code is back. Clear gives the template, with the present dimensions."
_HOW = (
    "An exercise hides the answers. What you type is judged by kinematics, drawn in the scene, and checked "
    "for common mistakes. Its link holds the whole robot, so a determined student can find the answers."
)
_SETS = (
    "Add exercises on any robots to a set, and give it out as one link, file or embed. Students hand in "
    "their answers, and this page marks them."
)


def tab(setup: Setup) -> Tab:
    if setup.lesson.problem_set and setup.lesson.problem_set.work:
        return answering.tab()
    if setup.lesson.exercise:
        return Tab(
            exercise.view,
            overlay.stage,
            overlay.legend,
            overlay.pointed,
            {"practice": exercise.edit, "set": building.edit},
            stands_alone=True,
            drawer=exercise.drawer,
        )
    return Tab(
        _offers,
        lambda setup, screen: staged(setup, screen, Overlay()),
        lambda _: "Set the robot and its target as the exercise should have them.",
        pointer.pointed,
        {"practice": _start, "set": building.edit},
    )


def _offers(setup: Setup, screen: Screen) -> View:
    names = offered(setup)
    listed = offers.view(names, can_add=not screen.embed)
    if set(names) <= set(OF_FRAMES):
        listed.insert(0, w.note("Finish the drawing first, on the Robot tab.", "plain"))
    elif not screen.embed:
        listed.insert(0, w.note("Choose one to try it, or press + to add it to a problem set."))
    widgets: list[w.Widget] = [w.heading("Make this robot an exercise"), *listed]
    if setup.lesson.draft and not screen.embed:
        return View({"practice": [*widgets, *building.view(setup.lesson.draft)]})
    link = w.field("set.link", "Link of your set", "", placeholder="Paste its link", words=True)
    on_sets: list[w.Widget] = [
        w.group("title closing", w.heading("Problem sets")),
        w.note(_SETS, "plain"),
        w.note("To edit or mark a set that you made before:", "plain"),
        w.group(
            "line student",
            link,
            w.button("practice.add.files", "Open its file", "Open your set's file", taken_by="files"),
        ),
    ]
    return View({"practice": [*widgets, w.note(_HOW), *([] if screen.embed else on_sets)]})


def _start(setup: Setup, path: Sequence[str], text: str) -> Outcome:
    if path[0] != "start":
        return setup
    question = inputs.choice(path[1], "Exercise", QUESTIONS)
    setup = exercise.with_fresh_viewpoint(setup, question)
    lesson = setup.lesson.begun(question)
    said = "" if lesson.set_aside == setup.lesson.set_aside else _CODE_IS_BACK
    return Edited(replace(exercise.without_telling_words(setup, question), lesson=lesson), said)
