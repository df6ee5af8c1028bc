"""What `dev.py` does once the virtual environment is ready."""

import argparse
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from build_scripts.browsers import SETTING, ensure_chromium, ensure_firefox
from build_scripts.environment import PYTHON, ROOT, run
from build_scripts.node import MODULES, install_packages, run_node
from build_scripts.site import build_site
from build_scripts.system import apt
from build_scripts.system.compilers import ensure_compilers
from build_scripts.system.latex import ensure_pdflatex

_IN_A_BROWSER, _OF_THE_SITE = ROOT / "tests/e2e", ROOT / "tests/site"
_IN_FIREFOX = (_IN_A_BROWSER / "test_hosting.py", _IN_A_BROWSER / "test_first_use.py")
_IN_LATEX, _COMPILED = ROOT / "tests/formats/test_latex_exports.py", ROOT / "tests/programs"


def serve(arguments: list[str]) -> int:
    from pykin.cli import main

    build_site()
    return main(["serve", *arguments])


def test(arguments: list[str]) -> int:
    """Runs pytest, with a site built and programs found only if the chosen tests need them."""
    parser = argparse.ArgumentParser(prog="dev.py test", allow_abbrev=False, add_help=False)
    parser.add_argument("--quick", action="store_true")
    options, arguments = parser.parse_known_args(arguments)
    paths = [ROOT / argument.partition("::")[0] for argument in arguments if not argument.startswith("-")]
    chosen = [path.resolve() for path in paths if path.exists()]

    def runs(tests: Path) -> bool:
        overlaps = (path.is_relative_to(tests) or tests.is_relative_to(path) for path in chosen)
        return not options.quick and (not chosen or any(overlaps))

    # Two workers on two cores gain nothing from threads of their own.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    if runs(_IN_A_BROWSER) or runs(_OF_THE_SITE):
        build_site(tools=True)
    if runs(_IN_A_BROWSER):
        environment[SETTING] = ensure_chromium()
        _ensure_headless_shell(environment[SETTING])
    if any(map(runs, _IN_FIREFOX)):
        ensure_firefox()
    if runs(_IN_LATEX):
        ensure_pdflatex()
    if runs(_COMPILED):
        ensure_compilers()
    command = [sys.executable, "-m", "pytest", "-q", *([] if chosen else ["-n2", "--dist=loadfile"])]
    if options.quick:
        command += [f"--ignore={_IN_A_BROWSER}", f"--ignore={_OF_THE_SITE}"]
    return subprocess.call([*command, *arguments], env=environment)


def _ensure_headless_shell(chromium: str) -> None:
    """Debian's Chromium has one in a package of its own. The tests are slower without it, but run."""
    if chromium == "/usr/bin/chromium" and not shutil.which(f"{chromium}-headless-shell"):
        apt.install("chromium-headless-shell")


def lint(_: list[str]) -> int:
    install_packages(tools=True)
    run(PYTHON, "-m", "ruff", "check", ".")
    run(PYTHON, "-m", "ruff", "format", "--check", ".")
    run(PYTHON, "-m", "mypy")
    run(PYTHON.with_name("lint-imports"), "--no-cache")
    run_node(MODULES / "@biomejs/biome/bin/biome", "ci", "--error-on-warnings")
    run_node(MODULES / "typescript/bin/tsc", "--checkJs", "--project", "tsconfig.json")
    return 0


def check(arguments: list[str]) -> int:
    """`lint` and then `test`. While the linters run, the site is built and the tests' programs are found."""
    with ThreadPoolExecutor() as pool:
        found = pool.submit(_ensure_programs)
        install_packages(tools=True)
        linted = pool.submit(lint, [])
        build_site(tools=True)
    found.result()
    return linted.result() or test(arguments)


def _ensure_programs() -> None:
    _ensure_headless_shell(ensure_chromium())
    ensure_firefox()
    ensure_pdflatex()
    ensure_compilers()


def bench(arguments: list[str]) -> int:
    from build_scripts.benchmarks import (
        collisions,
        dynamics,
        generated,
        marking,
        page,
        page_cell,
        routes,
        solver,
    )

    parser = argparse.ArgumentParser(prog="dev.py bench", description="Times pykin beside its peers.")
    parser.add_argument(
        "part",
        nargs="?",
        choices=["solver", "page", "dynamics", "code", "collisions", "routes", "marking"],
        help="only this one",
    )
    parser.add_argument(
        "--quick", action="store_true", help="leave out what takes minutes: ssik on general arms, and memory"
    )
    options = parser.parse_args(arguments)
    if options.part in (None, "solver"):
        solver.main(options.quick)
    if options.part in (None, "dynamics"):
        dynamics.main()
    if options.part in (None, "code"):
        generated.main()
    if options.part in (None, "collisions"):
        collisions.main()
        build_site()
        page_cell.main()
    if options.part in (None, "routes"):
        build_site()
        routes.main()
    if options.part in (None, "page"):
        build_site()
        page.main(options.quick)
    if options.part in (None, "marking"):
        build_site()
        marking.main()
    return 0


def pictures(groups: list[str]) -> int:
    from build_scripts.manual.pictures import main

    build_site()
    main(groups)
    return 0


def site(_: list[str]) -> int:
    build_site()
    return 0


if __name__ == "__main__":
    tasks = {task.__name__: task for task in (serve, test, lint, check, bench, pictures, site)}
    sys.exit(tasks[sys.argv[1]](sys.argv[2:]))
