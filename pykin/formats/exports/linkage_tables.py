"""A drawn linkage's modes, move and cycle as CSV, with every point."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from pykin.arrays import Complexes, Floats
from pykin.formats.exports.branches import branch_rows
from pykin.formats.exports.efforts import Column, ForcesOf, force_columns
from pykin.formats.exports.samples import rate_columns, sample_times
from pykin.formats.exports.spreadsheets import heading, write_csv
from pykin.ik.result import IKResult
from pykin.inputs import InputError
from pykin.loops.coordinates import of_drivers
from pykin.loops.cycles import Cycle
from pykin.loops.four_bar import four_bar
from pykin.loops.modes import FKResult, Points, WorkingMode
from pykin.loops.moves import CycleMove, PathMove, cycle_motion
from pykin.loops.rates import Motion, Slopes
from pykin.loops.transmission import advantage, driver_effort, output_name
from pykin.setups.dynamics import linkage_dynamics
from pykin.setups.setup import DrawnSetup
from pykin.setups.weight import has_dynamics, load_in_plane
from pykin.text.lengths import length_unit
from pykin.text.quantities import Display, Quantity

_CYLINDER_STEPS = 200
# A whole degree this close to the end of a crank's swing, in degrees, is that end.
_AT_THE_END = 1e-4
# What is smaller than this share of the largest value of its kind is rounding, and written as 0.
_NOISE = 1e-12
# A linkage's table is up to 500 columns wide, so it is limited by its cells as well as by its rows.
_MOST_CELLS = 2_000_000
_CHUNK = 500
_UNKNOWN = complex(np.nan, np.nan)
_PER = ("", "/s", "/s^2")


def modes_csv(setup: DrawnSetup, result: FKResult) -> str:
    rows = (
        [
            mode.label,
            *_places(setup, mode.points),
            *("yes" if flag else "no" for flag in (mode.singular, mode.mobile)),
        ]
        for mode in result.modes
    )
    return write_csv([["mode", *_place_headings(setup), "singular", "mobile"], *rows])


def working_modes_csv(setup: DrawnSetup, result: IKResult) -> str:
    header, *rows = branch_rows(result, setup.display)
    places = [_places(setup, mode.points) for mode in result.branches if isinstance(mode, WorkingMode)]
    return write_csv([header + _place_headings(setup), *(a + b for a, b in zip(rows, places, strict=True))])


def _place_headings(setup: DrawnSetup) -> list[str]:
    length = setup.display.length
    return [heading(f"{name} {axis}", length) for name in setup.linkage.names for axis in "xy"]


def _places(setup: DrawnSetup, points: Points) -> list[str]:
    length = setup.display.length
    return [length.full(x if abs(x) > _NOISE * setup.robot.size else 0) for xy in points.values() for x in xy]


def move_csv(setup: DrawnSetup, move: PathMove, forces: ForcesOf | None = None) -> str:
    """Sampled at the plan's rate. At a singularity there are positions, but no rates."""
    times, display = sample_times(move, setup.task.plan.rate), setup.display
    chain = move.chain
    width = 3 * (chain.dof + 2 * len(chain.moving) + len(chain.links) + len(chain.sliders))
    if len(times) * width > _MOST_CELLS:
        problem = f"makes {len(times):,} samples, and this linkage's limit is {_MOST_CELLS // width:,}."
        raise InputError("Sample rate", f"{problem} Choose a lower rate.")
    pieces = [_states(move, some) for some in np.array_split(times, len(times) // _CHUNK + 1)]
    motion = Motion(chain, *np.concatenate(pieces, axis=1))
    joints = np.hstack([move.poses(times)[0], *motion.of(of_drivers(chain))[1:]])
    drivers = [
        (heading(name, kind, per), _rounded(values, 1 if kind.angles else chain.size) * kind.number(1))
        for (name, kind, per), values in zip(rate_columns(display), joints.T, strict=True)
    ]
    weighed = force_columns(forces(times, motion)) if forces else []
    return _csv([("t (s)", times), *drivers, *_of_parts(motion, display), *weighed])


def _states(move: PathMove, times: Floats) -> Complexes:
    """The linkage's states at these times, with their two rates: (3, N, state)."""
    motion = move.motion(times)
    states = np.array([motion.state, motion.velocity, motion.acceleration])
    states[1:, ~Slopes(move.system.held, motion.state).is_regular] = _UNKNOWN
    return states


def cycle_csv(setup: DrawnSetup, move: CycleMove) -> str:
    """One stroke of the driver, in the order of time. At a dead point there are positions, but no rates."""
    cycle, driver = move.cycle, setup.display.joints[0]
    q = _driver_values(cycle)[:: 1 if move.speed > 0 else -1]
    motion = cycle_motion(cycle, q, np.full((len(q), 1), move.speed))
    # No finite velocities go with the driver's there.
    dead = np.isin(q, cycle.dead_points)
    motion.velocity[dead] = motion.acceleration[dead] = _UNKNOWN
    return _csv(
        [
            ("t (s)", (q - q[0]) / move.speed),
            (heading("q1", driver), q * driver.number(1)),
            *_of_parts(motion, setup.display),
            *_of_transmission(setup, motion),
            *(force_columns(linkage_dynamics(setup).forces(motion)) if has_dynamics(setup) else []),
        ]
    )


def _driver_values(cycle: Cycle) -> Floats:
    """The driver's values for a table: both ends, and each whole degree or even step between."""
    if not cycle.chain.turns[0]:
        return np.linspace(cycle.low, cycle.high, _CYLINDER_STEPS + 1)
    first, last = math.degrees(cycle.low) + _AT_THE_END, math.degrees(cycle.high) - _AT_THE_END
    between = np.radians(np.arange(math.ceil(first), math.floor(last) + 1))
    return np.concatenate([[cycle.low], between, [cycle.high]])


def _of_parts(motion: Motion, display: Display) -> Iterator[Column]:
    """Each moving point, link and slider, with its two rates."""
    chain, links = motion.chain, motion.links.copy()
    links[0] = np.unwrap(links[0], axis=0)
    speed, acceleration = (np.abs(each).max(axis=-1) for each in (motion.velocity, motion.acceleration))
    # Of a value and its two rates at each time, in radians and in lengths: (3, N).
    in_radians = np.array([np.ones(len(speed)), speed, acceleration + speed**2])
    in_lengths = chain.size * in_radians
    for i in chain.moving:
        x, y = (_rounded(part[..., i], in_lengths) for part in (motion.points.real, motion.points.imag))
        for rate, per, *xy in zip(("", "v", "a"), _PER, x, y, strict=True):
            for axis, values in zip("xy", xy, strict=True):
                yield heading(f"{chain.names[i]} {rate}{axis}", display.length, per), values
    for i, link in enumerate(chain.links[1:], 1):
        turning = _rounded(links[..., i], in_radians)
        yield from _with_rates(link.name, ("angle", "omega", "alpha"), display.angle, turning)
    for i, slider in enumerate(chain.sliders):
        yield from _with_rates(
            f"slider {chain.slider_name(slider)} on {chain.links[slider.link].name}",
            ("travel", "velocity", "acceleration"),
            display.length,
            _rounded(motion.sliders[..., i] + [[slider.start], [0], [0]], in_lengths),
        )


def _rounded(values: Floats, largest: Floats | float) -> Floats:
    return np.where(np.abs(values) <= _NOISE * largest, 0, values)


def _with_rates(name: str, words: Sequence[str], kind: Quantity, values: Floats) -> Iterator[Column]:
    for word, per, each in zip(words, _PER, values, strict=True):
        yield heading(f"{name} {word}", kind, per), each * kind.number(1)


def _of_transmission(setup: DrawnSetup, motion: Motion) -> Iterator[Column]:
    chain, angle = motion.chain, setup.display.angle
    loop, turns, length = four_bar(chain), chain.turns[0], length_unit(setup.robot.unit)
    if loop:
        yield (
            heading("transmission angle", angle),
            loop.transmission_angle(motion.points[0]) * angle.number(1),
        )
    # A point's force over a crank's torque is not a pure number.
    unit = f" (1/{length})" if turns and not loop and length else ""
    yield f"mechanical advantage at {output_name(chain)}{unit}", advantage(motion)
    torque = f"driver torque (N {length})" if length else "driver torque"
    effort = torque if turns else "driver force (N)"
    if has_dynamics(setup):
        # The effort for the load alone would be taken for the whole one, which follows.
        return
    force, moment = load_in_plane(setup)
    largest = max(abs(force), abs(moment)) * (chain.size if turns else 1)
    yield effort, _rounded(driver_effort(motion, force, moment, setup.task.loads.in_tool_frame), largest)


def _csv(columns: Iterable[Column]) -> str:
    """What has no finite value is blank."""
    header, values = zip(*columns, strict=True)
    table = np.column_stack(values) + 0.0
    rows = ([f"{x:.10g}" if math.isfinite(x) else "" for x in row] for row in table.tolist())
    # Numbers need no guard, and there can be millions.
    return write_csv([header]) + "".join(",".join(row) + "\r\n" for row in rows)
