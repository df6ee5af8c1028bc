"""No branch is missed, wrong or listed twice, on random arms of every family."""

import numpy as np
import pytest

import pykin
from tests.reference import brute_force, dh_fk, gap, rot, shift, table

TOOL = rot("z", 0.4) @ shift(0.08, 0, 0.12) @ rot("x", -0.6)
COLUMNS = {"position": [3], "axis": [2, 3], "pose": [0, 1, 2, 3]}
# Twists to put in place of random ones, and rows whose a and d are zero, so that axes are parallel or meet.
STRUCTURES = {
    "general": ({}, []),
    "spherical wrist": ({}, [(3, "a"), (4, "a"), (4, "d")]),
    "spherical shoulder": ({}, [(0, "a"), (1, "a"), (1, "d")]),
    "parallel 1-3": ({0: 0, 1: 180}, []),
    "parallel 2-4": ({1: 0, 2: 0}, []),
    "parallel 3-5": ({2: 180, 3: 0}, []),
    "parallel 4-6": ({3: 0, 4: 0}, []),
    "right angles": ({0: 90, 1: 0, 2: -90, 3: 90, 4: 90}, [(0, "a"), (2, "a"), (4, "a"), (1, "d")]),
}
CASES = [
    *(
        ("position", types, "general")
        for types in ["RR", "RP", "RRR", "RRP", "RPR", "PRR", "RPP", "PRP", "PPR", "PPP"]
    ),
    ("position", "RRR", "right angles"),
    *(("pose", types, "general") for types in ["RR", "RRP", "RRRR", "RRPRR", "PRRRRR", "RPRRPR", "RPRPRP"]),
    *(("pose", "RRRRRR", structure) for structure in STRUCTURES),
    *(("pose", types, "spherical wrist") for types in ["RRPRRR", "PPPRRR", "PRPRRR"]),
    *(("pose", types, "parallel 2-4") for types in ["RRRR", "RRRRR", "PRRRRR"]),
    *(("axis", "RRRRR", structure) for structure in ["general", "parallel 2-4", "right angles"]),
]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(("kind", "types", "structure"), CASES)
def test_every_branch_that_brute_force_finds_is_listed_once(kind, types, structure, seed):
    rng, n = np.random.default_rng([seed, *map(ord, types + structure)]), len(types)
    twists, zeros = STRUCTURES[structure]
    alpha = [twists.get(i, rng.uniform(25, 155) * rng.choice([-1, 1])) for i in range(n)]
    rows = table(
        types, rng.uniform(0.15, 0.6, n), alpha, rng.uniform(-0.4, 0.4, n), [*rng.uniform(-90, 90, n)]
    )
    for index, key in zeros:
        if index < n:
            rows[index][key] = 0
    q, arm = rng.uniform(-3, 3, n), pykin.from_dh(rows, tool=TOOL)
    T = dh_fk(rows, q) @ TOOL
    result = (
        arm.ik(T) if kind == "pose" else arm.ik(position=T[:3, 3], axis=T[:3, 2] if kind == "axis" else None)
    )

    found = [branch.q for branch in result.branches]
    assert result.complete
    for expected in [q, *brute_force(rows, TOOL, T, COLUMNS[kind])]:
        assert sum(gap(types, solution, expected) < 1e-6 for solution in found) == 1
    for branch in result.branches:
        reached = dh_fk(rows, branch.q) @ TOOL
        if kind == "pose" and n < 6 and branch.error > 1e-9:
            # An arm short of joints may also offer a near fit, and must then own up to its miss.
            angle = np.arccos((np.trace(reached[:3, :3].T @ T[:3, :3]) - 1) / 2)
            size = sum(np.hypot(row["a"], row["d"]) for row in rows) + np.linalg.norm(TOOL[:3, 3])
            assert angle - 1e-7 <= branch.error <= 1e-3
            assert np.linalg.norm((reached - T)[:3, 3]) / size <= branch.error + 1e-12
        else:
            assert reached[:, COLUMNS[kind]] == pytest.approx(T[:, COLUMNS[kind]], abs=1e-8)
