/** The Python drawer: an editor, Run and Stop, and the output. Code runs only when the visitor asks for that. */

/** @import { Action, DrawerView, Reply } from "../types" */
/** @import { Lab } from "../lab.js" */
/** @import { Said } from "./types" */

import { byId, element } from "../dom.js";
import { fetchText, url } from "../files.js";
import { Driver } from "./driver.js";
import { Editor } from "./editor.js";
import { Output } from "./output.js";
import { Player } from "./player.js";
import { Sandbox, Stopped } from "./sandbox.js";

const [markup, style] = await Promise.all(
  ["html", "css"].map((end) => fetchText(url(`drawer/drawer.${end}`))),
);
const sheet = new CSSStyleSheet();
sheet.replaceSync(style);

/** The id of the edit that takes an exercise's outputs. */
const RAN = "practice.ran";
const STOPPED = "It was stopped before it finished.";

/** @typedef {"run" | "check" | "drive"} Purpose What follows once an exercise's function has been tried. */

export class Drawer {
  /** @type {DrawerView | null} */
  #view = null;
  /** @type {Sandbox | undefined} */
  #sandbox;
  /** @type {Player | undefined} That of the run which is under way, if one is. */
  #player;
  /** @type {Driver | undefined} */
  #driver;
  /** A run of typing is one step to undo. */
  #typing = {};

