"""Builds a sketch with Arduino's own builder, and runs it on a simulated Uno."""

import re
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pykin.ik.target import met_by
from pykin.programs.targets import Layout
from tests.programs.running import program, run

# Where Debian puts the Arduino core and the builder's recipes.
HARDWARE, TOOLS = "/usr/share/arduino/hardware", "/usr/share/arduino-builder"
# The compiled core is the same for every sketch. This folder goes when Python ends.
_CORE = tempfile.TemporaryDirectory()


class Run(NamedTuple):
    """Each pin's pulses as rows of start and width, the times of the typed lines, and the answers.

    All in µs.
    """

    pulses: dict
    typed: list
    answers: list

    def width(self, pin, time):
        """That of the last pulse before a time."""
        starts, widths = self.pulses[pin].T
        return widths[starts < time][-1]


class Uno:
    def __init__(self, sketch, folder):
        self.folder = Path(folder)
        for name in ("robot", "build"):
            (self.folder / name).mkdir()
        (self.folder / "robot/robot.ino").write_text(sketch, "utf-8")
        places = [
            "-hardware",
            HARDWARE,
            "-hardware",
            TOOLS,
            "-tools",
            "/usr/bin",
            "-build-path",
            self.folder / "build",
            "-build-cache",
            _CORE.name,
        ]
        # Debian's compiler lacks a constant that its core's String needs.
        flags = [
            "-fqbn",
            "arduino:avr:uno",
            "-warnings",
            "all",
            "-prefs",
            "compiler.cpp.extra_flags=-DDECIMAL_DIG=9",
        ]
        self.log = run(program("arduino-builder"), *places, *flags, "robot/robot.ino", cwd=folder, both=True)
        self.flash, self.memory = (int(size) for size in re.findall(r"uses? (\d+) bytes", self.log))
        source = Path(__file__).with_name("board.c")
        run(
            program("gcc"),
            "-O2",
            "-I/usr/include/simavr",
            source,
            "-o",
            "board",
            "-lsimavr",
            cwd=folder,
        )

    def typing(self, *lines):
        events = [
            line.split(" ", 2)
            for line in run("./board", "build/robot.ino.elf", *lines, cwd=self.folder).splitlines()
        ]
        pulses = {}
        for _, pin, numbers in (event for event in events if event[0] == "pulse"):
            pulses.setdefault(int(pin), []).append(list(map(float, numbers.split())))
        typed = [float(event[1]) for event in events if event[0] == "typed"]
        answers = [event[2] for event in events if event[0] == "said"]
        return Run({pin: np.array(rows) for pin, rows in pulses.items()}, typed, answers[1:])


# Pin 2 is high during each solve.
_TIMING = """
volatile float answer;
void setup() {
    float q[ROBOT_DOF];
    pinMode(2, OUTPUT);
    for (const auto &target : TARGETS) {
        digitalWrite(2, HIGH);
        robot_nearest(target, ROBOT_REST, q);
        for (float value : q) answer = value;
        digitalWrite(2, LOW);
    }
    Serial.begin(115200);
    Serial.println("done");
}
void loop() {}
"""


def solve_times(arm, kind, folder):
    """The µs that `robot_nearest` takes on an Uno, for each of 20 random poses within the limits."""
    layout = Layout.of(arm._chain, kind)
    poses = np.random.default_rng(0).uniform(*arm.limits.T, (20, arm.dof))
    targets = (layout.numbers(met_by(arm._chain, layout.task, q)) for q in poses)
    rows = ", ".join("{" + ", ".join(f"{x:.6f}" for x in target) + "}" for target in targets)
    sketch = f"{arm.code('c', kind, real='float')}const float TARGETS[][ROBOT_TARGET_SIZE] = {{{rows}}};"
    return Uno(sketch + _TIMING, folder).typing().pulses[2][:, 1]
