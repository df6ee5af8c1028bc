"""Times collisions in the page: covering the UR5e's meshes, a drag among obstacles, and a way round."""

import time
from itertools import islice
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, Page, sync_playwright

from build_scripts.benchmarks.collisions import Problem, problems, ten_objects, ur5e
from build_scripts.benchmarks.packages import UR_DESCRIPTION, open_ur5e, zipped_package
from build_scripts.benchmarks.page import dragging_rate, hosted, rest, visit
from build_scripts.benchmarks.report import row, table
from build_scripts.browsers import ensure_chromium
from pykin.api.plans import standing
from pykin.scene.cell.model import model_of
from pykin.setups.cell.cell import Cell
from pykin.setups.configuration import Configuration
from pykin.setups.links import write_fragment

_TURNS, _PROBLEMS = 3, 20
# A pose in which the UR5e has all eight branches.
_POSE = (0.3, -1.4, 1.6, -1.8, -1.3, 0.4)


def _follow(page: Page, fragment: str) -> None:
    page.evaluate("fragment => { location.hash = fragment }", fragment)
    rest(page)


def _covering(browser: Browser, site: str, folder: Path) -> None:
    archive, times = zipped_package(folder), []
    for _ in range(_TURNS):
        with visit(browser, site) as page:
            _, movable, drawn = open_ur5e(page, archive)
            note = page.get_by_text("Covering the meshes")
            note.wait_for()
            began = time.perf_counter()
            page.wait_for_function("!document.querySelector('[data-region=chore] > *')")
            times.append((drawn - movable, time.perf_counter() - began))
    drawing, covering = map(median, zip(*times, strict=True))
    table(f"The UR5e's meshes. Medians of {_TURNS}, in seconds.", "Drawing them", "Covering them", "Ratio")
    row(drawing, covering, covering / drawing)


def _drags(page: Page) -> None:
    """Beside the same cell with every pair exempt, and beside the arm with no cell to draw or to carry."""
    among = standing(ur5e().with_obstacles(ten_objects())._to_keep, Configuration(_POSE))
    setups = {
        "Checked among ten objects": among,
        "The same objects, with no pair checked": among.with_cell(exempt=tuple(model_of(among).pairs)),
        "No objects and no checks": among.with_task(cell=Cell()),
    }
    rates: dict[str, list[float]] = {name: [] for name in setups}
    for name in [*setups] * _TURNS:
        _follow(page, write_fragment(setups[name]))
        rates[name].append(dragging_rate(page))
    title = f"A drag of the UR5e's eight branches. They alternate, for medians of {_TURNS}."
    table(title, "Cell", "Frames a second", "The first over this")
    for name, own in rates.items():
        row(name, median(own), median(rates["Checked among ten objects"]) / median(own))


def _seconds_to_a_way(page: Page, problem: Problem) -> float:
    setup = standing(problem.arm._to_keep, Configuration.of(problem.goal))
    _follow(page, write_fragment(setup.with_task(start=Configuration.of(problem.start))))
    page.get_by_role("button", name="Find a way round").click()
    began = time.perf_counter()
    page.wait_for_function("/way round(,| was)/.test(document.body.textContent)")
    return time.perf_counter() - began


def main() -> None:
    if not UR_DESCRIPTION.is_dir():
        print(f"\nCollisions in the page are left out, as {UR_DESCRIPTION} is absent.")
        return
    with hosted() as (site, folder), sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=ensure_chromium(), args=["--enable-unsafe-swiftshader"]
        )
        _covering(browser, site, folder)
        with visit(browser, site) as page:
            _drags(page)
            seconds = [_seconds_to_a_way(page, problem) for problem in islice(problems(ur5e()), _PROBLEMS)]
        table(f"Find a way round, on {_PROBLEMS} such problems. In seconds.", "Median", "Slowest")
        row(median(seconds), max(seconds))
