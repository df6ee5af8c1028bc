/** One robot's scene and panels, connected to Python. The full page has one, and so has each element. */

/** @import { Action, Reply, Request, Root, Stamp, Takers } from "./types" */

import { checkBrowser } from "./browser.js";
import { byData, byId } from "./dom.js";
import { fetchText, url } from "./files.js";
import { onFirstUse } from "./first-use.js";
import { Keeper } from "./keeping/keeper.js";
import { describe, keptWork } from "./keeping/kept.js";
import { UnkeptWarning } from "./keeping/warning.js";
import { Messages, showProgress } from "./messages.js";
import { loadModule } from "./parts.js";
import { Postponed, Postponing } from "./python/postponing.js";
import { python, Trouble } from "./python/python.js";
import { hasChanged, Session } from "./session.js";
import { saveFile } from "./sharing/saving.js";
import { offerEnlarging, offerPlot } from "./stage/enlarging.js";
import { Playback } from "./stage/playback.js";
import { loadPlotly } from "./stage/plots.js";
import { Stage } from "./stage/stage.js";
import { Panels } from "./widgets/panels.js";

/**
 * What a lab needs from the page or the element around it.
 * @typedef {object} Host
 * @property {"page" | "embed" | null} keepsAs Null for a lab that neither keeps answers nor brings them back.
 * @property {() => Partial<Request>} more Goes into each request.
 * @property {(reply: Reply, action: Action) => void | Promise<void>} onReply
 * @property {() => string | null} [meshesAt] Where the page's author says that the robot's meshes are.
 * @property {(busy: boolean) => void} onBusy
 * @property {Takers} [takers] They answer the controls that are no edit of the setup.
 */

/** A drag that rests this long gets the figures that were left out of its replies. */
const PAUSE_MS = 200;
/** While the 3D view plays a move by itself, the table of its numbers is asked for at this spacing. */
const READOUT_MS = 200;
const RESTARTING = "Python stopped answering, and is being restarted. Your setup is kept.";
const dark = matchMedia("(prefers-color-scheme: dark)");
const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");
let count = 0;
/** @param {Action} action Whether it brings something else to read. */
const turnsThePage = (action) =>
  action.type === "open" || (action.type === "edit" && Boolean(action.turnsTo));

/**
 * Fetches all that a lab needs, with progress, and puts its markup in place of #lab-place.
 * @param {Root} root
 * @param {() => void} [onPlaced] Called once the markup is there, long before Python is.
 */
export async function prepare(root, onPlaced) {
  checkBrowser();
  const report = (/** @type {Event} */ event) => showProgress(root, /** @type {ProgressEvent} */ (event));
  const place = async () => {
    byId("lab-place", root).outerHTML = await fetchText(url("lab.html"));
    onPlaced?.();
  };
  python.addEventListener("progress", report);
  try {
    await Promise.all([place(), python.start(), loadPlotly()]);
  } finally {
    python.removeEventListener("progress", report);
  }
}

export class Lab {
  #name = String(++count);
  /** Whether a first setup has been asked for, and whether it has arrived. */
  #asked = false;
  #opened = false;
  /** Whether the banner says that Python is being restarted. */
  #restarted = false;
  /** The timers of the redraw after a drag rests, and of the next turn of long work. */
  #pause = 0;
  #chore = 0;
  /** When the numbers of a move that is playing were last asked for. */
  #readAt = 0;
  /** The ids of the field or step that the user is at, and of the last step that they were at. */
  #pointed = "";
  #step = "";
  /** Stands for the robot whose determinant is on offer. */
  #algebra = "";
  /** @type {import("./python/determinant.js").Determinant | undefined} */
  #determinant;
  /** @type {import("./drawer/drawer.js").Drawer | undefined} */
  #drawer;
  /** @type {import("./meshes/meshes.js").Meshes | undefined} */
  #meshes;
  /** @type {Reply | undefined} The last that said which meshes are wanted. */
  #withMeshes;
  /** @type {Reply | undefined} The last that said what the drawer has. */
  #withDrawer;
  #unkept;
  /** Three gestures, in each of which a newer action replaces one that is waiting. */
  #ticks = {};
  #redraws = {};
  #scrubbing = {};

