"""The move on the stage and in the plots under it, whichever tab is open."""

from dataclasses import replace

import numpy as np

from pykin.app.motion import job, plots
from pykin.app.motion.overlay import holding_object, overlay
from pykin.app.motion.planning import collision_marks, configuration_at, planned
from pykin.app.open_tab import open_tab
from pykin.app.parts import View
from pykin.app.screen import Screen
from pykin.app.stage.staging import staged
from pykin.app.tabs import shown_tab
from pykin.scene.arms.rig import rig_frames
from pykin.scene.space import Film, Space
from pykin.setups.setup import ArmSetup, Setup, carries_block, has_job, is_spatial

# A film has this many frames for each waypoint, and at most so many in all.
_FRAMES, _MOST_FRAMES = 40, 800


def is_shown(setup: Setup, screen: Screen) -> bool:
    if screen.embed:
        return open_tab(setup, screen) == "motion" or (setup.robot.has_cycle and not setup.lesson.exercise)
    return not shown_tab(setup, screen).stands_alone


def plotted(setup: Setup, screen: Screen) -> View:
    """The plots and their key, unless they are folded away, or can wait for the end of a drag."""
    wanted = is_shown(setup, screen) and not screen.dragging and screen.sizes.get("position", [1])[0]
    return View({"key": plots.key(setup, screen)}, plots.plots(setup, screen)) if wanted else View()


def stage(setup: Setup, screen: Screen, time: float | None) -> View:
    """The scene so many seconds into the move, or without a time the open tab's own scene."""
    tab = shown_tab(setup, screen)
    moving = None if tab.stands_alone else configuration_at(setup, time)
    if moving and setup.robot.has_cycle:
        there = setup.moved_to(moving)
        drawn = tab.in_cycle(there, screen) if tab.in_cycle else overlay(setup, screen, time)
        view = staged(setup, screen, drawn, moving)
    else:
        view = (
            staged(setup, screen, overlay(setup, screen, time), moving)
            if moving
            else tab.stage(setup, screen)
        )
    if (
        moving
        and screen.film
        # A job may be long, and its ink grows, so each of its frames is drawn afresh.
        and not setup.task.plan.job
        and is_spatial(setup)
        and isinstance(space := view.pictures.get("solid"), Space)
    ):
        view = replace(view, pictures={"solid": replace(space, film=_film(setup))})
    if setup.task.plan.job and not moving:
        # At rest, the arm stands wherever the chart has put it, and has no rates.
        return replace(view, regions={**view.regions, "readout": []})
    if has_job(setup):
        view = replace(view, regions={**view.regions, "routes": job.routes_at(setup, screen, time)})
    if open_tab(setup, screen) == "motion" and not setup.robot.unfinished:
        view = replace(
            view, regions={**view.regions, "readout": plots.readout(setup, screen, time if moving else None)}
        )
    return view


def _film(setup: ArmSetup) -> Film:
    plan = planned(setup)
    times = plan.move.times[0] + np.linspace(
        0, plan.move.duration, min(_FRAMES * len(plan.arrivals), _MOST_FRAMES)
    )
    q = plan.move.sample(times)[0]
    film, held = Film(rig_frames(setup.mechanism, setup.chain, q), None), holding_object(setup, times, q)
    if held is not None and carries_block(setup):
        from pykin.scene.cell.carrying import block_poses  # door

        # The block's frame comes after the arm's.
        film = film._replace(frames=np.concatenate([film.frames, block_poses(setup, held)[:, None]], axis=1))
    elif held is not None:
        film = film._replace(object=plan.positions(held))
    if collision_marks(setup):
        from pykin.app.cell.moves import struck_along  # door

        film = film._replace(struck=struck_along(setup, q))
    return film
