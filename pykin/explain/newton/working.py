"""Newton's method written out, as in section 6.2 of Lynch and Park's Modern Robotics."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pykin.arrays import Floats
from pykin.explain.newton.basins import NO_SOLUTION, Destination, landings
from pykin.explain.newton.iteration import Ending, Newton, Run
from pykin.explain.notation import printed
from pykin.explain.sheet import Derivation, Sheet, sentences
from pykin.explain.terms import Term, column, inverse, number, symbol
from pykin.ik.result import IKResult
from pykin.ik.target import Kind
from pykin.serial.forward import tool_pose
from pykin.serial.limits import fit_to_limits, overshoot
from pykin.setups.setup import ArmSetup
from pykin.wording import counted, listed, round_step, significant

# The index of the first iteration's step, after the givens and the method.
FIRST_ITERATION = 2
# With more entries than this, the inverse of J is not written out.
_SMALL = 9
_ERRORS: dict[Kind, str] = {
    "position": "The error e is the target's position minus the tool's position x.",
    "angle": "x is the tool's position and then its angle. The error e is the target's minus the tool's, "
    "with the angle taken the short way round.",
    "pitch": "x is the tool's position and then its pitch. The error e is the target's minus the tool's, "
    "with the pitch taken the short way round.",
    "axis": "The error e is the target's position minus the tool's, and then the rotation about the tool's x "
    "and y axes that takes its z axis to the target's.",
    "pose": "The error e is the body twist that takes the tool's pose T to the target in unit time: the "
    "logarithm of the target as the tool sees it, with ω above v. J is the body Jacobian.",
}


def start_of(setup: ArmSetup) -> Floats:
    """The setup's start, or else one near its pose, with the locked joints where they are held."""
    chosen = setup.lesson.newton_start
    guess = chosen if len(chosen) == setup.chain.dof else _near(setup).tolist()
    return np.array([setup.locks.get(joint, value) for joint, value in enumerate(guess)])


def _near(setup: ArmSetup) -> Floats:
    """A start of round numbers a little way from the arm's pose.

    Its angles are odd multiples of 5°, since a right angle may be singular.
    """
    q, step = np.array(setup.joints), round_step(setup.chain.size / 10)
    angles = np.radians(10 * np.round(np.degrees(q) / 10) + 15)
    return np.asarray(np.where(setup.chain.turns, angles, (np.round(q / step) + 1) * step))


@dataclass(frozen=True, eq=False)
class Attempt:
    """The method from a setup's start to its target. Its `destinations` are the branches of the `result`."""

    setup: ArmSetup
    result: IKResult
    destinations: Sequence[Destination]

    @cached_property
    def newton(self) -> Newton:
        return Newton.of(self.setup, self.result)

    @cached_property
    def start(self) -> Floats:
        return start_of(self.setup)

    @cached_property
    def run(self) -> Run:
        return self.newton.run(self.start)

    @cached_property
    def landing(self) -> int:
        """The index of the destination that it reaches, or else `NO_SOLUTION` or `UNLISTED`."""
        if self.run.ending != Ending.CONVERGED:
            return NO_SOLUTION
        return int(landings(self.setup.chain, self.run.q[-1:], self.destinations)[0])

    @property
    def solution(self) -> Floats:
        """The last iterate without its whole turns."""
        return fit_to_limits(self.setup.chain, self.run.q[-1], np.zeros(self.setup.chain.dof))

    @property
    def verdict(self) -> str:
        """How it ends, in a sentence or two."""
        if self.run.ending == Ending.CONVERGED:
            return sentences(self._arrival(), self._past_limits())
        cause = "Another start may succeed."
        if not self.result.branches:
            cause = f"No start can succeed. {self.result.reason}"
        return sentences(self._failure(), cause)

    def _arrival(self) -> str:
        if self.landing >= 0:
            place = f"“{self.destinations[self.landing].label}”"
        elif self.setup.problem.redundancy:
            place = "one of this redundant arm's endless solutions"
        else:
            place = "a solution that is not among the listed branches"
        if not self.run.count:
            return f"The start already meets the target, in {place}."
        return f"It converges to {place} in {counted(self.run.count, 'iteration')}."

    def _past_limits(self) -> str:
        chain = self.setup.chain
        outside = [chain.symbols[i] for i in np.flatnonzero(overshoot(chain, self.solution))]
        return f"That is outside the limits of {listed(outside)}, which it ignores." if outside else ""

    def _failure(self) -> str:
        iterations = counted(self.run.count, "iteration")
        when = f"after {iterations}" if self.run.count else "at the start"
        if not self.newton.rank:
            return "No joint that is free to move changes the error."
        return {
            Ending.SINGULAR: f"The Jacobian is singular {when}, so there is no step to take.",
            Ending.STALLED: f"It stalls {when}: no small change of the joints lessens the error.",
            Ending.DIVERGED: f"It diverges: {when}, a prismatic joint has slid far beyond the target.",
            Ending.GAVE_UP: f"It has not converged after {iterations}.",
        }[self.run.ending]


