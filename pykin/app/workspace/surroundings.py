"""The buttons that put things around an arm. What edits those is fetched with the first of them."""

from collections.abc import Sequence

from pykin.app import widgets as w
from pykin.app.effects import Outcome
from pykin.app.motion import way_round
from pykin.app.screen import Screen
from pykin.setups.setup import ArmSetup, Setup, has_cell, is_checked

_IN_PLANE = {"sphere": "Disc", "box": "Rectangle", "polygon": "Polygon", "floor": "Floor"}
_IN_SPACE = {"floor": "Floor", "box": "Box", "cylinder": "Cylinder", "sphere": "Sphere"}


def view(setup: Setup, screen: Screen) -> list[w.Widget]:
    if not isinstance(setup, ArmSetup):
        return []
    titles = (_IN_PLANE if setup.robot.flat else _IN_SPACE) | {"frame": "Work frame", "tool": "Tool shape"}
    buttons = [
        w.button(f"cell.add.{what}", title, f"Add a {title.lower()}") for what, title in titles.items()
    ]
    if not (setup.robot.flat or screen.embed):
        buttons.insert(4, w.button("cell.add.mesh", "Mesh…", "Add a mesh", taken_by="files"))
    widgets: list[w.Widget] = [w.group("line adding", w.heading("Add"), *buttons)]
    if has_cell(setup) or is_checked(setup):
        from pykin.app.cell import editor  # door

        widgets += [*editor.view(setup, screen), *(way_round.view(setup, screen) or ())]
    return widgets


def edit(setup: ArmSetup, path: Sequence[str], text: str) -> Outcome:
    from pykin.app.cell import editor  # door

    return editor.edit(setup, path, text)
