/**
 * A frame that holds what pykin does not trust: a visitor's code, and the figures that it makes.
 *
 * The frame has an origin of its own, so it cannot reach the page or its storage. Its policy lets it ask no host
 * for anything, so all that it needs is handed in. Neither takes a header.
 */

import { element } from "../dom.js";

const POLICY = [
  "default-src 'none'",
  "script-src 'unsafe-inline' 'unsafe-eval' blob: data:",
  "worker-src data:",
  "style-src 'unsafe-inline'",
  "img-src blob: data:",
].join("; ");

const PAGE = `<!doctype html>
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<script>
  onmessage = ({ source, data, ports }) => {
    if (source !== parent) return;
    onmessage = null;
    import(URL.createObjectURL(data.module)).then(({ start }) => start(data.given, ports[0]));
  };
</script>`;

/**
 * Once the frame is in the page, it calls the `start` of a module with what is `given`, and with a port.
 * @param {Blob} module
 * @param {object} given
 * @returns {{frame: HTMLIFrameElement, port: MessagePort}} The frame, and the page's end of that port.
 */
export function sealedFrame(module, given) {
  const frame = /** @type {HTMLIFrameElement} */ (
    element("iframe", { sandbox: "allow-scripts", srcdoc: PAGE })
  );
  const { port1, port2 } = new MessageChannel();
  const message = { module: new Blob([module], { type: "text/javascript" }), given };
  frame.addEventListener("load", () => frame.contentWindow?.postMessage(message, "*", [port2]), {
    once: true,
  });
  return { frame, port: port1 };
}
