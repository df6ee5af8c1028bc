"""Writes a formula down as the body of a Python function, by running it on terms."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pykin.geometry.components import Number, Vector
from pykin.ik.solvers.arithmetic import UNDETERMINED, Arithmetic, Unknown
from pykin.programs.terms import Condition, Cosine, Term, code, ratio_of, written

_NAME = re.compile(r"[A-Za-z_]\w*")
# A tolerance above this allows for a multiple root, which keeps only half of its digits.
_SHARP = 1e-9


class Constants:
    """What stands at the top of a program: the arm's dimensions, and what follows from those alone.

    Attributes:
        taken: The names that no further constant or variable may have.
        variables: The names of all functions' variables, which a constant must not have either.
    """

    def __init__(self, taken: Iterable[str] = (), variables: Iterable[str] = ()) -> None:
        self.taken, self.variables = set(taken), set(variables)
        self.given: dict[str, Term] = {}
        self.derived: dict[str, Term] = {}

    def unused(self, name: str) -> str:
        while name in self.taken or name in self.variables:
            name += "_"
        self.taken.add(name)
        return name

    def dimension(self, name: str, value: float) -> Term:
        if name not in self.given:
            self.given[name] = Term.named(self.unused(name), value, is_fixed=True)
        return self.given[name]

    def following(self, name: str, term: Term) -> Term:
        if (text := str(term)) not in self.derived:
            self.derived[text] = Term.named(self.unused(name), term.value, is_fixed=True)
        return self.derived[text]

    def given_lines(self) -> list[str]:
        return [f"{term} = {written(term.value)}" for term in self.given.values()]

    def derived_lines(self) -> list[str]:
        return [f"{term} = {text}" for text, term in self.derived.items()]


class _Line(NamedTuple):
    """A line within so many loops. If it `defines` a name, it is dropped unless that is used."""

    depth: int
    text: str
    defines: str = ""


class Joint(NamedTuple):
    """What the code calls a joint's value, and the code for the value that it has if it is free."""

    name: str
    if_free: str = "0.0"


