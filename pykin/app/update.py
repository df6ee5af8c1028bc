"""What each action does to a setup."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from pykin import inputs
from pykin.app import chores, python_drawer, toolbar
from pykin.app.actions import (
    Action,
    Import,
    Input,
    Meshes,
    Nudge,
    Open,
    Orbit,
    Press,
    Restore,
    SetJoints,
    SetTarget,
    Zoom,
)
from pykin.app.effects import Edited, Outcome, another_robot, as_edited
from pykin.app.memory import lab_memory
from pykin.app.motion.waypoints import kept_in_step
from pykin.app.open_tab import open_tab
from pykin.app.panels import PANELS
from pykin.app.parts import Edit, Tab
from pykin.app.pose import joints, target
from pykin.app.pose.arm import search_afresh
from pykin.app.pose.solvers import solver
from pykin.app.robot.drivers import KnownDrivers
from pykin.app.screen import Screen
from pykin.app.sharing import dialog, exports
from pykin.app.stage import viewing
from pykin.app.tabs import shown_tab, tab_named
from pykin.setups.links import read_link
from pykin.setups.mechanisms.drawn import LinkageView, parts_of
from pykin.setups.presets import DEFAULT, preset_setup
from pykin.setups.setup import ArmSetup, DrawnSetup, LinkageSetup, Setup
from pykin.setups.view import TABS, JobView


def _choose_tab(setup: Setup, path: Sequence[str], text: str) -> Setup:
    return setup.with_view(tab=inputs.choice(path[0], "Tab", TABS))


# The edits of the controls around the tabs, which are there whichever tab is open.
_AROUND: dict[str, Edit] = {
    "toolbar": toolbar.edit,
    "about": dialog.edit,
    "export": exports.edit,
    "tab": _choose_tab,
    "chore": chores.stop,
    "python": python_drawer.edit,
}


def update(setup: Setup, action: Action, screen: Screen, before: Setup) -> Edited:
    """The setup after an action, with its effects. `before` is the setup when the gesture began."""
    edited = as_edited(_outcome(setup, action, screen, before))
    if edited.replaces:
        lab_memory().forget(KnownDrivers)
    if edited.replaces and not isinstance(action, Open):
        edited = edited.but(python_drawer.carried_over(setup, edited.setup))
    draft = setup.lesson.draft
    if edited.replaces and draft and not edited.setup.lesson.problem_set:
        # A problem set is built from one robot after another.
        tab = "practice" if setup.view.tab == "practice" else edited.setup.view.tab
        edited = edited.but(edited.setup.with_lesson(problem_set=draft).with_view(tab=tab))
    if screen.embed and screen.embed.topic:
        from pykin.app.steps.offered import held_to_topic  # door

        return held_to_topic(edited, screen.embed)
    return edited


def _outcome(setup: Setup, action: Action, screen: Screen, before: Setup) -> Outcome:
    match action:
        case Open(link):
            return another_robot(_as_opened(read_link(link) if link.strip("#") else preset_setup(DEFAULT)))
        case Import():
            from pykin.app.files.imports import imported  # door

            edited = imported(setup, action)
            return edited.but(_as_opened(edited.setup)) if edited.replaces else edited
        case Restore(work, page):
            from pykin.app.practice.keeping import restored  # door

            return restored(setup, work, page)
        case Meshes() if isinstance(setup, ArmSetup):
            from pykin.app.cell.meshes import taken  # door

            return taken(setup, action)
        case "work":
            return chores.ended(setup)
        case "undo" | "redo":
            # The page has already gone back to `setup`, from `before`. Another robot's window would be empty.
            alike = setup.robot.flat == before.robot.flat and 0.5 < setup.robot.size / before.robot.size < 2
            viewpoint = before.view.viewpoint if alike else setup.view.viewpoint
            return seen_as(setup, before.with_view(viewpoint=viewpoint))
        case "redraw" if isinstance(setup, ArmSetup):
            search_afresh(setup)
        case Zoom() | Orbit():
            pictures = shown_tab(before, screen).stage(before, screen).pictures
            return viewing.moved(setup, action, pictures, _in_frames_lab(setup, screen))
        case Input("view", path, text):
            return viewing.edit(setup, path, text, _in_frames_lab(setup, screen))
        case Input(edit, path, text) if edit in _AROUND:
            return _AROUND[edit](setup, path, text)
        case Input() | Press() | Nudge() | SetTarget() | SetJoints():
            # Another robot may have been opened while a slider was held.
            if (type(before), before.robot.flat) != (type(setup), setup.robot.flat):
                before = setup
            return _followed_through(setup, _on_the_tab(setup, action, screen, before), screen, before)
    return setup


def _as_opened(setup: Setup) -> Setup:
    return solver(setup.robot).as_opened(setup)


def _on_the_tab(
    setup: Setup, action: Input | Press | Nudge | SetTarget | SetJoints, screen: Screen, before: Setup
) -> Edited:
    """What the open tab or a panel makes of an action. A pointer, a key or a slider always makes a move."""
    tab = shown_tab(setup, screen)
    match action:
        case Input(name, path, text, continuous):
            edit = _edit_named(name, setup, tab)
            edited = as_edited(edit(setup, path, text) if edit else setup)
            return replace(edited, moves=True) if continuous else edited
        case SetTarget(given):
            return Edited(setup) if tab.stands_alone else target.from_script(setup, given).played()
        case SetJoints(given):
            return Edited(setup) if tab.stands_alone else joints.from_script(setup, given).played()
        case Press(dragging=False):
            seen = replace(screen, sizes={action.view: action.view_size}) if action.view_size else screen
            return as_edited(tab.pointed(setup, action, seen, before)).played()
        case _:
            return replace(as_edited(tab.pointed(setup, action, screen, before)), moves=True)


def _edit_named(name: str, setup: Setup, tab: Tab) -> Edit | None:
    """The edit of this name: the open tab's, or else a panel's or another tab's."""
    if name in tab.edits or tab.stands_alone:
        return tab.edits.get(name)
    # A field may report its text just after its tab has closed.
    parts = chain((panel.edits for panel in PANELS), (tab_named(each, setup).edits for each in TABS))
    return next((edits[name] for edits in parts if name in edits), None)


