"""Write `trajectory`: a cubic or a quintic from rest to rest, with its velocity and acceleration."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from pykin.arrays import Floats
from pykin.exercises.arms.posing import at
from pykin.exercises.programming import templates
from pykin.exercises.programming.judging import FAR, TOLERANCE, first_slip, shown, wrong_shape
from pykin.exercises.programming.poses import ordinary_poses
from pykin.exercises.questions.question import Case, Program, Verdict
from pykin.exercises.questions.variants import draws
from pykin.setups.setup import ArmSetup

# The share s of the way that is done at the share τ of the time, by its coefficients from the highest power.
_BLENDS = {"linear": (1, 0), "cubic": (-2, 3, 0, 0), "quintic": (6, -15, 10, 0, 0, 0)}
_RESULTS = ("position", "velocity", "acceleration")
# The share of the duration at which each of the hard cases asks.
_HARD = {"at the start": 0.0, "at the end": 1.0, "after the end": 1.5}


@dataclass(frozen=True, eq=False)
class _Move:
    """The function's arguments."""

    start: Floats
    goal: Floats
    duration: float
    t: float

    def sampled(self, kind: str, *, stops: bool = True) -> Floats:
        """q = start + (goal − start)·s(τ) with τ = t / duration, and its first two derivatives in time."""
        if stops and self.t > self.duration:
            return np.array([self.goal, 0 * self.goal, 0 * self.goal])
        blend, share = np.poly1d(_BLENDS[kind]), self.t / self.duration
        rates = [blend.deriv(order)(share) / self.duration**order for order in (1, 2)]
        way = self.goal - self.start
        return np.array([self.start + way * blend(share), way * rates[0], way * rates[1]])


def kind_of(setup: ArmSetup) -> str:
    """A quintic if the Motion tab has one, and otherwise a cubic."""
    return "quintic" if setup.task.plan.kind == "quintic" else "cubic"


def program(setup: ArmSetup, seed: int) -> Program:
    kind = kind_of(setup)
    at_the_ends = "velocity and acceleration" if kind == "quintic" else "velocity"
    task = (
        f"A {kind} in time for each joint, from start at t = 0 to goal at t = duration, "
        f"with no {at_the_ends} at either end. start and goal are arrays. "
        "Return the joints' positions, velocities and accelerations at the time t. "
        "For t > duration, the arm rests at the goal. Angles are not wrapped."
    )
    blank = "return start, 0 * start, 0 * start"
    code = templates.template("trajectory(start, goal, duration, t)", task, blank)
    return Program("trajectory", task, code, [_case(setup, *each) for each in _moves(setup, seed)])


def _moves(setup: ArmSetup, seed: int) -> Iterator[tuple[str, _Move]]:
    poses = [q for _, q in ordinary_poses(setup, seed)]
    names = [*["on the way"] * 6, "in one second", *_HARD]
    for i, (name, (length, share)) in enumerate(zip(names, draws(seed, 2), strict=False)):
        duration = 1.0 if name == "in one second" else round(1.5 + 3 * float(length), 1)
        # Halfway, a line, a cubic and a quintic all agree, so the times keep to one side of that.
        ordinary = 0.1 + 0.3 * float(share) + (0.5 if i % 2 else 0)
        t = round(duration * _HARD.get(name, ordinary), 2)
        yield name, _Move(poses[i % len(poses)], poses[(i + 1) % len(poses)], duration, t)


def _case(setup: ArmSetup, name: str, move: _Move) -> Case:
    right = move.sampled(kind_of(setup))
    return Case(
        name,
        [move.start.tolist(), move.goal.tolist(), move.duration, move.t],
        at(setup, move.start),
        partial(_judge, setup, move, right),
        answer=[(result, shown(row)) for result, row in zip(_RESULTS, right, strict=True)],
        poses=[at(setup, right[0])],
        # At either end, a function that does nothing is partly right.
        earns_alone=name not in _HARD,
    )


def _judge(setup: ArmSetup, move: _Move, right: Floats, values: Floats | None) -> Verdict:
    if values is None or values.shape != right.shape:
        return wrong_shape(
            values, f"three arrays of {setup.chain.dof}: positions, velocities and accelerations"
        )

    def errors(other: Floats) -> Floats:
        return np.asarray(np.abs((values - other) / setup.chain.scale).max(axis=1))

    are_right = (errors(right) <= TOLERANCE).tolist()
    drawn = [(at(setup, values[0]), are_right[0])] if errors(right)[0] < FAR else []
    if all(are_right):
        return Verdict(True, "Right.", poses=drawn)
    slips = ((text, float(errors(other).max())) for text, other in _slips(kind_of(setup), move, right))
    slip = first_slip(slips, f"The {_RESULTS[are_right.index(False)]} is wrong.")
    return Verdict(False, slip, poses=drawn, credit=sum(are_right) / 3 if are_right[0] else 0.0)


def _slips(kind: str, move: _Move, right: Floats) -> Iterator[tuple[str, Floats]]:
    """Each slip, with the results that it leads to."""
    T = move.duration
    if move.t > T:
        yield (
            "The polynomial runs on after the end. From there, hold the goal.",
            move.sampled(kind, stops=False),
        )
        clipped = _Move(move.start, move.goal, T, T).sampled(kind)
        yield "After the end the arm is at rest, so its acceleration is zero.", clipped
    else:
        at_rest = np.array([right[0], 0 * right[0], 0 * right[0]])
        if move.t in (0, T):
            yield (
                "At t = 0 and at t = duration the polynomial still holds, and so does its acceleration.",
                at_rest,
            )
    yield (
        "The rates are per unit of t / duration. "
        "Divide the velocity by the duration, and the acceleration by its square.",
        right * [[1], [T], [T**2]],
    )
    yield "The acceleration is divided by the duration, and should be by its square.", right * [[1], [1], [T]]
    yield (
        "The duration is left out: this move takes one second.",
        _Move(move.start, move.goal, 1, move.t).sampled(kind, stops=False),
    )
    yield "The start is not added to the position.", right - [move.start, 0 * move.start, 0 * move.start]
    for other in _BLENDS.keys() - {kind}:
        yield f"This move is {other}, where a {kind} is asked for.", move.sampled(other)
