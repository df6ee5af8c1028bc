"""The panels beside the scene, from top to bottom. The page's regions are made from this list."""

from pykin.app.equipment import folds
from pykin.app.kinds.lookup import KINDS
from pykin.app.motion import way_round
from pykin.app.parts import Panel, panel_for
from pykin.app.pose import branches, facts, joints, redundancy, target, tool
from pykin.app.robot import anatomy
from pykin.app.robot import panel as robot
from pykin.setups.setup import ArmSetup, DrawnSetup
from pykin.setups.view import TABS

_EDITORS = {"robot": robot.edit, **folds.EDITS} | {
    name: edit for kind in KINDS for name, edit in kind.editor.edits.items()
}
PANELS = (
    Panel("robot", ["robot"], "robot", robot.view, _EDITORS),
    Panel("target", set(TABS) - {"robot"}, "target", target.view, {"target": target.edit}),
    Panel("joints", ["robot", "velocity", "steps"], "joints", joints.view, {"joint": joints.edit}),
    panel_for(ArmSetup, "way", ["solve"], "motion", way_round.view, {"way": way_round.edit}),
    panel_for(ArmSetup, "spare", ["solve"], "joints", redundancy.view, {"spare": redundancy.edit}),
    Panel("branches", ["solve"], "branches", branches.view, {"branch": branches.choose}),
    Panel(
        "modes",
        ["solve", "robot"],
        "branches",
        branches.assembly_view,
        {"mode": branches.choose_assembly_mode},
    ),
    panel_for(DrawnSetup, "facts", ["solve"], "tool", facts.view, {"show": facts.edit}),
    Panel("tool", ["robot"], "tool", tool.view),
    panel_for(ArmSetup, "anatomy", ["robot"], "tool", anatomy.view),
)
