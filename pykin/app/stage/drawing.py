"""Drawing a linkage in the scene: what the pointer and the keys do, and the marks that guide them."""

from dataclasses import replace

import numpy as np

from pykin.app.actions import Nudge, Pointing
from pykin.app.effects import Edited, Outcome
from pykin.app.robot import drawing_edits as edits
from pykin.app.screen import Screen
from pykin.app.stage.grab import Grab
from pykin.arrays import Complexes
from pykin.inputs import InputError
from pykin.loops.drawings import editing
from pykin.loops.faults import fault
from pykin.scene.linkage import Outline, viewport
from pykin.scene.overlay import Overlay, in_space
from pykin.scene.shapes import CLEAR, Stroke, discs
from pykin.setups.setup import DrawnSetup
from pykin.wording import round_step

# In pixels: the grid that new pins land on, and that of pins which are moved.
_COARSE, _FINE = 16, 2
LEGENDS = {
    "draw": "Click to place a pin. Drag from a pin for a link, or from a link's dot to give it a point.",
    "cylinder": "Drag from one pin to another for a cylinder, which is a driver.",
    "move": "Drag a pin to move it. Click a pin or a link to edit it.",
}


def pointed(setup: DrawnSetup, action: Pointing, screen: Screen, before: DrawnSetup) -> Outcome:
    """What a pointer does to a drawing. Each report of a drag starts again from `before`."""
    if isinstance(action, Nudge):
        return _nudged(setup, complex(action.right, action.up))
    grab, points = (
        Grab.of(action, viewport(before, screen, "scene")),
        np.array(before.configuration.points, complex),
    )
    held, pen = grab.nearest(points), before.view.linkage.pen
    if not action.dragging:
        return _clicked(setup, grab, held)
    try:
        return (_moved if pen == "move" else _drawn_to)(before, grab, held) or (
            setup if pen == "move" else before
        )
    except InputError:
        # Such as a link of no length, on the way to somewhere else.
        return setup


def _moved(before: DrawnSetup, grab: Grab, held: int | None) -> Edited | None:
    """The drawing with a pin moved. While unfinished, it joins another link's pin that it is dropped on."""
    if held is None:
        return None
    chain, reached = before.linkage, grab.nearest(np.array(before.configuration.points, complex), at_end=True)
    if (
        before.robot.unfinished
        and reached is not None
        and reached != held
        and not chain.links_at(held, reached)
    ):
        gone, kept = chain.names[held], chain.names[reached]
        return edits.redrawn(before, editing.merged(edits.present(before), gone, kept), f"point {kept}")
    return edits.with_point_at(edits.selecting(before, held), held, grab.snapped(_FINE))


def _nudged(setup: DrawnSetup, by: complex) -> Outcome:
    kind, _, name = setup.view.linkage.selected.partition(" ")
    if kind != "point":
        return setup
    index = setup.linkage.names.index(name)
    return (
        edits.with_point_at(
            setup, index, setup.configuration.points[index] + by * round_step(setup.robot.size / 80)
        )
        or setup
    )


def _clicked(setup: DrawnSetup, grab: Grab, held: int | None) -> Outcome:
    if held is not None:
        return edits.selecting(setup, held)
    if name := _link_under(setup, grab):
        return edits.with_selection(setup, f"link {name}")
    if setup.view.linkage.pen == "move":
        return edits.with_selection(setup, "")
    drawing, name = editing.with_point(edits.present(setup), grab.snapped(_COARSE))
    return edits.redrawn(setup, drawing, f"point {name}")


def _drawn_to(before: DrawnSetup, grab: Grab, held: int | None) -> Edited | None:
    """The drawing with a new link or cylinder from what is held to a pin, old or new."""
    names, drawing, place = before.linkage.names, edits.present(before), grab.snapped(_COARSE)
    reached = grab.nearest(np.array(before.configuration.points, complex), at_end=True)
    if held is not None:
        drawing, end = editing.with_point(drawing, place) if reached is None else (drawing, names[reached])
        return None if reached == held else edits.joined(before, drawing, names[held], end)
    if (index := grab.nearest(_middles(before))) is None:
        return None
    link = before.linkage.links[index + 1].name
    if reached is not None:
        return edits.redrawn(before, editing.with_member(drawing, link, names[reached], True), f"link {link}")
    drawing, end = editing.with_new_member(drawing, link, place)
    return edits.redrawn(before, drawing, f"point {end}")


def _middles(setup: DrawnSetup) -> Complexes:
    """The middle of each link that moves."""
    return np.array(
        [each.mean() for each in Outline.of(setup.robot, setup.configuration).corners[1:]], complex
    )


def _link_under(setup: DrawnSetup, grab: Grab) -> str | None:
    """A click takes a link by its edge or by its middle."""
    outline, gaps = Outline.of(setup.robot, setup.configuration), {}
    for link, body, middle in zip(outline.chain.links[1:], outline.bodies[1:], _middles(setup), strict=True):
        starts, sides = body[:-1], np.diff(body)
        shares = ((grab.start - starts) * sides.conj()).real / np.maximum(np.abs(sides) ** 2, 1e-300)
        places = np.append(starts + shares.clip(0, 1) * sides, middle)
        if any(grab.view.is_near(place, grab.start, grab.touch, 8) for place in places):
            gaps[link.name] = np.abs(places - grab.start).min()
    return min(gaps, key=gaps.__getitem__, default=None)


def overlay(setup: DrawnSetup, screen: Screen) -> Overlay:
    """The selected part, the points that an unfinished drawing's hint is about, and the links' dots."""
    palette, view, outline = screen.palette, setup.view.linkage, Outline.of(setup.robot, setup.configuration)
    drawn, chain = Overlay(target=not screen.drawing, ghosts=view.pen == "move"), setup.linkage
    if (why := fault(chain)) and why.about_drivers:
        drawn.dots.append(
            discs("fault", in_space(outline.points[list(why.points)]), 24, CLEAR, palette.warning, 1.5)
        )
    if not screen.drawing:
        return drawn
    kind, _, name = view.selected.partition(" ")
    bodies = [
        body
        for link, body in zip(chain.links, outline.bodies, strict=True)
        if (kind, name) == ("link", link.name)
    ]
    chosen = [
        point
        for each, point in zip(chain.names, outline.points, strict=True)
        if (kind, name) == ("point", each)
    ]
    drawn.strokes.append(
        Stroke("selected link", list(map(in_space, bodies)), palette.target, 18, opacity=0.3)
    )
    drawn.dots.append(
        discs("selected point", in_space(np.array(chosen, complex)), 30, palette.halo, palette.target)
    )
    if view.pen == "draw":
        middles = in_space(_middles(setup))
        drawn = replace(drawn, grips=list(middles))
        drawn.dots.append(discs("link dots", middles, 7, palette.paper, palette.ink, 1))
    return drawn