class Recorder(Arithmetic):
    """Collects lines of code. A loop over a joint's values becomes a loop in the code.

    The code may use `slack`, which is how far out of reach a target may seem and still be tried. It may use
    `blurred`, which is the square of what counts as zero after a double root.

    Attributes:
        joints: One for each place among the joints that are solved for.
        most: How often the innermost loop can run.
        well_within_reach: For each square root so far, the test that it is clear of zero.
    """

    def __init__(
        self, constants: Constants, joints: Sequence[Joint] = (), own_names: Iterable[str] = ()
    ) -> None:
        self.constants, self.joints = constants, joints
        self.most, self.has_quartic = 1, False
        self.well_within_reach: list[str] = []
        self._lines: list[_Line] = []
        self._depth, self._names = 0, {*own_names, *(joint.name for joint in joints)}
        constants.variables |= self._names
        self._known: dict[str, Term] = {}
        # The angle that each cosine or sine is of.
        self._angles: dict[tuple[str, str], Number] = {}

    def write(self, text: str) -> None:
        """Adds a line that stays, whether or not its result is used."""
        self._lines.append(_Line(self._depth, text))

    def leave_if(self, condition: str) -> None:
        """Adds a test that gives up this branch, or outside any loop the whole target."""
        self.write(f"if {condition}:")
        self._lines.append(_Line(self._depth + 1, "continue" if self._depth else "return 0"))

    @property
    def divides_by_a_variable(self) -> bool:
        return any("quotient(" in line.text for line in self._lines)

    def body(self) -> list[str]:
        """The lines that matter, indented for a function. A step with none has no title."""
        kept, needed = list[str](), set[str]()
        for depth, text, defines in reversed(self._lines):
            is_title = text.startswith("#")
            if (defines and defines not in needed) or (is_title and not (kept and kept[-1])):
                continue
            kept += ["    " * (depth + 1) + text, *[""] * is_title]
            needed.update([] if is_title else _NAME.findall(text))
        return (kept if kept[-1] else kept[:-1])[::-1]

    def unused(self, name: str, endings: Sequence[str] = ("",)) -> str:
        """The name, or the first of name2, name3 and so on that is free with all these endings."""
        for candidate in (f"{name}{number if number > 1 else ''}" for number in range(1, 1000)):
            wanted = {candidate + ending for ending in endings}
            if wanted.isdisjoint(self._names) and wanted.isdisjoint(self.constants.taken):
                break
        return candidate

    def variable(self, name: str, value: Number) -> Term:
        """A new variable with this very name."""
        self._names.add(name)
        self.constants.variables.add(name)
        self._lines.append(_Line(self._depth, f"{name} = {code(value)}", name))
        return Term.named(name, float(value))

    def step(self, title: str) -> None:
        self.write(f"# {title}")

    def item(self, name: str, array: str, index: int, value: float = math.nan) -> Number:
        """A variable for one of the numbers that the function is given. It may have a typical `value`."""
        return self.let(name, Term.named(f"{array}[{index}]", value))

    def function(self, heading: str, description: str) -> str:
        return "\n".join([f"def {heading}:", f'    """{description}"""', *self.body()])

    def let(self, name: str, value: Number) -> Number:
        if not isinstance(value, Term) or value.is_simple:
            return value
        if value.is_fixed:
            return self.constants.following(self.unused(name), value)
        if (text := str(value)) not in self._known:
            self._known[text] = self.variable(self.unused(name), value)
        return self._known[text]

    def let_vector(self, name: str, vector: Vector) -> Vector:
        name = self.unused(name, ("_x", "_y", "_z"))
        x, y, z = (self.let(f"{name}_{axis}", part) for axis, part in zip("xyz", vector, strict=True))
        return x, y, z

    def joint_value(self, joint: Unknown, value: Number) -> Number:
        name = self.joints[joint.place].name
        if code(value) == name:
            return value
        return self.with_cos_and_sin(self.variable(name, value))

    def with_cos_and_sin(self, angle: Term) -> Term:
        """The angle. Its cosine and sine are worked out right here, and not in some later loop."""
        cos, sin = self.cos(angle), self.sin(angle)
        # The cosine is tagged with its sine, so that cos² + sin² cancels in later sums.
        name = Cosine(cos)
        name.sine = str(sin)
        cos.parts = {(name,): 1.0}
        return angle

    def is_fixed(self, value: Number) -> bool:
        return not isinstance(value, Term) or value.is_fixed

    def _trigonometric(self, function: str, angle: Number) -> Number:
        if not isinstance(angle, Term):
            return round(getattr(math, function)(angle), 15)
        of = str(angle) if str(angle).isidentifier() else "angle"
        # cos_theta1 becomes c1.
        name = re.sub(r"^(.).._theta(\d+)$", r"\1\2", f"{function}_{of}")
        result = self.let(name, Term.made_of(f"{function}({angle})", getattr(math, function), angle))
        self._angles[function, str(result)] = angle
        return result

    def cos(self, angle: Number) -> Number:
        return self._trigonometric("cos", angle)

    def sin(self, angle: Number) -> Number:
        return self._trigonometric("sin", angle)

    def atan2(self, y: Number, x: Number) -> Number:
        if self.is_fixed(x) and self.is_fixed(y):
            terms = sorted((x, y), key=lambda each: isinstance(each, Term))
            if not isinstance(terms[1], Term) or ratio_of(*terms) is not None:
                return math.atan2(y, x)
        angle = self._angles.get(("sin", code(y)))
        if angle is not None and code(angle) == code(self._angles.get(("cos", code(x)), 0)):
            return angle
        return Term.made_of(f"atan2({code(y)}, {code(x)})", math.atan2, y, x)

    def sqrt(self, square: Number) -> Number:
        if not isinstance(square, Term):
            return math.sqrt(square)
        names = sorted({name for product in square.parts for name in product})
        if square.is_fixed and len(names) == 1 and list(square.parts) == [(names[0], names[0])]:
            # The root of k·a² is √k·|a|.
            known = (*self.constants.given.values(), *self.constants.derived.values())
            if length := next((each for each in known if str(each) == names[0]), None):
                return length * (math.sqrt(square.value) / length.value)
        return Term.made_of(f"sqrt({square})", lambda x: math.sqrt(abs(x)), square)

    def reaching_root(self, square: Number, scale: Number) -> Number:
        """Where the square is negative, the code leaves this branch.

        If only just, it has a root all the same.
        """
        self.leave_if(f"{code(square)} < {code(-Term.named('slack') * scale)}")
        self.well_within_reach.append(f"{code(square)} > {code(Term.named('slack') * scale)}")
        return Term.named(f"sqrt(abs({code(square)}))")

    def discriminant_root(self, discriminant: Number, scale: Number, largest: Number) -> Number:
        return self.reaching_root(discriminant, scale)

    def quotient(self, top: Number, bottom: Number, scale: Number) -> Number:
        if self.is_fixed(bottom) and float(bottom):
            return top / bottom
        return Term.named(f"quotient({code(top)}, {code(bottom)})")

    def where(self, condition: Number, if_true: Number, if_false: Number) -> Number:
        if not isinstance(condition, Condition):
            return if_true if condition else if_false
        return Term.named(f"({code(if_true)} if {condition} else {code(if_false)})")

    def is_negligible(self, square: Number, scale: Number, tolerance: float = UNDETERMINED) -> Number:
        if self.is_fixed(square):
            return float(square) < (tolerance * float(scale)) ** 2
        return square < Term.named("NEGLIGIBLE" if tolerance < _SHARP else "blurred") * scale**2

    def is_behind(self, ahead: Number, size: Number) -> Number:
        return ahead < -Term.named("OVERHEAD") * size

    def _loop(self, name: str, over: str, count: int) -> Term:
        name = self.unused(name)
        self._names.add(name)
        self.constants.variables.add(name)
        self.write(f"for {name} in {over}:")
        self._depth, self.most = self._depth + 1, self.most * count
        return Term.named(name)

    def both_sides(self, joint: Unknown) -> Iterator[Number]:
        """This yields once, and the body of the caller's loop is recorded inside a written loop."""
        yield self._loop(f"side{joint.place + 1}", "(1, -1)", 2)
        self._depth -= 1

    def either(self, first: Sequence[Number], second: Sequence[Number]) -> Iterator[Sequence[Number]]:
        is_first = Condition(f"{self._loop('equation', '(0, 1)', 2)} == 0")
        yield [self.where(is_first, a, b) for a, b in zip(first, second, strict=True)]
        self._depth -= 1

    def quartic_roots(self, joint: Unknown, coefficients: Sequence[Number]) -> Iterator[Number]:
        self.has_quartic = True
        self.write(f"quartic = [{', '.join(code(each * 1.0) for each in coefficients)}]")
        self.write("tangents = [0.0] * 4")
        self.write("root_count = quartic_roots(quartic, tangents)")
        yield Term.named(f"tangents[{self._loop('which', 'range(root_count)', 4)}]")
        self._depth -= 1

    def any_value(self, joint: Unknown) -> Number:
        return Term.named(self.joints[joint.place].if_free)

    def unless_free(
        self, joint: Unknown, value: Number, is_free: Number, *, keep_value: bool = False
    ) -> Number:
        return self.where(is_free, self.any_value(joint), value)
