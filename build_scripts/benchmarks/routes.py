"""Times `routes` beside `ik_batch` of the points that it solves, and a job in the page."""

import time
import tracemalloc
from collections.abc import Iterable, Sized
from functools import partial
from statistics import median

import numpy as np
from playwright.sync_api import FilePayload, Page, sync_playwright

import pykin
from build_scripts.benchmarks.page import hosted, rest, visit
from build_scripts.benchmarks.report import row, table
from build_scripts.benchmarks.timing import Solver, calls
from build_scripts.browsers import ensure_chromium
from pykin.arrays import Floats
from pykin.geometry.rotations import all_rpy

_RUNS, _TURNS = 15, 3
_START, _DRIFT = np.array([0.3, -1.4, 1.9, -1.6, -1.3, 0.4]), np.array([1, 0.2, -0.7, 0.3, 0.2, 1])


def _ur5() -> pykin.Arm:
    arm = pykin.preset("ur5")
    assert isinstance(arm, pykin.Arm)
    return arm


def _curve(count: int, size: float) -> Floats:
    """Poses along a wavy curve.

    At a size of 0.3 all eight branches get through, and at 1 four of them end.
    """
    share = np.linspace(0, 1, count)[:, None]
    return _ur5().fk(_START + size * (share * _DRIFT + 0.15 * np.sin(6 * share)))


def _routes(arm: pykin.Arm, poses: Floats, _: Floats) -> Sized:
    return arm.routes(poses)


def _batch(arm: pykin.Arm, poses: Floats, _: Floats) -> Sized:
    return arm.ik_batch(poses).count


def _beside_a_batch() -> None:
    arm = _ur5()
    table(
        f"A UR5 along a curve. Medians of {_RUNS}, in ms.",
        "Points",
        "Feasible",
        "`routes`",
        "`ik_batch`",
        "Ratio",
        "Peak MB",
    )
    for count, size in ((1000, 0.3), (10_000, 0.3), (1000, 1), (10_000, 1)):
        poses = _curve(count, size)
        tracemalloc.start()
        routes = arm.routes(poses)
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        solved = routes[0].path.at(routes[0].places)
        every = np.tile(np.eye(4), (len(solved), 1, 1))
        every[:, :3, :3], every[:, :3, 3] = solved.directions.swapaxes(1, 2), solved.positions
        solvers = [Solver(partial(_routes, arm, poses)), Solver(partial(_batch, arm, every))]
        ours, batch = np.median(calls(solvers, np.zeros(_RUNS))[0], axis=1).tolist()
        row(count, sum(each.feasible for each in routes), ours, batch, ours / batch, peak)


def _seconds_to_open(page: Page, poses: Floats, move: str) -> float:
    numbers: Iterable[list[float]] = np.hstack([poses[:, :3, 3], all_rpy(poses[:, :3, :3])]).tolist()
    lines = (",".join([*(f"{x:.7f}" for x in each), move]) for each in numbers)
    text = "\n".join(["x (m),y (m),z (m),roll (rad),pitch (rad),yaw (rad),move", *lines])
    page.get_by_role("button", name="Open", exact=True).click()
    began = time.perf_counter()
    page.get_by_label("Choose files or a zip").set_input_files(
        FilePayload(name="job.csv", mimeType="text/csv", buffer=text.encode())
    )
    page.wait_for_function(f"/of {len(poses)} points.*Cycle time/s.test(document.body.textContent)")
    return time.perf_counter() - began


def _in_the_page(page: Page) -> None:
    page.evaluate("location.hash = 'preset=ur5'")
    rest(page)
    # The first job fetches what jobs need.
    _seconds_to_open(page, _curve(10, 0.3), "line")
    table(f"In the page. Medians of {_TURNS}, in seconds.", "From", "To", "Time")
    for count in (1000, 5000):
        seconds = [_seconds_to_open(page, _curve(count + turn, 0.3), "line") for turn in range(_TURNS)]
        row(f"A file of {count} poses", "Its routes, chart and plots", median(seconds))
    first, shaded = [], []
    for turn in range(_TURNS):
        places = np.random.default_rng(turn).uniform((-0.6, -0.3, 0.05), (-0.3, 0.3, 0.3), (30 + turn, 3))
        _seconds_to_open(page, np.array([pykin.pose(at, rpy=(np.pi, 0, 0)) for at in places]), "joint")
        page.get_by_role("button", name="Where should it stand?").click()
        began = time.perf_counter()
        page.wait_for_function("/The [1-9]\\d* pale ones/.test(document.body.textContent)")
        first.append(time.perf_counter() - began)
        page.wait_for_function("/done from [1-9]/.test(document.body.textContent)")
        shaded.append(time.perf_counter() - began)
        page.get_by_role("button", name="Close the map").click()
    row("Where should it stand, for 30 poses", "The first pale squares", median(first))
    row("", "All of them, and the first that is proved", median(shaded))


def main() -> None:
    _beside_a_batch()
    with hosted() as (site, _), sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=ensure_chromium(), args=["--enable-unsafe-swiftshader"]
        )
        with visit(browser, site) as page:
            _in_the_page(page)
