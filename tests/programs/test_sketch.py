"""Sketches, built by Arduino's builder and run on a simulated Uno."""

import numpy as np
import pytest

import pykin
from pykin.app.files.code_files import Wanted, code_text
from pykin.programs.linkages import tool_numbers
from tests.programs.uno import Uno, solve_times

# An Uno has 32,256 bytes for a sketch and 2,048 for its variables.
HALF_THE_FLASH, HALF_THE_MEMORY = 16128, 1024
# In µs. The timer's interrupt waits for others.
JITTER = 8


def widths(run, time, pins=range(2, 6)):
    return np.array([run.width(pin, time) for pin in pins])


def as_servo_write(q):
    return 544 + np.degrees(q) * (2400 - 544) / 180


def test_a_desk_arm_goes_where_it_is_told_and_nowhere_else(tmp_path):
    arm, start = pykin.preset("servo-arm"), np.radians([130, 70, 100, 60])
    uno = Uno(arm.sketch(q=start), tmp_path)
    assert "robot.ino:" not in uno.log
    run = uno.typing("180, 40, 60, -30", "900 0 0", "180 40", "nan 0 0", "close", "home", "+open\n Stop")
    assert [answer.partition(" ")[0] for answer in run.answers[:5]] == ["ok", *["error:"] * 3, "ok"]
    assert "out of reach" in run.answers[1]
    assert run.answers[5:] == ["error: still moving", "ok", "error: stopped"]
    (goal,) = (b.q for b in arm.ik(position=[180, 40, 60], pitch=np.radians(-30)) if b.within_limits)
    assert widths(run, run.typed[0]) == pytest.approx(as_servo_write(start), abs=JITTER)
    for time in run.typed[1:6]:
        assert widths(run, time) == pytest.approx(as_servo_write(goal), abs=JITTER)
    assert [run.width(6, run.typed[line]) for line in (4, 5)] == pytest.approx([1500, 1200], abs=JITTER)
    for pin in range(2, 6):
        starts, pulses = run.pulses[pin].T
        assert np.median(np.diff(starts)) == pytest.approx(20000, abs=100)
        # A typed target gets half of the joint's top speed.
        most = as_servo_write(arm.velocity_limits[pin - 2] / 2 * 0.02) - 544
        assert np.abs(np.diff(pulses)).max() < most + JITTER


def test_a_pick_and_place_is_played_with_its_gripper_in_half_an_uno(tmp_path):
    motors = [
        {"unit": "microseconds", "zero": zero, "reversed": index == 2, "range": [500, 2500]}
        for index, zero in enumerate([1500, 1000, 700, 1800])
    ]
    arm = pykin.preset("pick-and-place").with_motors(motors)
    uno = Uno(code_text(arm._setup, Wanted("arduino", "pitch")), tmp_path)
    assert uno.flash <= HALF_THE_FLASH
    assert uno.memory <= HALF_THE_MEMORY
    run = uno.typing("play")
    assert run.answers == ["ok"]
    for waypoint in arm._setup.task.plan.waypoints:
        expected = [1500, 1000, 700, 1800] + np.degrees(waypoint.at.joints) * [1, 1, -1, 1] * 2000 / 180
        time = run.typed[0] + waypoint.time * 1e6 + 5e4
        assert widths(run, time) == pytest.approx(expected, abs=JITTER)
    starts, gripper = run.pulses[6].T
    closed = (starts[gripper < 1300] - run.typed[0]) / 1e6
    assert [closed.min(), closed.max()] == pytest.approx([3, 7.5], abs=0.1)


def test_steppers_take_the_steps_of_their_gears(tmp_path):
    arm = pykin.planar([100, 100]).with_motors([{"unit": "steps", "ratio": 2}, {"unit": "steps"}])
    run = Uno(arm.sketch("position", q=np.radians([45, 45])), tmp_path).typing("100 100")
    # To 0° and 90°: an eighth of a turn each, at 3,200 steps a turn. Only the second goes forwards.
    assert [len(run.pulses[pin]) for pin in (2, 4)] == [800, 400]


def test_a_five_bar_is_not_driven_into_a_jam(tmp_path):
    linkage = pykin.preset("five-bar").with_motors([{"unit": "steps"}] * 2)
    x, y = tool_numbers(linkage._setup)
    uno = Uno(code_text(linkage._setup, Wanted("arduino", "position")), tmp_path)
    assert "robot.ino:" not in uno.log
    run = uno.typing(f"{x} {0.9 * y}", f"{x} {-y}")
    assert run.answers[0] == "ok"
    assert run.answers[1] in (
        "error: that is in another assembly mode",
        "error: the linkage would jam on the way",
    )
    assert max(pulses[:, 0].max() for pin, pulses in run.pulses.items() if pin < 6) < run.typed[1]


def test_a_flat_arm_keeps_its_motors_however_it_is_described():
    screws = pykin.from_screws(pykin.planar([1, 1]).fk([0, 0]), [[0, 0, 1, 0, 0, 0], [0, 0, 1, 0, -1, 0]])
    for arm in (pykin.from_dh([{"a": 1}, {"a": 1}]), screws):
        sketch = arm.with_motors([{"unit": "steps", "zero": 7}] * 2).sketch(q=[0, np.pi / 2])
        assert "is at 90.0 degrees, where its motor reads 807 steps" in sketch


def test_a_solve_takes_an_uno_at_most_five_milliseconds(tmp_path):
    """These are the simulator's cycles, which are the same on any machine."""
    assert np.median(solve_times(pykin.preset("servo-arm"), "pitch", tmp_path)) <= 5000


@pytest.mark.parametrize(
    ("motor", "q", "reason"),
    [
        (None, [0, 1], "needs the unit"),
        ({"unit": "ticks"}, [0, 1], "servo bus"),
        ({"unit": "degrees"}, [0, 1], "needs a range"),
        ({"unit": "degrees", "range": [0, 180]}, [0, -1], "past a limit of θ₂"),
    ],
)
def test_a_sketch_that_could_harm_a_motor_is_not_written(motor, q, reason):
    with pytest.raises(pykin.InputError, match=reason):
        pykin.planar([1, 1]).with_motors([motor] * 2).sketch("position", q=q)


def test_a_typed_position_has_the_pitch_in_which_the_move_starts(tmp_path):
    """The present pose may be any, such as the last one that the motors were calibrated in."""
    arm, down = pykin.preset("servo-arm"), np.radians(-90)
    start, goal = (
        next(b.q for b in arm.ik(position=[140, y, 30], pitch=down) if b.within_limits) for y in (40, -20)
    )
    move = pykin.cubic([0, 1], [start, start + 0.1])
    run = Uno(arm.sketch(move=move, q=np.radians([135] * 4)), tmp_path).typing("140 -20 30", "open")
    assert run.answers == ["ok", "ok"]
    assert widths(run, run.typed[1]) == pytest.approx(as_servo_write(goal), abs=JITTER)
