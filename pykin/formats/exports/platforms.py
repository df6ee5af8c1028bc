"""A platform's assembly modes and move as files, and a script that works them out."""

import numpy as np

from pykin.formats.exports.efforts import ForcesOf, force_columns
from pykin.formats.exports.samples import number_lines, rate_columns, sample_times
from pykin.formats.exports.script import numbers_code, per_degree
from pykin.formats.exports.spreadsheets import heading, write_csv
from pykin.loops.legs.platform import LENGTHS, Leg
from pykin.loops.modes import FKResult
from pykin.loops.moves import LinkageMove
from pykin.serial.chain import NO_LIMITS
from pykin.setups.setup import PlatformSetup
from pykin.text.quantities import PLAIN, Display

_TEMPLATE = '''\
"""Every working mode of one target, and every assembly mode of the actuators' values.

Exported from the pykin page. It needs the pykin-web package, which computes in radians.
"""

import numpy as np

import pykin

TITLE = {title}
DEG = np.pi / 180

legs = [
{legs}]
linkage = pykin.on_legs(legs)
target = {target}
present = {present}
pose = {pose}
working, assembly = linkage.ik(target, near=present), linkage.fk(present)

np.set_printoptions(precision=4, suppress=True)
print(TITLE, working.reason or "Working modes, the nearest first, with angles in degrees:", sep="\\n")
for branch in working.branches:
    print(f"  {{branch.label}}:", branch.q{shown}, "" if branch.within_limits else "(breaks a limit)")
print(assembly.reason or "Assembly modes:")
for mode in assembly.modes:
    print(f"  {{mode.label}}:", mode.pose / [1, 1, DEG])
if assembly.modes:
    A, B = linkage.jacobians(present, pose)
    print("A:", A, "B:", B, sep="\\n")

# Try print(working.steps()), and with the `plot` extra, assembly.figure().show().
'''


def modes_csv(result: FKResult, display: Display) -> str:
    header = [
        "mode",
        heading("x", display.length),
        heading("y", display.length),
        heading("angle", display.angle),
        "singular",
        "mobile",
    ]
    rows = (
        [
            mode.label,
            *(f"{x:.15g}" for x in display.pose_numbers(mode.pose)),
            *("yes" if flag else "no" for flag in (mode.singular, mode.mobile)),
        ]
        for mode in result.modes
    )
    return write_csv([header, *rows])


def platform_samples_csv(
    move: LinkageMove, rate: float, display: Display, forces: ForcesOf | None = None
) -> str:
    times = sample_times(move, rate)
    columns = [
        *rate_columns(display),
        ("x", display.length, ""),
        ("y", display.length, ""),
        ("angle", display.angle, ""),
    ]
    table = np.column_stack([times, *move.sample(times), move.chain.pose(move.poses(times)[1])])
    if forces:
        names, values = zip(*force_columns(forces(times, move.motion(times))), strict=True)
        columns, table = columns + [(name, PLAIN, "") for name in names], np.column_stack([table, *values])
    return write_csv([["t (s)", *(heading(*column) for column in columns)]]) + number_lines(
        table, columns
    ).replace("nan", "")


def platform_script(setup: PlatformSetup) -> str:
    turns, target = setup.platform.turns.tolist(), setup.target.position + setup.target.values
    return _TEMPLATE.format(
        title=ascii(setup.title or "Mechanism"),
        legs="".join(f"    {_leg(leg)},\n" for leg in setup.platform.legs),
        target=numbers_code(target, [False, False, True][: len(target)]),
        present=numbers_code(setup.joints, turns),
        pose=numbers_code(setup.configuration.pose, [False, False, True]),
        shown=per_degree(turns),
    )


def _leg(leg: Leg) -> str:
    cells = {"type": f'"{leg.type}"'} | {
        key: numbers_code([z.real, z.imag]) for key, z in (("ground", leg.ground), ("platform", leg.platform))
    }
    cells |= {key: f"{getattr(leg, key):.15g}" for key in LENGTHS[leg.type]}
    if leg.limits != NO_LIMITS:
        cells["limits"] = numbers_code(leg.limits, leg.type != "RPR")
    return "{" + ", ".join(f'"{key}": {code}' for key, code in cells.items()) + "}"
