"""Times inverse kinematics in CPython, beside the `ssik` package on the same arms and poses.

Every time comes with the branches found, since a solver that misses some is easily fast.
"""

import argparse
import platform
import statistics
import time
from collections.abc import Callable, Sized
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np

import pykin
from pykin.arrays import Floats
from pykin.formats.mechanisms import DHArm
from pykin.formats.presets import preset_setup

Table = list[dict[str, Any]]
Solver = Callable[[Floats], Sized]

# The peer takes many minutes to prepare any other arm.
_CLOSED = ("puma560", "ur5")
_POSES, _NEW_ARMS, _BATCH = 200, 30, 10_000


def general_table(rng: np.random.Generator) -> Table:
    """A 6R with no parallel or meeting axes, to three typed decimals."""
    twists = np.radians(rng.uniform(20, 160, 6) * rng.choice([-1, 1], 6))
    columns = np.round([rng.uniform(0.1, 0.6, 6), twists, rng.uniform(-0.4, 0.4, 6)], 3)
    return [{"type": "R", "a": a, "alpha": alpha, "d": d} for a, alpha, d in columns.T]


def preset_table(name: str) -> Table:
    """Without limits, so that both solvers list every branch once."""
    arm = preset_setup(name).mechanism
    assert isinstance(arm, DHArm)
    return [asdict(row) | {"limits": None} for row in arm.rows]


def ours(table: Table) -> Solver:
    arm = pykin.from_dh(table)
    return lambda T: arm.ik(T).branches


def peers(table: Table) -> Solver:
    import ssik

    arm = ssik.Manipulator.from_dh(*([row[key] for row in table] for key in ("alpha", "a", "d")))
    return lambda T: list(arm.solve(T))


def assemble(linkage: pykin.Linkage, q: Floats) -> Sized:
    return linkage.fk(q).modes


def first_answer(make: Callable[[Table], Solver], table: Table, T: Floats) -> tuple[Solver, float]:
    """Milliseconds from the table to all branches of one pose."""
    began = time.perf_counter()
    solver = make(table)
    solver(T)
    return solver, (time.perf_counter() - began) * 1e3


def later_answers(solver: Solver, poses: Floats) -> tuple[list[float], int]:
    times, branches = [], 0
    for T in poses:
        began = time.perf_counter()
        branches += len(solver(T))
        times.append((time.perf_counter() - began) * 1e3)
    return times, branches


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="dev.py bench", description=__doc__)
    parser.add_argument("--slow", action="store_true", help="give ssik the arms without a closed form too")
    slow = parser.parse_args(arguments).slow
    rng = np.random.default_rng(0)

    def poses_of(table: Table, count: int) -> Floats:
        return pykin.from_dh(table).fk(rng.uniform(-np.pi, np.pi, (count, 6)))

    print(f"Python {platform.python_version()}, NumPy {np.__version__}, {platform.machine()}. Times in ms.\n")
    firsts, laters = [], []
    for table in (general_table(rng) for _ in range(_NEW_ARMS)):
        solver, first = first_answer(ours, table, poses_of(table, 1)[0])
        firsts.append(first)
        laters += later_answers(solver, poses_of(table, 20))[0]
    print(f"{_NEW_ARMS} new general 6R arms.")
    print(f"First answer: median {statistics.median(firsts):.1f}, worst {max(firsts):.1f}.")
    print(f"Later answers: median {statistics.median(laters):.2f}, mean {statistics.mean(laters):.2f}.\n")

    for name, q in (
        ("six-mode-3-rpr", [14.98, 15.38, 12]),
        ("3-rrr", [1.2, 3.3, -0.9]),
        ("rr-rpr", [1, 2.5]),
    ):
        linkage = pykin.preset(name)
        assert isinstance(linkage, pykin.Linkage)
        times, modes = later_answers(partial(assemble, linkage), q + 0.01 * rng.normal(size=(_POSES, len(q))))
        print(f"FK of {name}: median {statistics.median(times):.2f}, with {modes / _POSES:.1f} modes a call.")

    print(
        f"\n| Arm | Solver | First | Later, median | Later, mean | Branches, {_POSES} poses | Batch, each |"
    )
    print("| --- " * 7 + "|")
    tables = {name: preset_table(name) for name in (*_CLOSED, "jaco2")} | {"general 6R": general_table(rng)}
    for name, table in tables.items():
        poses, many = (
            poses_of(table, _POSES),
            poses_of(table, _BATCH if name in _CLOSED else _BATCH // 10),
        )
        for label, make in ({"pykin": ours} | ({"ssik": peers} if slow or name in _CLOSED else {})).items():
            solver, first = first_answer(make, table, poses[0])
            times, branches = later_answers(solver, poses)
            began = time.perf_counter()
            batch = label == "pykin" and pykin.from_dh(table).ik_batch(many)
            each = f"{(time.perf_counter() - began) * 1e3 / len(many):.2f}" if batch else ""
            middle = f"{statistics.median(times):.2f} | {statistics.mean(times):.2f}"
            print(f"| {name} | {label} | {first:.0f} | {middle} | {branches} | {each} |", flush=True)
    return 0