def derivation(attempt: Attempt) -> Derivation:
    """The working, whose result has a row for each iterate."""
    sheet = Sheet(attempt.setup.chain.size)
    target = _givens(sheet, attempt)
    _method(sheet, attempt)
    for k in range(attempt.run.count):
        _iteration(sheet, attempt, target, k)
    _ending(sheet, attempt, target)
    return Derivation("Inverse kinematics, by Newton's method", sheet.steps, attempt.run.q)


def _letter(attempt: Attempt) -> str:
    return "θ" if attempt.setup.chain.turns.all() else "q"


def _iterate(attempt: Attempt, k: int) -> Term:
    """The column of the unlocked joints' values after k iterations."""
    return symbol(f"{_letter(attempt)}^{k}", attempt.run.q[k, attempt.newton.unlocked, None])


def _in_degrees(attempt: Attempt, joints: Term) -> Term | None:
    """A column of joint values with its angles in degrees, if it has any and that is the unit on show."""
    turns = attempt.setup.chain.turns[attempt.newton.unlocked]
    if attempt.setup.view.angles != "deg" or not turns.any():
        return None
    return column(
        number(x, angle=is_angle) for x, is_angle in zip(joints.value[:, 0], turns.tolist(), strict=True)
    )


def _givens(sheet: Sheet, attempt: Attempt) -> Term:
    """Lists the target and the start, and returns the target."""
    setup, equations, unlocked = attempt.setup, attempt.newton.equations, attempt.newton.unlocked
    symbols, unit = setup.chain.symbols, setup.chain.unit
    if equations.kind == "pose":
        target = sheet.given("T_d", equations.T_world_target)
    else:
        angle = setup.target.values if equations.kind in ("angle", "pitch") else ()
        target = sheet.given("x_d", np.c_[[*equations.target.positions[0, : equations.dimensions], *angle]])
    if equations.kind == "axis":
        sheet.given("z_d", equations.target.directions[0].T)
    sheet.say("The target, and a first guess.")
    if unlocked:
        start = _iterate(attempt, 0)
        sheet.show(start.name, start.value, instead=_in_degrees(attempt, start))
        sheet.say(
            f"{printed(start.name)} holds {listed(symbols[i] for i in unlocked)}, "
            "and its superscript counts the iterations."
        )
    for joint, value in setup.locks.items():
        sheet.say(f"{symbols[joint]} is locked at {setup.display.joints[joint].with_unit(value)}.")
    sheet.remark(f"The method works in radians, and in {unit}." if unit else "The method works in radians.")
    return target


def _inverse_of(J: Term, rank: int, value: Floats) -> Term:
    """J⁻¹, or the pseudoinverse if J has no inverse."""
    return symbol("J^-1" if J.value.shape == (rank, rank) else "J^+", value)


