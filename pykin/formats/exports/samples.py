"""A move as CSV, sampled at a steady rate."""

import math
from collections.abc import Callable, Mapping
from types import MappingProxyType

import numpy as np

from pykin.arrays import Bools, Floats
from pykin.formats.exports.efforts import effort_headings
from pykin.formats.exports.readings import reading_headings, readings
from pykin.formats.exports.spreadsheets import heading, write_csv
from pykin.geometry.rotations import all_rpy
from pykin.ik.solvers.pitch import pitch_of, pitch_task
from pykin.inputs import InputError
from pykin.loops.moves import LinkageMove
from pykin.motion.retimed import ArmMove
from pykin.motion.tool_state import tool_state
from pykin.text.quantities import PLAIN, Display, Quantity

MAX_SAMPLES = 100_000
_CHUNK = 5000
# A name, a kind of number, and what follows its unit.
Column = tuple[str, Quantity, str]
# The joints' torques and forces, from times and from the joints' values, rates and accelerations at those.
Efforts = Callable[[Floats, Floats, Floats, Floats], Floats]


def sample_times(move: ArmMove | LinkageMove, rate: float) -> Floats:
    """Every 1/rate seconds, and the very end."""
    steps = math.ceil(move.duration * rate - 1e-9)
    if steps >= MAX_SAMPLES:
        problem = (
            f"{rate:g} Hz for {move.duration:g} s makes {steps + 1:,} samples. The limit is {MAX_SAMPLES:,}."
        )
        raise InputError("Sample rate", f"{problem} Choose a lower rate.")
    return np.append(move.times[0] + np.arange(steps) / rate, move.times[-1])


def rate_columns(display: Display) -> list[Column]:
    """The joints' values, then their velocities, then their accelerations."""
    return [
        (f"q{i}{word}", joint, per)
        for word, per in zip(("", " velocity", " acceleration"), ("", "/s", "/s^2"), strict=True)
        for i, joint in enumerate(display.joints, 1)
    ]


def number_lines(table: Floats, columns: list[Column]) -> str:
    """The first column is the time."""
    scale = np.array([1, *(kind.number(1) for _, kind, _ in columns)])
    pattern = ",".join(["%.10g"] * len(scale)) + "\r\n"
    return "".join(
        pattern % tuple(row) for row in (np.where(np.abs(table) < 1e-13, 0, table) * scale).tolist()
    )


def samples_csv(
    move: ArmMove,
    rate: float,
    display: Display,
    flat: bool,
    has_pitch: bool = False,
    efforts: Efforts | None = None,
    switches: Mapping[str, Callable[[Floats], Bools]] = MappingProxyType({}),
) -> str:
    """The joints, and then the tool in the base frame. A `flat` arm has no columns that are always zero.

    If the target `has_pitch`, the next column is that pitch. It is not the second of the fixed angles, which
    are then named after their axes, as on the page. Then come any motors' readings, the `efforts`, and
    the `switches`, such as the grip, as 1 or 0.
    """
    chain, task = display.chain, pitch_task(display.chain) if has_pitch else None
    angles = ["about x", "about y", "about z"] if task else ["roll", "pitch", "angle" if flat else "yaw"]
    kept = [0, 1, 5] if flat else list(range(6))
    tool = [([display.length] * 3 + [display.angle] * 3)[i] for i in kept]
    tool_names = [
        ["x", "y", "z", *angles],
        ["vx", "vy", "vz", "wx", "wy", "wz"],
        ["ax", "ay", "az", "alphax", "alphay", "alphaz"],
    ]
    columns = rate_columns(display)
    for names, per in zip(tool_names, ("", "/s", "/s^2"), strict=True):
        columns += [(names[i], kind, per) for i, kind in zip(kept, tool, strict=True)]
    if task:
        columns.append(("pitch", display.angle, ""))
    columns += [(name, PLAIN, "") for name in reading_headings(chain)]
    if efforts:
        columns += [(name, PLAIN, "") for name in effort_headings(chain)]
    columns += [(name, PLAIN, "") for name in switches]
    lines, times = [], sample_times(move, rate)
    for some in np.array_split(times, len(times) // _CHUNK + 1):
        joints = move.sample(some)
        state = tool_state(chain, *joints)
        pose = np.hstack([state.pose[:, :3, 3], all_rpy(state.pose[:, :3, :3])])
        table = np.column_stack(
            [some, *joints, *(part[:, kept] for part in (pose, state.velocity, state.acceleration))]
        )
        if task:
            pitches = [pitch_of(chain, task, q, T) for q, T in zip(joints[0], state.pose, strict=True)]
            table = np.column_stack([table, pitches])
        table = np.column_stack([table, readings(chain, joints[0])])
        if efforts:
            table = np.column_stack([table, efforts(some, *joints)])
        lines.append(
            number_lines(np.column_stack([table, *(each(some) for each in switches.values())]), columns)
        )
    return write_csv([["t (s)", *(heading(*column) for column in columns)]]) + "".join(lines)
