/** Connects the page's parts to Python. */

/** @import { Action, Reply } from "./types" */

import { Address } from "./address.js";
import { byData, byId } from "./dom.js";
import { Figures } from "./figures.js";
import { Importer } from "./importer.js";
import { copy, showBanner, showProgress } from "./messages.js";
import { Panels } from "./panels.js";
import { Playback } from "./playback.js";
import { watchPointer } from "./pointer.js";
import { startPython } from "./python.js";
import { Session } from "./session.js";

/** A drag that rests this long gets the figures that were left out of its replies. */
const PAUSE_MS = 200;

export async function start() {
  const python = await startPython(showProgress);
  const dark = matchMedia("(prefers-color-scheme: dark)");
  const calm = matchMedia("(prefers-reduced-motion: reduce)");
  const root = document.documentElement;

  const session = new Session(
    (request) => {
      if (request.action.type !== "moment") clearTimeout(pause);
      if (request.action.type === "undo" || request.action.type === "redo") playback.finish();
      const { sizes, webgl } = figures;
      const screen = { sizes, webgl, pointed, dark: dark.matches, calm: calm.matches };
      return python({ ...request, screen, time: playback.time });
    },
    show,
    (error) => {
      if (root.dataset.pykin !== "ready") throw error;
      console.error(error);
      showBanner("pykin could not do that, through a fault of its own. Your setup is unchanged.");
    },
    (busy) => byId("main").setAttribute("data-busy", String(busy)),
  );
  let pause = 0;
  let pointed = "";
  const [ticks, redraws] = [{}, {}];
  const redraw = () => root.dataset.pykin === "ready" && session.stream({ type: "redraw" }, redraws);
  const importer = new Importer(session);
  const panels = new Panels(session, (id, text) =>
    id.startsWith("import.") ? importer.choose(id, text) : session.send({ type: "edit", id, text }),
  );
  const figures = new Figures(redraw);
  const playback = new Playback(() => session.stream({ type: "moment" }, ticks));
  const address = new Address((link) => session.send({ type: "open", link }));

  /**
   * @param {Reply} reply
   * @param {Action} action
   */
  async function show(reply, action) {
    const { view, error, fragment, play } = reply;
    if (fragment) address.set(fragment, !(action.type === "open" && error));
    if (error && action.type !== "edit") showBanner(error);
    else if (action.type === "import") showBanner("");
    if (action.type === "import")
      byId("import").hidden = Boolean(error) && !Object.keys(action.options).length;
    if (view.layout && view.layout !== root.dataset.layout) {
      root.dataset.layout = view.layout;
      // This view's figures were made for the sizes of the other layout.
      session.stream({ type: "redraw" }, redraws);
    }
    document.title = view.title ?? document.title;
    playback.duration = view.duration ?? playback.duration;
    if (play !== undefined) {
      playback.finish();
      showBanner("");
    }
    if (action.type === "click" || action.type === "drag") byId("hint").hidden = true;
    byId("undo").ariaDisabled = String(!session.canUndo);
    byId("redo").ariaDisabled = String(!session.canRedo);
    panels.show(reply, action);
    if (action.type === "import" && !Object.keys(action.options).length)
      byId("import").querySelector("input")?.focus();
    await figures.show(view.figures, () => session.waiting.length > 0);
    if (reply.partial) pause = setTimeout(redraw, PAUSE_MS);
    if (play) playback.play();
  }

  for (const [name, frame] of byData("figure")) {
    if (frame.classList.contains("flat")) watchPointer(frame, name, session);
  }
  watchToolbar(session, panels, address);
  watchCells((id) => {
    if (id === pointed) return;
    pointed = id;
    session.stream({ type: "moment" }, ticks);
  });
  byId("reset-camera").addEventListener("click", () => {
    figures.resetCamera();
    redraw();
  });
  dark.addEventListener("change", redraw);

  await session.send({ type: "open", link: location.hash });
  root.dataset.pykin = "ready";
}

/**
 * Reports the DH table's cell that is under the pointer, or else has the focus.
 * @param {(id: string) => void} onPoint
 */
function watchCells(onPoint) {
  const report = () => {
    const cell =
      document.querySelector(".dh .field:hover input") ?? document.querySelector(".dh input:focus");
    onPoint(cell?.id ?? "");
  };
  for (const type of ["pointerover", "focusin", "focusout"]) document.addEventListener(type, report);
}

/**
 * @param {Session} session
 * @param {Panels} panels
 * @param {Address} address
 */
function watchToolbar(session, panels, address) {
  byId("undo").addEventListener("click", () => session.send({ type: "undo" }));
  byId("redo").addEventListener("click", () => session.send({ type: "redo" }));
  byId("copy-link").addEventListener("click", () => session.settled().then(() => copy(address.link)));
  byId("import-close").addEventListener("click", () => {
    byId("import").hidden = true;
  });
  byId("banner-close").addEventListener("click", () => showBanner(""));
  document.addEventListener("click", async ({ target }) => {
    if (!(target instanceof HTMLElement) || !target.dataset.copy) return;
    // The click may have ended an edit, whose result is what the user wants.
    await session.settled();
    copy(target.dataset.copy);
  });
  document.addEventListener("keydown", (event) => {
    const key = event.key?.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key)) return;
    if (panels.isTyping || document.querySelector("dialog[open]")) return;
    event.preventDefault();
    session.send({ type: key === "y" || event.shiftKey ? "redo" : "undo" });
  });
}
