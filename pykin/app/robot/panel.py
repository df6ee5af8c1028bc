"""The robot's panel: its kind's editor, and the edits that all editors share."""

from collections.abc import Sequence

from pykin.app import widgets as w
from pykin.app.effects import Outcome
from pykin.app.equipment import folds
from pykin.app.kinds.lookup import kind_of
from pykin.app.robot import arms, sizing
from pykin.app.screen import Screen
from pykin.setups.setup import ArmSetup, Setup


def view(setup: Setup, screen: Screen) -> list[w.Widget]:
    editor = kind_of(setup).editor
    if not screen.editable:
        return [w.heading(editor.heading), *editor.description(setup), *folds.description(setup)]
    heading = [] if editor.has_own_heading else [w.heading(editor.heading)]
    return [*heading, *editor.view(setup, screen), *folds.view(setup)]


def edit(setup: Setup, path: Sequence[str], text: str) -> Outcome:
    match path[0], setup:
        case "unit", _:
            return sizing.renamed(setup, text)
        case "convert", _:
            return sizing.converted(setup, text)
        case "scale", _:
            return sizing.multiplied(setup, text)
        case "frames", ArmSetup():
            return setup.with_view(frames=bool(text))
        case _, ArmSetup() as arm:
            return arms.as_table(arm)
    return setup