  /** @param {Lab} lab */
  constructor(lab) {
    const { root } = lab;
    this.lab = lab;
    this.section = byId("drawer", root);
    this.section.innerHTML = markup;
    root.adoptedStyleSheets.push(sheet);
    this.editor = new Editor(byId("drawer-editor", root), root, {
      onEdit: (code) => this.#save(code),
      onRun: () => this.#run("run"),
      allows: (length) => this.#allows(length),
    });
    this.output = new Output(byId("drawer-output", root), root, (line) => this.editor.goTo(line));
    byId("drawer-run", root).addEventListener("click", () => this.#run("run"));
    byId("drawer-stop", root).addEventListener("click", () => this.#stop());
    const enlarge = byId("drawer-tall", root);
    enlarge.addEventListener("click", () => {
      enlarge.setAttribute("aria-pressed", String(this.section.classList.toggle("tall")));
    });
    byId("drawer-editor", root).addEventListener("focusin", () => {
      this.#typing = {};
      // Python takes seconds to start, so it does that while the first lines are typed.
      this.#python();
    });
  }

  /** Whether the student's `ik` moves the robot as the target is dragged. */
  get isDriving() {
    return Boolean(this.#driver);
  }

  /**
   * @param {Reply} reply
   * @param {Action} action
   */
  show(reply, action) {
    const [before, view] = [this.#view, reply.view.drawer ?? null];
    const isAnother = view?.subject !== before?.subject;
    this.#view = view;
    this.section.hidden = !view;
    if (isAnother || (action.type === "open" && !reply.error)) this.#startAfresh();
    if (!view) return;
    if (before && view.poses !== before.poses) this.#stop();
    const isOwn = action.type === "edit" && [view.saves, view.poses, RAN].includes(action.id);
    if (isOwn && reply.error) this.output.say(reply.error, "warning");
    // A reply to an earlier key must not take back the later ones.
    const isTyping = this.lab.session.waiting.some((each) => each.type === "edit" && each.id === view.saves);
    if (isAnother || (!isTyping && view.code !== before?.code && view.code !== this.editor.code)) {
      this.#stop();
      this.editor.code = view.code;
    }
    byId("drawer-title", this.lab.root).textContent = view.title;
    if (view.drive) this.#driver?.follow(view.drive);
    if (isAnother && action.type === "edit") this.#comeIntoSight();
  }

  /** @param {string} id That of a button beside an exercise, whose last word is its purpose. */
  take(id) {
    const purpose = /** @type {Purpose} */ (id.split(".").at(-1));
    if (purpose === "drive" && this.#driver) this.#stop();
    else this.#run(purpose);
  }

  /**
   * Runs the code. In an exercise, that tries its function on the exercise's inputs.
   * @param {Purpose} purpose
   */
  async #run(purpose) {
    if (this.#player) return;
    this.#stop();
    this.output.clear();
    this.editor.mark(null);
    this.#typing = {};
    if (purpose === "run") this.#comeIntoSight();
    await this.#during(this.#python().isReady ? "Running…" : "Starting Python…", async (player) => {
      // The code is saved before it runs, and it sees the stage as the last edit left it.
      await this.#send({ type: "redraw" });
      const [trial, { code }] = [this.#view?.trial, this.editor];
      const request = trial ? { code, ...trial } : { code, setup: this.lab.session.setup };
      const { fault = "", results = [], isCutShort = false } = await this.#ask(request, player);
      if (player !== this.#player) return;
      if (!this.output.pane.hasChildNodes()) this.output.say("It ran, and printed nothing.");
      if (!trial) return;
      if (purpose === "drive" && !fault)
        this.#driver = new Driver(this.#python(), request, this.lab, this.output);
      const outputs = { seed: trial.seed, fault, results };
      const text = JSON.stringify({ code, checks: purpose !== "run", isCutShort, outputs });
      await this.#send({ type: "edit", id: RAN, text });
    });
  }

  /**
   * Shows a state and offers Stop, until some work is done and the robot has gone through its poses.
   * @param {string} state
   * @param {(player: Player) => Promise<void> | void} work
   */
  async #during(state, work) {
    const player = new Player(this.lab.session, this.#view?.poses ?? "");
    this.#player = player;
    this.#tell(state);
    try {
      await work(player);
      await player.shown;
    } finally {
      if (player === this.#player) this.#rest();
    }
  }

  /**
   * @param {object} request
   * @param {Player} player
   * @returns {Promise<Record<string, unknown>>} What the code ends with.
   *   If it `isCutShort`, that is a `fault`, with the `results` of the calls that have returned.
   */
  async #ask(request, player) {
    /** @type {object[]} */
    let results = [];
    const onStart = () => {
      results = [];
      this.output.clear();
      this.#tell("Running…");
    };
    /** @param {Said} said */
    const onSaid = (said) => {
      this.output.show(said);
      player.take(said);
      if (Number.isInteger(said.line)) this.editor.mark(Number(said.line));
      if (said.play) this.#offerReplay(said);
      if (said.result) results.push(said.result);
    };
    try {
      if (player.isStopped) throw new Stopped();
      return await this.#python().ask(request, { onStart, onSaid });
    } catch (error) {
      const fault = error instanceof Stopped ? STOPPED : String(Object(error).message);
      if (player === this.#player) this.output.say(fault, "warning");
      return { fault, results, isCutShort: true };
    }
  }

  /** On a phone, the editor or its output may be off the screen. */
  #comeIntoSight() {
    this.section.scrollIntoView({ block: "nearest" });
  }

  /** @param {Said} said */
  #offerReplay(said) {
    const again = element("button", { type: "button", class: "link" }, "Play again");
    const poses = this.#view?.poses;
    again.addEventListener("click", () => {
      if (poses !== this.#view?.poses) this.output.say("The robot has changed. Press Run.", "warning");
      else if (!this.#player) this.#during("Playing…", (player) => player.take(said));
    });
    this.output.say(`The robot moves for ${Number(said.play?.seconds).toFixed(1)} s. `, "quiet", again);
  }

  #stop() {
    this.#player?.stop();
    if (this.#sandbox?.isAtWork) this.#sandbox.end();
    if (!this.#driver) return;
    this.#driver = undefined;
    this.#rest();
    this.lab.redraw();
  }

  #rest() {
    this.#player = undefined;
    this.#tell(this.#driver ? "Your ik moves the robot. Drag the target." : "");
  }

  /** Nothing of one piece of code is left for the next: no output, and nothing that it changed in its Python. */
  #startAfresh() {
    this.#stop();
    this.#rest();
    this.output.clear();
    this.#typing = {};
    if (this.#sandbox?.hasRun) this.#sandbox.end();
  }

  #python() {
    const hasPykin = !this.#view?.trial;
    if (!this.#sandbox || this.#sandbox.hasEnded || this.#sandbox.hasPykin !== hasPykin) {
      this.#sandbox?.end();
      this.#sandbox = new Sandbox(this.section, hasPykin);
    }
    return this.#sandbox;
  }

  /** @param {Action} action Resolves once that is answered. */
  #send(action) {
    this.lab.session.send(action);
    return this.lab.session.settled();
  }

  /** @param {string} code */
  #save(code) {
    if (this.#driver) this.#stop();
    if (this.#view) this.lab.session.stream({ type: "edit", id: this.#view.saves, text: code }, this.#typing);
  }

  /** @param {number} length */
  #allows(length) {
    const longest = this.#view?.longest ?? 0;
    if (length > longest)
      this.output.say(`That would make ${length} characters of code. The limit is ${longest}.`, "warning");
    return length <= longest;
  }

  /** @param {string} state Empty while nothing runs. */
  #tell(state) {
    const { root } = this.lab;
    byId("drawer-state", root).textContent = state;
    byId("drawer-run", root).setAttribute("aria-disabled", String(Boolean(this.#player)));
    byId("drawer-stop", root).setAttribute("aria-disabled", String(!state));
  }
}
