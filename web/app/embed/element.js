/** `<pykin-robot>`: a lab in a shadow tree, which starts when it is scrolled to. `docs/embedding.md` has its API. */

/** @import { Action, Reply, Result } from "../types" */
/** @import { Gesture } from "../session.js" */

import { byId } from "../dom.js";
import { fetchText, url } from "../files.js";
import { Lab, prepare } from "../lab.js";
import { keepOffline } from "../offline.js";

const LOOKS = ["panels", "theme", "editable", "topic"];
const STYLES = [
  "theme.css",
  "lab.css",
  "widgets/widgets.css",
  "widgets/learning.css",
  "keeping/keeping.css",
  "embed/element.css",
];
/** The host page sets the size of a rem, so the element's sheets have pixels in their place. */
const REM = 14;

const [markup, ...styles] = await Promise.all(
  ["embed/element.html", ...STYLES].map((name) => fetchText(url(name))),
);
const sheet = new CSSStyleSheet();
sheet.replaceSync(styles.join("\n").replace(/([\d.]+)rem\b/g, (_, size) => `${size * REM}px`));

const nearby = new IntersectionObserver(
  (entries) => {
    for (const { target, isIntersecting } of entries)
      target.dispatchEvent(new Event(isIntersecting ? "pykin:near" : "pykin:far"));
  },
  { rootMargin: "200px" },
);

class PykinRobot extends HTMLElement {
  static observedAttributes = ["setup", "preset", "meshes", ...LOOKS];
  #root = this.attachShadow({ mode: "open" });
  /** @type {Lab | null} */
  #lab = null;
  #started = false;
  #link = "";
  /** @type {Map<"target" | "joints", unknown>} What a script set before there was a robot, in that order. */
  #early = new Map();
  /** @type {Result | null} */
  #result = null;
  /** @type {Record<"target" | "joints", Gesture>} A newer value replaces one of its kind that is waiting. */
  #scripted = { target: {}, joints: {} };
  /** What is wrong with the attributes, as the page around was last told. */
  #fault = "";

  constructor() {
    super();
    this.#root.adoptedStyleSheets = [sheet];
    this.#root.innerHTML = markup;
    this.addEventListener("pykin:near", () => this.#wake());
    this.addEventListener("pykin:far", () => this.#lab?.stage.rest());
    // To the host page's shortcuts, a key typed in a field here would look like one pressed nowhere.
    this.#root.addEventListener("keydown", (event) => {
      if (!["Escape", "Tab"].includes(/** @type {KeyboardEvent} */ (event).key)) event.stopPropagation();
    });
  }

  connectedCallback() {
    // A script may have set them before the element was defined.
    for (const [name, value] of Object.entries(this)) {
      if (name !== "target" && name !== "joints") continue;
      Reflect.deleteProperty(this, name);
      this.#set(name, value);
    }
    this.#mark(byId("frame", this.#root).dataset.pykin ?? "loading");
    this.#linkTo(this.#given);
    nearby.observe(this);
  }

  disconnectedCallback() {
    nearby.unobserve(this);
    this.#lab?.playback.finish();
    this.#lab?.stage.rest();
  }

