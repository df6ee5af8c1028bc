import numpy as np
import openpyxl
import pytest
from playwright.sync_api import expect

from tests.reference import dh_fk, table

TARGET = ("Target x", "Target y", "Target z")
URDF = """<robot name="dropped">
  <joint name="waist" type="continuous"><parent link="base"/><child link="turret"/><axis xyz="0 0 1"/></joint>
  <joint name="shoulder" type="continuous"><parent link="turret"/><child link="upper"/>
    <origin xyz="0 0 0.3"/><axis xyz="0 1 0"/></joint>
  <joint name="elbow" type="continuous"><parent link="upper"/><child link="fore"/>
    <origin xyz="0.4 0 0"/><axis xyz="0 1 0"/></joint>
  <joint name="mount" type="fixed"><parent link="fore"/><child link="tool0"/><origin xyz="0.3 0 0"/></joint>
</robot>"""


def drop(lab, name, text, copies=1):
    files = lab.page.evaluate_handle(
        """([name, text, copies]) => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([text.repeat(copies)], name));
            return transfer;
        }""",
        [name, text, copies],
    )
    lab.scene.dispatch_event("drop", {"dataTransfer": files})


@pytest.mark.opens_a_link
@pytest.mark.parametrize(("name", "count"), [("puma560", 8), ("sixteen-6r", 16)])
def test_all_branches_are_listed_and_drawn(lab, name, count):
    lab.open(f"preset={name}")
    expect(lab.branches).to_have_count(count)
    expect(lab.scene.locator("canvas")).to_be_visible()
    lab.check("Top")
    labels = lab.branches.get_by_role("radio", checked=False).evaluate_all(
        "all => all.map((each) => each.value)"
    )
    assert sum(lab.drawn(label) is not None for label in labels) == count - 1


def test_a_dh_table_is_typed_in_from_the_keyboard(lab):
    columns = (
        [0, -0.425, -0.39225, 0, 0, 0],
        [90, 0, 0, 90, -90, 0],
        [0.089159, 0, 0, 0.10915, 0.09465, 0.0823],
    )
    lab.press("New")
    lab.check("DH table, standard (Spong)")
    lab.choose("Length unit", "m")
    lab.page.get_by_label("Number of joints").click()
    lab.page.keyboard.type("6\n")
    expect(lab.field("Row 1 a")).to_be_focused()
    for cells in zip(*columns, strict=True):
        for cell in (*cells, 0):
            lab.page.keyboard.type(str(cell))
            lab.page.keyboard.press("Tab")
    for number, angle in enumerate([20, -60, 80, -30, 50, 70], 1):
        lab.field(f"Joint {number} value").fill(str(angle))
    lab.page.keyboard.press("Enter")
    assert lab.settle().values(*TARGET) == [-0.5644, -0.3779, 0.2408]
    assert len(lab.table("Branches")) == 8
    for q in np.radians(lab.table("Branches")):
        assert dh_fk(table("R" * 6, *columns), q)[:3, 3] == pytest.approx(
            [-0.5644, -0.3779, 0.2408], abs=3e-4
        )

    lab.field("Row 2 a").hover()
    expect(lab.page.get_by_text("a₂ = -0.425 m")).to_be_visible()
    lab.choose("Convention", "Modified (Craig)")
    assert lab.values("Row 3 a", *TARGET) == [-0.425, -0.5644, -0.3779, 0.2408]


def test_a_dropped_urdf_is_solved_and_gives_its_dh_table(lab):
    drop(lab, "arm.urdf", URDF)
    expect(lab.page.get_by_text("from 'base' to 'tool0'")).to_be_visible()
    for name, value in zip(TARGET, (0.5, 0, 0.3), strict=True):
        lab.type(name, value)
    assert np.abs(lab.table("Branches")[:, 2]).tolist() == [90] * 4
    assert lab.serious_axe_findings() == []
    lab.unfold("Its DH table")
    assert lab.page.get_by_role("table", name="DH table").locator("tbody tr").count() == 3
    lab.choose("Tip link", "upper")
    expect(lab.page.get_by_text("RR, 2 degrees of freedom")).to_be_visible()


