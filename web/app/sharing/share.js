/** The Share dialog. Python writes the link and the embed code; this adds the QR code and the preview. */

/** @import { Reply } from "../types" */

import { byId, element, svgElement } from "../dom.js";
import { onFirstUse } from "../first-use.js";
import { loadModule } from "../parts.js";

/** The one choice that outlasts the page, and the key that the browser keeps it under. */
const [SITE, HOSTED] = ["share.site", "pykin hosted copy"];

export class ShareDialog {
  #dialog = /** @type {HTMLDialogElement} */ (byId("share-dialog"));
  /** @type {Record<string, string>} */
  #choices = {};
  #link = "";

  /** @param {() => void} redraw */
  constructor(redraw) {
    this.redraw = redraw;
    try {
      this.#choices[SITE] = localStorage.getItem(HOSTED) ?? "";
    } catch {}
    byId("share").addEventListener("click", () => this.open());
    this.#dialog.addEventListener("close", () => byId("preview").replaceChildren());
    byId("share-close").addEventListener("click", () => this.#dialog.close());
    byId("qr").addEventListener("click", () => byId("qr").classList.toggle("large"));
    this.#dialog.addEventListener("cancel", (event) => {
      if (byId("qr").classList.contains("large")) event.preventDefault();
      byId("qr").classList.remove("large");
    });
  }

  open() {
    // What it showed last time must not be taken for today's.
    this.#dialog.dataset.stale = "";
    this.#dialog.showModal();
    const fetchElement = () => loadModule("embed/element.js");
    onFirstUse(document, "the preview", fetchElement, () => {});
    this.redraw();
  }

  /** For Python, while the dialog is open. */
  get options() {
    return this.#dialog.open ? { ...this.#choices, here: location.origin + location.pathname } : undefined;
  }

  /**
   * @param {string} id
   * @param {string} text
   */
  choose(id, text) {
    this.#choices[id] = text;
    try {
      if (id === SITE) localStorage.setItem(HOSTED, text);
    } catch {}
    this.redraw();
  }

  /** @param {Reply} reply */
  show({ share }) {
    if (!share || !this.#dialog.open) return;
    delete this.#dialog.dataset.stale;
    const robot = byId("preview").firstElementChild ?? element("pykin-robot", { "data-preview": true });
    for (const name of ["setup", "preset", "panels", "theme", "editable", "topic"]) {
      if (!(name in share.preview)) robot.removeAttribute(name);
      else if (robot.getAttribute(name) !== share.preview[name])
        robot.setAttribute(name, share.preview[name]);
    }
    if (!robot.isConnected) byId("preview").append(robot);
    if (share.link === this.#link) return;
    this.#link = "";
    byId("qr").replaceChildren();
    const fetchEncoder = () => loadModule("vendor/uqr.js");
    onFirstUse(document, "the QR code", fetchEncoder, ({ encode }) => {
      this.#link = share.link;
      byId("qr").replaceChildren(...qrCode(share.link, encode));
    });
  }
}

/**
 * @param {string} link
 * @param {typeof import("../vendor/uqr.js").encode} encode
 */
function qrCode(link, encode) {
  try {
    const { data, size } = encode(link, { ecc: "L", border: 4 });
    const d = data.flatMap((row, y) => row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : ""))).join("");
    const paper = svgElement("rect", { width: size, height: size, fill: "#fff" });
    const attributes = {
      viewBox: `0 0 ${size} ${size}`,
      "shape-rendering": "crispEdges",
      role: "img",
      "aria-label": "QR code of the link",
    };
    return [
      svgElement("svg", attributes, paper, svgElement("path", { d, fill: "#000" })),
      element("small", {}, "Enlarge"),
    ];
  } catch {
    return [element("small", {}, "This link is too long for a QR code.")];
  }
}
