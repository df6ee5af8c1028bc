"""The marking dialog. The page keeps what has been marked, so no student's name enters the setup."""

import base64
from dataclasses import asdict, replace

from pykin.app import widgets as w
from pykin.app.actions import Mark, ShowMarks
from pykin.app.sets.building import problem_title
from pykin.app.sets.files import stem
from pykin.exercises.marking import Marked, Outcome, mark
from pykin.exercises.marks import Marks
from pykin.formats.folders import Unread
from pykin.formats.hand_ins.text import START_BYTES, HandIn, in_file, unreadable
from pykin.inputs import InputError
from pykin.setups.lesson.exercise import IN_PYTHON
from pykin.setups.lesson.problem_set import ProblemSet
from pykin.setups.sets.answering import teachers_own
from pykin.setups.sets.problems import blank_answer
from pykin.setups.setup import Setup
from pykin.wording import counted

# So many answers are judged in one request, which keeps it far from the page's time limit.
_AT_ONCE = 60
# A programming exercise has about as much to judge as so many others.
_CASES = 12


def reply(setup: Setup, action: Mark | ShowMarks) -> w.Json:
    """A "mark" action takes in files and marks some hand-ins. A "marks" action shows all that are marked."""
    try:
        problem_set = teachers_own(setup, "The set on this page")
    except InputError as error:
        return {"error": str(error)}
    if isinstance(action, ShowMarks):
        marks = Marks.of(len(problem_set.problems), map(_marked, action.marked))
        file = {"name": f"{stem(problem_set)}-marks.csv", "text": marks.csv()}
        return {"marks": _view(problem_set, marks)} | ({"file": file} if marks.rows else {})
    hand_ins, unread = [HandIn(**each) for each in action.waiting], []
    for file in action.files:
        try:
            hand_ins += _in_sent_file(file)
        except Unread as wanted:
            unread += wanted.paths
    per_hand_in = sum(
        _CASES if blank_answer(each).question in IN_PYTHON else 1 for each in problem_set.problems
    )
    count = max(_AT_ONCE // per_hand_in, 1)
    return {
        "marked": [asdict(mark(problem_set, each)) for each in hand_ins[:count]],
        "waiting": list(map(asdict, hand_ins[count:])),
        "unread": unread,
    }


def _in_sent_file(file: w.Json) -> list[HandIn]:
    """The page sends only the start of a large file, until the rest is asked for."""
    name, data = file["name"] or "pasted text", base64.b64decode(file["data"])
    if file.get("fault"):
        return unreadable(name, file["fault"])

    def whole() -> bytes:
        if len(data) < file["size"]:
            raise Unread([file["name"]])
        return data

    return in_file(name, file["size"], data[:START_BYTES], whole)


def _marked(record: w.Json) -> Marked:
    return replace(Marked(**record), outcomes=[Outcome(**each) for each in record["outcomes"]])


def _view(problem_set: ProblemSet, marks: Marks) -> list[w.Widget]:
    skipped = [w.note(f"Skipped {each.source}. {each.skipped}", "warning") for each in marks.skipped]
    head: list[w.Widget] = [w.status(marks.summary, not marks.complete), w.group("skipped", *skipped)]
    if marks.other_files:
        title = f"{counted(len(marks.other_files), 'other file')}, with no hand-in"
        head.append(w.fold("other-files", title, *map(w.note, marks.other_files)))
    if not marks.rows:
        return head
    problems = (
        w.group(
            "slips",
            w.note(f"{i + 1}. {problem_title(problem)}. {marks.tally(i)}.", "plain"),
            *(w.note(slip, "plain") for slip in marks.slips(i)),
        )
        for i, problem in enumerate(problem_set.problems)
    )
    headings, *rows = marks.table()
    return [
        *head,
        w.heading("Commonest slips"),
        *problems,
        w.heading("Marks"),
        w.table("Marks", headings, rows, "marks"),
        *(_code(marks, i) for i in range(marks.problems) if marks.code(i)),
    ]


def _code(marks: Marks, index: int) -> w.Widget:
    """Each student's code for a problem, as text."""
    listings = (
        w.fold(
            f"code-{index}-{row.fingerprint}",
            f"{row.student}: {outcome.score:g}" if outcome.right is not None else row.student,
            *w.notes(outcome.feedback, "plain"),
            w.listing(outcome.code),
        )
        for row in marks.code(index)
        for outcome in [row.outcomes[index]]
    )
    return w.fold(f"code-{index}", f"The code for problem {index + 1}", *listings)
