"""The one call that the page makes. All state comes with the request, so one worker can serve many robots."""

import json
from dataclasses import replace
from functools import lru_cache, partial

from pykin.app import chores, refusals
from pykin.app.actions import (
    Action,
    Describe,
    Driven,
    Frame,
    Input,
    Locate,
    Mark,
    Restore,
    ShowMarks,
    is_continuous,
    read_action,
)
from pykin.app.effects import Edited, Opening
from pykin.app.memory import Memory
from pykin.app.motion import timeline
from pykin.app.motion.planning import in_own_time
from pykin.app.parts import View
from pykin.app.present import as_json, controls, present
from pykin.app.screen import Screen
from pykin.app.sharing import dialog, recent
from pykin.app.sharing.results import result_for_scripts
from pykin.app.sharing.thumbnails import described
from pykin.app.stage import framing
from pykin.app.tabs import shown_tab, shows_move
from pykin.app.update import seen_as, update
from pykin.app.widgets import Json
from pykin.inputs import InputError
from pykin.setups.documents import read_setup, write_setup
from pykin.setups.embeds import Embed, read_embed
from pykin.setups.links import write_fragment
from pykin.setups.presets import DEFAULT, preset_setup
from pykin.setups.setup import Setup

_NO_VIEW: Json = {"view": {"regions": {}, "figures": {}}}


def respond(request: str) -> str:
    """The reply to a request, both in JSON. `web/app/types.d.ts` gives their form."""
    asked = json.loads(request)
    with _memory_of(asked.get("lab", "")).in_use():
        reply = _reply(asked)
    return json.dumps(reply, default=vars, allow_nan=False, separators=(",", ":"))


@lru_cache(maxsize=64)
def _memory_of(lab: str) -> Memory:
    """A lab's own memory. Of very many labs, the one that was used longest ago starts afresh."""
    return Memory()


@lru_cache(maxsize=64)
def _parsed(text: str | None) -> Setup:
    """The setup in this JSON. Before the page has one, it is the first example."""
    return preset_setup(DEFAULT) if text is None else read_setup(text)


def _reply(request: Json) -> Json:
    """The answer to a question about the setup, or else all that follows from a change to it."""
    setup = _parsed(request["setup"])
    match action := read_action(request["action"]):
        case Describe(link):
            return _NO_VIEW | {"described": described(link)}
        case Locate(paths):
            from pykin.app.files.imports import mesh_paths  # door

            return _NO_VIEW | {"paths": mesh_paths(setup, paths)}
        case Mark() | ShowMarks():
            from pykin.app.sets import marking  # door

            return _NO_VIEW | marking.reply(setup, action)
        case "determinant":
            from pykin.app.steps.tab import determinant_view  # door

            return {"view": {"regions": {"determinant": determinant_view(setup)}, "figures": {}}}
    screen, warning = _screen(request)
    screen = framing.as_drawn(setup, screen)
    if action == "moment":
        return _part(timeline.stage(setup, screen, request.get("time")), setup, screen)
    if isinstance(action, Frame):
        from pykin.app.drawer.script import frame  # door

        return _part(frame(setup, action, screen), setup, screen)
    if isinstance(action, Driven):
        from pykin.app.practice.driving import driven  # door

        return _part(driven(setup, action, screen), setup, screen)
    if action == "work" and (waiting := chores.waiting(setup)):
        chores.go_on(waiting[0])
        if not waiting[0].ending:
            return _part(chores.view(setup), setup, screen)
    elif action == "work":
        work = shown_tab(setup, screen).work
        return _part(work.go_on(setup, screen) if work else View(), setup, screen)
    return _given(warning=warning) | _change(setup, action, screen, request)


def _screen(request: Json) -> tuple[Screen, str | None]:
    """The screen, and what is wrong with an embed's attributes. A faulty embed looks as usual."""
    try:
        embed = None if request.get("embed") is None else read_embed(request["embed"])
    except InputError as error:
        return Screen(**request["screen"], embed=Embed()), str(error)
    return Screen(**request["screen"], embed=embed), None


def _part(view: View, setup: Setup, screen: Screen) -> Json:
    """A reply with only the parts of the view that have changed."""
    return {"view": as_json(view, screen), "working": _is_working(setup, screen)}


