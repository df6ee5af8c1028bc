"""pykin in other people's pages. `localhost` and `127.0.0.1` are different sites to a browser."""

import json

import pytest
from playwright.sync_api import expect

from tests.e2e.hosts import hosted
from tests.e2e.lab import Lab, launching

# A page whose styles would wreck anything that let them in, and which has globals of its own.
COURSE = """<!doctype html><html lang="en" style="font-size: 40px"><title>Course</title>
<link rel="icon" href="data:,">
<style>
  body { color: red; font: italic 900 1rem/3 serif; letter-spacing: 9px; text-transform: uppercase }
  table, input, .panel { display: none }
</style>
<body><button id="own" autofocus>Own</button>
<script>
  window.Plotly = "theirs";
  window.heard = [];
  for (const type of ["keydown", "pykin-result", "pykin-error"])
    document.addEventListener(type, (event) => heard.push([type, event.target.id, event.detail]));
  const look = () => [document.body, own].map((each) => {
    const style = getComputedStyle(each);
    return [...style].filter((name) => !/size|width|height|origin/.test(name)).map((name) => style[name]);
  }).join();
</script>
"""
TALL = f'width="800" height="460" style="border: 0"></iframe><p>{"word " * 500}'
ROBOTS = [
    "planar-2r",
    "puma560",
    "planar-3r",
    "planar-rp",
    "planar-4r",
    "planar-rpr",
    "planar-prr",
    "planar-2r",
    "planar-3r",
    "planar-2r",
]


@pytest.fixture(scope="module")
def open_site(site_folder):
    with hosted(site_folder, headers={"Access-Control-Allow-Origin": "*"}) as address:
        yield address


@pytest.fixture(scope="module")
def publish(tmp_path_factory):
    """Puts a body in the course page, on another site, and gives its address."""
    folder = tmp_path_factory.mktemp("course")
    with hosted(folder, "localhost") as address:

        def write(body):
            name = f"{len(list(folder.iterdir()))}.html"
            (folder / name).write_text(COURSE + body, encoding="utf-8")
            return address + name

        yield write


@pytest.fixture(scope="module")
def course(browser, open_site, publish):
    robots = "".join(
        f'<pykin-robot id="r{i}" preset="{name}"></pykin-robot>' for i, name in enumerate(ROBOTS)
    )
    early = (
        "<script>r0.target = [-1, 1]; r3.joints = new Float32Array([30, 1.5]); own.focus(); window.before "
        "= look()</script>"
    )
    context = browser.new_context(
        viewport={"width": 900, "height": 700}, has_touch=True, reduced_motion="reduce"
    )
    page = context.new_page()
    robots = robots + early + f'<script src="{open_site}pykin.js"></script>'
    labs = [Lab(page, open_site, page.locator(f"#r{i}")) for i in range(len(ROBOTS))]
    page.goto(publish(robots))
    labs[0].wait_for("ready")
    yield labs
    assert labs[0].complaints == []
    context.close()


def reach(lab):
    lab.within.evaluate("robot => robot.scrollIntoView()")
    return lab.wait_for("ready")


def scrolls(page, gesture):
    before = page.evaluate("scrollY")
    gesture()
    page.wait_for_function("before => scrollY > before", arg=before)


def test_ten_elements_share_one_python_and_start_when_scrolled_to(course):
    page = course[0].page
    assert course[0].values("Target x", "Target y") == [-1, 1]
    assert [lab.within.get_attribute("data-pykin") for lab in course[3:]] == ["loading"] * 7
    for lab in course:
        expect(reach(lab).branches.first).to_be_visible()
    assert [course[i].branches.count() for i in (0, 1, 9)] == [2, 8, 2]
    assert len(page.workers) == 1
    assert page.evaluate("document.activeElement.id") == "own"
    # Out of sight, the 3D view gives up its WebGL context.
    expect(course[1].within.locator("canvas")).to_have_count(0)
    expect(reach(course[1]).within.locator("canvas").first).to_be_visible()


def test_styles_neither_leak_nor_inherit(course):
    lab = reach(course[0])
    assert lab.page.evaluate("[look() === before, Plotly]") == [True, "theirs"]
    names = ["color", "fontSize", "fontStyle", "fontWeight", "letterSpacing", "textTransform"]
    cell = lab.branches.locator("td").first
    style = cell.evaluate("(cell, names) => names.map((name) => getComputedStyle(cell)[name])", names)
    assert style == ["rgb(28, 37, 48)", "14px", "normal", "400", "normal", "none"]
    assert lab.field("Target x").bounding_box()["height"] < 40
    lab.within.evaluate("robot => robot.setAttribute('theme', 'dark')")
    expect(cell).to_have_css("color", "rgb(232, 237, 244)")
    assert lab.settle().drawn("arm edge")["line"]["color"] == "#e8edf4"


def test_a_script_sets_the_target_and_hears_results_and_errors(course):
    lab = reach(course[7])
    lab.page.evaluate("heard = []; r7.target = [2, 0]")
    lab.settle().page.evaluate("r7.target = {position: 'far'}")
    lab.settle().type("Target x", 3)
    (_, source, stretched), error, (_, _, missed) = lab.page.evaluate("heard")
    assert (source, [branch["singular"] for branch in stretched["branches"]]) == ("r7", [True])
    assert error[:2] == ["pykin-error", "r7"]
    assert "position" in error[2]
    assert (missed["branches"], missed["distance"]) == ([], pytest.approx(1))
    assert lab.page.evaluate("[r7.target, r9.target]") != [{"position": [3, 0]}] * 2
    link = lab.within.get_by_role("link", name="Open in pykin").get_attribute("href")
    assert link.startswith(f"{lab.site}#setup=")


