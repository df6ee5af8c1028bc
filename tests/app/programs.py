"""Students' programs, and the drawer's part in running them, without a browser."""

import json

from build_scripts.manual.pages import DOCS
from pykin.drawer.requests import respond

TWO_LINKS = """
import math

def ik(x, y):
    c = (x * x + y * y - L1**2 - L2**2) / (2 * L1 * L2)
    if abs(c) > 1 + 1e-9:
        return []
    c = max(-1, min(1, c))
    rows = []
    for sign in (1, -1):
        q2 = sign * math.acos(c)
        q1 = math.atan2(y, x) - math.atan2(L2 * math.sin(q2), L1 + L2 * math.cos(q2))
        rows.append([q1, q2])
    return rows
"""

# By the template's DH table, whatever the arm.
BY_THE_TABLE = """
def frames(q):
    T, q, axes = np.eye(4), list(q), []
    for kind, a, alpha, d, theta in DH:
        value = q.pop(0) if kind != "F" else 0
        theta, d = theta + value * (kind == "R"), d + value * (kind == "P")
        c, s, ca, sa = np.cos(theta), np.sin(theta), np.cos(alpha), np.sin(alpha)
        Z = np.array([[c, -s, 0, 0], [s, c, 0, 0], [0, 0, 1, d], [0, 0, 0, 1]])
        X = np.array([[1, 0, 0, a], [0, ca, -sa, 0], [0, sa, ca, 0], [0, 0, 0, 1]])
        T = T @ X if MODIFIED else T
        if kind != "F":
            axes.append((kind, T[:3, 2], T[:3, 3]))
        T = T @ Z if MODIFIED else T @ Z @ X
    return T, axes

def fk(q):
    return frames(q)[0]

def jacobian(q):
    T, axes = frames(q)
    columns = [[*np.cross(z, T[:3, 3] - o), *z] if kind == "R" else [*z, 0, 0, 0] for kind, z, o in axes]
    return np.array(columns).T[:ROWS]
"""

CUBIC = """
def trajectory(start, goal, duration, t):
    if t > duration:
        return goal, 0 * goal, 0 * goal
    s, way = t / duration, goal - start
    velocity, acceleration = way * (6 * s - 6 * s**2) / duration, way * (6 - 12 * s) / duration**2
    return start + way * (3 * s**2 - 2 * s**3), velocity, acceleration
"""


def in_the_manual(kind):
    return (
        (DOCS / "programming.md").read_text("utf-8").partition(f"```python {kind}\n")[2].partition("```")[0]
    )


def in_sandbox(**request):
    """All that the code says, and what it ends with."""
    said = []
    done = json.loads(respond(json.dumps({"installed": ["libraries"]} | request), said.append))["done"]
    return list(map(json.loads, said)), done


def drawer(page):
    return page.reply["view"]["drawer"]


def written(page, code):
    """Types the code after the template, which has the robot's dimensions."""
    template = drawer(page)["code"].partition("\ndef ")[0].partition("\nimport math")[0]
    assert "error" not in page.edit(drawer(page)["saves"], template + code).reply
    return page


def ran(page, checks=True):
    """Does what the drawer does for Check, or for Run."""
    code, trial = drawer(page)["code"], drawer(page)["trial"]
    _, done = in_sandbox(code=code, **trial)
    text = json.dumps({"code": code, "checks": checks, "outputs": {"seed": trial["seed"]} | done})
    assert "error" not in page.edit("practice.ran", text).reply
    return page


def verdict(page):
    """Its summary, and its slips."""
    (group,) = (each for each in page.widgets("group") if each["layout"] == "verdict")
    return [each["text"] for each in group["children"]]