def _method(sheet: Sheet, attempt: Attempt) -> None:
    newton, change = attempt.newton, f"Δ{_letter(attempt)}"
    (rows, columns), rank = attempt.run.J.shape[1:], newton.rank
    sheet.step("The method", _ERRORS[newton.equations.kind])
    sheet.say(
        f"A small change {change} of the joints takes about J {change} off the error. Each iteration takes "
        "the step that would leave none if that were exact."
    )
    # These equations are stated in symbols, so any values that can be multiplied will do.
    J, e = symbol("J", np.eye(1)), symbol("e", np.eye(1))
    J_inverse = _inverse_of(symbol("J", attempt.run.J[0]), rank, np.eye(1))
    sheet.state(symbol(change), J_inverse @ e)
    if rank < min(rows, columns):
        sheet.say(
            f"J is {rows} × {columns} and of rank {rank}. Its pseudoinverse, from the singular value "
            "decomposition, gives the shortest of the steps that leave the least error."
        )
    elif rows < columns:
        sheet.say("There are more joints than equations. The pseudoinverse gives the shortest such step.")
        sheet.state(J_inverse, J.T @ inverse(J @ J.T))
    elif rows > columns:
        sheet.say("There are more equations than joints. The pseudoinverse leaves the least error.")
        sheet.state(J_inverse, inverse(J.T @ J) @ J.T)
    within = f"{significant(newton.tolerance * attempt.setup.chain.size)} {attempt.setup.chain.unit}".strip()
    turned = "" if newton.equations.is_length.all() else f" and {significant(newton.tolerance)} rad"
    sheet.remark(f"It stops once the error is under {within}{turned}. No step is damped or shortened.")


def _error(sheet: Sheet, attempt: Attempt, target: Term, k: int) -> Term:
    """Works out where the tool is after k iterations, and returns the error there."""
    kind, e = attempt.newton.equations.kind, attempt.run.e[k, :, None]
    at = f"({_iterate(attempt, k).name})"
    if kind == "pose":
        sheet.show(f"T{at}", tool_pose(attempt.setup.chain, attempt.run.q[k]))
        return sheet.let("e", symbol("log(T^-1 T_d)", e))
    tool = sheet.show(f"x{at}", target.value - e[: len(target.value)])
    if kind == "axis":
        return sheet.show("e", e)
    return sheet.let("e", target - tool, instead=target - tool)


def _iteration(sheet: Sheet, attempt: Attempt, target: Term, k: int) -> None:
    run, rank = attempt.run, attempt.newton.rank
    sheet.step(f"Iteration {k + 1}")
    e, J = _error(sheet, attempt, target, k), sheet.show("J", run.J[k])
    U, values, Vt = np.linalg.svd(J.value, full_matrices=False)
    pseudoinverse = Vt[:rank].T / values[:rank] @ U[:, :rank].T
    product = _inverse_of(J, rank, pseudoinverse) @ e
    step = sheet.let(f"Δ{_letter(attempt)}", product, instead=product if J.value.size > _SMALL else None)
    after = _iterate(attempt, k) + step
    sheet.let(_iterate(attempt, k + 1).name, after, instead=_in_degrees(attempt, after) or after)
    if (np.abs(run.steps[k]) > math.pi)[attempt.setup.chain.turns[attempt.newton.unlocked]].any():
        sheet.remark("This step turns a joint by over half a turn, far beyond where J holds.")


def _ending(sheet: Sheet, attempt: Attempt, target: Term) -> None:
    run, display = attempt.run, attempt.setup.display
    sheet.step("The solution" if run.ending == Ending.CONVERGED else "Where it stops")
    _error(sheet, attempt, target, run.count)
    if run.ending == Ending.SINGULAR:
        sheet.show("J", run.J[-1])
    sheet.steps[-1].table = _errors_table(attempt)
    if run.ending != Ending.CONVERGED:
        sheet.steps[-1].failure = attempt.verdict
        return
    values = map("{} = {}".format, display.chain.symbols, display.cells(attempt.solution))
    sheet.say(f"{attempt.verdict} Whole turns aside, {listed(values)}.")
    sheet.remark(
        "Close to a regular solution, each error is about the square of the one before, so the correct "
        "digits double. Close to a singular one, it only shrinks by a fixed share."
    )


def _errors_table(attempt: Attempt) -> list[list[str]]:
    """The size of the error after each iteration."""
    distances, angles = attempt.newton.misses(attempt.run.e)
    columns = {attempt.setup.display.length.heading("Linear error"): distances}
    if not attempt.newton.equations.is_length.all():
        columns["Angular error (rad)"] = angles
    rows = zip(*columns.values(), strict=True)
    return [
        ["Iteration", *columns],
        *(
            [str(k or "Start"), *(f"{size:.2e}" if size else "0" for size in row)]
            for k, row in enumerate(rows)
        ),
    ]
