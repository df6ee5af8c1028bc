"""Kinematics written the slow, plain way, sharing no code with pykin, and ways to compare with it."""

import numpy as np


def rot(axis, angle):
    T, (i, j) = np.eye(4), {"x": (1, 2), "y": (2, 0), "z": (0, 1)}[axis]
    T[i, i] = T[j, j] = np.cos(angle)
    T[j, i], T[i, j] = np.sin(angle), -np.sin(angle)
    return T


def shift(x=0.0, y=0.0, z=0.0):
    T = np.eye(4)
    T[:3, 3] = x, y, z
    return T


def dh_fk(rows, q, convention="standard"):
    T, values = np.eye(4), iter(q)
    for row in rows:
        theta = row.get("theta", 0) + (next(values) if row["type"] == "R" else 0)
        d = row.get("d", 0) + (next(values) if row["type"] == "P" else 0)
        Z, X = rot("z", theta) @ shift(z=d), shift(x=row.get("a", 0)) @ rot("x", row.get("alpha", 0))
        T = T @ (Z @ X if convention == "standard" else X @ Z)
    return T


def planar_fk(lengths, q, types=None, offsets=None):
    """(x, y, angle) of the tool, for any number of poses."""
    q = np.asarray(q, float)
    x = y = angle = np.zeros(q.shape[:-1])
    for i, length in enumerate(lengths):
        slides = types is not None and types[i] == "P"
        angle = angle + (0 if offsets is None else offsets[i]) + (0 if slides else q[..., i])
        reach = length + (q[..., i] if slides else 0)
        x, y = x + reach * np.cos(angle), y + reach * np.sin(angle)
    return x, y, angle


def table(types, a, alpha, d, theta=None):
    """DH rows from columns, with angles in degrees."""
    columns = zip(types, a, np.radians(alpha), d, np.radians(theta or [0] * len(types)), strict=True)
    return [dict(zip(("type", "a", "alpha", "d", "theta"), column, strict=True)) for column in columns]


def joints(types, values):
    """Joint values from degrees and lengths."""
    return np.where([kind == "R" for kind in types], np.radians(values), values)


def gap(types, a, b):
    """The largest difference between joint values, whole turns aside."""
    difference = np.subtract(a, b)
    turns = [kind == "R" for kind in types]
    return np.abs(np.where(turns, np.angle(np.exp(1j * difference)), difference)).max(-1)


def assert_branches(result, types, expected, tolerance=2e-6):
    """The result holds exactly the expected branches, given in degrees and lengths."""
    assert len(result.branches) == len(expected), [(b.label, b.q) for b in result.branches]
    for values in expected:
        assert min(gap(types, b.q, joints(types, values)) for b in result.branches) < tolerance, values


def dh_poses(rows, q):
    """`dh_fk` in the standard convention, for many poses at once."""
    T = np.eye(4)
    for row, value in zip(rows, q.T, strict=True):
        theta, d = row["theta"] + value * (row["type"] == "R"), row["d"] + value * (row["type"] == "P")
        Z = np.tile(np.eye(4), (len(q), 1, 1))
        Z[:, 0, 0], Z[:, 0, 1], Z[:, 1, 0], Z[:, 1, 1] = (
            np.cos(theta),
            -np.sin(theta),
            np.sin(theta),
            np.cos(theta),
        )
        Z[:, 2, 3] = d
        T = T @ Z @ shift(x=row["a"]) @ rot("x", row["alpha"])
    return T


def brute_force(rows, tool, T, columns, starts=150):
    """The regular solutions that Newton's method reaches from random starts, with numerical derivatives.

    `columns` are those of the pose that must match: [3] for position, [2, 3] with the tool's axis, or all.
    """

    def miss(q):
        return (dh_poses(rows, q) @ tool - T)[:, :3, columns].reshape(len(q), -1)

    n, types = len(rows), [row["type"] for row in rows]
    q = np.random.default_rng(0).uniform(-np.pi, np.pi, (starts, n))
    for _ in range(35):
        e = miss(q)
        Jt = (miss((q[:, None] + 1e-7 * np.eye(n)).reshape(-1, n)).reshape(starts, n, -1) - e[:, None]) / 1e-7
        damping = (0.02 * (e * e).sum(1) + 1e-12)[:, None, None] * np.eye(n)
        q = q - np.linalg.solve(Jt @ Jt.swapaxes(1, 2) + damping, Jt @ e[..., None])[..., 0]
    found = []
    for solution in q[(np.abs(miss(q)).max(1) < 1e-10) & (np.linalg.svd(Jt, compute_uv=False)[:, -1] > 2e-3)]:
        if all(gap(types, solution, other) > 1e-5 for other in found):
            found.append(solution)
    return found


def random_rows(seed, types):
    """A DH table with nothing special about it."""
    random, count = np.random.default_rng(seed), len(types)
    lengths, angles = random.uniform(0.1, 1, (2, count)), random.uniform(-170, 170, (2, count))
    return table(types, lengths[0], angles[0], lengths[1], list(angles[1]))
