"""Recent work and students' answers in the real page, over several tabs of one browser."""

import json
import random

import pytest
from playwright.sync_api import expect

from pykin.setups.links import read_link
from tests.app.sets import handed_out
from tests.e2e.lab import Lab
from tests.keeping.stored import left_by

OPTIONS = {"viewport": {"width": 1366, "height": 768}, "reduced_motion": "reduce"}
FILL = """() => {
    for (let size = 1 << 22, i = 0; size; )
        try { localStorage.setItem(`filler ${i++}`, "x".repeat(size)); } catch { size >>= 1; }
}"""
BLOCK = """Object.defineProperty(window, "localStorage", {
    get() { throw new DOMException("Blocked", "SecurityError"); },
})"""
NAME, CELL = "Your name or number", "Answer, Tool, x"


def another_tab(lab, path):
    return Lab(lab.page.context.new_page(), lab.site).start(path)


def fragment(lab):
    return lab.page.evaluate("location.hash")


def reloaded(lab):
    lab.page.reload()
    return lab.wait_for("ready")


def recent(lab):
    """The rows of the list, with its dialog opened."""
    lab.press("Open")
    return lab.page.get_by_role("region", name="Recent work").get_by_role("listitem")


def names(lab):
    found = recent(lab).locator(".name").all_inner_texts()
    lab.press("Cancel")
    return found


def in_storage(lab):
    return lab.page.evaluate("({...localStorage})")


def with_storage(lab, items):
    lab.page.goto(lab.site + "notices.txt")
    lab.page.evaluate("items => Object.assign(localStorage, items)", items)
    return lab


def first_length(link):
    return read_link(link).mechanism.links[0].length


class ModelTab:
    """What a tab must show and keep. A robot is known by its first length, which each edit makes a new one.

    A step of the history has that length, whether it is the user's own, and its piece of work, which has the
    lengths that it `kept` and `edited` last.
    """

    def __init__(self, lab, must_survive):
        self.lab, self.must_survive = lab, must_survive
        self.steps, self.at = [], -1
        self.opened(is_own=bool(must_survive))

    @property
    def length(self):
        return first_length(fragment(self.lab.settle()))

    def opened(self, is_own):
        if self.steps and self.steps[self.at][0] == self.length:
            self.steps[self.at] = (self.length, is_own, {"kept": self.length})
        else:
            self.record(is_own, {"kept": self.length})

    def record(self, is_own, piece):
        self.at += 1
        self.steps[self.at :] = [(self.length, is_own, piece)]

    def keep(self, piece, length):
        if length != piece["kept"]:
            self.must_survive.discard(piece["kept"])
            self.must_survive.add(length)
            piece["kept"] = length

    def edit(self, length):
        self.lab.type("Link 1 length", length)
        piece = self.steps[self.at][2]
        self.record(True, piece)
        self.keep(piece, length)
        piece["edited"] = length

    def travel(self, by):
        self.lab.page.locator("header").get_by_role("button", name="Undo" if by < 0 else "Redo").click(
            force=True
        )
        self.at = min(max(self.at + by, 0), len(self.steps) - 1)
        length, is_own, piece = self.steps[self.at]
        assert self.length == length
        # An example that is undone to its start stays as it was last edited.
        self.keep(piece, length if is_own else piece.get("edited", length))

    def reload(self):
        length, is_own, _ = self.steps[self.at]
        reloaded(self.lab)
        self.steps, self.at = [(length, is_own, {"kept": length})], 0
        assert self.length == length


