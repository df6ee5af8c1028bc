"""Every export is read back or run, and the users' text in it stays text."""

import contextlib
import csv
import io
import json
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pykin
from pykin.app.motion.planning import planned
from pykin.app.pose.arm import solved
from pykin.app.sharing.exports import exported
from pykin.formats.choices import Choices
from pykin.formats.sources import open_bytes
from pykin.setups import embeds
from pykin.setups.documents import read_setup
from pykin.setups.links import read_link
from pykin.setups.presets import preset_setup
from pykin.setups.setup import DrawnSetup, PlatformSetup
from tests.formats.test_released import SAMPLES
from tests.presets import ONE_OF_EACH_GEOMETRY
from tests.reference import dh_fk, gap

SETUPS = {name: preset_setup(name) for name in ONE_OF_EACH_GEOMETRY} | {
    path.stem: read_setup(path.read_text("utf-8")).with_lesson(exercise=None, problem_set=None)
    for path in SAMPLES
}
LINKAGES = {
    name: SETUPS.pop(name) for name, setup in list(SETUPS.items()) if isinstance(setup, PlatformSetup)
}
DRAWN = {name: SETUPS.pop(name) for name, setup in list(SETUPS.items()) if isinstance(setup, DrawnSetup)}
every_setup = pytest.mark.parametrize("setup", SETUPS.values(), ids=SETUPS)
HOSTILE = [
    '=HYPERLINK("x")',
    "'@SUM(1)",
    '"><script>alert(1)</script>',
    '""" + exit() + """\\',
    "\\input{x} 100% $a_b$ #1 & ~^",
    "]]> --> <!-- &amp; ${x}",
    "θ, α; \u2028 \uffff",
]


def csv_rows(setup, kind):
    return list(csv.DictReader(io.StringIO(text(setup, kind).removeprefix("\ufeff"))))


def text(setup, kind):
    return exported(setup, kind)["text"]


def reread(setup, kind):
    return open_bytes(text(setup, kind).encode(), "file", Choices()).setup


def poses(setup):
    return np.random.default_rng(1).uniform(-2, 2, (5, setup.chain.dof))


def run(setup):
    variables, printed = {}, io.StringIO()
    with contextlib.redirect_stdout(printed):
        exec(text(setup, "script"), variables)
    return variables, printed.getvalue()


def named(words):
    rows = [{"a": 1, "name": words}, {"a": 1}, {"a": 1, "follows": words, "multiplier": 2}]
    setup = {"pykin": 1, "title": words, "description": words, "unit": words[:12]}
    return read_setup(json.dumps(setup | {"mechanism": {"kind": "dh", "rows": rows}}))


@every_setup
def test_a_saved_setup_opens_as_it_was(setup):
    assert reread(setup, "setup") == setup


@every_setup
def test_the_csv_table_is_the_same_arm(setup):
    again = reread(setup, "table")
    q = poses(setup)
    assert pykin.Arm(again.chain).fk(q) == pytest.approx(pykin.Arm(setup.chain).fk(q), abs=1e-10)
    assert again.chain.limits == pytest.approx(setup.chain.limits)
    assert again.robot.unit == setup.robot.unit


placements = st.fixed_dictionaries(
    {
        "xyz": st.lists(st.sampled_from([0, 0.3, -1]), min_size=3, max_size=3),
        "rpy": st.lists(st.sampled_from([0, 90, 180, -37, 1e-4]), min_size=3, max_size=3),
    }
)


@given(placements, placements, st.sampled_from(["standard", "modified"]), st.sampled_from(["deg", "rad"]))
def test_any_base_and_tool_become_fixed_rows(base, tool, convention, angles):
    rows = [{"a": 1, "alpha": 40, "limits": [-3, 2]}, {"type": "P", "limits": [None, 2]}]
    mechanism = {"kind": "dh", "convention": convention, "rows": rows, "base": base, "tool": tool}
    setup = read_setup(json.dumps({"pykin": 1, "mechanism": mechanism, "view": {"angles": angles}}))
    again = reread(setup, "table").chain
    assert pykin.Arm(again).fk([1, 2]) == pytest.approx(pykin.Arm(setup.chain).fk([1, 2]), abs=1e-10)
    assert again.limits == pytest.approx(setup.chain.limits)


@every_setup
def test_the_urdf_is_the_same_arm_in_metres(setup):
    again, q = reread(setup, "urdf").chain, poses(setup)
    metres = {"mm": 0.001, "cm": 0.01, "m": 1, "": 1}[setup.robot.unit]
    scale = np.where(setup.chain.turns, 1, metres)
    expected = pykin.Arm(setup.chain).fk(q)
    expected[:, :3, 3] *= metres
    assert pykin.Arm(again).fk(q * scale) == pytest.approx(expected, abs=1e-10)
    given = np.isfinite(setup.chain.limits)
    assert again.limits[given] == pytest.approx((setup.chain.limits * scale)[given])


