/** The full page: a lab with a toolbar, an address, files and recent work. */

/** @import { Action, Reply } from "./types" */

import { byId } from "./dom.js";
import { keptWork } from "./keeping/kept.js";
import { Lab, prepare } from "./lab.js";
import manifest from "./manifest.js";
import { keepManual, keepOffline } from "./offline.js";
import { loadModule } from "./parts.js";
import { Address } from "./sharing/address.js";
import { CodeDialog } from "./sharing/code.js";
import { ExportMenu, offerDialog, offerHelp, offerRecent } from "./sharing/dialogs.js";
import { Importer } from "./sharing/importer.js";
import { ShareDialog } from "./sharing/share.js";
import { Poster } from "./stage/poster.js";

export async function start() {
  const poster = new Poster();
  const firstLink = () => location.hash || keptWork.lastLink();
  const pictured = firstLink();
  await prepare(document, () => poster.show(pictured));
  byId("banner").after(byId("import"));
  byId("sheet").append(byId("tab-manual"));

  const lab = new Lab(document, {
    keepsAs: "page",
    more: () => ({ sharing: share.options, coding: code.options }),
    takers: {
      share: () => share.open(),
      sharing: ({ id, text }) => share.choose(id, text),
      code() {
        exportMenu.show(false);
        code.open();
      },
      coding: ({ id, text }) => code.choose(id, text),
      import: ({ id, text }) => importer.choose(id, text),
      files: () => importer.add("files"),
      folder: () => importer.add("folder"),
      marking: () => importer.mark(new Map()),
    },
    onBusy(busy) {
      byId("main").dataset.busy = String(busy);
    },
    onReply,
  });
  const { session } = lab;
  const importer = new Importer(lab);
  const share = new ShareDialog(() => session.send({ type: "redraw" }));
  const code = new CodeDialog(() => session.send({ type: "redraw" }));
  const exportMenu = new ExportMenu();
  offerDialog("examples", "the examples", lab, async () => (await loadModule("starting/gallery.js")).Gallery);
  const fetchNew = async () => (await loadModule("starting/new.js")).NewDialog;
  const newDialog = offerDialog("new", "what makes a new robot", lab, fetchNew);
  offerHelp();
  offerRecent(lab);
  const address = new Address((link, stamp) => lab.open(link, stamp));

  /**
   * @param {Reply} reply
   * @param {Action} action
   */
  async function onReply(reply, action) {
    const { view, error, fragment, file } = reply;
    await importer.show(reply, action);
    newDialog()?.show(reply, action);
    if (!fragment) return;
    address.set(fragment, lab.keeper?.stamp ?? {}, !(action.type === "open" && error));
    document.title = view.title ? `${view.title} · pykin` : "pykin";
    // Each tab has a page of its name.
    byId("tab-manual").setAttribute("href", `manual/${view.tab}.html`);
    // The untouched first screen has as few controls as it can. There, Help leads to the Solve tab's page.
    byId("tab-manual").hidden = fragment === `preset=${manifest.firstPreset}`;
    byId("undo").setAttribute("aria-disabled", String(!session.canUndo));
    byId("redo").setAttribute("aria-disabled", String(!session.canRedo));
    share.show(reply);
    code.show(reply);
    // A hand-in may have been pasted there.
    const isCleared = reply.answers?.blank && (reply.answers.clears || action.type === "restore");
    if (isCleared) Object.assign(byId("open-text"), { value: "" });
    if (file) exportMenu.show(false);
  }

  byId("undo").addEventListener("click", () => session.send({ type: "undo" }));
  byId("redo").addEventListener("click", () => session.send({ type: "redo" }));
  const link = firstLink();
  await lab.open(link, history.state);
  const click = poster.remove();
  if (click && link === pictured) session.send(click);
  document.documentElement.dataset.pykin = "ready";
  keepOffline().then(keepManual);
}
