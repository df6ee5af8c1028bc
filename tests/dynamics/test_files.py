"""Masses in tables, saved files, scripts and the command."""

import json

import numpy as np
import pytest

import pykin
from pykin.cli import main
from tests.formats.test_exports import run

pytestmark = pytest.mark.filterwarnings("ignore::pykin.AssumptionWarning")
STATE = np.random.default_rng(0).uniform(-1, 1, (3, 2))
ROWS = [{"a": 0.3, "alpha": np.pi / 2}, {"a": 0.2}]
FULL = [
    {"mass": 0.25, "centre": [-0.1, 0.01, 0], "inertia": np.diag([1e-4, 2e-3, 2e-3])},
    {"mass": 0.5, "centre": [-0.05, 0, 0], "inertia": np.diag([2e-4, 1e-3, 1e-3])},
]
TABLES = {
    "grams.csv": ("a (mm),alpha (deg),d (mm),theta,Mass (g)\n300,90,0,q1,250\n200,0,0,q2,500", [0.25, 0.5]),
    "cells.csv": ("a (cm);alpha (deg);d (cm);theta;weight\n30;90;0;q1;250 g\n20;0;0;q2;0,5 kg", [0.25, 0.5]),
    "blank.csv": ("a (m),alpha (deg),d (m),theta,m\n0.3,90,0,q1,-\n0.2,0,0,q2,0.5", [0, 0.5]),
    "full.csv": (
        "a (mm),alpha (deg),d (mm),theta,m (kg),xc,yc,zc,Ixx (kg·m²),Iyy [kgm^2],Izz (g cm2)\n"
        "300,90,0,q1,0.25,-100,10,0,1e-4,2e-3,20000\n200,0,0,q2,0.5,-50,0,0,2e-4,1e-3,10000",
        FULL,
    ),
    "toolbox.py": (
        "links = [\n RevoluteDH(a=0.3, alpha=pi/2, m=0.25, r=[-0.1, 0.01, 0], I=[1e-4, 2e-3, 2e-3, 0, "
        "0, 0]),\n"
        " RevoluteDH(a=0.2, m=0.5, r=[-0.05, 0, 0], I=[2e-4, 1e-3, 1e-3]),\n]",
        FULL,
    ),
}


@pytest.mark.parametrize("name", TABLES)
def test_a_tables_masses_are_read_in_their_units(name, tmp_path):
    text, masses = TABLES[name]
    (tmp_path / name).write_text(text, "utf-8")
    expected = pykin.from_dh(ROWS).with_masses(masses).inverse_dynamics(*STATE)
    assert pykin.load(tmp_path / name).inverse_dynamics(*STATE) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("column", "cells"),
    [
        ("mass", ("1", "heavy")),
        ("mass", ("1", "-2")),
        ("mass,xc", ("1,(50)", "1,20")),
        ("mass,Izz", ("1,0.1", "1,0.1")),
    ],
)
def test_one_unclear_mass_leaves_all_out_with_a_note(column, cells, tmp_path):
    path = tmp_path / "arm.csv"
    path.write_text(
        f"a (mm),alpha (deg),d (mm),theta,{column}\n300,90,0,q1,{cells[0]}\n200,0,0,q2,{cells[1]}"
    )
    arm = pykin.load(path)
    assert any("Not used: the masses" in note for note in arm.notes)
    assert not arm.mass_matrix([0, 0]).any()


@pytest.mark.parametrize("ending", ["json", "csv"])
@pytest.mark.parametrize("name", ["servo-arm", "parallelogram-arm", "puma560-masses", "two-link-masses"])
def test_a_saved_arm_keeps_its_masses_and_ratings(name, ending, tmp_path):
    arm = pykin.preset(name)
    arm.save(tmp_path / f"arm.{ending}")
    back, state = (
        pykin.load(tmp_path / f"arm.{ending}"),
        np.random.default_rng(0).uniform(-1, 1, (3, arm.dof)),
    )
    gravity = [1, -4, -9]
    assert back.inverse_dynamics(*state, gravity) == pytest.approx(
        arm.inverse_dynamics(*state, gravity), abs=1e-10
    )
    assert back.effort_limits == pytest.approx(arm.effort_limits)


@pytest.mark.parametrize("name", ["five-dof-masses", "ur5-masses", "two-link-masses", "parallelogram-arm"])
def test_the_script_rebuilds_the_arm_with_its_weight(name):
    arm = pykin.preset(name).with_gravity([1, -4, -9])
    (variables, printed), state = run(arm._setup), np.random.default_rng(0).uniform(-1, 1, (3, arm.dof))
    assert variables["arm"].inverse_dynamics(*state) == pytest.approx(arm.inverse_dynamics(*state))
    assert variables["arm"].effort_limits == pytest.approx(arm.effort_limits)
    assert "to spare" in printed


def test_the_command_gives_the_torques_and_fails_for_a_motor_that_is_too_weak(capsys):
    assert main(["torques", "two-link-masses", "0", "0", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["torques"] == pytest.approx([2.5 * 9.81, 0.5 * 9.81])
    assert main(["torques", "two-link-masses", "0", "0", "--payload", "750g"]) == 1
    assert (
        "θ₂ is too weak for this pose: it needs 12.26 N·m, and is rated for 12 N·m."
        in capsys.readouterr().out
    )
    assert main(["torques", "two-link-masses", "--payload=-1"]) == 2
    assert "--payload" in capsys.readouterr().err
