"""The page, as a user finds and handles it."""

import base64
import json
import re
import zlib

import numpy as np
from playwright.sync_api import expect

from build_scripts.node import MODULES


def number(text):
    return float(re.match(r"-?[\d.]+(e[-+]?\d+)?", text.strip().replace("−", "-"))[0])


def link_to(setup):
    return (
        "setup=" + base64.urlsafe_b64encode(zlib.compress(json.dumps({"pykin": 1} | setup).encode())).decode()
    )


class Lab:
    def __init__(self, page, site):
        self.page, self.site = page, site
        self.complaints = []
        page.on("console", lambda message: message.type == "error" and self.complaints.append(message.text))
        page.on("pageerror", lambda error: self.complaints.append(str(error)))
        page.context.on("request", self._check_host)
        self.scene = page.get_by_test_id("scene")
        self.branches = page.get_by_role("table", name="Branches").locator("tbody tr")

    def _check_host(self, request):
        if not request.url.startswith((self.site, "blob:", "data:")):
            self.complaints.append(f"asked for {request.url}")

    def start(self, fragment=""):
        self.page.goto(self.site + fragment)
        return self.wait_for("ready")

    def wait_for(self, state):
        expect(self.page.locator("html")).to_have_attribute("data-pykin", state, timeout=120_000)
        return self.settle() if state == "ready" else self

    def settle(self):
        """Waits until the page has answered everything that was done to it."""
        self.page.evaluate("new Promise(requestAnimationFrame)")
        expect(self.page.get_by_role("main")).to_have_attribute("data-busy", "false")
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

    def field(self, name):
        return self.page.get_by_role("textbox", name=name, exact=True)

    def type(self, name, text):
        self.field(name).fill(str(text))
        self.field(name).press("Enter")
        self.settle()

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()
        self.settle()

    def choose(self, name, label):
        self.page.get_by_role("combobox", name=name, exact=True).select_option(label=label)
        self.settle()

    def unfold(self, title):
        summary = self.page.get_by_text(title, exact=True)
        if not summary.evaluate("summary => summary.parentElement.open"):
            summary.click()

    def values(self, *names):
        return [number(self.field(name).input_value()) for name in names]

    def table(self, name):
        rows = self.page.get_by_role("table", name=name, exact=True).locator("tbody tr").all()
        return np.array(
            [[number(text) for text in row.locator("td").all_inner_texts() if text] for row in rows]
        )

    def pixel(self, x, y, view=None):
        """Where a point is on the screen, going by the numbers on the axes as they are drawn."""
        view = view or self.scene
        view.scroll_into_view_if_needed()
        ticks = view.evaluate(
            """view => ["x", "y"].map((axis) => [...view.querySelectorAll(`.${axis}tick text`)].map((at) => {
                const shift = at.transform.baseVal.consolidate().matrix;
                const box = at.ownerSVGElement.getBoundingClientRect();
                return [at.textContent, axis === "x" ? box.left + shift.e : box.top + shift.f];
            }))"""
        )
        fits = [np.polyfit([number(text) for text, _ in axis], [at for _, at in axis], 1) for axis in ticks]
        return float(np.polyval(fits[0], x)), float(np.polyval(fits[1], y))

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

    def drawn(self, name, figure=None):
        """The trace with this name in a figure."""
        plot = (figure or self.scene).locator(".js-plotly-plot")
        return plot.evaluate("(plot, name) => plot.data.find((trace) => trace.name === name)", name)

    def serious_axe_findings(self):
        self.page.evaluate((MODULES / "axe-core/axe.min.js").read_text(encoding="utf-8"))
        found = self.page.evaluate("axe.run()")["violations"]
        serious = [each for each in found if each["impact"] in ("serious", "critical")]
        return [(each["id"], [node["html"] for node in each["nodes"]]) for each in serious]
