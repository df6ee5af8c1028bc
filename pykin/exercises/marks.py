"""A class's marks: the table, its CSV, and each problem's commonest slips."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from pykin.exercises.marking import Marked
from pykin.formats.exports.spreadsheets import write_csv
from pykin.setups.sets.problems import plain_name
from pykin.text.spreadsheet_cells import Name
from pykin.wording import counted, listed

_MOST_SLIPS = 3
_MEASURE = re.compile(r"\d\.\d")


@dataclass(frozen=True)
class Marks:
    """The marks of a class.

    Attributes:
        problems: How many the set has.
        rows: The hand-ins that were marked, in the order of the students' names.
        skipped: Those that were not, and the files that may hold one but could not be read.
        copies: How many hand-ins came more than once.
        other_files: The names of the files that hold no hand-in.
    """

    problems: int
    rows: list[Marked]
    skipped: list[Marked]
    copies: int
    other_files: list[str]

    @staticmethod
    def of(problems: int, marked: Iterable[Marked]) -> "Marks":
        distinct: dict[str, Marked] = {}
        skipped, copies, other_files = {}, 0, set()
        for each in marked:
            if each.is_other_file:
                other_files.add(each.source)
            elif each.skipped:
                skipped[each.source, each.skipped] = each
            elif each.fingerprint in distinct:
                copies += 1
            else:
                distinct[each.fingerprint] = each
        rows = sorted(distinct.values(), key=lambda each: (_in_order(each.student), each.source))
        return Marks(problems, rows, list(skipped.values()), copies, sorted(other_files))

    @property
    def complete(self) -> bool:
        """Whether every answer of every hand-in has its mark."""
        return not self.skipped and not any(row.unjudged for row in self.rows)

    @property
    def summary(self) -> str:
        parts = [f"{counted(len(self.rows), 'hand-in')} marked"]
        if self.skipped:
            parts.append(f"{len(self.skipped)} skipped")
        if self.copies:
            parts.append(f"{counted(self.copies, 'exact copy', 'exact copies')} left out")
        return f"{listed(parts)}."

    @cached_property
    def _hand_ins_by_name(self) -> Counter[str]:
        return Counter(plain_name(row.student) for row in self.rows)

    def remark(self, row: Marked) -> str:
        remarks = []
        if (count := self._hand_ins_by_name[plain_name(row.student)]) > 1:
            remarks.append(f"One of {count} under this name.")
        if row.altered:
            remarks.append(f"Its set differs from yours in {_problems(row.altered)}.")
        if row.unjudged:
            remarks.append(f"pykin could not mark {_problems(row.unjudged)}.")
        return " ".join(remarks)

    def table(self) -> list[list[str]]:
        """A row for each student, under the headings. A mark is from 0 to 1, or empty without an answer."""
        rows = [["Student", *map(str, range(1, self.problems + 1)), "Total", "File", "Remark"]]
        for row in self.rows:
            marks = ("" if each.right is None else f"{each.score:g}" for each in row.outcomes)
            rows.append([Name(row.student), *marks, f"{row.total:g}", Name(row.source), self.remark(row)])
        return rows

    def csv(self) -> str:
        """The table, and then what was wrong with each answer, and the code of those that have any."""
        numbers = range(1, self.problems + 1)
        headings = ["Student", *(f"Problem {i}" for i in numbers), "Total", "File", "Remark"]
        headings += [f"Feedback {i}" for i in numbers]
        coded = [i for i in range(self.problems) if self.code(i)]
        rows = (
            [*cells, *(each.feedback for each in row.outcomes), *(row.outcomes[i].code for i in coded)]
            for cells, row in zip(self.table()[1:], self.rows, strict=True)
        )
        return write_csv([[*headings, *(f"Code {i + 1}" for i in coded)], *rows])

    def code(self, index: int) -> list[Marked]:
        """The hand-ins that have code for a problem."""
        return [row for row in self.rows if row.outcomes[index].code]

    def tally(self, index: int) -> str:
        counts = Counter(row.outcomes[index].right for row in self.rows)
        partly = sum(row.outcomes[index].partial > 0 for row in self.rows)
        between = f"{partly} partly right, " if partly else ""
        return f"{counts[True]} right, {between}{counts[False] - partly} wrong, {counts[None]} not answered"

    def slips(self, index: int) -> list[str]:
        """A problem's commonest slips, with how many made each. How far off one student was is none."""
        counts = Counter(slip for row in self.rows for slip in row.outcomes[index].slips)
        common = [(slip, n) for slip, n in counts.most_common() if n > 1 or not _MEASURE.search(slip)]
        return [f"{counted(n, 'student')}: {slip}" for slip, n in common[:_MOST_SLIPS]]


def _problems(numbers: Sequence[int]) -> str:
    return f"{'problem' if len(numbers) == 1 else 'problems'} {listed(map(str, numbers))}"


def _in_order(student: str) -> str:
    """A key to sort names by, so that 9 comes before 10."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), plain_name(student))
