"""The functions that build an `Arm` from its links, its DH table or its screw axes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from numpy.typing import ArrayLike

from pykin import inputs
from pykin.api.arm import Arm
from pykin.api.poses import checked_placement
from pykin.arrays import Floats
from pykin.geometry.transforms import Placement, checked_frame
from pykin.inputs import InputError
from pykin.serial.chain import check_joint_count
from pykin.serial.dh import CONVENTIONS, chain_from_dh, checked_rows
from pykin.serial.links import checked_link
from pykin.setups.mechanisms.dh_arm import DHArm
from pykin.setups.mechanisms.planar_arm import PlanarArm
from pykin.setups.mechanisms.screw_arm import checked_screw_arm
from pykin.setups.robot import chain_of
from pykin.text.lengths import checked_unit


def planar(
    lengths: Sequence[float] | Floats,
    *,
    types: Sequence[str] | None = None,
    offsets: Sequence[float] | Floats | None = None,
    limits: Sequence[Sequence[float | None] | None] | None = None,
    base: ArrayLike | None = None,
    tool: ArrayLike | None = None,
    unit: str | None = None,
) -> Arm:
    """An arm in the xy plane, from its links' lengths.

    `types` has an "R" or a "P" for each link; a prismatic joint's value adds to its link's length.
    `offsets` turns each link from the one before, and `limits` has a (low, high) or None for each joint.
    `unit` names the unit of the lengths, such as "mm", and changes no number.

    >>> planar([0, 0], types="RP").ik(position=(3, 4)).branches[0].q.round(4)
    array([0.9273, 5.    ])
    """
    sizes = inputs.sequence(lengths, "lengths")
    check_joint_count(len(sizes), "lengths")

    def per_link(values: object, field: str, default: object) -> list[Any]:
        items = [default] * len(sizes) if values is None else inputs.sequence(values, field)
        if len(items) != len(sizes):
            raise InputError(field, f"must have one entry for each of {len(sizes)} links, not {len(items)}.")
        return items

    columns = zip(
        per_link(list(types) if isinstance(types, str) else types, "types", "R"),
        sizes,
        per_link(offsets, "offsets", 0),
        per_link(limits, "limits", None),
        strict=True,
    )
    links = [checked_link(number, *column) for number, column in enumerate(columns, 1)]
    arm = PlanarArm(tuple(links), checked_placement(base, "base"), checked_placement(tool, "tool"))
    return Arm(chain_of(arm, checked_unit(unit)), arm)


def from_dh(
    rows: Sequence[Mapping[str, Any]] | ArrayLike,
    convention: str = "standard",
    base: ArrayLike | None = None,
    tool: ArrayLike | None = None,
    *,
    columns: Sequence[str] | None = None,
    unit: str | None = None,
) -> Arm:
    """An arm from its Denavit–Hartenberg table, in the "standard" or the "modified" (Craig) convention.

    A row has a `type` ("R", "P", or "F" for fixed), `a`, `alpha`, `d` and `theta` (0 if missing), and
    perhaps `limits`, a `max_velocity`, a `max_effort` and a `name`. Its link may have a `mass` in kg, and in
    the row's frame a `centre` of mass and a 3×3 `inertia` about that. A row is a mapping with those keys, or
    a list in the order of the `columns`. `base` and `tool` are 4×4 transforms before and after the table.
    `unit` names the unit of the lengths, such as "mm", and changes no number.

    >>> from_dh([{"type": "R", "a": 2}, {"type": "P", "d": 1}]).fk([0, 0.5])[:3, 3]
    array([2. , 0. , 1.5])
    >>> from_dh([[2, 0, 1, 0]], columns=["a", "alpha", "d", "theta"]).fk([0])[:3, 3]
    array([2., 0., 1.])
    """
    frames = checked_frame(base, "base"), checked_frame(tool, "tool")
    table = DHArm(
        checked_rows(rows, columns),
        inputs.choice(convention, "convention", CONVENTIONS),
        *map(Placement.of, frames),
    )
    chain = chain_from_dh(table.rows, table.convention, *frames)
    return Arm(replace(chain, unit=checked_unit(unit)), table)._with_doubts_told(stacklevel=3)


def from_screws(
    home: ArrayLike,
    axes: ArrayLike,
    frame: str = "space",
    *,
    limits: Sequence[Sequence[float | None] | None] | None = None,
    unit: str | None = None,
) -> Arm:
    """An arm from the tool's 4×4 pose with every joint at zero, and a screw axis (ω, v) for each joint.

    The axes are in the "space" or the "body" frame. One with ω = 0 is a prismatic joint. `unit` names the
    unit of the lengths, such as "mm", and changes no number.

    >>> from_screws(np.eye(4), [[0, 0, 1, 0, -2, 0]]).fk([np.pi])[:3, 3].round() + 0
    array([4., 0., 0.])
    """
    arm = checked_screw_arm(home, axes, frame, limits)
    return Arm(replace(arm.chain(), unit=checked_unit(unit)), arm)