def test_no_random_sequence_in_two_tabs_loses_a_robot(new_lab):
    chance, must_survive = random.Random(2), set()
    first = ModelTab(new_lab(**OPTIONS).start("#preset=planar-2r"), must_survive)
    first.edit(0.7)
    tabs = [first, ModelTab(another_tab(first.lab, ""), must_survive)]
    moves = ["edit"] * 10 + ["undo"] * 7 + ["redo", "example", "recent"] * 3 + ["reload"] * 2
    chance.shuffle(moves)
    checked = 0
    for number, move in enumerate(moves, 1):
        tab = chance.choice(tabs)
        if move == "edit":
            tab.edit(round(0.7 + number / 1000, 3))
        elif move in ("undo", "redo"):
            tab.travel(-1 if move == "undo" else 1)
        elif move == "example":
            tab.lab.example("Planar 3R" if tab.length == 1 else "Planar 2R")
            tab.opened(is_own=False)
        elif move == "recent":
            rows = recent(tab.lab)
            chance.choice(rows.all()).get_by_role("button").first.click()
            tab.opened(is_own=True)
        else:
            tab.reload()
        stored = {first_length(json.loads(entry)["link"]) for entry in in_storage(tab.lab).values()}
        assert must_survive <= stored, moves[:number]
        assert all(0.7 <= length < 0.8 for length in stored), moves[:number]
        checked += len(must_survive)
    assert checked > 1.5 * len(moves)
    assert len(names(first.lab)) == len(in_storage(first.lab))
    assert [tab.lab.complaints for tab in tabs] == [[], []]


def test_looking_makes_no_clutter_and_an_entry_can_be_renamed_removed_and_brought_back(new_lab):
    lab = new_lab(**OPTIONS).start("#preset=planar-2r")
    lab.type("Link 1 length", 0.123)
    lab.tab("Solve")
    for name in ("3R", "4R", "RPR", "3R"):
        lab.example(f"Planar {name}")
        lab.click(0.3, 0.3)
    lab.press("Open")
    lab.field("Or paste one, or cells from a spreadsheet").fill("a,alpha,d,theta\n0.1,90,0.3,q1\n0.4,0,0,q2")
    lab.press("Open pasted text")
    for label in ("Modified (Craig)", "Standard") * 2:
        lab.choose("Read the table as", label)
    rows = recent(lab)
    expect(rows.locator(".name")).to_have_text(["Untitled robot", "Planar 2R"])
    expect(rows.locator("path.links")).to_have_count(2)
    assert lab.serious_axe_findings() == []

    rows.last.get_by_role("button", name="Rename").click()
    lab.page.keyboard.type("Wrong")
    lab.page.keyboard.press("Escape")
    lab.page.keyboard.press("Enter")
    lab.page.keyboard.type("Short arm\n")
    rows.last.get_by_role("button", name="Remove").click()
    expect(rows).to_have_count(1)
    lab.page.get_by_role("dialog").get_by_role("button", name="Undo").click()
    lab.page.get_by_role("button", name="Short arm").click()
    assert lab.settle().values("Link 1 length") == [0.123]
    lab.type("Link 1 length", 0.2)
    assert names(lab) == ["Short arm", "Untitled robot"]
    assert lab.complaints == []


@pytest.mark.parametrize("trouble", ["storage is full", "blocks storage"])
def test_work_that_cannot_be_kept_is_said_to_be_and_can_be_saved(new_lab, trouble):
    lab = new_lab(**OPTIONS)
    if trouble == "blocks storage":
        lab.page.add_init_script(BLOCK)
    lab.start("#preset=planar-2r")
    if trouble == "storage is full":
        lab.page.evaluate(FILL)
    warning = lab.page.get_by_role("alert").filter(has_text=trouble)
    lab.click(0.3, 0.3)
    expect(warning).to_have_count(0)
    lab.type("Link 1 length", 0.123)
    expect(warning).to_be_visible()
    with lab.page.expect_download() as download:
        lab.press("Save as a file")
    assert json.loads(download.value.path().read_text("utf-8"))["mechanism"]["links"][0]["length"] == 0.123
    lab.example("Planar 3R")
    expect(warning).to_contain_text("only in this tab")
    if trouble == "storage is full":
        lab.page.evaluate("localStorage.removeItem('filler 0')")
        lab.click(0.3, 0.3)
        expect(warning).to_have_count(0)
    assert names(lab) == ["Planar 2R"]
    assert lab.complaints == []


def test_the_first_releases_autosaves_are_listed_and_open(new_lab):
    lab = with_storage(new_lab(**OPTIONS), left_by(1)["localStorage"]).start()
    expect(lab.page).to_have_title("My Puma · pykin")
    assert len(read_link(fragment(lab)).task.plan.waypoints) == 2
    recent(lab).filter(has_text="Five bars").get_by_role("button").first.click()
    assert lab.settle().values("Target x") == [0.1]
    lab.type("Target x", 0.11)
    assert names(lab) == ["Five bars", "My Puma", "Planar 3R"]