def _change(before: Setup, action: Action, screen: Screen, request: Json) -> Json:
    """The reply to an action that may change the setup. One that is refused leaves it as it was."""
    refused = [refusals.Refusal(**each) for each in request.get("refused", ())]
    try:
        began = _parsed(request.get("before") or request["setup"])
        edited, refused = _updated(before, action, screen, began, refused)
        if edited.opening and (edited.opening.unread or edited.opening.hand_ins or edited.opening.obstacles):
            return _NO_VIEW | _of_opening(edited.opening)
        text, error = write_setup(edited.setup), None
        edited = edited.but(_checked(text))
    except InputError as refusal:
        edited, text, error = Edited(before), write_setup(before), str(refusal)
    if isinstance(action, Input) and action.typed:
        error = next((each.message for each in refused if each.id == action.id), error)

    setup, time = edited.setup, request.get("time")
    reply = _given(
        error=error, file=edited.file, warning=edited.warning or None, focus=edited.leads_to or None
    )
    if seen_as(setup, before) != seen_as(before, before) and not edited.unasked:
        shows_plan = edited.shows_plan and not screen.reduced_motion
        plays = shows_plan or (edited.plays and _travels(before, setup, screen))
        reply |= {"play": plays, "replaced": edited.replaces, "removed": edited.said}
        time = 0 if plays else None

    screen = replace(framing.after(edited, action, screen), dragging=is_continuous(action))
    view = present(setup, screen, time)
    if edited.opening:
        view["regions"]["import"] = edited.opening.bar
        reply |= _of_opening(edited.opening)
    elif setup.mechanism != before.mechanism or action in ("undo", "redo") or isinstance(action, Restore):
        # Once the robot is another, the choices in the import bar would overwrite it.
        view["regions"]["import"] = []
    if request.get("sharing"):
        regions, reply["share"] = dialog.view(setup, request["sharing"])
        view["regions"] |= regions
    if request.get("coding") and not setup.lesson.exercise:
        from pykin.app.files import code_files  # door

        view["regions"]["code"] = code_files.view(setup, request["coding"])
    if screen.embed:
        reply["result"] = result_for_scripts(setup)
    if setup.lesson.exercise:
        from pykin.app.practice.keeping import to_keep  # door

        reply["answers"] = to_keep(setup, screen, clears=edited.clears_answers)
    return reply | {
        "setup": text,
        "fragment": write_fragment(dialog.with_answer_hidden(setup)),
        "keeping": recent.keeping(before, edited, text, action),
        "partial": screen.dragging,
        "working": not screen.dragging and _is_working(setup, screen),
        "view": view,
        "refused": refusals.beside_their_fields(refused, view["regions"]),
    }


def _updated(
    setup: Setup, action: Action, screen: Screen, began: Setup, refused: list[refusals.Refusal]
) -> tuple[Edited, list[refusals.Refusal]]:
    """The setup after an action, and what is left in fields without being used."""
    if not (refused or refusals.is_typed(action)):
        return update(setup, action, screen, began), []

    def checked_update(setup: Setup, action: Action) -> Edited:
        edited = update(setup, action, screen, began)
        _checked(write_setup(edited.setup))
        return edited

    return refusals.updated(
        setup, action, refused, refusals.Lab(checked_update, partial(controls, screen=screen))
    )


def _given(**values: object) -> Json:
    """Those keys of a reply that have a value."""
    return {key: value for key, value in values.items() if value is not None}


def _of_opening(opening: Opening) -> Json:
    return _given(
        paths=opening.mesh_paths,
        incomplete=opening.incomplete,
        unread=opening.unread,
        handIns=opening.hand_ins,
        obstacles=opening.obstacles,
    )


def _checked(text: str) -> Setup:
    """The setup as the page will send it back.

    The page must never hold one that it cannot reopen, plan a move for, or ask a question about.
    """
    setup = _parsed(text)
    if setup.lesson.exercise:
        from pykin.exercises.answers import check_size  # door
        from pykin.exercises.asking import question_of  # door

        check_size(question_of(setup, setup.lesson.exercise), setup.lesson.exercise)
    if setup.task.plan.job:
        from pykin.setups.job.table import table_in  # door

        table_in(setup.task.plan.job.points)
    in_own_time(setup)
    return setup


def _is_working(setup: Setup, screen: Screen) -> bool:
    work = shown_tab(setup, screen).work
    return bool(chores.waiting(setup)) or (work is not None and work.is_left(setup))


def _travels(before: Setup, after: Setup, screen: Screen) -> bool:
    """Whether there is a move to play unasked. A cycle, or a move that the user planned, waits for Play."""
    waits = screen.reduced_motion or after.task.plan.is_users_own or after.robot.has_cycle
    return shows_move(after, screen) and not waits and after.configuration.differs_from(before.configuration)
