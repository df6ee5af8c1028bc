"""An arm as fixed frames and joints about z, whose numbers may be the arm's own symbols."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pykin.arrays import Floats
from pykin.explain.links import Move
from pykin.geometry.components import Frame, Number, along, opposite, times
from pykin.ik.solvers.arithmetic import Arithmetic
from pykin.ik.solvers.axes import AtHome, Axis, as_array
from pykin.serial.chain import Chain, Follows, Joint


class Bone(NamedTuple):
    """A joint that turns about or slides along z, at `placement` in the moved frame of the joint before.

    Its own value is `multiplier` times the arm's joint value whose index is `driver`, plus an `offset`.
    """

    placement: Frame
    turns: bool
    driver: int
    multiplier: float = 1.0
    offset: float = 0.0


def within(outer: Frame, inner: Frame) -> Frame:
    """A frame that is given in another, in the world."""
    return Frame(
        outer.direction(inner.x),
        outer.direction(inner.y),
        outer.direction(inner.z),
        outer.point(inner.origin),
    )


def matrix_of(frame: Frame) -> Floats:
    return np.vstack([np.column_stack(list(map(as_array, frame))), [0, 0, 0, 1]])


def _rotated(frame: Frame, axis: int, cos: Number, sin: Number) -> Frame:
    """The frame after a rotation about one of its own axes."""
    axes = list(frame[:3])
    first, second = (axis + 1) % 3, (axis + 2) % 3
    u, v = axes[first], axes[second]
    axes[first] = along((times(u[0], cos), times(u[1], cos), times(u[2], cos)), v, sin)
    axes[second] = along((times(v[0], cos), times(v[1], cos), times(v[2], cos)), opposite(u), sin)
    return Frame(axes[0], axes[1], axes[2], frame.origin)


def _shifted(frame: Frame, axis: int, distance: Number) -> Frame:
    return frame._replace(origin=along(frame.origin, frame[axis], distance))


def _named(m: Arithmetic, frame: Frame, number: int) -> Frame:
    return Frame(
        *(m.let_vector(f"{name}{number}", vector) for name, vector in zip("xyzp", frame, strict=True))
    )


class Skeleton(NamedTuple):
    bones: tuple[Bone, ...]
    tool: Frame
    size: Number

    @staticmethod
    def of_chain(chain: Chain) -> "Skeleton":
        """With plain numbers."""
        *placements, tool = (Frame.of(T, chain.size) for T in chain.along_z[0])
        rules = [joint.follows or Follows(i) for i, joint in enumerate(chain.joints)]
        bones = (
            Bone(placement, joint.type == "R", chain.driven.index(rule.leader), rule.multiplier, rule.offset)
            for placement, joint, rule in zip(placements, chain.joints, rules, strict=True)
        )
        return Skeleton(tuple(bones), tool, chain.size)

    @staticmethod
    def of_moves(
        m: Arithmetic, moves: Iterable[Move], amount: Callable[[Move], Number], size: Number
    ) -> "Skeleton":
        """`amount` gives the symbol or the number for each move that is not by a joint."""
        bones, frame = [], Frame()
        for move in moves:
            if move.joint is None:
                by = times(move.factor, amount(move))
                frame = (
                    _rotated(frame, move.axis, m.cos(by), m.sin(by))
                    if move.turns
                    else _shifted(frame, move.axis, by)
                )
                continue
            # The joint's own frame has the same axes in turn, so that z is the one that it moves on.
            order = [(move.axis + 1 + i) % 3 for i in range(3)]
            bones.append(Bone(Frame(*(frame[i] for i in (*order, 3))), move.turns, move.joint, move.factor))
            frame = Frame(*(Frame()[order.index(i)] for i in range(3)))
        return Skeleton(tuple(bones), frame, size)

    def frames(
        self, m: Arithmetic, values: Mapping[int, Number], first: int = 0, *, names: bool = True
    ) -> list[Frame]:
        """Every joint's moved frame, and then the tool's.

        Joints that have none of the `values` are at zero, and so are the `first` so many. Without `names` for
        the entries, a later formula can see through them.
        """
        frames, frame = [], Frame()
        for number, bone in enumerate(self.bones, 1):
            frame = within(frame, bone.placement)
            value = (
                times(bone.multiplier, values.get(bone.driver, 0.0) if number > first else 0.0) + bone.offset
            )
            if value:
                m.step(f"Joint {number}")
                moved = (
                    _rotated(frame, 2, m.cos(value), m.sin(value))
                    if bone.turns
                    else _shifted(frame, 2, value)
                )
                frame = _named(m, moved, number) if names else moved
            frames.append(frame)
        return [*frames, within(frame, self.tool)]

    def split(self, count: int) -> tuple["Skeleton", "Skeleton"]:
        """The arm up to the moved frame of so many joints, and the rest of it in that frame."""
        return self._replace(bones=self.bones[:count], tool=Frame()), self._replace(bones=self.bones[count:])

    def at_home(self, m: Arithmetic, moving: Sequence[int], held: Mapping[int, Number]) -> AtHome:
        """The arm that is left to solve for, whose joints have the indices `moving`. None follows another."""
        *frames, tool = self.frames(m, held, names=False)
        axes = (
            Axis(bone.turns, frame, moving.index(bone.driver), self.size)
            for bone, frame in zip(self.bones, frames, strict=True)
            if bone.driver in moving
        )
        signs = (bone.multiplier for bone in self.bones if bone.driver in moving)
        return AtHome(
            tuple(axis if sign > 0 else axis.backwards for axis, sign in zip(axes, signs, strict=True)),
            tool,
            self.size,
        )


def chain_at(home: AtHome) -> Chain:
    """The same arm in plain numbers."""
    poses = [np.eye(4), *(matrix_of(axis.frame) for axis in home.axes), matrix_of(home.tool)]
    *origins, tool = (np.linalg.solve(before, after) for before, after in pairwise(poses))
    joints = (
        Joint("R" if axis.turns else "P", origin) for axis, origin in zip(home.axes, origins, strict=True)
    )
    return Chain(tuple(joints), tool, given_size=float(home.size))
