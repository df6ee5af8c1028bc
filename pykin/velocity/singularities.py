"""The singularity that a pose is near: how far off, what kind, and which motion is lost there."""

from dataclasses import dataclass

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.vectors import cross, norm, unit
from pykin.ik.anatomy import words_for
from pykin.ik.methods import usual_rank
from pykin.ik.singular_values import SINGULAR
from pykin.ik.target import Task
from pykin.serial.chain import Chain
from pykin.serial.forward import joint_axes, joint_frames, scaled_jacobian
from pykin.serial.plane import NEARLY_ALIGNED, plane_of
from pykin.velocity.task import task_rows
from pykin.wording import listed

# A singularity counts as near within this much of joint motion: 10°, or for a prismatic joint that many
# radians times the arm's size.
NEAR = np.radians(10)
# Closer than this, which no table shows, a pose is at it.
AT = 1e-4
# The step of the finite differences for ∂J/∂q, in radians or arm sizes.
_STEP = 1e-7
_NEWTON_STEPS = 12
# Newton's method has arrived at this singular value, well inside what counts as singular.
_ARRIVED = 1e-3 * SINGULAR
# A lost unit motion is a rotation if its translation is below this. At a wrist, whose centre may be far from
# the tool, it is one if that is below so many times its rotation.
_PURE_ROTATION, _WRIST_LEVER = 0.05, 10
_STRETCHED, _FOLDED = "stretched elbow", "folded elbow"
# What a branch is called where two meet, and the singularity that this is.
_KINDS = {
    "elbow straight": _STRETCHED,
    "elbow folded": _FOLDED,
    "wrist aligned": "wrist",
    "overhead": "shoulder",
    "slide drawn in": "drawn-in slide",
    "square to the rail": "link square to its rail",
}


@dataclass(frozen=True, eq=False)
class Singularity:
    """A singularity close to a pose.

    Attributes:
        distance: How far the joints are from it, in radians or arm sizes.
        kinds: Its usual names, such as "wrist"; several where singularities coincide.
        direction: The unit vector in the world along which the tool cannot move there,
            or about which it cannot rotate.
        turning: Whether the motion that is lost is a rotation.
    """

    distance: float
    kinds: tuple[str, ...]
    direction: Floats
    turning: bool

    @property
    def name(self) -> str:
        """The kinds in one phrase, such as "wrist", or "shoulder and wrist" where two coincide."""
        return listed(self.kinds) if self.kinds else "unnamed"


def nearest_singularity(chain: Chain, task: Task, q: Floats, within: float = NEAR) -> Singularity | None:
    """The singularity that is nearest to a pose, if there is one `within` so much joint motion.

    It is found by Newton's method on the least singular value σ, whose gradient is g = uᵀ·(∂J/∂q)·v for its
    singular vectors u and v. Each step is δ = −σ·g/|g|².
    """
    least, at = usual_rank(chain, task) - 1, q
    if least < 0:
        return None
    # No change, and then a small one of each joint.
    offsets = np.vstack([np.zeros(chain.dof), _STEP * np.diag(chain.scale)])
    for _ in range(_NEWTON_STEPS):
        rows = task_rows(chain, task, at + offsets)
        J = rows @ scaled_jacobian(chain, at + offsets)
        U, values, Vt = np.linalg.svd(J[0])
        if least >= len(values):
            return None
        sigma, u, v = values[least], U[:, least], Vt[least]
        if sigma < _ARRIVED:
            return _described(float(norm((at - q) / chain.scale)), _kinds(chain, task, at), u @ rows[0])
        gradient = u @ (J[1:] - J[0]) @ v / _STEP
        if sigma > 2 * within * norm(gradient):
            return None
        at = at - sigma * gradient / (gradient @ gradient) * chain.scale
        if norm((at - q) / chain.scale) > within:
            return None
    return None


def _described(distance: float, kinds: tuple[str, ...], lost: Floats) -> Singularity:
    """The singularity at which the tool has `lost` this unit motion (v, ω)."""
    translation, rotation = lost[:3], lost[3:]
    allowed = _WRIST_LEVER * norm(rotation) if "wrist" in kinds else _PURE_ROTATION
    turning = bool(norm(translation) < allowed)
    direction = unit(rotation if turning else translation)
    # Of its two signs, take the one whose largest component is positive.
    direction = direction * np.sign(direction[np.abs(direction).argmax()])
    return Singularity(distance, kinds, direction, turning)


def _kinds(chain: Chain, task: Task, q: Floats) -> tuple[str, ...]:
    """The names of a singular pose: by the arm's anatomy if it has the usual one, else by what lines up."""
    words = words_for(chain, task)(q[None])[0].split(", ")
    if named := tuple(_KINDS[word] for word in words if word in _KINDS):
        return named
    frames = joint_frames(chain, q)
    if (plane := plane_of(chain)) and chain.turns.all():
        # The last link counts only if its angle is free.
        points = frames[:, :3, 3] if task.kind == "position" else frames[:-1, :3, 3]
        links = np.diff(plane.point(points))
        is_straight = np.abs(links).sum() - abs(links.sum()) < NEARLY_ALIGNED * chain.size
        return (_STRETCHED if is_straight else _FOLDED,)
    # A shoulder has its first and third axes in line, and a wrist its last and its last but two.
    axes, origins = joint_axes(chain, frames)
    for kind, j in (("shoulder", 2), ("wrist", len(axes) - 1)):
        i = j - 2
        if i >= 0 and j < len(axes) and chain.revolute[i] and chain.revolute[j]:
            tilt, offset = norm(cross(axes[i], axes[j])), norm(cross(axes[i], origins[j] - origins[i]))
            if tilt + offset / chain.size < NEARLY_ALIGNED:
                return (kind,)
    return ()