  /** @param {string} name */
  attributeChangedCallback(name) {
    // Several often change together.
    queueMicrotask(() => (["setup", "preset"].includes(name) ? this.#open() : this.#lab?.redraw()));
  }

  /** The last answer, or null before the first. */
  get result() {
    return this.#result;
  }

  /** @returns {unknown} */
  get target() {
    return this.#result?.target ?? this.#early.get("target") ?? null;
  }

  /** @param {unknown} target A position, or a target as a setup file has it. */
  set target(target) {
    this.#set("target", target);
  }

  /** @returns {unknown} */
  get joints() {
    return this.#result?.joints ?? this.#early.get("joints") ?? null;
  }

  /** @param {unknown} joints A value for each joint, driver or actuator, with angles in degrees. */
  set joints(joints) {
    this.#set("joints", joints);
  }

  /**
   * @param {"target" | "joints"} name
   * @param {unknown} value
   */
  #set(name, value) {
    const plain = ArrayBuffer.isView(value)
      ? Array.from(/** @type {Float64Array} */ (value))
      : (value ?? null);
    this.#early.delete(name);
    if (this.#lab) {
      // The robot travels from where it is now, and not from where the first value found it.
      this.#scripted[name].before = null;
      this.#lab.session.stream(/** @type {Action} */ ({ type: name, [name]: plain }), this.#scripted[name]);
    } else if (plain !== null) this.#early.set(name, plain);
  }

  /** The `setup` attribute takes a whole link, its part after #, or just the code after setup=. */
  get #given() {
    const [setup, preset] = [this.getAttribute("setup")?.trim(), this.getAttribute("preset")];
    if (setup) return /[#=]./.test(setup) || setup === "#" ? setup : `#setup=${setup}`;
    return preset ? `#preset=${preset}` : "#";
  }

  async #wake() {
    this.#lab?.stage.wake();
    if (this.#started) return;
    this.#started = true;
    try {
      await prepare(this.#root);
      // Here the title is above the scene, and the chosen panels are all on show, before any tabs.
      byId("about", this.#root).remove();
      byId("side", this.#root).prepend(byId("panels", this.#root));
      this.#lab = new Lab(this.#root, {
        // The Share dialog's preview shows what a reader gets.
        keepsAs: this.hasAttribute("data-preview") ? null : "embed",
        more: () => ({ embed: Object.fromEntries(LOOKS.map((name) => [name, this.getAttribute(name)])) }),
        onReply: (reply, action) => this.#onReply(reply, action),
        meshesAt: () => this.getAttribute("meshes"),
        onBusy: (busy) => this.setAttribute("data-busy", String(busy)),
      });
      const opening = this.#open();
      for (const [name, value] of [...this.#early]) this.#set(name, value);
      await opening;
      keepOffline();
    } catch (error) {
      const { message, cause } = /** @type {Error} */ (error);
      this.#fail(
        "pykin could not start.",
        cause === "browser" ? message : `${message} Reload the page to try again.`,
      );
    }
  }

  async #open() {
    if (!this.#lab || this.#link === this.#given) return;
    this.#link = this.#given;
    await this.#lab.open(this.#link);
    if (this.dataset.pykin === "loading") this.#mark("ready");
  }

  /**
   * @param {Reply} reply
   * @param {Action} action
   */
  #onReply({ error, warning = "", fragment, result, view }, action) {
    // A linkage's Play button comes without the Motion panel, and then its plots wait to be asked for.
    const fold = byId("fold", this.#root);
    const unasked = action.type === "open" && view.cycle && view.tab !== "motion";
    if (unasked && fold.getAttribute("aria-expanded") === "true") fold.click();
    const side = byId("side", this.#root);
    side.hidden = !side.querySelector(".panels > * > *, [role=tab]");
    if (error && action.type !== "edit") this.#tell("pykin-error", error);
    // A faulty attribute is in every reply, and is told once. Joints past a limit are told each time.
    if (warning && (warning !== this.#fault || action.type === "joints")) this.#tell("pykin-error", warning);
    if (fragment && !error) this.#fault = warning;
    // Another robot than the author's would mislead.
    if (action.type === "open" && error) this.#fail("This robot could not be opened.", error);
    else if (action.type === "open" && this.dataset.pykin === "failed") this.#mark("loading");
    if (!fragment || !result || this.dataset.pykin === "failed") return;
    this.#linkTo(`#${fragment}`);
    if (JSON.stringify(result) === JSON.stringify(this.#result)) return;
    this.#result = result;
    this.#tell("pykin-result", result);
  }

  /** @param {string} link */
  #linkTo(link) {
    byId("full", this.#root).setAttribute("href", `${url("../")}#${link.slice(link.lastIndexOf("#") + 1)}`);
  }

  /**
   * @param {string} type
   * @param {unknown} detail
   */
  #tell(type, detail) {
    this.dispatchEvent(new CustomEvent(type, { detail, bubbles: true, composed: true }));
  }

  /** @param {string} state */
  #mark(state) {
    this.dataset.pykin = byId("frame", this.#root).dataset.pykin = state;
  }

  /**
   * @param {string} what
   * @param {string} cause
   */
  #fail(what, cause) {
    this.#mark("failed");
    byId("loading-text", this.#root).textContent = what;
    const detail = Object.assign(byId("loading-detail", this.#root), {
      textContent: cause,
      className: "warning",
    });
    detail.setAttribute("role", "alert");
  }
}

if (!customElements.get("pykin-robot")) customElements.define("pykin-robot", PykinRobot);
