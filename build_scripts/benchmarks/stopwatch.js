/** Runs in the page before its own scripts, and times it from outside. The benchmark calls `stopwatch`. */

(() => {
  const marks = {};
  const mark = (name) => {
    marks[name] ??= performance.now();
  };
  const scene = () => document.querySelector("[data-testid=scene]");
  const isIdle = () => document.querySelector("main")?.dataset.busy === "false";
  const frame = () => new Promise(requestAnimationFrame);
  /** Called when the page has answered all that was done to it. */
  let onIdle = () => {};

  new MutationObserver(() => {
    if (document.documentElement.dataset.pykin === "ready") mark("ready");
    if (isIdle()) onIdle();
  }).observe(document, { subtree: true, attributeFilter: ["data-pykin", "data-busy"] });
  document.addEventListener(
    "load",
    ({ target }) =>
      target.matches(".stage img") &&
      frame()
        .then(frame)
        .then(() => mark("picture")),
    true,
  );

  const contexts = new Set();
  const { getContext } = HTMLCanvasElement.prototype;
  HTMLCanvasElement.prototype.getContext = function (kind, ...more) {
    const context = getContext.call(this, kind, ...more);
    const known = [...contexts].some((each) => each.deref() === context);
    if (context && kind.includes("webgl") && !known) contexts.add(new WeakRef(context));
    return context;
  };

  /** The sum of all numbers sent to WebGL for the latest picture. It changes when a solid has moved. */
  let sent = 0;
  const { bufferSubData, uniformMatrix4fv, clear } = WebGL2RenderingContext.prototype;
  let sending = 0;
  Object.assign(WebGL2RenderingContext.prototype, {
    bufferSubData(target, offset, numbers, ...more) {
      for (const number of numbers) sending += number;
      bufferSubData.call(this, target, offset, numbers, ...more);
    },
    uniformMatrix4fv(place, transposed, numbers) {
      for (const number of numbers) sending += number;
      uniformMatrix4fv.call(this, place, transposed, numbers);
    },
    clear(mask) {
      [sent, sending] = [sending, 0];
      clear.call(this, mask);
    },
  });
  const drawn = () =>
    scene().dataset.view === "solid" ? sent : scene().querySelector(".scatterlayer").innerHTML;

  /** In how many frames a second `look` has changed, with a `step` before each. */
  async function rate(seconds, step, look) {
    let [frames, last] = [0, look()];
    const began = performance.now();
    while (performance.now() - began < seconds * 1000) {
      await step();
      await frame();
      const now = look();
      frames += now !== last;
      last = now;
    }
    return (frames * 1000) / (performance.now() - began);
  }

  /** The pointer goes round a small circle about where it was pressed, and never twice to the same place. */
  let press = null;
  let step = 0;
  addEventListener("pointerdown", (event) => {
    press = event;
  });
  function move() {
    const radius = 22 + 12 * Math.sin(++step / 37);
    const [clientX, clientY] = [
      press.clientX + radius * Math.cos(step / 5),
      press.clientY + radius * Math.sin(step / 5),
    ];
    scene().dispatchEvent(new PointerEvent("pointermove", { pointerId: press.pointerId, clientX, clientY }));
  }

  globalThis.stopwatch = {
    marks,
    dragging: (seconds) => rate(seconds, move, drawn),
    playing: (seconds) => rate(seconds, () => {}, drawn),

    /** Where a point of a flat scene is in the window. */
    pixel(x, y) {
      const plot = scene().querySelector(".js-plotly-plot");
      const [{ xaxis, yaxis }, { left, top }] = [plot._fullLayout, plot.getBoundingClientRect()];
      return [left + xaxis._offset + xaxis.l2p(x), top + yaxis._offset + yaxis.l2p(y)];
    },

    /** `Plotly.react` alone, on figures that are made already. */
    async reacting(seconds, figures) {
      const plot = document.body.appendChild(document.createElement("div"));
      let count = 0;
      const react = () => {
        const { data, layout } = figures[count++ % figures.length];
        return Plotly.react(
          plot,
          data,
          layout,
          layout.scene ? { displayModeBar: false, plotGlPixelRatio: 1.5 } : { staticPlot: true },
        );
      };
      await rate(1, react, () => count);
      return rate(seconds, react, () => count);
    },

    async drag(count) {
      for (let i = 0; i < count; i++) {
        await new Promise((resolve) => {
          onIdle = resolve;
          move();
        });
      }
    },

    contexts: () => [...contexts].filter((each) => each.deref()?.isContextLost() === false).length,

    /** Seconds from a click on "Branches" until the slice on show, or in 3D each, has so many cells a side. */
    async map(cells) {
      const began = performance.now();
      document.querySelector("[value=branches]").click();
      const text = () => document.querySelector("[data-topic=workspace]").textContent;
      while (!text().includes("How many") || Number(text().match(/(\d+) ×/)?.[1] ?? 0) < cells) await frame();
      await frame();
      return (performance.now() - began) / 1000;
    },
  };
})();