def test_a_script_sets_the_joints_and_holds_the_steps_to_a_topic(course):
    lab = reach(course[3])
    assert lab.settle().page.evaluate("r3.joints") == [30, 1.5]
    lab.page.evaluate("heard = []; r3.joints = [90]")
    lab.settle().page.evaluate("r3.setAttribute('topic', 'mobility')")
    expect(lab.within.get_by_text("has no steps for 'mobility'")).to_be_visible()
    lab.settle().page.evaluate("r3.setAttribute('topic', 'jacobian')")
    expect(lab.within.get_by_role("radio", name="Propagation")).to_be_attached()
    expect(lab.within.get_by_role("radio", name="Inverse")).to_have_count(0)
    short, lacking = (detail for _, _, detail in lab.settle().page.evaluate("heard"))
    assert short == "joints: must be 2 numbers, not 1 number."
    assert lacking.startswith("topic: this robot has no steps for 'mobility'.")


def test_a_link_that_does_not_open_shows_why_and_no_other_robot(course):
    lab = reach(course[8])
    lab.within.evaluate("robot => robot.setAttribute('setup', 'eNp1j81u')")
    expect(lab.wait_for("failed").within.get_by_role("alert")).to_contain_text("cut short")
    expect(lab.scene).to_be_hidden()
    lab.within.evaluate("robot => robot.removeAttribute('setup')")
    expect(lab.wait_for("ready").branches).to_have_count(2)


def test_the_wheel_and_a_finger_scroll_the_page_but_a_finger_drags_the_target(course):
    lab, page = reach(course[1]), course[1].page
    expect(lab.scene.locator("canvas")).to_be_visible()
    lab.scene.hover()
    scrolls(page, lambda: page.mouse.wheel(0, 40))
    scrolls(page, lambda: lab.touch(((40, 200), (40, 140))))

    lab = reach(course[9])
    lab.touch((lab.pixel(1, 1), lab.pixel(1, -0.3)))
    assert lab.values("Target x", "Target y") == pytest.approx([1, -0.3], abs=0.03)
    before = page.evaluate("scrollY")
    lab.touch((lab.pixel(-0.4, 1), lab.pixel(-0.4, 0)))
    page.wait_for_function("before => scrollY < before", arg=before)
    assert lab.settle().values("Target x") == pytest.approx([1], abs=0.03)


def test_an_element_whose_host_lacks_the_header_says_which(new_lab, site, publish):
    page = new_lab().page
    page.goto(publish(f'<script src="{site}pykin.js"></script><pykin-robot></pykin-robot>'))
    expect(page.get_by_role("alert")).to_contain_text("Access-Control-Allow-Origin")


def solves_in_a_frame(page, site, address):
    page.goto(address)
    frame = page.frame_locator("iframe")
    lab = Lab(page, site, frame.locator("pykin-robot")).wait_for("ready")
    expect(frame.locator("html")).to_have_attribute("data-pykin", "ready")
    assert page.evaluate("document.activeElement.id") == "own"
    assert (
        lab.within.evaluate("() => { try { localStorage } catch (error) { return error.name } }")
        == "SecurityError"
    )
    lab.click(1.5, 0.5)
    assert sorted(lab.table("Branches")[:, 1]) == pytest.approx([-75.5, 75.5], abs=2)
    scrolls(page, lambda: page.mouse.wheel(0, 40))
    assert lab.complaints == []
    return lab


def test_a_cross_site_iframe_with_storage_blocked(chromium, site, publish, tmp_path):
    (tmp_path / "Default").mkdir()
    blocked = {"profile": {"default_content_setting_values": {"cookies": 2}}}
    (tmp_path / "Default/Preferences").write_text(json.dumps(blocked))
    address = publish(f'<iframe src="{site}embed.html#preset=planar-2r" {TALL}')
    with chromium.launch_persistent_context(tmp_path, **launching(chromium)) as context:
        solves_in_a_frame(context.pages[0], site, address)


def test_a_sandboxed_iframe(new_lab, open_site, publish):
    source = f"{open_site}embed.html?panels=branches&theme=dark#preset=planar-2r"
    address = publish(f'<iframe sandbox="allow-scripts" src="{source}" {TALL}')
    lab = solves_in_a_frame(new_lab().page.context.new_page(), open_site, address)
    expect(lab.field("Target x")).to_have_count(0)


def test_the_lesson_shows_both_kinds(new_lab):
    lab = new_lab()
    lab.page.goto(lab.site + "lesson.html")
    lab.page.get_by_role("button", name="too far away").click()
    expect(lab.page.locator("#verdict")).to_contain_text("Out of reach", timeout=120_000)
    assert lab.serious_axe_findings() == []
    lab.page.locator("iframe").scroll_into_view_if_needed()
    way_out = lab.page.frame_locator("iframe").get_by_role("link", name="Open in pykin")
    expect(way_out).to_have_attribute("href", lab.site + "#preset=puma560")
    assert lab.complaints == []


def test_a_four_bar_has_its_driver_in_place_of_a_target_and_plays(course):
    lab = reach(course[6])
    lab.within.evaluate("robot => robot.setAttribute('preset', 'crank-rocker')")
    expect(lab.within.get_by_role("button", name="Play")).to_be_visible()
    expect(lab.within.get_by_role("button", name="Plots")).to_have_attribute("aria-expanded", "false")
    lab.type("Driver 1 value", 180)
    result = lab.within.evaluate("robot => robot.result")
    assert (result["target"], result["joints"], len(result["modes"])) == (None, [180], 2)
    assert result["points"]["B"][1] == pytest.approx(0)
    lab.within.get_by_role("button", name="Play").click()
    lab.within.get_by_role("button", name="Pause").click()
    lab.page.wait_for_function("r6.result.joints[0] !== 180")