  /**
   * @param {Root} root
   * @param {Host} host
   */
  constructor(root, host) {
    this.root = root;
    this.host = host;
    this.messages = new Messages(root);
    const postponing = new Postponing(root, (action) => session.send(action));
    const session = new Session(
      (request) => this.ask(request, this.#opened ? postponing.waitOf(request.action) : undefined),
      (reply, action) => this.#show(reply, action),
      (error) => this.#onFault(error),
      host.onBusy,
    );
    this.session = session;
    this.keeper = host.keepsAs && new Keeper(keptWork, session, this.messages, host.keepsAs, describe);
    this.#unkept = new UnkeptWarning(this);
    this.panels = new Panels(root, session, { ...host.takers, drawer: ({ id }) => this.#drawer?.take(id) });
    this.playback = new Playback(
      root,
      () => this.#tick(),
      (isScrubbing) => this.#rest(isScrubbing),
    );
    byId("scene", root).addEventListener("pointerdown", () => this.playback.rest());
    byId("scrubber", root).addEventListener("change", () => {
      this.#scrubbing = {};
    });
    this.stage = new Stage(root, session, () => this.redraw());
    offerEnlarging(root);
    new ResizeObserver(() => this.panels.refit()).observe(byId("side", root));
    for (const type of ["pointerover", "focusin", "focusout"])
      root.addEventListener(type, (event) => this.#point(event));
    root.addEventListener("click", (event) => this.#copy(event));
    root.addEventListener("keydown", (event) => this.#undoByKey(/** @type {KeyboardEvent} */ (event)));
    const self = new WeakRef(this);
    dark.addEventListener("change", () => self.deref()?.redraw());
    keptWork.addEventListener("change", () => {
      const lab = self.deref();
      if (lab) lab.#onStoreChange();
    });
  }

  /**
   * @param {string} link
   * @param {Stamp | null} stamp
   */
  async open(link, stamp = null) {
    this.#asked = true;
    await this.session.send({ type: "open", link, stamp });
    this.#opened = true;
  }

  redraw() {
    if (this.#asked) this.session.stream({ type: "redraw" }, this.#redraws);
  }

  /** A session that is at work catches up by itself, before its next action. */
  #onStoreChange() {
    const key = this.keeper?.key;
    this.keeper?.holdOn();
    this.#unkept.show();
    // A reply brings the address up to date too.
    if (key !== this.keeper?.key || (this.session.isIdle && this.keeper?.isBehind)) this.redraw();
  }

  /** Fetched for the first robot that has visuals. */
  async meshes() {
    const { Meshes } = await loadModule("meshes/meshes.js");
    this.#meshes ??= new Meshes(this);
    this.#meshes.show(this.#withMeshes);
    return this.#meshes;
  }

  /** @param {Reply} reply */
  #showMeshes(reply) {
    this.#withMeshes = reply;
    const fetch = () => this.meshes();
    if (this.#meshes) this.#meshes.show(reply);
    else if (reply.view.meshes && !reply.partial)
      onFirstUse(this.root, "what draws meshes", fetch, () => {}, { unasked: true });
  }

  /**
   * @param {Reply} reply
   * @param {Action} action
   */
  async #showDrawer(reply, action) {
    const isOpen = Boolean(reply.view.drawer);
    byId("lab", this.root).classList.toggle("programming", isOpen);
    byId("python", this.root).setAttribute("aria-expanded", String(isOpen));
    this.#withDrawer = reply;
    if (this.#drawer || !isOpen) return this.#drawer?.show(reply, action);
    const fetch = () => loadModule("drawer/drawer.js");
    await onFirstUse(this.root, "the Python editor", fetch, ({ Drawer }) => {
      this.#drawer ??= new Drawer(this);
      this.#drawer.show(this.#withDrawer ?? reply, action);
    });
  }

  /** Shows the next frame of a move, which the 3D view can do without Python. */
  #tick() {
    const [{ space }, { isPlaying, progress }] = [this.stage, this.playback];
    if (isPlaying) space?.runFilm(progress);
    else space?.dropFilm();
    if (space?.hasFilm) {
      const reads = byId("lab", this.root).dataset.tab === "motion";
      if (!reads || performance.now() - this.#readAt < READOUT_MS) return;
    }
    this.#readAt = performance.now();
    this.session.stream({ type: "moment" }, this.#ticks);
  }

  /**
   * Makes the player's place in a linkage's cycle the present pose.
   * @param {boolean} isScrubbing A run of scrubbing is one step to undo.
   */
  #rest(isScrubbing) {
    const text = String(this.playback.progress);
    this.session.stream(
      { type: "edit", id: "cycle.slider.share", text, continuous: true, byPlayer: true },
      isScrubbing ? this.#scrubbing : {},
    );
  }

  /**
   * @param {Pick<Request, "setup" | "before" | "action">} request
   * @param {import("./python/python.js").Wait} [wait] For a module that Python lacks.
   */
  ask(request, wait) {
    const { type } = request.action;
    if (type !== "moment" && type !== "work") clearTimeout(this.#pause);
    if (type === "undo" || type === "redo" || turnsThePage(request.action)) this.playback.finish();
    if (turnsThePage(request.action)) this.#step = this.#pointed = "";
    const screen = this.#screen();
    const { refused } = this.panels;
    return python.ask(
      { ...request, ...this.host.more(), refused, screen, time: this.playback.time, lab: this.#name },
      () => {
        this.#restarted = true;
        this.messages.banner(RESTARTING);
      },
      wait,
    );
  }

  #screen() {
    const { stage } = this;
    return {
      sizes: stage.measure(),
      webgl: stage.webgl,
      pressed: stage.isPressed,
      film: this.playback.isPlaying && !stage.space?.hasFilm,
      pointed: this.#pointed,
      driving: Boolean(this.#drawer?.isDriving),
      site: url("../"),
      dark: dark.matches,
      reduced_motion: reducedMotion.matches,
    };
  }

  /** @param {unknown} error */
  #onFault(error) {
    this.#restarted = false;
    if (!this.#opened) throw error;
    if (error instanceof Postponed) return;
    if (!(error instanceof Trouble)) console.error(error);
    const cause =
      error instanceof Trouble ? error.message : "pykin could not do that, through a fault of its own.";
    this.messages.banner(`${cause} Your setup is unchanged.`);
  }

  /**
   * @param {Reply} reply
   * @param {Action} action
   */
  async #show(reply, action) {
    const { view } = reply;
    this.#showMessages(reply, action);
    this.#setPlayer(reply, action);
    this.#showHint(reply);
    const turned = view.tab !== undefined && this.#openTab(view.tab, Boolean(view.timeline));
    if (view.tab !== undefined) byId("lab", this.root).classList.toggle("exercise", view.exercise);
    if (view.torques !== undefined) offerPlot(byId("torque-frame", this.root), view.torques);
    if (turnsThePage(action)) byId("sheet", this.root).scrollTop = 0;
    const typesetting = this.panels.show(reply, action);
    const tab = view.tab && this.root.querySelector("[role=tab][aria-selected=true]");
    if (tab) byId("sheet", this.root).setAttribute("aria-labelledby", tab.id);

    await this.keeper?.note(reply, action);
    this.#unkept.show();
    if (view.algebra !== undefined) await this.#offerDeterminant(view.algebra);
    await this.host.onReply(reply, action);
    if (view.drawer !== undefined) await this.#showDrawer(reply, action);

    if (view.meshes !== undefined) this.#showMeshes(reply);
    this.stage.isPartial = reply.partial ?? this.stage.isPartial;
    if (!this.session.isBehind) await this.stage.show(view.figures);
    await typesetting;
    if (turned) this.panels.refit();
    await this.#followUp(reply);
  }

  /**
   * Shows what went wrong, unless a field says that itself, and what an edit took away or did unasked.
   * @param {Reply} reply
   * @param {Action} action
   */
  #showMessages(reply, action) {
    const changed = hasChanged(reply);
    if (changed || this.#restarted || action.type === "import") this.messages.banner("");
    this.#restarted = false;
    const problem = (action.type !== "edit" && reply.error) || reply.warning;
    if (problem) this.messages.banner(problem);
    if (reply.removed)
      this.messages.toast(reply.removed, { label: "Undo", run: () => this.session.send({ type: "undo" }) });
    else if (changed || ["undo", "redo"].includes(action.type)) this.messages.withdrawOffer();
  }

  /**
   * Gives the player the new move, and after a change takes it to the present pose.
   * @param {Reply} reply
   * @param {Action} action
   */
  #setPlayer(reply, action) {
    const { playback } = this;
    const { duration, cycle, still, restsAt } = reply.view;
    playback.duration = duration ?? playback.duration;
    // A cycle's cursor stays with the present pose, unless it has just set that.
    const follows = (playback.cycle || cycle) && ["undo", "redo", "open"].includes(action.type);
    if (cycle !== undefined) playback.cycle = cycle;
    if (restsAt !== undefined) playback.restsAt = restsAt;
    if ((hasChanged(reply) || follows) && !(action.type === "edit" && action.byPlayer)) playback.finish();
    if (still !== undefined) playback.disable(still);
    if (!playback.isPlaying) this.stage.space?.dropFilm();
  }

  /**
   * The hint goes for good once the user has edited the robot, or opened a tab that does not show its move.
   * @param {Reply} reply
   */
  #showHint(reply) {
    const { hint, tab } = reply.view;
    const shown = byId("hint", this.root);
    if (hint !== undefined) shown.textContent = hint;
    const hasEdited = hasChanged(reply) && !reply.replaced;
    if (hasEdited || (tab && !["solve", "motion"].includes(tab))) shown.hidden = true;
  }

  /**
   * Starts what a reply leaves to do once it is on screen.
   * @param {Reply} reply
   */
  async #followUp({ partial, play, working, file }) {
    if (partial) this.#pause = setTimeout(() => this.redraw(), PAUSE_MS);
    // The figures were made for the room that there was before this reply.
    else if (this.stage.isResized) this.redraw();
    if (play) this.playback.play();
    clearTimeout(this.#chore);
    if (working) this.#chore = setTimeout(() => this.#goOn());
    if (file)
      await saveFile(file, this).catch(() => this.messages.banner("This browser could not make the file."));
  }

  /**
   * @param {string} tab Empty for none.
   * @param {boolean} timeline
   * @returns {boolean} Whether it was not open yet.
   */
  #openTab(tab, timeline) {
    const [{ dataset }, sheet] = [byId("lab", this.root), byId("sheet", this.root)];
    byId("timeline", this.root).hidden = !timeline;
    if (dataset.tab === tab) return false;
    dataset.tab = tab;
    for (const [name, topic] of byData("topic", this.root)) topic.hidden = name !== tab;
    sheet.setAttribute("role", tab ? "tabpanel" : "none");
    if (!tab) sheet.removeAttribute("aria-labelledby");
    return true;
  }

  /** Long work goes on only while the lab is in sight, and the user asks for nothing else. */
  #goOn() {
    if (this.session.isIdle && !this.stage.isResting) this.session.stream({ type: "work" }, {});
  }

  /** @param {string} robot */
  async #offerDeterminant(robot) {
    this.#algebra = robot;
    if (!robot || this.#determinant) return this.#determinant?.offer(robot);
    const fetch = () => loadModule("python/determinant.js");
    /** @param {Awaited<ReturnType<typeof fetch>>} module */
    const use = ({ Determinant }) => {
      this.#determinant ??= new Determinant(
        this.root,
        () => ({ setup: this.session.setup, action: { type: "determinant" }, screen: this.#screen() }),
        (regions) => this.panels.draw(regions),
      );
      this.#determinant.offer(this.#algebra);
    };
    await onFirstUse(this.root, "what factors the determinant", fetch, use, { unasked: true });
  }

  /**
   * Reports the DH table's cell that is under the pointer or has the focus, or else the last step that was.
   * @param {Event} event
   */
  #point({ target, type }) {
    const step = type !== "focusout" && target instanceof Element ? target.closest(".step[id]")?.id : "";
    const cell =
      this.root.querySelector(".dh .field:hover input") ?? this.root.querySelector(".dh input:focus");
    this.#step = step || this.#step;
    const pointed = step || cell?.id || this.#step;
    if (pointed === this.#pointed) return;
    this.#pointed = pointed;
    if (this.#step) this.redraw();
    else this.session.stream({ type: "moment" }, this.#ticks);
  }

  /** @param {Event} event */
  async #copy({ target }) {
    if (!(target instanceof HTMLElement) || target.dataset.copy === undefined) return;
    // The click may have ended an edit, whose result is what the user wants.
    await this.session.settled();
    // In a drag, long texts wait for the pause.
    if (!target.dataset.copy) await this.session.send({ type: "redraw" });
    this.messages.copy(target.dataset.copy, target);
  }

  /** @param {KeyboardEvent} event */
  #undoByKey(event) {
    const key = event.key?.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key)) return;
    if (this.panels.isTyping || this.root.querySelector("dialog[open]")) return;
    event.preventDefault();
    this.session.send({ type: key === "y" || event.shiftKey ? "redo" : "undo" });
  }
}
