"""The page, as a user finds and handles it."""

import base64
import json
import re
import shutil
import zlib
from contextlib import contextmanager
from functools import cache

import numpy as np
from playwright.sync_api import expect

from build_scripts.browsers import find_chromium
from build_scripts.node import MODULES

# Waits for the change itself, since `expect` looks less and less often. A frame later it must still hold.
SETTLED = """async (lab, seconds) => {
    const end = AbortSignal.timeout(1000 * seconds);
    for (;;) {
        await new Promise(requestAnimationFrame);
        if (lab.dataset.busy === "false") return true;
        if (end.aborted) return false;
        const changed = Promise.withResolvers();
        const observer = new MutationObserver(changed.resolve);
        observer.observe(lab, {attributeFilter: ["data-busy"]});
        end.onabort = changed.resolve;
        await changed.promise;
        observer.disconnect();
    }
}"""
PATIENCE = 20


def launching(chromium, *flags, whole=True):
    """Unless it must be the `whole` browser, this is its headless shell if it has one, which does less work.

    A test's page is gone before optimising Python's WebAssembly would pay, or its JavaScript in full.
    """
    flags = ["--js-flags=--no-wasm-tier-up --no-wasm-dynamic-tiering --no-turbofan", *flags]
    if not whole and (shell := shutil.which(f"{find_chromium()}-headless-shell")):
        return {"executable_path": shell, "args": flags}
    return {"executable_path": find_chromium(), "args": [*flags, _without_address_bar(chromium)]}


@cache
def _without_address_bar(chromium):
    """Each new window would spend a second on loading its address bar's popups, which are web pages.

    Only the last such flag counts, so this one repeats what Playwright's own turns off.
    """
    with chromium.launch(executable_path=find_chromium(), args=["--enable-automation"]) as browser:
        flags = browser.new_browser_cdp_session().send("Browser.getBrowserCommandLine")["arguments"]
    *_, own = (flag for flag in flags if flag.startswith("--disable-features="))
    return f"{own},WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup"


def number(text):
    return float(re.match(r"-?[\d.]+(e[-+]?\d+)?", text.strip().replace("−", "-"))[0])


def link_to(setup):
    return (
        "setup=" + base64.urlsafe_b64encode(zlib.compress(json.dumps({"pykin": 1} | setup).encode())).decode()
    )


def wait_until_cached(page, link):
    """Waits until the file that a link on this page leads to has been kept for use offline."""
    for _ in range(3000):
        if page.evaluate("async (link) => Boolean(await caches.match(link))", link):
            return
        page.evaluate("new Promise(requestAnimationFrame)")
    raise AssertionError(f"{link} was not kept")


