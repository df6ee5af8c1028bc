"""The scene of a setup: which solutions are its ghosts, and what its legend says."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pykin.app.memory import lab_memory
from pykin.app.motion.planning import faults_of, planned
from pykin.app.parts import View
from pykin.app.pose import linkage
from pykin.app.pose.solvers import solver
from pykin.app.screen import Screen
from pykin.app.stage import viewing
from pykin.scene.contents import Scene, Solution
from pykin.scene.overlay import Overlay
from pykin.scene.views import picture_of, view_of
from pykin.serial.dh import PARAMETERS
from pykin.setups import closed
from pykin.setups.configuration import Configuration, LinkageConfiguration
from pykin.setups.setup import ArmSetup, DrawnSetup, Setup, has_cycle
from pykin.wording import fixed


class _LastDrawn(NamedTuple):
    present: Solution | None


def branches(setup: Setup) -> tuple[list[Solution], Solution | None]:
    """All the branches of the target, and the present one."""
    listing = solver(setup.robot).listing(setup)
    every = list(map(Solution.of, listing.result.branches, listing.colours))
    return every, None if listing.chosen is None else every[listing.chosen]


def solutions(setup: Setup) -> tuple[list[Solution[Any]], Solution[Any] | None]:
    """The branches or the assembly modes, whichever the ghosts are, and the present one."""
    if setup.robot.unfinished:
        return [], Solution("", setup.configuration, 0)
    if isinstance(setup, ArmSetup) or not setup.shows_assembly_modes:
        return branches(setup)
    found = linkage.assembled(setup)
    every, chosen = found.solutions, found.index_of(setup.state)
    return every, None if chosen is None else every[chosen]


def staged(setup: Setup, screen: Screen, overlay: Overlay, moving: Configuration | None = None) -> View:
    """The scene with the robot in its present configuration, or in one on the way there."""
    every, present = _to_draw(setup, screen)
    # The present solution is a ghost until the robot gets there. A planned route has nothing to do with any.
    ghosts = [each for each in every if moving or each is not present]
    if not (overlay.ghosts and setup.view.ghosts) or (
        moving and (setup.task.plan.has_route or setup.task.plan.alone or setup.task.plan.job)
    ):
        ghosts = []
    elif isinstance(moving, LinkageConfiguration) and has_cycle(setup):
        ghosts = _other_modes(setup, moving, present)
    reaches = (setup.target.follows or branches(setup)[0]) if setup.shows_assembly_modes else every
    at: Configuration = moving or setup.configuration
    scene: Scene = Scene(setup, at, present, ghosts, not reaches, overlay, _pointed_cell(screen))
    if isinstance(setup, DrawnSetup) and not setup.lesson.exercise:
        scene = replace(scene, travel=planned(setup).travel)
    name = view_of(setup, screen)
    tools = viewing.tools(
        setup, screen, not setup.robot.flat, not (overlay.fixed or (screen.drawing and not overlay.ghosts))
    )
    return View({"tools": tools}, {name: picture_of(scene, screen, name)})


def _to_draw(setup: Setup, screen: Screen) -> tuple[list[Solution], Solution | None]:
    """The solutions to draw. In a drag without ghosts the others can wait, and it keeps its colour."""
    known = lab_memory().last(_LastDrawn)
    can_wait = isinstance(setup, DrawnSetup) and setup.target.follows and not setup.view.ghosts
    if known and known.present and can_wait and screen.is_dragged:
        return [], known.present
    every, present = solutions(setup)
    lab_memory().keep(_LastDrawn(present))
    return every, present


def _other_modes(setup: DrawnSetup, at: LinkageConfiguration, present: Solution | None) -> list[Solution]:
    """The other assembly modes at a moment of a cycle, in the colours that the present one leaves."""
    q = np.array(at.joints)
    modes = [LinkageConfiguration.in_mode(q, mode) for mode in closed.assembly_modes(setup.robot, q).modes]
    others = [
        each for each in modes if np.abs(np.subtract(each.points, at.points)).max() > 1e-4 * setup.robot.size
    ]
    colours = [colour for colour in range(len(others) + 1) if not present or colour != present.colour]
    return [
        Solution(f"mode {colour + 1}", each, colour) for each, colour in zip(others, colours, strict=False)
    ]


def _pointed_cell(screen: Screen) -> tuple[int, str] | None:
    """The cell of a DH table that is under the pointer or has the focus."""
    match screen.pointed.split("."):
        case ["dh", parameter, number] if parameter in PARAMETERS:
            return int(number) - 1, parameter
    return None


def ghosts_legend(setup: Setup) -> str:
    """A sentence on the ghosts, to stand before a tab's own legend, if they can be of two kinds."""
    kind = "assembly" if setup.shows_assembly_modes else "working"
    return f"Faint: the other {kind} modes. " if setup.robot.has_assembly_modes and setup.view.ghosts else ""


def first_mark_legend(setup: Setup) -> str:
    """A sentence on the first thing that the move meets, or nothing."""
    faults = faults_of(setup)
    return f"At the red cross, {fixed(faults[0].time, 2)} s into the move: {faults[0].text}" if faults else ""