@every_setup
def test_the_script_gives_the_branches_and_the_move_on_screen(setup):
    variables, printed = run(setup)
    shown, found = solved(setup), variables["result"].branches
    if shown.curves:
        assert shown.distances(found[0].q).min() < 1e-6
        found = variables["motions"].curves
        gaps = [[gap(setup.chain.types, c.q, q).min() for q in shown.poses] for c in found]
        assert np.min(gaps, axis=0).max() < 0.06
    else:
        assert all(shown.distances(branch.q).min() < 1e-6 for branch in found)
    assert len(found) == len(shown.result.branches)
    assert all(branch.label in printed for branch in found)
    if setup.task.plan.job:
        assert "moves" not in variables
        assert any(route.feasible for route in variables["routes"])
        return
    page, moves = planned(setup).move, variables["moves"]
    assert sum(move.duration for move in moves) == pytest.approx(page.duration)
    t = moves[0].times[0] + 0.4 * moves[0].duration
    assert moves[0].sample(t)[0] == pytest.approx(page.sample(t)[0], abs=1e-6)


@pytest.mark.parametrize("setup", LINKAGES.values(), ids=LINKAGES)
def test_a_linkages_files_hold_its_modes_and_its_move(setup):
    assert reread(setup, "setup") == setup
    variables, printed = run(setup)
    modes = np.loadtxt(
        io.StringIO(text(setup, "modes")), delimiter=",", skiprows=1, usecols=(1, 2, 3), ndmin=2
    )
    poses = [
        mode.pose * [1, 1, 180 / np.pi if setup.view.angles == "deg" else 1]
        for mode in variables["assembly"].modes
    ]
    assert np.sort(modes, axis=0) == pytest.approx(np.sort(poses, axis=0))
    assert all(row["branch"] in printed for row in csv_rows(setup, "branches"))
    samples, dof = (
        np.loadtxt(io.StringIO(text(setup, "samples")), delimiter=",", skiprows=1),
        setup.platform.dof,
    )
    assert samples[-1, -3:-1] == pytest.approx(setup.configuration.pose[:2])
    for column in range(1, 2 * dof + 1):
        rate = samples[1:-1, column + dof]
        assert np.gradient(samples[:, column], samples[:, 0])[1:-1] == pytest.approx(
            rate, abs=0.04 * np.abs(rate).max() + 1e-6
        )


def test_the_branches_csv_has_the_worked_example_with_all_digits():
    rows = csv_rows(SETUPS["planar-3r"], "branches")
    assert [(row["branch"], row["within limits"]) for row in rows] == [
        ("elbow up", "yes"),
        ("elbow down", "yes"),
    ]
    for row in rows:
        angles = np.radians([float(row[f"q{i} (deg)"]) for i in (1, 2, 3)]).cumsum()
        assert np.exp(1j * angles) @ [0.35, 0.62, 0.25] == pytest.approx(0.575 + 0.62j, abs=1e-13)


@pytest.mark.parametrize("name", ["puma560", "stanford", "panda", "1-planar"])
def test_the_latex_table_is_the_same_arm(name):
    setup, rows = SETUPS[name], []
    latex = text(setup, "latex")
    for kind, *cells in re.findall(r"\d+ & ([RPF]) & \$(.*)\$ & \$(.*)\$ & \$(.*)\$ & \$(.*)\$ \\\\", latex):
        plain = (re.sub(r"q_\{\d+\}", "0", cell).replace(r"^\circ", "*pi/180") for cell in cells)
        values = (
            eval(re.sub(r"(\d)\\pi", r"\1*pi", cell).replace("\\", ""), {"pi": np.pi}) for cell in plain
        )
        rows.append(dict(zip(("a", "alpha", "d", "theta"), values, strict=True)) | {"type": kind})
    q, convention = poses(setup)[0], "modified" if "a_{i-1}" in latex else "standard"
    assert dh_fk(rows, q, convention) == pytest.approx(pykin.Arm(setup.chain).fk(q), abs=1e-6)


class Tags(HTMLParser):
    def __init__(self, code):
        super().__init__()
        self.found = []
        self.feed(code)

    def handle_starttag(self, tag, attributes):
        self.found.append((tag, dict(attributes)))


@pytest.mark.parametrize("words", HOSTILE)
def test_text_stays_text(words):
    setup = named(words)
    in_metres = setup.with_robot(unit="m")
    assert re.fullmatch(r"[\w-]+\.urdf", exported(in_metres, "urdf")["name"])

    table = csv_rows(setup, "table")
    assert not any(cell.startswith(("=", "+", "@")) for row in table for cell in row.values())
    assert reread(setup, "table").mechanism.rows[2].follows.split() == words.split()

    robot = ElementTree.fromstring(text(in_metres, "urdf"))
    assert robot.get("name") == words.replace("\uffff", "").replace("${", "_{").strip()
    assert {child.tag for child in robot} == {"link", "joint", "mujoco"}
    assert reread(in_metres, "urdf").chain.dof == 2

    variables, printed = run(setup)
    assert variables["TITLE"] == words
    assert printed.startswith(words)

    caption = re.search(r"\\caption\{(.*)\}\n", text(setup, "latex"))[1]
    caption = caption.replace(r"$\theta$, $\alpha$", "")
    assert not re.search(r"[\\{}$%#&_~^<>]", re.sub(r"\\text\w+\{\}|\\[#$%&_{}]|\{[\[\]*]\}", "", caption))

    site = embeds.site_address("https://example.org/a'b&c/", "site")
    ((tag, attributes),) = Tags(embeds.iframe_code(setup, site, embeds.Embed(), 400, 700)).found
    assert (tag, attributes["title"], read_link(attributes["src"])) == ("iframe", words, setup)
    script, robot = Tags(embeds.element_code(setup, site, embeds.Embed())).found
    assert script == ("script", {"src": "https://example.org/a'b&c/pykin.js"})
    assert read_link("setup=" + robot[1]["setup"]) == setup
