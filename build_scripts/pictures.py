"""The manual's pictures, taken of the built page: a drag in 3D, the first screen, and a linkage."""

import io
import math

from PIL import Image
from playwright.sync_api import Page, sync_playwright

from build_scripts.benchmarks.page import hosted
from build_scripts.browsers import ensure_chromium
from build_scripts.environment import ROOT

_FRAMES, _FRAME_MS, _WIDTH = 36, 80, 960
# A screenshot has no pointer in it, so one is drawn.
_POINTER = """() => {
    const pointer = document.body.appendChild(document.createElement("div"));
    pointer.style.cssText = `position: fixed; width: 18px; height: 24px; background: #111;
        pointer-events: none; clip-path: polygon(0 0, 100% 60%, 55% 62%, 78% 95%, 60% 100%, 38% 68%, 0 85%)`;
    addEventListener("pointermove", ({x, y}) => {
        Object.assign(pointer.style, {left: `${x}px`, top: `${y}px`});
    });
}"""


def _shot(page: Page) -> Image.Image:
    page.evaluate("new Promise(requestAnimationFrame)")
    page.wait_for_selector("html[data-pykin=ready] main[data-busy=false]", timeout=120_000)
    page.evaluate("new Promise(requestAnimationFrame)")
    return Image.open(io.BytesIO(page.screenshot())).convert("RGB")


def _drag(page: Page) -> list[Image.Image]:
    """Once round an ellipse, so that the animation can repeat."""
    box = page.get_by_test_id("target-handle").bounding_box()
    assert box
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.evaluate(_POINTER)
    page.mouse.move(x, y)
    page.mouse.down()
    frames = []
    for frame in range(1, _FRAMES + 1):
        angle = 2 * math.pi * frame / _FRAMES
        page.mouse.move(x + 32 * (1 - math.cos(angle)), y + 50 * math.sin(angle))
        shot = _shot(page)
        frames.append(shot.resize((_WIDTH, _WIDTH * shot.height // shot.width), Image.Resampling.LANCZOS))
    return frames


def main() -> None:
    chromium = ensure_chromium()
    with hosted() as (site, _), sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--enable-unsafe-swiftshader"])
        page = browser.new_page(viewport={"width": 1366, "height": 768}, service_workers="block")
        page.goto(site)
        _shot(page).quantize(dither=Image.Dither.NONE).save(ROOT / "docs/page.png", optimize=True)
        page.get_by_role("combobox", name="Examples").select_option("crank-rocker")
        _shot(page).quantize(dither=Image.Dither.NONE).save(ROOT / "docs/linkage.png", optimize=True)
        page.get_by_role("combobox", name="Examples").select_option("puma560")
        _shot(page)
        frames = _drag(page)
    # With one palette for all, a frame holds only what has changed.
    palette = frames[_FRAMES // 4].quantize(255, Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(ROOT / "docs/drag.gif", save_all=True, append_images=rest, duration=_FRAME_MS, loop=0)
