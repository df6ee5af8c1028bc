/** Keeps the page's regions in step with the view, without disturbing what the user is typing. */

/** @import { Action, Refused, Reply, Root, Takers, Widget } from "../types" */
/** @import { Gesture, Session } from "../session.js" */

import { byData, element } from "../dom.js";
import morphdom from "../vendor/morphdom.js";
import { behaveAsCells, isAllSelected } from "./cells.js";
import { fitType } from "./fitting.js";
import { typeset } from "./formulas.js";
import { extendKeypad } from "./keypad.js";
import { messageUnder } from "./placing.js";
import { offerTips } from "./tooltip.js";
import { build, editOf } from "./widgets.js";

/**
 * Whether it is something to type in.
 * @param {unknown} target
 * @returns {target is Field}
 */
function isField(target) {
  return (
    target instanceof HTMLTextAreaElement || (target instanceof HTMLInputElement && target.type === "text")
  );
}

/**
 * @param {HTMLElement} tab
 * @param {KeyboardEvent} event
 */
function moveAmongTabs(tab, event) {
  /** @type {HTMLElement[]} */
  const tabs = [...(tab.parentElement?.querySelectorAll("button") ?? [])];
  const at = tabs.indexOf(tab);
  const to = { ArrowLeft: at - 1, ArrowRight: (at + 1) % tabs.length, Home: 0, End: -1 }[event.key];
  if (to === undefined) return;
  event.preventDefault();
  tabs.at(to)?.focus();
  tabs.at(to)?.click();
}

/** An answer is sent once its typing pauses on a number, so that a reload does not lose it. */
const PAUSE_MS = 500;
const NUMBER = /^[-−+]?[\d.,]*\d$/;

/** @typedef {(HTMLInputElement & {type: "text"}) | HTMLTextAreaElement} Field */

export class Panels {
  /** @type {Map<string, {widgets: Widget[], key: string}>} */
  #drawn = new Map();
  /** @type {Refused[]} Texts that stay in their fields, until Python has applied or dropped them. */
  refused = [];
  /** @type {Refused | undefined} A button or a menu has no text to mend, so its message is drawn only once. */
  #failed;
  /** @type {EventTarget | null} The field with typing that has not been sent. */
  #typing = null;
  /** @type {Set<string>} The folds that are open, which stay so while their tab is away. */
  #unfolded = new Set();
  /** @type {Gesture} */
  #slide = {};
  #pause = 0;

