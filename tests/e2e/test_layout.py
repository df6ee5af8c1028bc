"""What is in sight, what stays put, and that no number is cut off."""

import itertools

import pytest
from playwright.sync_api import expect

from tests.e2e.lab import link_to

TABS = ("Solve", "Robot", "Motion", "Velocity", "Workspace", "Steps", "Practice")
TOPICS = ("Forward", "Jacobian", "Inverse")
MILLIMETRES = {
    "unit": "mm",
    "mechanism": {
        "kind": "dh",
        "rows": [
            {"a": a, "alpha": alpha, "d": d}
            for a, alpha, d in zip(
                (350, 1250.5, 55, 0, 0, 0),
                (-90, 0, -90, 90, -90, 0),
                (675, 0, 0, 1100.25, 0, 230),
                strict=True,
            )
        ],
    },
    "target": {"position": [-1234.5, -1100.25, 1500], "rpy": [-125, -60, -170]},
}
CONTROLS = """() => [...document.querySelectorAll("button, input, select, a, summary, [tabindex='0']")]
    .filter((each) => each.checkVisibility() && each.getBoundingClientRect().top < innerHeight).length"""
CLIPPED = """() => {
    const side = document.querySelector(".sheet").getBoundingClientRect();
    const kinds = "input[data-number], td, th, .scroller, .formula, .step, .sheet, [role=tablist]";
    return [...document.querySelectorAll(kinds)]
        .filter((each) => each.checkVisibility() && each.clientHeight)
        .filter((each) => each.scrollWidth > each.clientWidth + 1 && each.clientWidth
            || each.getBoundingClientRect().right > side.right + 1)
        .map((each) => [each.className, each.value ?? each.dataset.latex ?? each.innerText.slice(0, 40)]);
}"""
# Type under 10 px, and number fields with no room for a number.
TOO_SMALL = """() => [...document.querySelectorAll(".sheet :is([type=text], td, th, select, p, .katex)")]
    .filter((each) => each.checkVisibility() && each.clientHeight)
    .filter((each) => Number.parseFloat(getComputedStyle(each).fontSize) < 9.95
        || each.matches("[data-number]") && each.clientWidth < 28)
    .map((each) => [each.ariaLabel ?? each.innerText, getComputedStyle(each).fontSize, each.clientWidth])"""
UNFOLD = "(open) => document.querySelectorAll('.sheet details').forEach((fold) => { fold.open = open; })"
# Numbers on an upright axis that reach past the edge of their figure.
CUT_TICKS = """() => [...document.querySelectorAll(".ytick text, .y2tick text")].filter((tick) => {
    const [own, figure] = [tick, tick.ownerSVGElement].map((each) => each.getBoundingClientRect());
    return own.width && (own.left < figure.left - 1 || own.right > figure.right + 1);
}).map((tick) => tick.textContent)"""
PINS = [
    "Crankshaft main bearing",
    "Connecting_rod_big_end_1",
    "Rocker wrist pin (upper)",
    "Rocker pivot on housing",
]
LONG_NAMES = {
    "pykin": 2,
    "title": "W" * 100,
    "unit": "mm",
    "mechanism": {
        "kind": "linkage",
        "points": dict(zip(PINS, [[0, 0], [0, 1000], [2987.2, 2823.9], [4000, 0]], strict=True)),
        "links": {
            "ground": [PINS[0], PINS[3]],
            "The crank of the engine": PINS[:2],
            "The_long_connecting_rod_": PINS[1:3],
            "The rocker that swings": PINS[2:],
        },
        "drivers": [{"turn": PINS[:2]}],
    },
}


def faults(lab):
    return [
        found for script in (CLIPPED, TOO_SMALL, CUT_TICKS) for found in lab.settle().page.evaluate(script)
    ]


@pytest.fixture
def resize(lab):
    def to(width, height):
        lab.page.set_viewport_size({"width": width, "height": height})
        lab.settle()

    yield to
    to(1440, 900)


def test_the_first_screen_is_mostly_robot_and_every_tab_has_the_same_layout(lab, resize):
    resize(1366, 768)
    # An earlier test may have left the pointer or the focus on the plots, which shows their buttons.
    lab.page.get_by_role("heading", name="pykin").click()
    assert lab.page.evaluate(CONTROLS) <= 33
    stage = lab.page.get_by_test_id("stage").bounding_box()
    assert stage["width"] * stage["height"] >= 0.45 * 1366 * 768
    assert lab.pixel(0, 0)[1] - lab.handle[1] > 200

    lab.open("preset=puma560")
    for thing in (lab.field("Target z"), *lab.branches.all()):
        expect(thing).to_be_in_viewport(ratio=1)
    places = [lab.page.get_by_test_id("stage"), lab.page.get_by_role("tablist")]
    boxes = [each.bounding_box() for each in places]
    for name in TABS:
        lab.page.get_by_role("tab", name=name).dblclick()
        lab.settle()
        assert [each.bounding_box() for each in places] == boxes, name
    assert lab.tab("Solve").address.endswith("#preset=puma560")