class Lab:
    """`within` is the element that holds an embedded one."""

    def __init__(self, page, site, within=None):
        self.page, self.site, self.within = page, site, within or page
        self.complaints = []
        page.on("console", lambda message: message.type == "error" and self.complaints.append(message.text))
        page.on("pageerror", lambda error: self.complaints.append(str(error)))
        if not within:
            page.context.on("request", self._check_host)
        self.scene = self.within.get_by_test_id("scene")
        self.branches = self.within.get_by_role("table", name="Branches").locator("tbody tr")
        # A search by role looks at every element in its scope, and typeset formulas have thousands.
        self.tabs = self.within.locator("[role=tablist]")

    def _check_host(self, request):
        if not request.url.startswith((self.site, "blob:", "data:")):
            self.complaints.append(f"asked for {request.url}")

    def start(self, fragment=""):
        self.page.goto(self.site + fragment)
        return self.wait_for("ready")

    def wait_for(self, state):
        self.to_front()
        if self.within is self.page:
            reached = "state => document.documentElement?.dataset.pykin === state"
            self.page.wait_for_function(reached, arg=state, polling=50, timeout=120_000)
        else:
            expect(self.within).to_have_attribute("data-pykin", state, timeout=120_000)
        return self.settle() if state == "ready" else self

    def to_front(self):
        """A tab behind another draws one frame a second, and each click waits for several."""
        if len(self.page.context.pages) > 1:
            self.page.bring_to_front()

    def settle(self):
        """Waits until the page has answered everything that was done to it."""
        self.to_front()
        if self.within is self.page:
            settled = self.page.evaluate(f"({SETTLED})(document.querySelector('main'), {PATIENCE})")
        else:
            settled = self.within.evaluate(SETTLED, PATIENCE)
        assert settled, f"Still busy after {PATIENCE} s: {self.within.get_by_role('alert').all_inner_texts()}"
        return self

    def open(self, fragment):
        """Follows a link to this page."""
        self.page.evaluate(
            """fragment => new Promise((done) => {
                history.replaceState(null, "", "#elsewhere");
                addEventListener("hashchange", () => done(), {once: true});
                location.hash = fragment;
            })""",
            fragment,
        )
        self.settle()

    def tab(self, name):
        self.to_front()
        self.tabs.get_by_role("tab", name=name, exact=True).click()
        return self.settle()

    def find(self, thing):
        """On the open tab, or else on the first that has it."""
        self.to_front()
        for name in ("Solve", "Robot", "Motion") * (self.within is self.page):
            if self.settle() and (thing.count() or self.page.get_by_role("dialog").count()):
                break
            self.tab(name)
        return thing

    @contextmanager
    def looking_at(self, thing):
        """Goes back to the open tab afterwards."""
        chosen = self.tabs.get_by_role("tab", selected=True)
        before = chosen.all_inner_texts()
        yield self.find(thing)
        if chosen.all_inner_texts() != before:
            self.tab(*before)

    @property
    def address(self):
        """After many quick edits, the page waits up to 400 ms to write it."""
        self.page.evaluate("new Promise((done) => setTimeout(done, 410))")
        return self.page.evaluate("location.href")

    def field(self, name):
        return self.within.get_by_role("textbox", name=name, exact=True)

    def type(self, name, text):
        self.find(self.field(name)).click()
        self.page.keyboard.press("ControlOrMeta+A")
        self.page.keyboard.press("Delete")
        self.page.keyboard.insert_text(str(text))
        self.page.keyboard.press("Enter")
        self.settle()

    def press(self, name):
        self.find(self.within.get_by_role("button", name=name, exact=True)).click()
        self.settle()

    def choose(self, name, label):
        self.find(self.within.get_by_role("combobox", name=name, exact=True)).select_option(label=label)
        self.settle()

    def example(self, title):
        """Opens it from the gallery."""
        self.press("Examples")
        self.page.get_by_role("link").filter(has=self.page.get_by_text(title, exact=True)).click()
        self.settle()

    def check(self, name, role="radio"):
        self.find(self.within.get_by_role(role, name=name, exact=True)).check()
        return self.settle()

    def unfold(self, title):
        summary = self.find(self.within.get_by_text(title, exact=True))
        if not summary.evaluate("summary => summary.parentElement.open"):
            summary.click()

    def values(self, *names):
        with self.looking_at(self.field(names[0])):
            return [number(self.find(self.field(name)).input_value()) for name in names]

    def table(self, name):
        with self.looking_at(self.within.get_by_role("table", name=name, exact=True)) as table:
            rows = table.locator("tbody tr").evaluate_all(
                "rows => rows.map((row) => [...row.querySelectorAll('td')].map((cell) => cell.innerText))"
            )
        return np.array([[number(text) for text in row if text] for row in rows])

    def pixel(self, x, y, view=None):
        """Where a point is on the screen, going by the numbers on the axes as they are drawn."""
        view = view or self.scene
        view.scroll_into_view_if_needed()
        ticks = view.evaluate(
            """view => ["x", "y"].map((axis) => [...view.querySelectorAll(`.${axis}tick text`)].map((at) => {
                const shift = at.transform.baseVal.consolidate().matrix;
                const [box, own] = [at.ownerSVGElement, view].map((each) => each.getBoundingClientRect());
                const place = axis === "x" ? box.left - own.left + shift.e : box.top - own.top + shift.f;
                return [at.textContent, place];
            }))"""
        )
        fits = [np.polyfit([number(text) for text, _ in axis], [at for _, at in axis], 1) for axis in ticks]
        corner = view.bounding_box()
        return float(np.polyval(fits[0], x)) + corner["x"], float(np.polyval(fits[1], y)) + corner["y"]

    def click(self, x, y, view=None):
        self.page.mouse.click(*self.pixel(x, y, view))
        self.settle()

    def drag(self, *pixels):
        self.page.mouse.move(*pixels[0])
        self.page.mouse.down()
        for pixel in pixels[1:]:
            self.page.mouse.move(*pixel, steps=6)
        self.page.mouse.up()
        self.settle()

    def touch(self, *paths, hold=0):
        """Each path is one finger's first and last pixel."""
        tools = self.page.context.new_cdp_session(self.page)
        for step, kind in enumerate(["touchStart", *["touchMove"] * 6]):
            points = [np.add(start, np.subtract(end, start) * step / 6) for start, end in paths]
            fingers = [{"id": i, "x": x, "y": y} for i, (x, y) in enumerate(points)]
            tools.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
            self.page.wait_for_timeout(0 if step else hold)
        tools.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        self.settle()

    @property
    def handle(self):
        """The middle of the target's handle."""
        box = self.within.get_by_test_id("target-handle").bounding_box()
        return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])

    def along(self, name, share):
        """The pixel so far along a line that the 3D view draws over its solids."""
        self.page.evaluate("new Promise(requestAnimationFrame)")
        place = self.scene.evaluate(
            """(view, [name, share]) => {
                const path = view.querySelector(`[data-name="${name}"]`);
                const point = path.getPointAtLength(share * path.getTotalLength());
                const {x, y} = point.matrixTransform(path.getScreenCTM());
                return [x, y];
            }""",
            [name, share],
        )
        return np.array(place)

    def drawn(self, name, figure=None):
        """The trace with this name in a figure."""
        plot = (figure or self.scene).locator(".js-plotly-plot")
        return plot.evaluate("(plot, name) => plot.data.find((trace) => trace.name === name)", name)

    def export(self, title):
        """The path of the file that an item of the Export menu saves."""
        self.press("Export")
        with self.page.expect_download() as download:
            self.press(title)
        return download.value.path()

    def copied(self, button):
        expect(self.within.get_by_text("Copied")).to_be_hidden()
        self.press(button)
        expect(self.within.get_by_text("Copied")).to_be_visible()
        return self.page.evaluate("navigator.clipboard.readText()")

    def serious_axe_findings(self):
        if not self.page.evaluate("'axe' in window"):
            self.page.evaluate((MODULES / "axe-core/axe.min.js").read_text(encoding="utf-8") + "\n;null")
        # Describing each element that passes takes longer than checking it.
        found = self.page.evaluate("axe.run({resultTypes: ['violations']}).then((all) => all.violations)")
        serious = [each for each in found if each["impact"] in ("serious", "critical")]
        return [(each["id"], [node["html"] for node in each["nodes"]]) for each in serious]