def test_the_second_releases_autosaves_and_answers_come_back_and_are_cleared(new_lab):
    left = left_by(2)
    lab = with_storage(new_lab(**OPTIONS), left["localStorage"]).start(left["set"])
    expect(lab.field(CELL)).to_have_value("0.25")
    expect(recent(lab)).to_contain_text(["My crank", "Ann Earlier", "Planar 2R"])
    lab.press("Cancel")
    lab.tab("Start").press("Clear name and answers")
    assert names(lab) == ["My crank", "Planar 2R"]
    assert "Ann" not in json.dumps(in_storage(lab))
    recent(lab).last.get_by_role("button").first.click()
    assert lab.settle().values("Link 1 length") == [0.123]

    lab.page.goto(lab.site + "lesson.html")
    embed = Lab(lab.page, lab.site, lab.page.locator("pykin-robot").nth(2))
    embed.within.evaluate("robot => robot.scrollIntoView()")
    expect(embed.wait_for("ready").within.get_by_role("textbox").first).to_have_value("0.75")


def test_tabs_frames_and_elements_share_one_sheet_and_a_clearing_leaves_no_copy(new_lab):
    link = (
        "#" + handed_out(*[(name, "pose") for name in ("planar-2r", "planar-3r", "planar-4r")]).split("#")[1]
    )
    tab = new_lab(**OPTIONS).start(link)
    page = tab.page.context.new_page()
    course = f"""<script src="pykin.js"></script><pykin-robot setup="{link}"></pykin-robot>
        <iframe src="embed.html{link}" width="900" height="620"></iframe>"""
    page.route("**/course.html", lambda route: route.fulfill(body=course, content_type="text/html"))
    page.goto(tab.site + "course.html")
    element = Lab(page, tab.site, page.locator("pykin-robot")).wait_for("ready")
    page.locator("iframe").scroll_into_view_if_needed()
    frame = Lab(page, tab.site, page.frame_locator("iframe").locator("pykin-robot")).wait_for("ready")
    labs = [tab, element, frame]

    tab.type(NAME, "Ann")
    for number, lab in enumerate(labs, 1):
        expect(lab.field(NAME)).to_have_value("Ann")
        lab.tab(str(number)).type(CELL, f"0.{number}25")
    for lab in labs:
        expect(lab.within.get_by_role("tab")).to_have_text(["Start", "1", "2", "3", "Hand in"])
        expect(lab.tab("Hand in").within.get_by_text("Unfinished")).to_have_count(3)
    work = read_link(fragment(tab)).lesson.problem_set.work
    assert [each.answer for each in work.answers] == [(("0.125",),), (("0.225",),), (("0.325",),)]
    assert len(names(tab)) == 1

    # What Share previews is what a student gets.
    tab.press("Share")
    preview = Lab(tab.page, tab.site, tab.page.locator("pykin-robot"))
    preview.within.scroll_into_view_if_needed()
    expect(preview.wait_for("ready").field(NAME)).to_have_value("")
    tab.press("Close")

    # The tab's answers are left behind in its undo history, and in the address that Back leads to.
    tab.page.evaluate("location.hash = 'preset=planar-2r'")
    expect(tab.page).to_have_title("Planar 2R · pykin")
    frame.tab("Start").press("Clear name and answers")
    expect(element.field(NAME)).to_have_value("")
    assert names(tab) == []
    expect(tab.page.get_by_role("button", name="Undo")).to_have_attribute("aria-disabled", "true")
    tab.page.go_back()
    expect(tab.field(NAME)).to_have_value("")
    links = [fragment(tab.settle()), element.within.get_by_role("link").get_attribute("href")]
    assert [read_link(each) for each in links] == [read_link(link)] * 2
    assert [key.split()[1] for key in in_storage(tab)] == ["cleared"]

    frame.page.keyboard.press("ControlOrMeta+Z")
    expect(frame.settle().field(NAME)).to_have_value("")
    assert [lab.complaints for lab in labs] == [[], [], []]
