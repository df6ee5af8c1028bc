"""An arm's torques by the Newton–Euler method: outwards and then inwards, in the user's own frames."""

from dataclasses import dataclass

import numpy as np

from pykin.arrays import Floats
from pykin.explain.dynamics.weighed_arm import WeighedArm
from pykin.explain.figures import Mark, triad
from pykin.explain.links import Link
from pykin.explain.sheet import Derivation, Sheet
from pykin.explain.terms import ZERO, Term, column, cross, dot, multiple, number, symbol, total
from pykin.geometry.transforms import apply, inverse
from pykin.geometry.vectors import unit
from pykin.serial.bodies import total_inertia
from pykin.serial.forward import joint_axes, joint_frames
from pykin.setups.weight import gravity_of
from pykin.wording import listed

# In sizes: the axes of a frame, and an arrow for a force.
_AXES, _ARROW = 0.15, 0.25
# A length below this many sizes, or a sine below this, is a zero that rounding has spoilt.
_NOISE = 1e-9


@dataclass
class _Link:
    """A link's terms, all in its own axes. Its frame is at `p` in the one before, and is turned by `R`.

    Attributes:
        r: From its joint to its frame's origin. It is zero where the frame is at the joint.
        axis: That of its joint, unless it is fixed.
        F, N: The force and the moment that its motion needs, at its centre of mass `c`.
    """

    R: Term
    p: Term
    r: Term = ZERO
    axis: Term = ZERO
    omega: Term = ZERO
    alpha: Term = ZERO
    a: Term = ZERO
    c: Term = ZERO
    F: Term = ZERO
    N: Term = ZERO


def derivation(arm: WeighedArm) -> Derivation:
    sheet = arm.first_step()
    sheet.say("Each link's vectors are in the axes of its own frame.")
    sheet.step(
        "The base", "It stands still. But giving it an upward acceleration of g gives every link its weight."
    )
    upwards = arm.frames[0, :3, :3].T @ -np.array(gravity_of(arm.setup))
    links = [_Link(ZERO, ZERO, a=_vector(sheet, "a_0", upwards, always=True))]
    sheet.draw(*triad(arm.frames[0], _AXES * arm.chain.size, "0"))
    for i, link in enumerate(arm.numbered_links, 1):
        sheet.step(f"Outwards: link {i}")
        links.append(_motion(sheet, arm, i, link, links[-1]))
        _newton_and_euler(sheet, arm, i, links[-1])
        sheet.draw(*triad(arm.frames[i], _AXES * arm.chain.size, str(i)))

    shares: list[list[Term]] = [[] for _ in range(arm.chain.dof)]
    force = moment = ZERO
    for i, link in reversed(list(enumerate(arm.numbered_links, 1))):
        if not arm.carriers[i]:
            break
        sheet.step(f"Inwards: link {i}")
        force, moment = _passed_on(sheet, i, links, force, moment)
        _draw_force(sheet, arm, i, links[i], force)
        if (joint := link.joint) and joint.joint is not None:
            sheet.say(
                f"The motor gives only the part of the {'moment' if joint.turns else 'force'} that is "
                "along the axis."
            )
            along = moment if joint.turns else force
            name = f"{'τ′' if arm.chain.coupled else 'τ'}_{i if arm.chain.coupled else joint.joint + 1}"
            effort = _worked(sheet, name, ZERO if along is ZERO else dot(along, links[i].axis))
            shares[joint.joint].insert(0, _multiplier(arm, i) * effort)

    sheet.step("The joints' efforts")
    if arm.chain.coupled:
        sheet.say("A motor also drives each joint that follows it, in the ratio of their rates.")
    efforts = sheet.let("τ", column(map(total, shares))).value.ravel()
    return arm.finished(sheet, "Joint torques, by Newton–Euler", efforts)


def _vector(sheet: Sheet, name: str, value: Floats, *, always: bool = False) -> Term:
    """Shows a vector. One that is zero stays out of the formulas."""
    if not always and np.abs(value).max() < _NOISE * sheet.size:
        return ZERO
    return sheet.show(name, value[:, None])


def _worked(sheet: Sheet, name: str, term: Term) -> Term:
    """Shows a formula and its result. With matrices in it, the numbers between them would fill a page."""
    named = sheet.let(name, term, instead=term)
    return ZERO if term is ZERO else named


def _cross(a: Term, b: Term) -> Term:
    return ZERO if b is ZERO else cross(a, b)


def _relative(omega: Term, alpha: Term, r: Term) -> Term:
    """The acceleration of a link's point at r from another: a tangential and a centripetal term."""
    return _cross(alpha, r) + _cross(omega, _cross(omega, r))


def _multiplier(arm: WeighedArm, i: int) -> Term:
    """How many times its leader's value the joint of link i has."""
    follows = arm.chain.joints[arm.carriers[i] - 1].follows
    return number(follows.multiplier if follows else 1)


def _axis(sheet: Sheet, arm: WeighedArm, i: int, frame: int) -> Term:
    """The axis of link i's joint, in the axes of a frame."""
    in_world = joint_axes(arm.chain, joint_frames(arm.chain, arm.q))[0][arm.carriers[i] - 1]
    direction = arm.frames[frame, :3, :3].T @ in_world
    largest = int(np.abs(direction).argmax())
    if np.abs(np.delete(direction, largest)).max() > _NOISE:
        return sheet.show(f"k_{i}", direction[:, None])
    named = symbol("xyz"[largest] + "\u0302", np.eye(3)[:, [largest]])
    return named if direction[largest] > 0 else -named


