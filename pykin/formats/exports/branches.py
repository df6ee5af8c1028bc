"""A result of inverse kinematics as CSV, with all digits."""

from pykin.formats.exports.readings import reading_headings, readings
from pykin.formats.exports.spreadsheets import heading, write_csv
from pykin.ik.result import IKResult
from pykin.text.quantities import Display


def branch_rows(result: IKResult, display: Display) -> list[list[str]]:
    """The header first."""
    joints = [heading(f"q{number}", joint) for number, joint in enumerate(display.joints, 1)]
    rows = [
        [
            branch.label,
            *(joint.full(x) for joint, x in zip(display.joints, branch.q, strict=True)),
            *("yes" if flag else "no" for flag in (branch.within_limits, branch.singular)),
            " ".join(f"q{index + 1}" for index in branch.free),
            f"{branch.error:.1e}",
            *(f"{x:.10g}" for x in readings(display.chain, branch.q)),
        ]
        for branch in result.branches
    ]
    return [
        [
            "branch",
            *joints,
            "within limits",
            "singular",
            "free joints",
            "error",
            *reading_headings(display.chain),
        ],
        *rows,
    ]


def branches_csv(result: IKResult, display: Display, *, with_collisions: bool = False) -> str:
    rows = branch_rows(result, display)
    if with_collisions:
        hits = ["collision", *(branch.hit.words if branch.hit else "" for branch in result.branches)]
        rows = [[*row, hit] for row, hit in zip(rows, hits, strict=True)]
    return write_csv(rows)
