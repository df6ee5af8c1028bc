"""`Arm`, the public face of a chain and its solver, and the functions that build one."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from pykin import inputs
from pykin.arrays import Bools, Floats
from pykin.geometry.transforms import checked_frame, rigid
from pykin.ik.batch import solve_batch
from pykin.ik.methods import usual_rank
from pykin.ik.request import checked_locks, checked_positions, checked_target
from pykin.ik.result import BatchResult, IKResult
from pykin.ik.solve import solve
from pykin.ik.target import POSE, POSITION, Targets, Task, at_poses, met_by
from pykin.inputs import InputError
from pykin.motion.curves import circle_through, curve_between
from pykin.motion.following import follow
from pykin.motion.tool_moves import ToolMove
from pykin.serial import forward
from pykin.serial.chain import Chain, check_joint_count
from pykin.serial.dh import CONVENTIONS, chain_from_dh, checked_rows
from pykin.serial.links import chain_from_links, checked_link
from pykin.serial.rates import jacobian_rate
from pykin.velocity.task import manipulability
from pykin.wording import counted
from pykin.workspace.fields import reach_and_dexterity

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


# Positions are tested so many at a time, which bounds the memory.
_CHUNK = 500


class _Drawn(ABC):
    """Something that a notebook shows as its figure, if plotly is installed."""

    @abstractmethod
    def figure(self) -> "Figure": ...

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, Any]:
        return dict(self.figure()._repr_mimebundle_()) if find_spec("plotly") else {}


class Result(IKResult, _Drawn):
    """The result of `Arm.ik`, which knows its question and so can be drawn."""

    _question: tuple[Chain, Targets]

    def figure(self) -> "Figure":
        """The branches as a Plotly figure. It needs the `plot` extra."""
        from pykin.app.arms.notebook import result_figure

        return result_figure(*self._question, self)


class Arm(_Drawn):
    """A serial arm, made by `planar`, `from_dh`, `load` or `preset`. Angles are in radians."""

    def __init__(self, chain: Chain) -> None:
        self._chain = chain

    def __repr__(self) -> str:
        return f"<Arm {self._chain.types}>"

    @property
    def dof(self) -> int:
        """The number of joint values."""
        return self._chain.dof

    def fk(self, q: ArrayLike) -> Floats:
        """The tool's pose: (..., dof) → (..., 4, 4).

        >>> planar([1, 1]).fk([0, 1.5707963])[:2, 3].round(3)
        array([1., 1.])
        """
        return forward.tool_pose(self._chain, self._joint_values(q)).copy()

    def jacobian(self, q: ArrayLike, frame: str = "base") -> Floats:
        """J with (v, ω) = J·q̇, in the "base" or the "tool" frame: (..., dof) → (..., 6, dof)."""
        in_tool_frame = inputs.choice(frame, "frame", ("base", "tool")) == "tool"
        return forward.jacobian(self._chain, self._joint_values(q), in_tool_frame=in_tool_frame)

    def jacobian_rate(self, q: ArrayLike, rates: ArrayLike) -> Floats:
        """J̇ in the base frame at joint `rates`, so that (v̇, ω̇) = J·q̈ + J̇·q̇: (..., 6, dof)."""
        values, speeds = _together(self._joint_values(q), self._joint_values(rates, "rates"), "rates")
        return jacobian_rate(self._chain, values, speeds)

    def torques(self, q: ArrayLike, wrench: ArrayLike, frame: str = "base") -> Floats:
        """τ = Jᵀ·F, with which the tool exerts a `wrench`: a force and then a moment, (..., 6).

        >>> planar([1, 1]).torques([0, 0], [0, 10, 0, 0, 0, 0])
        array([20., 10.])
        """
        load = inputs.array(wrench, "wrench")
        if load.shape[-1:] != (6,):
            raise InputError("wrench", "must hold six numbers: a force, and then a moment.")
        values, load = _together(self._joint_values(q), load, "wrench")
        return (load[..., None, :] @ self.jacobian(values, frame))[..., 0, :]

    def manipulability(self, q: ArrayLike, *, orientation: bool | None = None) -> Floats:
        """√det(J·Jᵀ) on the rows of position, and of `orientation` too if the arm has joints for that."""
        return manipulability(self._chain, self._task(orientation), self._joint_values(q))

    def reaches(self, positions: ArrayLike, *, dexterous: bool = False) -> Bools:
        """Whether the tool can be at each position within the limits; if `dexterous`, at every orientation.

        >>> planar([1, 0.4]).reaches([(1, 0), (0.2, 0)])
        array([ True, False])
        """
        points, dexterous = checked_positions(self._chain, positions), inputs.flag(dexterous, "dexterous")
        field, flat = reach_and_dexterity(self._chain, dexterity=dexterous), points.reshape(-1, 3)
        levels = [field.levels(some) for some in np.array_split(flat, len(flat) // _CHUNK + 1)]
        return np.concatenate(levels).reshape(points.shape[:-1]) > dexterous

    def line(
        self,
        start: ArrayLike,
        end: ArrayLike,
        duration: float,
        *,
        angle: float | None = None,
        pitch: float | None = None,
        axis: ArrayLike | None = None,
        via: ArrayLike | None = None,
    ) -> ToolMove:
        """The tool's move from the joint values `start` to `end`, a position or a 4×4 pose, on one branch.

        A position may come with an `angle`, a `pitch` or an `axis`, as for `ik`. The path is straight, or the
        arc through the position `via`. The move's `marks` say what it meets on the way.
        """
        chain, q, goal = self._chain, inputs.array(start, "start", (self.dof,)), inputs.array(end, "end")
        pose, position = (goal, None) if goal.ndim == 2 else (None, goal)
        target = checked_target(chain, pose, position, angle, pitch, axis)
        here, circle = met_by(chain, target.task, q), None
        if via is not None:
            middle = checked_positions(chain, inputs.array(via, "via", (2,), (3,)))
            if not (circle := circle_through(here.positions[0], middle, target.positions[0])):
                raise InputError(
                    "via", "is in line with the start and the end, so no circle goes through them."
                )
        if (seconds := inputs.number(duration, "duration")) < 1e-9:
            raise InputError("duration", f"must be above zero, not {seconds:g}.")
        nearest = solve(chain, target, q)
        towards = nearest.branches[0].q if nearest.branches else nearest.closest
        track = follow(
            chain, curve_between(chain, here, target, circle), q, q if towards is None else towards
        )
        return ToolMove(np.array([0, seconds]), [track])

    def ik(
        self,
        pose: ArrayLike | None = None,
        *,
        position: ArrayLike | None = None,
        angle: float | None = None,
        pitch: float | None = None,
        axis: ArrayLike | None = None,
        near: ArrayLike | None = None,
        locked: Mapping[int, float] | None = None,
    ) -> Result:
        """Every way to put the tool at a 4×4 `pose`, or at a `position`.

        A position may come with the `angle` of a planar arm's last link, the `pitch` of a yaw and pitch
        arm's last link, or the direction of the tool's z `axis`. Given the present pose as `near`, the
        nearest branch comes first. `locked` holds joints, by index from 0, at given values.

        >>> for branch in planar([1, 1]).ik(position=(1, 1)).branches:
        ...     print(branch.label, branch.q.round(3) + 0)
        elbow up [ 1.571 -1.571]
        elbow down [0.    1.571]
        """
        target = checked_target(self._chain, pose, position, angle, pitch, axis)
        present = None if near is None else inputs.array(near, "near", (self.dof,))
        locks = None if locked is None else checked_locks(self._chain, locked)
        result = Result(**vars(solve(self._chain, target, present, locks)))
        result._question = self._chain, target
        return result

    def ik_batch(self, poses: ArrayLike) -> BatchResult:
        """The branches of many 4×4 poses at once.

        >>> arm = planar([1, 1, 1])
        >>> arm.ik_batch(arm.fk([[0, 1, 2], [0, 0, 0]])).count
        array([2, 1])
        """
        T = inputs.array(poses, "poses")
        if T.shape != (0,) and (T.ndim != 3 or T.shape[1:] != (4, 4)):
            raise InputError("poses", f"must have the shape (N, 4, 4), not {T.shape}.")
        return solve_batch(self._chain, at_poses(rigid(T.reshape(-1, 4, 4), "poses")))

    def figure(self, q: ArrayLike | None = None) -> "Figure":
        """The arm as a Plotly figure, at these joint values or in a bent pose. It needs the `plot` extra."""
        from pykin.app.arms.notebook import arm_figure

        return arm_figure(self._chain, None if q is None else inputs.array(q, "q", (self.dof,)))

    def _task(self, orientation: bool | None) -> Task:
        if orientation is None:
            orientation = usual_rank(self._chain, POSE) > usual_rank(self._chain, POSITION)
        return POSE if inputs.flag(orientation, "orientation") else POSITION

    def _joint_values(self, q: ArrayLike, field: str = "q") -> Floats:
        values = inputs.array(q, field)
        if values.shape[-1:] != (self.dof,):
            given = values.shape[-1] if values.ndim else "a bare number"
            raise InputError(field, f"must hold {counted(self.dof, 'joint value')}, not {given}.")
        return values


def _together(q: Floats, other: Floats, field: str) -> tuple[Floats, Floats]:
    """Both with the same leading axes."""
    try:
        batch = np.broadcast_shapes(q.shape[:-1], other.shape[:-1])
    except ValueError:
        raise InputError(
            field, f"has the shape {other.shape}, which does not go with q's {q.shape}."
        ) from None
    return np.broadcast_to(q, (*batch, q.shape[-1])), np.broadcast_to(other, (*batch, other.shape[-1]))


def planar(
    lengths: Sequence[float] | Floats,
    *,
    types: Sequence[str] | None = None,
    offsets: Sequence[float] | Floats | None = None,
    limits: Sequence[Sequence[float | None] | None] | None = None,
    base: ArrayLike | None = None,
    tool: ArrayLike | None = None,
) -> Arm:
    """An arm in the xy plane, from its links' lengths.

    `types` has an "R" or a "P" for each link; a prismatic joint's value adds to its link's length.
    `offsets` turns each link from the one before, and `limits` has a (low, high) or None for each joint.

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
    return Arm(chain_from_links(links, checked_frame(base, "base"), checked_frame(tool, "tool")))


def from_dh(
    rows: Sequence[Mapping[str, Any]],
    convention: str = "standard",
    base: ArrayLike | None = None,
    tool: ArrayLike | None = None,
) -> Arm:
    """An arm from its Denavit–Hartenberg table, in the "standard" or the "modified" (Craig) convention.

    A row has a `type` ("R", "P", or "F" for fixed), `a`, `alpha`, `d` and `theta` (0 if missing), and
    perhaps `limits` and a `name`. `base` and `tool` are 4×4 transforms before and after the table.

    >>> from_dh([{"type": "R", "a": 2}, {"type": "P", "d": 1}]).fk([0, 0.5])[:3, 3]
    array([2. , 0. , 1.5])
    """
    frames = checked_frame(base, "base"), checked_frame(tool, "tool")
    return Arm(
        chain_from_dh(checked_rows(rows), inputs.choice(convention, "convention", CONVENTIONS), *frames)
    )
