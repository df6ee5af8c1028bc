"""Turns the arguments of `Arm.ik_batch` into targets."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from pykin import inputs
from pykin.arrays import Floats
from pykin.geometry.transforms import rigid
from pykin.ik.request import checked_positions, checked_target
from pykin.ik.target import Targets, at_poses, at_positions
from pykin.inputs import InputError
from pykin.serial.chain import Chain
from pykin.wording import listed


def checked_targets(
    chain: Chain,
    poses: ArrayLike | None,
    position: ArrayLike | None,
    angle: ArrayLike | None,
    pitch: ArrayLike | None,
    axis: ArrayLike | None,
    name: str = "poses",
) -> Targets:
    """The targets that a caller's arguments describe: poses, or positions with at most one more thing."""
    orientations = {"angle": angle, "pitch": pitch, "axis": axis}
    extras = {key: value for key, value in orientations.items() if value is not None}
    if (poses is None) == (position is None):
        raise InputError(name, "or a position must be given for each target, and not both.")
    if len(extras) > 1:
        raise InputError(listed(extras), "cannot be given together. Choose one.")
    field = name if position is None else "position"
    given = inputs.array(poses if position is None else position, field)
    if position is None and not extras and (given.shape == (0,) or given.shape[1:] == (4, 4)):
        return at_poses(rigid(given.reshape(-1, 4, 4), field))
    if given.shape != (0,) and given.shape[1:] not in ((2,), (3,)):
        shapes = "(N, 4, 4), or for positions " if position is None and not extras else ""
        raise InputError(field, f"must have the shape {shapes}(N, 3) or (N, 2), not {given.shape}.")
    points = checked_positions(chain, given) if len(given) else np.empty((0, 3))
    if extras and len(points):
        return _oriented(chain, points, *extras.popitem())
    return at_positions(points)


def _oriented(chain: Chain, points: Floats, name: str, given: ArrayLike) -> Targets:
    """The positions with an "angle", a "pitch" or an "axis", which is one for all or one for each."""
    one = (3,) if name == "axis" else ()
    values = inputs.array(given, name, one, (len(points), *one)).reshape(-1, *one)
    nothing = dict.fromkeys(("angle", "pitch", "axis"))
    each = [checked_target(chain, None, points[0], **nothing | {name: value}) for value in values.tolist()]
    directions = np.concatenate([target.directions for target in each])
    return replace(each[0], positions=points, directions=np.resize(directions, (len(points), 1, 3)))