@pytest.mark.opens_a_link
@pytest.mark.parametrize(
    "link",
    [link_to(MILLIMETRES), "preset=planar-3r", "preset=panda", "preset=pick-and-place", "preset=3-rrr"],
    ids=["millimetres", "planar", "panda", "waypoints", "platform"],
)
def test_no_number_is_cut_off(lab, resize, link):
    lab.open(link)
    for unit, size in (("deg", (1366, 768)), ("rad", (390, 844))):
        resize(*size)
        lab.check(unit)
        for name in ("Solve", "Robot", "Motion", "Velocity", "Steps"):
            assert faults(lab.tab(name)) == [], (size, name)
        radios = {topic: lab.page.get_by_role("radio", name=topic, exact=True) for topic in TOPICS}
        # The tab has opened on one of them, which has just been looked at.
        for topic in [topic for topic, radio in radios.items() if not radio.is_checked()]:
            assert faults(lab.check(topic)) == [], (size, topic)
        # Otherwise the steps would be typeset again for the next size, and again for the next unit.
        lab.tab("Solve")


@pytest.mark.parametrize("size", [(1366, 768), (390, 844)])
def test_nor_is_one_by_long_names_open_folds_or_a_refusal(lab, resize, size):
    resize(*size)
    for link in (link_to(LONG_NAMES), link_to(MILLIMETRES)):
        lab.open(link)
        for name in ("Solve", "Robot", "Velocity"):
            lab.tab(name).page.evaluate(UNFOLD, True)
            found = faults(lab)
            lab.page.evaluate(UNFOLD, False)
            assert found == [], name
    for link, tab, field in (("pick-and-place", "Motion", "Waypoint 2 x"), ("puma560", "Robot", "Row 2 a")):
        lab.open(f"preset={link}")
        lab.tab(tab).type(field, "1 +* 2")
        expect(lab.page.get_by_role("alert").filter(has_text=field)).to_be_visible()
        assert faults(lab) == [], field


@pytest.mark.opens_a_link
def test_nor_does_a_long_title_widen_a_dialog(lab):
    lab.open(link_to(LONG_NAMES))
    lab.type("Length " + "–".join(PINS[:2]), 900)
    for name in ("Open", "Examples"):
        lab.press(name)
        dialog = lab.page.get_by_role("dialog")
        expect(dialog.get_by_text(LONG_NAMES["title"]).first).to_be_visible()
        assert dialog.evaluate("dialog => dialog.scrollWidth - dialog.clientWidth") == 0
        lab.page.keyboard.press("Escape")


@pytest.mark.opens_a_link
@pytest.mark.parametrize("topic", ["exercise", "Forward", "Jacobian"])
def test_no_label_covers_another_in_3d(lab, topic):
    lab.open("preset=scara")
    if topic == "exercise":
        lab.tab("Practice").press("Fill in the DH table")
    else:
        lab.tab("Steps").check(topic)
    lab.along("axes", 0)
    boxes = lab.scene.locator(".space text").evaluate_all(
        "all => all.map((each) => each.getBoundingClientRect())"
    )
    assert len(boxes) > 2
    for a, b in itertools.combinations(boxes, 2):
        overlap = [
            min(a[high], b[high]) - max(a[low], b[low])
            for low, high in (("left", "right"), ("top", "bottom"))
        ]
        assert min(overlap) < 3


def test_a_click_selects_a_number_and_a_second_one_places_the_caret(lab):
    field = lab.tab("Robot").field("Link 1 length")
    field.click()
    lab.page.keyboard.type("4\n")
    assert lab.settle().values("Link 1 length") == [4]
    for _ in ("selects", "places the caret"):
        field.click(position={"x": field.bounding_box()["width"] - 2, "y": 10})
    lab.page.keyboard.type("5")
    lab.field("Link 2 length").click()
    lab.page.keyboard.type("290")
    lab.page.keyboard.press("ArrowDown")
    lab.page.keyboard.type("7\n")
    assert lab.settle().values("Link 1 length", "Link 2 length", "Link 3 length") == [45, 290, 7]


def test_a_new_arm_is_asked_for_at_once_and_a_removed_link_comes_back(lab):
    lab.press("New")
    assert lab.serious_axe_findings() == []
    lab.check("Planar arm")
    lab.page.get_by_label("Number of joints").click()
    lab.page.keyboard.type("4")
    lab.choose("Length unit", "cm")
    lab.press("Create")
    assert lab.values(*(f"Link {number} length" for number in (1, 2, 3, 4))) == [20] * 4
    lab.type("Link 2 length", 15)
    lab.press("Remove link 2")
    toast = lab.page.get_by_role("status").filter(has_text="Link 2 removed.")
    toast.locator("..").get_by_role("button", name="Undo").click()
    assert lab.settle().values("Link 2 length", "Link 4 length") == [15, 20]
    expect(toast).to_have_count(0)
    # Once the keys have undone the removal, its button would undo something else.
    lab.press("Remove link 2")
    lab.page.keyboard.press("Control+Z")
    expect(toast).to_have_count(0, timeout=3000)


def test_pointing_at_a_branch_gives_the_rule_behind_its_name(lab):
    lab.page.get_by_role("radio", name="elbow down").hover()
    expect(lab.page.locator(".tooltip")).to_contain_text("θ₂")
    expect(lab.page.locator(".tooltip")).to_be_in_viewport(ratio=1)
    lab.scene.hover()
    expect(lab.page.locator(".tooltip")).to_be_hidden()
