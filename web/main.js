/** Connects the page's parts to Python. */

/** @import { Action, Reply } from "./types" */

import { Address } from "./address.js";
import { byData, byId } from "./dom.js";
import { Figures } from "./figures.js";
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
      const screen = { sizes: figures.sizes, dark: dark.matches, calm: calm.matches };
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
  const [ticks, redraws] = [{}, {}];
  const redraw = () => root.dataset.pykin === "ready" && session.stream({ type: "redraw" }, redraws);
  const panels = new Panels(session);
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
    await figures.show(view.figures);
    if (reply.partial) pause = setTimeout(redraw, PAUSE_MS);
    if (play) playback.play();
  }

  for (const [name, frame] of byData("figure")) {
    if (frame.classList.contains("flat")) watchPointer(frame, name, session);
  }
  watchToolbar(session, panels, address);
  dark.addEventListener("change", redraw);

  await session.send({ type: "open", link: location.hash });
  root.dataset.pykin = "ready";
  redraw();
}

/**
 * @param {Session} session
 * @param {Panels} panels
 * @param {Address} address
 */
function watchToolbar(session, panels, address) {
  byId("undo").addEventListener("click", () => session.send({ type: "undo" }));
  byId("redo").addEventListener("click", () => session.send({ type: "redo" }));
  byId("copy-link").addEventListener("click", () => copy(address.link));
  byId("banner-close").addEventListener("click", () => showBanner(""));
  document.addEventListener("click", ({ target }) => {
    if (target instanceof HTMLElement && target.dataset.copy) copy(target.dataset.copy);
  });
  document.addEventListener("keydown", (event) => {
    const key = event.key?.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key) || panels.isTyping) return;
    event.preventDefault();
    session.send({ type: key === "y" || event.shiftKey ? "redo" : "undo" });
  });
}
