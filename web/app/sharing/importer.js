/** Takes a robot from chosen files, a drop or a paste. What reads them is fetched on first use. */

/** @import { Action, Folder, Reply } from "../types" */
/** @import { Lab } from "../lab.js" */
/** @import { Opening } from "../packages/opening.js" */

import { byId } from "../dom.js";
import { onFirstUse } from "../first-use.js";
import { loadModule } from "../parts.js";

/** The controls of the bar that wait for an answer. */
const ASKED = ":is(.questions select, input:not([type=checkbox]), button.primary):not(details *)";

export class Importer {
  /** @type {Opening | undefined} */
  #opening;
  /** @type {import("../sets/marking.js").Marking | undefined} */
  #marking;
  /** Whether the picker was opened to add files, rather than to open another robot. */
  #adding = false;

  /** @param {Lab} lab */
  constructor(lab) {
    this.lab = lab;
    const pasted = /** @type {HTMLTextAreaElement} */ (byId("open-text"));
    const asFile = (/** @type {string} */ text) => (text ? [new File([text], "")] : []);

    byId("open").addEventListener("click", () => {
      this.#adding = false;
      dialog().showModal();
    });
    // The box shows only a paste's text. Its HTML counts for as long as that text is not changed.
    let inBox = ["", ""];
    pasted.addEventListener("paste", (event) => {
      inBox = textAndHtml(event.clipboardData);
    });
    byId("open-pasted").addEventListener("click", () => {
      const [text, html] = inBox;
      const unchanged = text.replaceAll("\r\n", "\n").trim() === pasted.value.trim();
      this.#open(asFile(pasted.value), false, unchanged ? html : "");
    });
    byId("import-close").addEventListener("click", () => this.#close());
    for (const id of ["open-files", "open-folder"]) {
      const picker = /** @type {HTMLInputElement} */ (byId(id));
      picker.addEventListener("change", () => {
        this.#open([...(picker.files ?? [])], this.#adding);
        [picker.value, this.#adding] = ["", false];
      });
    }
    document.addEventListener("dragover", (event) => {
      if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
    });
    document.addEventListener("drop", (event) => {
      if (!event.dataTransfer?.files.length) return;
      event.preventDefault();
      const entries = [...event.dataTransfer.items].flatMap((item) => item.webkitGetAsEntry() ?? []);
      this.#open(entries.some((entry) => entry.isDirectory) ? entries : [...event.dataTransfer.files]);
    });
    document.addEventListener("paste", (event) => {
      const { clipboardData } = event;
      if (event.defaultPrevented || takesText(event.composedPath()[0])) return;
      event.preventDefault();
      // A spreadsheet offers a picture of the cells too, so text comes first.
      const [text, html] = textAndHtml(clipboardData);
      this.#open(text ? asFile(text) : [...(clipboardData?.files ?? [])], false, html);
    });
  }

  /**
   * Takes a choice in the bar.
   * @param {string} id
   * @param {string} text
   */
  choose(id, text) {
    this.#opening?.choose(id, text);
  }

  /** @param {"files" | "folder"} picker It opens, for more files to go with the present robot. */
  add(picker) {
    this.#adding = true;
    byId(`open-${picker}`).click();
  }

  /**
   * @param {Reply} reply
   * @param {Action} action
   */
  async show(reply, action) {
    if (reply.view.regions.import?.length === 0) this.#close();
    if (action.type !== "import") return;
    if (reply.handIns) return this.mark(this.#opening?.folderOf(action) ?? new Map());
    await this.#opening?.answered(reply, action);
    if (reply.unread || reply.obstacles) return;
    const first = !Object.keys(action.options).length;
    byId("import").hidden =
      (Boolean(reply.error) && first) || !byId("import").querySelector("[data-region] > *");
    const asked = byId("import").querySelector(ASKED);
    if (first && asked instanceof HTMLElement) asked.focus();
  }

  /** @param {Folder} handIns */
  mark(handIns) {
    const fetch = () => loadModule("sets/marking.js");
    onFirstUse(document, "what marks hand-ins", fetch, ({ Marking }) => {
      this.#marking ??= new Marking(this.lab);
      this.#marking.open(handIns);
    });
  }

  #close() {
    byId("import").hidden = true;
    this.#opening?.dismiss();
  }

  /** @param {File[] | FileSystemEntry[]} given */
  async #open(given, adding = false, html = "") {
    if (!given.length) return;
    dialog().close();
    const { host, session } = this.lab;
    host.onBusy(true);
    const fetch = () => loadModule("packages/opening.js");
    await onFirstUse(document, "what opens files", fetch, ({ Opening }) => {
      this.#opening ??= new Opening(this.lab);
      return this.#opening.open(given, adding, html);
    });
    if (session.isIdle) host.onBusy(false);
  }
}

const dialog = () => /** @type {HTMLDialogElement} */ (byId("open-dialog"));

/** @param {DataTransfer | null} clipboard */
const textAndHtml = (clipboard) => ["text/plain", "text/html"].map((type) => clipboard?.getData(type) ?? "");

/** These inputs hold no text, so a paste with one of them in focus is meant for the page. */
const TEXTLESS = ["button", "checkbox", "radio", "range", "file", "color", "submit", "reset"];

/** @param {EventTarget} target Where a paste goes, inside any shadow tree. */
function takesText(target) {
  if (target instanceof HTMLInputElement) return !TEXTLESS.includes(target.type);
  return target instanceof HTMLTextAreaElement || (target instanceof HTMLElement && target.isContentEditable);
}
