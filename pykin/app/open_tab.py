"""Which tabs a screen offers, and which of them is open."""

from pykin.app.screen import Screen
from pykin.setups.setup import Setup
from pykin.setups.view import TABS


def offered(setup: Setup, screen: Screen) -> list[str]:
    """The tabs that this screen has. In an exercise, all others would give the answer away."""
    if setup.lesson.exercise:
        return ["practice"]
    if not screen.embed:
        return list(TABS)
    if screen.embed.topic:
        from pykin.app.steps.offered import offered as topics_of  # door

        if screen.embed.topic not in topics_of(setup):
            return [tab for tab in screen.embed.tabs if tab != "steps"]
    return screen.embed.tabs


def open_tab(setup: Setup, screen: Screen) -> str:
    """The setup's tab if this screen has it, or else the first that it has, or nothing."""
    tabs = offered(setup, screen)
    return setup.view.tab if setup.view.tab in tabs else next(iter(tabs), "")
