"""The tabs under the scene. Only the open one is worked out."""

from collections.abc import Sequence
from dataclasses import replace

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.screen import Screen
from pykin.formats.setup import TABS, Setup


def open_tab(setup: Setup, screen: Screen) -> str:
    """The setup's tab if this screen has it, or else the first that it has, or nothing."""
    return next(filter(screen.shows, (setup.tab, *TABS)), "")


def view(setup: Setup, screen: Screen) -> list[w.Widget]:
    titles = {tab: tab.capitalize() for tab in TABS if screen.shows(tab)}
    return [w.tabs("tab", "Topics", open_tab(setup, screen), titles)] if titles else []


def edit(setup: Setup, path: Sequence[str], text: str) -> Setup:
    return replace(setup, tab=inputs.choice(path[0], "Tab", TABS))
