"""The joint plane on the page: its caption, and what a pointer does in it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pykin.app import widgets as w
from pykin.app.actions import Nudge, Pointing
from pykin.app.effects import Outcome
from pykin.app.motion.planning import planned
from pykin.app.parts import View
from pykin.app.pose.solvers import solver
from pykin.app.screen import Screen
from pykin.app.stage.staging import branches
from pykin.app.workspace.jobs import has_blocked_plane, jobs_for
from pykin.scene.joint_plane import MARGINS, joint_plane, joint_window, plane_joints, singular_seconds
from pykin.setups.setup import ArmSetup, Setup
from pykin.wording import listed

_MOST_NAMED = 8


def view(setup: Setup, screen: Screen) -> View:
    if has_blocked_plane(setup):
        return _with_obstacles(setup, screen)
    if setup.robot.actuators.dof != 2:
        return View({"plane": []})
    singular, robot = "singular, and the links cannot be assembled beyond", "linkage"
    if isinstance(setup, ArmSetup):
        values = [setup.display.joints[1].with_unit(x) for x in singular_seconds(setup, 0.0)]
        where = (
            f" at {setup.chain.symbols[1]} = {listed(values)}" if values and not setup.chain.coupled else ""
        )
        singular, robot = f"singular{where}", "arm"
    dots = setup.robot.branch_nouns[1]
    key = f"Shaded: within the limits. Dashed: {singular}. Dots: the {dots}. Click to pose the {robot}."
    drawing = joint_plane(setup, branches(setup)[0], planned(setup).samples[0], screen)
    return View({"plane": [w.note("Joint space", "plain"), w.note(key)]}, {"plane": drawing})


def _with_obstacles(setup: ArmSetup, screen: Screen) -> View:
    from pykin.app.cell.joint_plane import regions  # door

    blocked, symbols = regions(setup, jobs_for(setup)["plane"], screen.palette), setup.chain.symbols
    title: list[w.Widget] = [w.heading("Configuration space")]
    key = "Dots: the branches. Dotted: the move. Dashed: singular. Click to pose the arm."
    if setup.chain.dof > 2:
        options = {str(index): symbol for index, symbol in enumerate(symbols)}
        title += [
            w.select(f"plane.{way}", f"Joint {way}", str(index), options)
            for way, index in zip(("across", "up"), plane_joints(setup), strict=True)
        ]
        key = "A slice, with the other joints where they are. The branches and the move may lie off it."
    names = [w.swatch(region.name, region.colour) for region in blocked[:_MOST_NAMED]]
    caption: list[w.Widget] = [
        w.group("line", *title),
        w.group("line", "Blocked by" if names else "Nothing is blocked.", *names),
        w.note(key),
    ]
    drawing = joint_plane(setup, branches(setup)[0], planned(setup).samples[0], screen, blocked)
    return View({"plane": caption}, {"plane": drawing})


def choose(setup: ArmSetup, path: Sequence[str], text: str) -> ArmSetup:
    """Draws another joint across or up. If that is drawn already, the two change places."""
    (across, up), chosen = plane_joints(setup), int(text)
    if path[0] == "across":
        across, up = chosen, across if chosen == up else up
    else:
        across, up = up if chosen == across else across, chosen
    return setup.with_view(cell=replace(setup.view.cell, across=across, up=up))


def pointed(setup: Setup, action: Pointing, screen: Screen) -> Outcome:
    """A click or a drag sets the joints, to whole degrees, and the arrow keys step them."""
    if setup.robot.actuators.dof != 2 and not has_blocked_plane(setup):
        return setup
    drawn, q = plane_joints(setup), np.array(setup.joints, float)
    (low, high), turns = joint_window(setup.robot)[:, drawn], setup.robot.actuators.turns[drawn]
    steps = np.where(turns, np.radians(1), 10 ** np.floor(np.log10((high - low) / 100)))
    if isinstance(action, Nudge):
        q[drawn] += steps * (action.right, action.up)
    else:
        (x, y), (width, height), (left, right, top, bottom) = action.end, screen.size("plane"), MARGINS
        shares = np.array([x - left, height - bottom - y]) / (width - left - right, height - top - bottom)
        q[drawn] = ((low + np.clip(shares, 0, 1) * (high - low)) / steps).round() * steps
    q = setup.robot.possible(q)
    return solver(setup.robot).with_joints(setup, tuple(q.tolist()), dragging=True)
