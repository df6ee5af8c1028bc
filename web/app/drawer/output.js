/** What the code prints and shows. Text stays text, Steps have no controls, and figures are in sealed frames. */

/** @import { Root, Widget } from "../types" */
/** @import { Said } from "./types" */

import { element } from "../dom.js";
import { runtimeUrl, url } from "../files.js";
import { couldNotFetch } from "../first-use.js";
import { fetchPart } from "../parts.js";
import { typeset } from "../widgets/formulas.js";
import { build } from "../widgets/widgets.js";
import { sealedFrame } from "./sealed.js";

/** Python itself keeps under these. They are for code that goes round its limits. */
const MOST = { characters: 1_000_000, figures: 12 };
const PASSIVE = ["heading", "step", "note", "group", "formula", "table"];

/**
 * Refuses all but widgets that are only read, as `JSON.stringify` goes through them.
 * @param {string} key
 * @param {unknown} value
 */
function onlyPassive(key, value) {
  if ((key === "kind" && !PASSIVE.includes(String(value))) || (key === "id" && value))
    throw new Error("It sent a control");
  return value;
}

export class Output {
  #characters = 0;
  #figures = 0;

  /**
   * @param {HTMLElement} pane
   * @param {Root} root
   * @param {(line: number) => void} goTo
   */
  constructor(pane, root, goTo) {
    this.pane = pane;
    this.root = root;
    this.goTo = goTo;
  }

  clear() {
    this.pane.replaceChildren();
    this.#characters = this.#figures = 0;
  }

  /** @param {Said} said */
  show({ text, fault, line, figure, isSolid, steps }) {
    if (typeof text === "string" && this.#hasRoomFor(text)) this.#print(text);
    if (typeof fault === "string" && this.#hasRoomFor(fault)) this.#addFault(fault, line);
    if (typeof figure === "string" && ++this.#figures <= MOST.figures)
      this.#addFigure(figure, Boolean(isSolid));
    if (steps && this.#hasRoomFor(JSON.stringify(steps, onlyPassive))) this.#addSteps(steps);
  }

  /**
   * A sentence of pykin's own.
   * @param {string} text
   * @param {"quiet" | "warning"} tone
   * @param {HTMLElement[]} controls
   */
  say(text, tone = "quiet", ...controls) {
    this.#add(element("p", { class: tone }, text, ...controls));
  }

  /** @param {string} text */
  #hasRoomFor(text) {
    this.#characters += text.length;
    return this.#characters <= MOST.characters;
  }

  /** @param {string} text */
  #print(text) {
    const last = this.pane.lastElementChild;
    if (last?.matches("pre.printed")) last.append(text);
    else this.#add(element("pre", { class: "printed" }, text));
  }

  /**
   * @param {string} text
   * @param {unknown} line
   */
  #addFault(text, line) {
    const fault = element("div", { class: "fault" }, element("pre", { class: "warning" }, text));
    if (Number.isInteger(line)) {
      const button = element("button", { type: "button", class: "link" }, `Go to line ${line}`);
      button.addEventListener("click", () => this.goTo(Number(line)));
      fault.append(button);
    }
    this.#add(fault);
  }

  /** @param {Widget[]} steps */
  #addSteps(steps) {
    this.#add(element("div", { class: "stacked-parts" }, ...steps.map(build)));
    typeset(this.root);
  }

  /**
   * @param {string} figure
   * @param {boolean} isSolid
   */
  async #addFigure(figure, isSolid) {
    const place = element("div", { class: "own-figure" });
    this.#add(place);
    try {
      const addresses = [url("drawer/inside/figure.js"), runtimeUrl(isSolid ? "plotly-3d.js" : "plotly.js")];
      const [module, plotly] = await Promise.all(addresses.map(fetchPart));
      place.append(Object.assign(sealedFrame(module, { plotly, figure }).frame, { title: "Your figure" }));
    } catch (error) {
      place.replaceWith(element("p", { class: "warning" }, couldNotFetch("what draws figures", error)));
    }
  }

  /** @param {HTMLElement} part The output is read from its top, but what goes wrong is brought into sight. */
  #add(part) {
    this.pane.append(part);
    if (part.matches(".fault, .warning")) this.pane.scrollTop = part.offsetTop;
  }
}