  /**
   * @param {Root} root
   * @param {Session} session
   * @param {Takers} takers
   */
  constructor(root, session, takers) {
    this.root = root;
    this.regions = byData("region", root);
    this.session = session;
    this.takers = takers;
    behaveAsCells(root, () => this.isTyping);
    extendKeypad(root);
    offerTips(root);
    root.addEventListener("toggle", ({ target }) => fitType([/** @type {Element} */ (target)]), true);
    root.addEventListener("input", (event) => this.#onInput(event));
    root.addEventListener("change", (event) => this.#onChange(event));
    root.addEventListener("click", (event) => this.#onClick(event));
    root.addEventListener("keydown", (event) => this.#onKey(/** @type {KeyboardEvent} */ (event)));
    // Typing a value again after Escape or undo gives no change event, as the browser saw no change.
    root.addEventListener("focusout", (event) => event.target === this.#typing && this.#onChange(event));
    for (const type of ["pointerdown", "focusin"]) {
      root.addEventListener(type, () => {
        this.#slide = {};
      });
    }
  }

  /** Whether there is typing for the browser's own undo to take back. */
  get isTyping() {
    return this.#typing !== null && this.#typing === this.root.activeElement;
  }

  /**
   * @param {Reply} reply
   * @param {Action} action
   */
  show(reply, action) {
    const { view, error, refused = this.refused } = reply;
    const differs = JSON.stringify(refused) !== JSON.stringify(this.refused);
    this.refused = refused;
    if (action.type === "edit")
      this.#failed = error && !action.typed ? { ...action, message: error } : undefined;
    const bringsAnother = ["open", "import", "undo", "redo"].includes(action.type) && !error;
    const always = differs || bringsAnother || ["edit", "discard"].includes(action.type);
    const drawing = this.draw(view.regions, always);
    if (reply.focus) this.#leadTo(reply.focus);
    return drawing;
  }

  /**
   * Unfolds a field, and gives it the focus.
   * @param {string} id
   */
  #leadTo(id) {
    const field = this.root.getElementById(id);
    const fold = field?.closest("details");
    if (fold) fold.open = true;
    fold?.scrollIntoView({ block: "nearest" });
    field?.focus();
  }

  /**
   * @param {Record<string, Widget[]>} regions
   * @param {boolean} always Whether a control may differ from its widget, though the widget is the same.
   */
  async draw(regions, always = false) {
    const drawn = Object.entries(regions).flatMap(
      ([name, widgets]) => this.#draw(name, widgets, always) ?? [],
    );
    if (regions.steps || regions.determinant?.length) await typeset(this.root, () => this.refit());
    fitType(drawn);
  }

  /** For when the room, or what is on show, has changed. */
  refit() {
    fitType(this.regions.values());
  }

  /**
   * @param {string} name
   * @param {Widget[]} widgets
   * @param {boolean} always
   */
  #draw(name, widgets, always) {
    const region = this.regions.get(name);
    const key = JSON.stringify(widgets);
    if (!region || (!always && this.#drawn.get(name)?.key === key)) return;
    this.#drawn.set(name, { widgets, key });
    const fresh = element("div", {}, ...widgets.map(build));
    for (const control of fresh.querySelectorAll("[data-id]")) this.#markRefusal(control);
    for (const fold of region.querySelectorAll("details"))
      this.#unfolded[fold.open ? "add" : "delete"](fold.id);
    for (const fold of fresh.querySelectorAll("details")) fold.open = this.#unfolded.has(fold.id);
    const focused = region.contains(this.root.activeElement) ? this.root.activeElement : null;
    const selected = isAllSelected(focused);
    morphdom(region, fresh, {
      childrenOnly: true,
      onBeforeElUpdated: (old, next) => this.#carryOver(old, next),
    });
    this.#keepChoices(region);
    // An element loses the focus when it is moved, and removing the last link removes the button just pressed.
    const heir = focused?.isConnected ? focused : focused && region.querySelector("button");
    if (heir instanceof HTMLElement) heir.focus({ preventScroll: true });
    if (selected && heir instanceof HTMLInputElement) heir.select();
    return region;
  }

  /**
   * A reply to an earlier action must not take back a choice that is still waiting for its own.
   * @param {HTMLElement} region
   */
  #keepChoices(region) {
    for (const action of this.session.waiting) {
      if (action.type !== "edit") continue;
      for (const control of region.querySelectorAll(`[data-id="${CSS.escape(action.id)}"]`)) {
        if (control instanceof HTMLSelectElement) control.value = action.text;
        else if (control instanceof HTMLInputElement) control.checked = control.value === action.text;
      }
    }
  }

  /** @param {Element} control */
  #markRefusal(control) {
    const refusal = [...this.refused, this.#failed].find((each) => each?.id === control.id);
    if (!refusal) return;
    const message = messageUnder(control, refusal.message);
    control.setAttribute("aria-describedby", message.id);
    if (refusal === this.#failed) this.#failed = undefined;
    if (!isField(control)) return;
    control.setAttribute("aria-invalid", "true");
    control.defaultValue = refusal.text;
  }

  /**
   * Copies what only the live element knows.
   * @param {Element} old
   * @param {Element} next
   */
  #carryOver(old, next) {
    // A formula keeps what was typeset, until `typeset` sees that it has changed.
    if (old.hasAttribute("data-latex") && next.hasAttribute("data-latex")) {
      old.setAttribute("data-latex", next.getAttribute("data-latex") ?? "");
      return false;
    }

    if ((old instanceof HTMLInputElement || old instanceof HTMLTextAreaElement) && old.id) {
      const waits = this.session.waiting.some((action) => action.type === "edit" && action.id === old.id);
      if (waits || old === this.#typing) Object.assign(next, { defaultValue: old.value });
    }
    return true;
  }

  /**
   * Sends a control's text to Python, unless it or its region names a part of the page that takes it.
   * @param {HTMLElement} control
   * @param {string} text
   */
  #use(control, text) {
    const name = /** @type {keyof Takers} */ (
      control.closest("[data-taken-by]")?.getAttribute("data-taken-by")
    );
    const take = this.takers[name] ?? ((edit) => this.session.send(edit));
    take({ ...editOf(control, text), typed: isField(control) });
  }

  /** @param {Event} event */
  #onInput({ target }) {
    if (!(target instanceof HTMLElement) || !target.dataset.id) return;
    if (isField(target)) {
      this.#typing = target;
      if ("asTyped" in target.dataset) this.#sendAfterPause(target);
    } else if (target instanceof HTMLInputElement && target.type === "range") {
      this.session.stream({ ...editOf(target, target.value), continuous: true }, this.#slide);
    }
  }

  /** @param {Field} field */
  #sendAfterPause(field) {
    clearTimeout(this.#pause);
    this.#pause = window.setTimeout(() => {
      if (this.#typing === field && NUMBER.test(field.value.trim())) this.#use(field, field.value);
    }, PAUSE_MS);
  }

  /** @param {Event} event */
  #onChange({ target }) {
    if (isField(target)) {
      if (this.#typing !== target) return;
      this.#typing = null;
      this.#use(target, target.value);
    } else if (target instanceof HTMLSelectElement && target.dataset.id) {
      this.#use(target, target.value);
    } else if (target instanceof HTMLInputElement && target.dataset.id && target.type !== "range") {
      this.#use(target, target.checked ? target.value : "");
    }
  }

  /** @param {Event} event */
  #onClick({ target }) {
    if (!(target instanceof Element)) return;
    const button = target.closest("button[data-id]");
    if (button instanceof HTMLElement) this.#use(button, "");
    // The whole row of a table chooses, unless the click was to select its numbers.
    const radio = target.closest("label, select, button")
      ? null
      : target.closest("tr")?.querySelector("input[type=radio]");
    if (radio instanceof HTMLElement && getSelection()?.isCollapsed) radio.click();
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const { key, target } = event;
    if (target instanceof HTMLElement && target.matches("[role=tab]")) moveAmongTabs(target, event);
    if (!isField(target) || !target.dataset.id) return;
    if (key === "Enter" && (target instanceof HTMLInputElement || event.ctrlKey || event.metaKey))
      this.#onChange(event);
    if (key !== "Escape") return;
    // In a dialog, the first Escape takes back the typing, and only the next one closes it.
    if (this.#typing === target) event.preventDefault();
    this.#typing = null;
    // Without this text, others that wait may be valid.
    if (this.refused.some(({ id }) => id === target.id))
      this.session.send({ type: "discard", id: target.id });
    for (const [name, { widgets }] of this.#drawn) this.#draw(name, widgets, true);
    this.refit();
  }
}