def _followed_through(setup: Setup, edited: Edited, screen: Screen, before: Setup) -> Edited:
    """The edit with what a new pose entails: for the waypoint that is being edited, and for the next move."""
    after = edited.setup
    if (after.target, after.configuration, after.branch) != (setup.target, setup.configuration, setup.branch):
        # Out of sight of its table, a waypoint is no longer being edited.
        after = kept_in_step(after) if open_tab(setup, screen) == "motion" else after.with_view(editing=None)
    if not edited.moves:
        return edited.but(after)
    after = _without_old_news(before, setup, after)
    if after.configuration.differs_from(setup.configuration) and after.mechanism == before.mechanism:
        start = before if solver(before.robot).is_assembled(before) else after
        after = after.with_task(start=start.configuration)
    return edited.but(after)


def _without_old_news(before: Setup, setup: Setup, after: Setup) -> Setup:
    """The setup without its notice that an assembly mode vanished, unless that was in this gesture.

    `before` is from the gesture's start, `setup` from before this step of it, and `after` from after it.
    """
    if not (
        isinstance(before, LinkageSetup)
        and isinstance(setup, LinkageSetup)
        and isinstance(after, LinkageSetup)
    ):
        return after
    # A mode may vanish again at equal values, so `is` tells whether this step has set them.
    is_old = setup.view.vanished == before.view.vanished and after.view.vanished is setup.view.vanished
    return after.with_view(vanished=()) if is_old else after


def seen_as(setup: Setup, other: Setup) -> Setup:
    """The setup with the other's view, tab and topic. Those are no edits, so undo leaves them alone."""
    return setup.with_view(
        viewpoint=other.view.viewpoint,
        projection=other.view.projection,
        ghosts=other.view.ghosts,
        python=other.view.python,
        plain=other.view.plain and isinstance(setup, ArmSetup),
        tab=other.view.tab,
        steps=other.view.steps,
        cell=other.view.cell if isinstance(setup, ArmSetup) else setup.view.cell,
        job=other.view.job if setup.task.plan.job else JobView(),
        linkage=_with_pen_and_selection(setup, other),
    )


def _with_pen_and_selection(setup: Setup, other: Setup) -> LinkageView:
    """A drawing's view with the other's pen, and with its selection if this drawing has that part."""
    if not (isinstance(setup, DrawnSetup) and isinstance(other, DrawnSetup)):
        return setup.view.linkage
    pen, selected = other.view.linkage.pen, other.view.linkage.selected
    return replace(
        setup.view.linkage, pen=pen, selected=selected if selected in parts_of(setup.mechanism) else ""
    )


def _in_frames_lab(setup: Setup, screen: Screen) -> bool:
    return open_tab(setup, screen) == "steps" and setup.view.steps.topic == "frames"
