"""When the Python drawer is open. All else about it is fetched on first use, from `drawer/`."""

from collections.abc import Sequence

from pykin.app import widgets as w
from pykin.app.effects import Outcome
from pykin.app.parts import Tab
from pykin.app.screen import Screen
from pykin.setups.setup import Setup


def view(setup: Setup, screen: Screen, tab: Tab) -> w.Json | None:
    """The drawer, or None if it is closed.

    A tab that stands alone has no robot to program, and gives its own drawer if it has one.
    """
    if tab.stands_alone:
        return tab.drawer(setup, screen)
    if not (screen.embed.shows("python") if screen.embed else setup.view.python):
        return None
    from pykin.app.drawer import script  # door

    return script.view(setup)


def edit(setup: Setup, path: Sequence[str], text: str) -> Outcome:
    from pykin.app.drawer import script  # door

    return script.edit(setup, path, text)


def carried_over(before: Setup, after: Setup) -> Setup:
    """Takes an open drawer and its code along to another robot, unless that has code or an exercise."""
    if not before.view.python or after.lesson.code is not None or after.lesson.exercise:
        return after
    return after.with_lesson(code=before.lesson.code).with_view(python=True)
