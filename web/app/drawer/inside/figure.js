/** Runs in a sealed frame, and draws one Plotly figure that a visitor's code has made. */

/** @param {{plotly: Blob, figure: string}} given Plotly's module, and the figure's JSON. */
export async function start(given) {
  const source = new Blob([given.plotly], { type: "text/javascript" });
  const { default: plotly } = await import(URL.createObjectURL(source));
  // Plotly makes links of anchors in a text, and a link is the one way out that the policy does not close.
  const withoutLinks = (/** @type {string} */ _, /** @type {unknown} */ value) =>
    typeof value === "string" ? value.replace(/<(?=\s*a\b)/gi, "&lt;") : value;
  addEventListener("click", (event) => event.preventDefault(), { capture: true });
  const { data, layout, frames } = JSON.parse(given.figure, withoutLinks);
  document.body.style.cssText = "margin: 0; height: 100vh; overflow: hidden; background: #fff";
  const fitted = { ...layout, width: undefined, height: undefined, autosize: true };
  const config = { responsive: true, displayModeBar: false };
  await plotly.newPlot(document.body, { data, layout: fitted, frames, config });
}