def test_pasted_cells_ask_for_their_names_and_can_be_read_another_way(lab):
    lab.page.evaluate(
        "text => navigator.clipboard.writeText(text)", "a\tα\td\tθ\n0\t90\t0,3\tq1\nL1\t0\t0\tq2\n"
    )
    lab.scene.focus()
    lab.page.keyboard.press("Control+V")
    lab.type("Value of L1", "0.4")
    assert lab.values("Row 1 d", "Constant L1") == [0.3, 0.4]
    expect(lab.page.get_by_text("taken to be in the standard convention")).to_be_visible()
    lab.choose("Read the table as", "Modified (Craig)")
    expect(lab.tab("Robot").page.get_by_role("combobox", name="Convention")).to_have_value("modified")


def test_a_workbook_opens_through_the_dialog(lab, tmp_path):
    book = openpyxl.Workbook()
    for row in (["a", "alpha", "d"], [0, 90, 0.35], [0.77, 0, 0]):
        book.active.append(row)
    book.save(tmp_path / "arm.xlsx")
    lab.press("Open")
    lab.page.get_by_label("Choose files or a zip").set_input_files(tmp_path / "arm.xlsx")
    expect(lab.page.get_by_role("region", name="The file that was opened")).to_be_visible()
    assert lab.values("Row 2 a") == [0.77]


@pytest.mark.parametrize(
    ("text", "copies", "message"),
    [("Dear diary", 1, "notes.txt: Line 1"), ("x", 5_000_001, "over 5 MB")],
)
def test_a_bad_file_gets_a_message_and_the_robot_stays(lab, text, copies, message):
    drop(lab, "notes.txt", text, copies)
    expect(lab.page.get_by_role("alert")).to_contain_text(message)
    assert lab.values("Link 1 length") == [0.35]


@pytest.mark.opens_a_link
def test_seven_joints_swing_through_their_self_motion_and_can_be_locked(lab):
    lab.open("preset=panda")
    pose, (third,) = lab.table("Tool pose").tolist(), lab.values("Joint 3 value")
    box = lab.page.get_by_role("slider", name="Self-motion").bounding_box()
    lab.drag(*((box["x"] + share * box["width"], box["y"] + box["height"] / 2) for share in (0.5, 0.6)))
    (swung,) = lab.values("Joint 3 value")
    assert abs(swung - third) > 10
    assert lab.table("Tool pose").tolist() == pose

    lab.press("Clear of limits")
    (second, clear), elbow = lab.values("Joint 2 value", "Joint 3 value"), lab.along("elbow", 0)
    assert abs(clear - swung) > 1
    lab.drag(elbow, there := elbow + np.array([20, 60]))
    assert lab.along("elbow", 0) == pytest.approx(there, abs=10)
    assert abs(lab.values("Joint 2 value")[0] - second) > 10
    assert lab.table("Tool pose").tolist() == pose

    lab.page.get_by_role("checkbox", name="Lock joint 7").check()
    assert set(lab.settle().table("Branches")[:, 6]) == {lab.values("Joint 7 value")[0]}
    expect(lab.tab("Robot").page.get_by_text("1 locked. 6 joints for 6 constraints")).to_be_visible()


@pytest.mark.opens_a_link
def test_a_spatial_arm_fits_a_phone(lab):
    lab.open("preset=puma560")
    lab.page.set_viewport_size({"width": 360, "height": 740})
    try:
        assert lab.settle().page.evaluate("document.documentElement.scrollWidth") == 360
        assert lab.serious_axe_findings() == []
    finally:
        lab.page.set_viewport_size({"width": 1440, "height": 900})


@pytest.mark.opens_a_link
def test_the_top_and_side_views_move_the_target(lab):
    lab.open("preset=four-dof")
    lab.check("Top").click(25, -5)
    assert lab.values(*TARGET) == pytest.approx([25, -5, 30], abs=0.2)
    lab.check("Side").drag(lab.handle, lab.pixel(20, 12))
    assert lab.values(*TARGET) == pytest.approx([20, -5, 12], abs=0.2)
    lab.press("Straight down")
    assert lab.table("Branches")[0, 1:].sum() == pytest.approx(-90, abs=0.02)
    lab.press("Undo")
    assert lab.values("Target pitch") == [0]
