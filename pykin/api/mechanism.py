"""What an arm and a linkage both offer."""

import os
import warnings
from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from pykin import inputs
from pykin.api.drawn import Drawn
from pykin.api.weight.given import checked_motors, checked_vector
from pykin.arrays import Floats
from pykin.formats.files import decode, read_bytes
from pykin.formats.lerobot import calibrated
from pykin.formats.overwriting import WouldBeLost
from pykin.formats.saving import save
from pykin.inputs import InputError
from pykin.programs.languages import code_file
from pykin.programs.of_setups import program_of, usual_kind
from pykin.serial.chain import Chain
from pykin.setups.calibration import with_motors_checked
from pykin.setups.mechanisms.equipping import with_motor
from pykin.setups.metres import UnknownUnit
from pykin.setups.setup import ArmSetup, Setup
from pykin.wording import counted


class AssumptionWarning(UserWarning):
    """pykin had to assume something or to pass something over, or was given a mass that no real link has."""


@contextmanager
def unit_advised() -> Iterator[None]:
    """Adds to the error about an unknown unit of length how a program gives one."""
    try:
        yield
    except UnknownUnit as error:
        advice = 'Give it where the robot is made or loaded, as in unit="mm".'
        raise InputError(error.field, f"{error.problem} {advice}") from None


class Mechanism(Drawn):
    # `load` sets these: the file that saving must not replace, and all that it noted.
    _file: Path | None = None
    _notes: tuple[str, ...] = ()

    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_"):
            kind, method = type(self).__name__, f"with_{name}"
            advice = f" {method}(…) gives a new one." if hasattr(type(self), method) else ""
            raise AttributeError(
                f"{kind}.{name} cannot be assigned to, because a robot never changes.{advice}"
            )
        super().__setattr__(name, value)

    @property
    @abstractmethod
    def _setup(self) -> Setup:
        """The one that it was opened from, or else one with it in a usual pose."""

    @property
    def _to_keep(self) -> Setup:
        """The setup as a file or a link must have it, to be whole without the robot's other files."""
        return self._setup

    @property
    @abstractmethod
    def _actuators(self) -> Chain: ...

    @property
    def dof(self) -> int:
        """The number of joint values."""
        return self._actuators.dof

    @property
    def unit(self) -> str:
        """The unit of its lengths, such as "mm". It is empty if none was given."""
        return self._actuators.unit

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences on how its file was read, as the page and the command show them."""
        return self._notes

    @property
    def joint_names(self) -> list[str]:
        """For each joint value, the name that its file or row gives it, or else its symbol, such as θ₁."""
        chain = self._actuators
        return [chain.joints[i].name or symbol for i, symbol in zip(chain.driven, chain.symbols, strict=True)]

    @property
    def limits(self) -> Floats:
        """Each joint's lower and upper limit, infinite where there is none: (dof, 2)."""
        return self._actuators.limits.T.copy()

    @abstractmethod
    def _made_from(self, setup: Any) -> Self:
        """The robot of another setup of the same kind."""

    def _changed_to(self, setup: Setup) -> Self:
        """The robot of a setup that was made from this one's. It keeps the file and the notes."""
        changed = self._made_from(setup)
        changed._file, changed._notes = self._file, self._notes
        return changed

    def with_motors(self, motors: Sequence[float | Mapping[str, Any] | None]) -> Self:
        """The same robot with a motor for each joint value, or None to leave one as it is.

        A motor is its rated torque in N·m, or force in N. Or it is a mapping with any of `torque`, `speed`,
        the gear `ratio`, and its `mass`, which on an arm is a point mass at the joint. The rest stays.
        For its readings, it may have a `unit`, a `zero`, `reversed`, `counts` and a `range`.

        >>> planar([1, 1]).with_motors([5, {"torque": 0.4, "ratio": 10}]).effort_limits
        array([5., 4.])
        """
        mechanism = self._setup.mechanism
        for index, motor in enumerate(checked_motors(motors, self._setup.robot.actuators)):
            mechanism = with_motor(mechanism, index, motor)
        return self._changed_to(with_motors_checked(self._setup.with_robot(mechanism=mechanism)))

    def with_calibration(self, path: str | os.PathLike[str]) -> Self:
        """The same robot with each motor's zero and range in ticks, from a calibration file of LeRobot's."""
        text = decode(read_bytes(path), str(path))
        return self._changed_to(calibrated(self._setup, text, str(path)))

    def motor_values(self, q: ArrayLike) -> Floats:
        """What each motor reads at these joint values, in its own unit: (..., dof) → (..., dof)."""
        zeros, gains = self._setup.robot.actuators.readings
        values = inputs.array(q, "q")
        if values.shape[-1:] != (self.dof,):
            raise InputError("q", f"must have a value for each of {counted(self.dof, 'joint')}.")
        return np.asarray(zeros + gains * values)

    def code(
        self, language: str, target: str | None = None, *, real: str = "double", held: Sequence[int] = ()
    ) -> str:
        """One file of "c", "python" or "javascript" that solves this robot, and needs no library.

        An arm's `target` is a "pose" unless it is a "position", or that with an "angle", a "pitch" or an
        "axis". C's numbers are "double" or "float", by `real`. The code is given the values of the `held`
        joints, by index from 0. A redundant arm holds as many more as it must.

        >>> module = {}
        >>> exec(planar([1, 1]).code("python", "position"), module)
        >>> module["branch_names"](module["ik"]([1, 1]))
        ['elbow up', 'elbow down']
        """
        setup, given = self._setup, inputs.sequence(held, "held")
        indices = [inputs.whole_number(index, "held", 0, self.dof - 1) for index in given]
        usual = "pose" if isinstance(setup, ArmSetup) else usual_kind(setup)
        program = program_of(setup, usual if target is None else target, sorted(set(indices)))
        return code_file(program, language, setup.title, real)

    def with_gravity(self, gravity: ArrayLike) -> Self:
        """The same robot under this gravity: x, y and perhaps z, in the world's axes and in m/s²."""
        return self._changed_to(
            self._setup.with_task(gravity=tuple(checked_vector(gravity, "gravity").tolist()))
        )

    @abstractmethod
    def link(self, site: str | None = None) -> str:
        """A URL that opens it in the page hosted at `site`, or else where `pykin serve` has it."""

    def save(self, path: str | os.PathLike[str], overwrite: bool = False) -> None:
        """Writes a setup (.json), or for an arm a URDF (.urdf) or its DH table (.csv, .tex), by the ending.

        Only with `overwrite` does it replace a URDF that is not as pykin wrote it, or the table, URDF or
        xacro file that this robot was loaded from.
        What the format has to assume or leave out gets an `AssumptionWarning`.
        """
        sources = [self._file] if self._file else []
        try:
            with unit_advised():
                notes = save(
                    self._to_keep if Path(str(path)).suffix.lower() == ".json" else self._setup,
                    path,
                    sources,
                    overwrite=inputs.flag(overwrite, "overwrite"),
                )
        except WouldBeLost as error:
            raise error.advising("overwrite=True") from None
        for note in notes:
            warnings.warn(f"{path}: {note}", AssumptionWarning, stacklevel=2)