def _motion(sheet: Sheet, arm: WeighedArm, i: int, link: Link, before: _Link) -> _Link:
    """ω, α and a of link i, from those of the link before and from its joint."""
    T, joint = inverse(arm.frames[i - 1]) @ arm.frames[i], link.joint
    own = _Link(sheet.show(f"^{i - 1}R_{i}", T[:3, :3]), ZERO)
    back = own.R.T
    if link.at_joint or not joint:
        own.p = _vector(sheet, f"^{i - 1}p_{i}", T[:3, 3])
    else:
        own.r = _vector(sheet, f"r_{i}", T[:3, :3].T @ T[:3, 3])
    joint_rate = joint_acceleration = ZERO
    if joint and joint.joint is not None:
        own.axis = _axis(sheet, arm, i, i)
        joint_rate, joint_acceleration = (
            _along(_multiplier(arm, i) * each[joint.joint], own.axis)
            for each in (arm.rates, arm.accelerations)
        )
    sheet.say(_in_words(i, link, own))

    omega, alpha, sliding = back @ before.omega, back @ before.alpha, ZERO
    if joint and joint.turns:
        omega, alpha = omega + joint_rate, alpha + _cross(omega, joint_rate) + joint_acceleration
    own.omega, own.alpha = _worked(sheet, f"ω_{i}", omega), _worked(sheet, f"α_{i}", alpha)
    if joint and not joint.turns:
        coriolis = _cross(own.omega, joint_rate)
        sliding = joint_acceleration + (ZERO if coriolis is ZERO else multiple(number(2), coriolis))
    carried = back @ (before.a + _relative(before.omega, before.alpha, own.p))
    own.a = _worked(sheet, f"a_{i}", carried + _relative(own.omega, own.alpha, own.r) + sliding)
    return own


def _along(amount: Term, axis: Term) -> Term:
    """A rate times an axis, with the signs of both in front."""
    if amount is ZERO:
        return ZERO
    if amount.op == "negative" or axis.op == "negative":
        return -(_along(-amount, axis) if amount.op == "negative" else _along(amount, -axis))
    return multiple(amount, axis)


def _in_words(i: int, link: Link, own: _Link) -> str:
    if not link.joint:
        return f"It is fixed to link {i - 1}."
    adds = "Its joint adds its own rate about" if link.joint.turns else "Its joint slides it along"
    sentences = [f"{adds} the axis{', k' if own.axis.name.startswith('k') else ''}."]
    if own.r is not ZERO:
        sentences.append(f"r leads from the joint, at the origin of frame {i - 1}, to that of frame {i}.")
    return " ".join(sentences)


def _newton_and_euler(sheet: Sheet, arm: WeighedArm, i: int, own: _Link) -> None:
    """F = m·a and N = I·α + ω × I·ω, for link i with all that it carries."""
    if not (parts := [part for part in arm.parts if part.number == i]):
        sheet.remark("It has no mass that moves, so it needs no force of its own.")
        return
    body = total_inertia([part.inertia for part in parts])
    if [part.title for part in parts] != [f"link {i}"]:
        sheet.say(f"Its mass is that of {listed(part.title for part in parts)}.")
    sheet.say("c is its centre of mass.")
    mass, own.c = sheet.show(f"m_{i}", body.mass), _vector(sheet, f"c_{i}", np.array(body.centre))
    at_centre = (
        own.a if own.c is ZERO else _worked(sheet, f"a_c{i}", own.a + _relative(own.omega, own.alpha, own.c))
    )
    own.F = _worked(sheet, f"F_{i}", multiple(mass, at_centre))
    if any(body.moments) and own.omega is not ZERO:
        inertia = sheet.show(f"I_{i}", body.tensor)
        own.N = _worked(sheet, f"N_{i}", inertia @ own.alpha + _cross(own.omega, inertia @ own.omega))
    sheet.draw(Mark(apply(arm.frames[i], body.centre)[None], f"m_{i}"))


def _passed_on(sheet: Sheet, i: int, links: list[_Link], force: Term, moment: Term) -> tuple[Term, Term]:
    """f and n of link i, from those of the link after it."""
    own, after = links[i], links[min(i + 1, len(links) - 1)]
    about = "the joint" if own.axis is not ZERO else "its origin"
    sheet.say(f"f is the force on link {i} from the link before it, and n is the moment about {about}.")
    force, moment = after.R @ force, after.R @ moment
    from_beyond = moment + _cross(own.r + after.p, force)
    return (
        _worked(sheet, f"f_{i}", own.F + force),
        _worked(sheet, f"n_{i}", own.N + _cross(own.r + own.c, own.F) + from_beyond),
    )


def _draw_force(sheet: Sheet, arm: WeighedArm, i: int, own: _Link, force: Term) -> None:
    joint = arm.frames[i if own.r is ZERO else i - 1, :3, 3]
    sheet.draw(*triad(arm.frames[i], _AXES * arm.chain.size, str(i)))
    if force is not ZERO:
        direction = unit(arm.frames[i, :3, :3] @ force.value.ravel())
        sheet.draw(Mark(np.array([joint, joint + _ARROW * arm.chain.size * direction]), f"f_{i}", "arrow"))
