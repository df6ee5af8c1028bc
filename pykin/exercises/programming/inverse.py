"""Write `ik`: every branch of a target, and none of one that is out of reach."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from pykin.arrays import Floats
from pykin.exercises.arms.posing import at, form_in_words, tool_of
from pykin.exercises.arms.slips import misreadings
from pykin.exercises.programming import templates
from pykin.exercises.programming.judging import FAR, TOLERANCE, first_slip, shown, wrong_shape
from pykin.exercises.programming.poses import ordinary_poses, stretched_pose
from pykin.exercises.questions.credit import share_of_solutions
from pykin.exercises.questions.judging import angle_slips
from pykin.exercises.questions.question import Case, Program, Verdict
from pykin.geometry.transforms import transform
from pykin.geometry.vectors import norm, unit
from pykin.ik.result import Branch, IKResult
from pykin.ik.solve import solve
from pykin.ik.target import error, misses, residual
from pykin.serial.chain import Chain
from pykin.serial.forward import joint_axes, joint_frames
from pykin.setups.setup import ArmSetup
from pykin.setups.task.target import POSES, Target
from pykin.wording import listed

# Rounding leaves a stretched arm's target a hair inside its reach or a hair outside, by chance. It is put
# outside by so many sizes, so that the same code passes or fails for every student.
_A_HAIR = 1e-13
# In sizes: one hard target's distance from the stretched arm's tool, and two others' from the base.
_JUST_OUT, _FAR_OUT, _NEAR_THE_BASE = 0.02, 3, 0.03
# Branches that are this close, in radians or sizes, are one to a function that is right to `TOLERANCE`.
_ONE_BRANCH = 0.02

_AT_FULL_STRETCH = "elbow stretched"
_STRETCHED = (
    "At full stretch, rounding can put the elbow's cosine a hair above 1. "
    "Allow 1e-9 for that, and clip the cosine before acos or sqrt."
)
_OUT_OF_REACH = (
    "Test whether a branch can reach the target before acos or sqrt, and leave it out if it cannot."
)


def program(setup: ArmSetup, seed: int) -> Program:
    target, dof = setup.target, setup.chain.dof
    cases = [case_for(setup, *each) for each in _targets(setup, seed)]
    is_pose, position = target.form in POSES, ", ".join("xyz"[: len(target.position)])
    more = {"position": "", "angle": ", phi"}.get(target.form, f", {target.form}")
    place = "the 4×4 pose T" if is_pose else f"({position}{more})"
    meaning = "" if is_pose else form_in_words(setup).replace("φ", "phi").replace("ẑ", "axis")
    row = f"[{', '.join(f'q{i}' for i in range(1, dof + 1))}]" if dof < 4 else f"of {dof} joint values"
    rows = f"a row {row} for each branch" if _asks_for_all(setup) else f"at least one row {row}"
    task = (
        f"The joint values that put the tool at {place}. {meaning} Return a list with {rows}, or [] if the "
        "target is out of reach. Angles are in radians, and may pass their limits. A target that is out "
        "by less than 1e-9 of the arm's length is within reach."
    ).replace("  ", " ")
    if np.isfinite(setup.chain.limits[:, ~setup.chain.turns]).any():
        task += " You may leave out a branch whose slide is past its limits."
    head = f"ik({'T' if is_pose else position + more})"
    return Program(
        "ik", task, templates.template(head, task, "return []", templates.dimensions(setup)), cases
    )


@lru_cache(maxsize=8)
def _asks_for_all(setup: ArmSetup) -> bool:
    """Whether an ordinary target has only so many solutions, all of which pykin can list."""
    target = tool_of(setup, setup.chain, ordinary_poses(setup, 0)[0][1])
    return _lists_all(solve(setup.chain, target.for_solver(setup.chain), None, None))


def _lists_all(result: IKResult) -> bool:
    return result.complete and not any(branch.free for branch in result.branches)


def _targets(setup: ArmSetup, seed: int) -> Iterator[tuple[str, Target, Target]]:
    """Each case's name and target, and the target as the student's function gets it."""
    chain, size = setup.chain, setup.chain.size
    ordinary = ordinary_poses(setup, seed)
    for name, q in ordinary:
        yield name, (target := tool_of(setup, chain, q)), target
    if stretched := stretched_pose(setup, seed):
        edge, outward = tool_of(setup, chain, stretched[0]), stretched[1]
        yield _AT_FULL_STRETCH, edge, _shifted(edge, _A_HAIR * size * outward)
        yield "past the stretch", (beyond := _shifted(edge, _JUST_OUT * size * outward)), beyond
    _, last = ordinary[-1]
    target, base = tool_of(setup, chain, last), joint_axes(chain, joint_frames(chain, last))[1][0]
    lever = np.array((*target.position, 0.0)[:3]) - base
    for name, distance in (("near the base", _NEAR_THE_BASE), ("far away", _FAR_OUT)):
        if norm(lever) > 0:
            yield name, (moved := _shifted(target, distance * size * unit(lever) - lever)), moved


def _shifted(target: Target, shift: Floats) -> Target:
    return replace(target, position=tuple((target.position + shift[: len(target.position)]).tolist()))


def arguments_for(target: Target) -> list[object]:
    if target.form in POSES:
        return [transform(target.rotation, target.position).tolist()]
    return [*target.position, *([list(target.values)] if target.form == "axis" else target.values)]


def case_for(given: ArmSetup, name: str, target: Target, as_given: Target) -> Case:
    chain, setup = given.chain, given.with_task(target=replace(target, follows=False))
    result = solve(chain, target.for_solver(chain), None, None)
    has_all = _asks_for_all(given) and _lists_all(result)
    # A slide that is past its limits, and above all a negative one, is not asked for. It is not wrong either.
    wanted = [each for each in result.branches if _slides_within_limits(chain, each.q)]
    at_rest = np.where(chain.turns, 0, np.clip(0.3 * chain.size, *chain.limits))
    return Case(
        name=name if result.branches else f"{name}, out of reach",
        arguments=arguments_for(as_given),
        setup=at(setup, at_rest),
        judge=partial(_judge, setup, _distinct(chain, wanted), has_all, name == _AT_FULL_STRETCH),
        answer=[(each.label, shown(each.q)) for each in wanted],
        poses=[at(setup, each.q) for each in wanted],
        shows_target=True,
        earns_alone=bool(wanted),
        if_no_number=_STRETCHED if name == _AT_FULL_STRETCH else _OUT_OF_REACH,
    )


def _slides_within_limits(chain: Chain, q: Floats) -> bool:
    low, high = chain.limits + np.array([[-1], [1]]) * TOLERANCE * chain.size
    return bool((chain.turns | ((low <= q) & (q <= high))).all())


def _distinct(chain: Chain, branches: Sequence[Branch]) -> list[Branch]:
    distinct: list[Branch] = []
    for branch in branches:
        if not any(_is_among(chain, branch, each.q[None]) for each in distinct):
            distinct.append(branch)
    return distinct


def _is_among(chain: Chain, branch: Branch, rows: Floats) -> bool:
    return bool((np.abs(chain.difference(rows, branch.q)).max(axis=1, initial=0) < _ONE_BRANCH).any())


def _judge(
    setup: ArmSetup, wanted: Sequence[Branch], has_all: bool, is_stretched: bool, values: Floats | None
) -> Verdict:
    chain = setup.chain
    if values is None and wanted and not is_stretched:
        return wrong_shape(values, "a list of rows")
    rows = np.empty((0, chain.dof)) if values is None or not values.size else values
    # One solution may come bare, without a list around it.
    rows = rows[None] if rows.shape == (chain.dof,) else rows
    if rows.shape[1:] != (chain.dof,):
        return wrong_shape(rows, f"a list of rows of {chain.dof} joint values")
    reaches = _errors(setup, chain, rows) <= TOLERANCE
    near_enough = np.abs(rows / chain.scale).max(axis=1, initial=0) < FAR
    drawn = [
        (at(setup, q), bool(good)) for q, good in zip(rows[near_enough], reaches[near_enough], strict=True)
    ]
    if has_all:
        missing = [each for each in wanted if not _is_among(chain, each, rows[reaches])]
    else:
        missing = [] if reaches.any() else list(wanted[:1])
    if reaches.all() and not missing:
        return Verdict(True, "Right.", poses=drawn)
    asked_for = len(wanted) if has_all else len(wanted[:1])
    credit = share_of_solutions(asked_for - len(missing), int((~reaches).sum()), asked_for) if wanted else 0.0
    if not reaches.all():
        slip, notes = _why_wrong(setup, rows[~reaches][0], rows[reaches], bool(wanted))
    elif not len(rows):
        slip, notes = _STRETCHED if is_stretched else "It returns no branch for a target within reach.", []
    else:
        slip, notes = f"A branch is missing. {_where_to_look(chain, missing, rows)}", []
    if has_all and missing and (reaches.any() or not len(rows)):
        notes.append(f"It misses {listed(f'“{each.label}”' for each in missing)}.")
    return Verdict(False, slip, notes, drawn, credit=credit)


def _where_to_look(chain: Chain, missing: Sequence[Branch], rows: Floats) -> str:
    first_joints = [chain.difference(rows, each.q)[:, 0] for each in missing]
    if chain.turns[0] and np.allclose(np.abs(first_joints), np.pi, atol=_ONE_BRANCH):
        return f"The arm can also reach back, with {chain.symbols[0]} half a turn round."
    return "Each acos and each sqrt has two signs."


def _errors(setup: ArmSetup, arm: Chain, rows: Floats) -> Floats:
    if not len(rows):
        return np.empty(0)
    return error(residual(arm, setup.target.for_solver(setup.chain).repeated(len(rows)), rows))


def _why_wrong(setup: ArmSetup, q: Floats, right_rows: Floats, is_reachable: bool) -> tuple[str, list[str]]:
    """The slip in a row that misses the target, and a note on how far it misses."""
    chain, display = setup.chain, setup.display
    distance, angle = (float(x[0]) for x in misses(residual(chain, setup.target.for_solver(chain), q[None])))
    off = [display.length.with_unit(distance * chain.size)] if distance > TOLERANCE else []
    off += [display.angle.with_unit(angle)] if angle > TOLERANCE else []
    notes = [f"The row {shown(q)} misses the target by {listed(off)}."] if off and distance < FAR else []
    if not is_reachable:
        return "It returns joint values for a target that is out of reach. Return [] there.", notes

    def slips() -> Iterator[tuple[str, float]]:
        for row in right_rows:
            if len(changed := np.flatnonzero(np.abs(row - q) > TOLERANCE)) == 1:
                name = chain.symbols[changed[0]]
                yield f"Two rows differ only in {name}. Work out the other joints again for each {name}.", 0
        for text, meant in angle_slips(q, setup.with_view(angles="rad").display.joints, chain.symbols):
            yield text, float(_errors(setup, chain, meant[None])[0])
        for text, arm, meant in misreadings(setup, q):
            yield text, float(_errors(setup, arm, meant[None])[0])
        x, y, *z = setup.target.position
        swapped = setup.with_task(target=replace(setup.target, position=(y, x, *z)))
        yield "x and y are swapped. It is atan2(y, x).", float(_errors(swapped, chain, q[None])[0])

    return first_slip(slips(), "A row does not reach the target."), notes
