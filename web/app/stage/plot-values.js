/** Shows a plot's values under the pointer. They are those of the figure's nearest sample. */

/** @import { Figure } from "../types" */

import { element } from "../dom.js";

const GAP = 12;

/** @param {number} value */
const short = (value) => String(Number(value.toPrecision(5))).replace("-", "−");

/**
 * @param {HTMLElement} frame
 * @param {() => Figure | undefined} shown The figure in the frame, while it is enlarged.
 */
export function showValues(frame, shown) {
  const rule = element("div", { class: "rule", hidden: true });
  const box = element("div", { class: "values", hidden: true });
  frame.append(rule, box);

  /** @param {PointerEvent} event */
  function show({ clientX }) {
    const figure = shown();
    const [ends, places] = [figure?.layout.xaxis?.range, figure?.data[0]?.x];
    rule.hidden = box.hidden = !(ends && places);
    if (!(figure && ends && places)) return;
    const { margin, width, xaxis } = figure.layout;
    const scale = (width - margin.l - margin.r) / (ends[1] - ends[0]);
    const pixels = places.map((place) => margin.l + (Number(place) - ends[0]) * scale);
    const pointer = clientX - frame.getBoundingClientRect().left;
    const gaps = pixels.map((pixel) => Math.abs(pixel - pointer));
    const nearest = gaps.reduce((best, gap, i) => (gap < gaps[best] ? i : best), 0);
    box.replaceChildren(
      element("b", {}, short(Number(places[nearest])) + (xaxis?.ticksuffix ?? "")),
      ...figure.data.flatMap(({ y, line, meta }) => {
        if (!meta) return [];
        const value = y[nearest];
        const isKnown = value !== null && Math.abs(value) < (meta.ceiling ?? Infinity);
        const dot = element("span", { class: "dot", style: `--colour: ${line?.color}` });
        const text = isKnown ? short(value) + meta.unit : "unbounded";
        return [element("span", {}, dot, meta.name), element("span", {}, text)];
      }),
    );
    const at = pixels[nearest];
    rule.style.left = `${at}px`;
    box.style.left = `${Math.max(0, at > width / 2 ? at - GAP - box.offsetWidth : at + GAP)}px`;
  }

  frame.addEventListener("pointermove", show);
  frame.addEventListener("pointerdown", show);
  // A finger has left once it is lifted, and what it asked for stays until the plot changes.
  frame.addEventListener("pointerleave", ({ pointerType }) => pointerType === "touch" || hide());
  frame.addEventListener("redrawn", hide);

  function hide() {
    rule.hidden = box.hidden = true;
  }
}
