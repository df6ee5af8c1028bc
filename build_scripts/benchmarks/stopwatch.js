/** Runs in the page before its own scripts, and times it from outside. The benchmark calls `stopwatch`. */

(() => {
  const marks = {};
  const mark = (name) => {
    marks[name] ??= performance.now();
  };
  const plots = () =>
    [...document.querySelectorAll(".stage .js-plotly-plot")].filter((plot) => plot.checkVisibility());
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
    const event = new PointerEvent("pointermove", { pointerId: press.pointerId, clientX, clientY });
    document.querySelector("[data-testid=scene]").dispatchEvent(event);
  }
  const answered = () =>
    new Promise((resolve) => {
      onIdle = resolve;
      move();
    });

  async function timed(work) {
    await frame().then(frame);
    const began = performance.now();
    await work();
    return performance.now() - began;
  }

  globalThis.stopwatch = {
    marks,

    /** Milliseconds from each move until the page has drawn it, and for `Plotly.react` of the same figures. */
    async redraws(count) {
      const bare = plots().map((plot) => {
        const copy = document.body.appendChild(document.createElement("div"));
        const { left, top } = plot.getBoundingClientRect();
        copy.style.cssText = `position: fixed; left: ${left}px; top: ${top}px; pointer-events: none`;
        return copy;
      });
      const [page, plotly, shown] = [[], [], []];
      for (let i = 0; i < count; i++) {
        // Long enough for the 3D view to be drawn each time, and not for the drag to count as resting.
        await new Promise((resolve) => setTimeout(resolve, 90));
        page.push(await timed(answered));
        shown.push(plots().map(({ data, layout }) => JSON.stringify({ data, layout })));
      }
      // The page redraws its plots when a drag rests.
      await new Promise((resolve) => setTimeout(resolve, 2000));
      for (const [at, texts] of shown.entries()) {
        const changed = texts.flatMap((text, i) =>
          text === shown[at - 1]?.[i] ? [] : [[i, JSON.parse(text)]],
        );
        const react = async () => {
          for (const [i, { data, layout }] of changed) {
            const config = layout.scene
              ? { displayModeBar: false, plotGlPixelRatio: 1.5 }
              : { staticPlot: true };
            await Plotly.react(bare[i], data, layout, config);
          }
        };
        await new Promise((resolve) => setTimeout(resolve, 90));
        plotly.push(await timed(react));
      }
      for (const copy of bare) {
        Plotly.purge(copy);
        copy.remove();
      }
      return { page, plotly };
    },

    /** With a move in every frame: in how many frames a second the scene has changed. */
    async rate(seconds) {
      const drawn = () => document.querySelector("[data-testid=scene] .scatterlayer").innerHTML;
      let [frames, last] = [0, drawn()];
      const began = performance.now();
      while (performance.now() - began < seconds * 1000) {
        move();
        await frame();
        const now = drawn();
        frames += now !== last;
        last = now;
      }
      return (frames * 1000) / (performance.now() - began);
    },

    async drag(count) {
      for (let i = 0; i < count; i++) await answered();
    },

    contexts: () => [...contexts].filter((each) => each.deref()?.isContextLost() === false).length,

    /** Seconds from a click on "Branches" until every slice has been drawn with at least 100 cells a side. */
    async map() {
      const began = performance.now();
      document.querySelector("[value=branches]").click();
      const text = () => document.querySelector("#topic-workspace").textContent;
      while (!text().includes("How many") || Number(text().match(/(\d+) ×/)?.[1] ?? 0) < 100) await frame();
      await frame();
      return (performance.now() - began) / 1000;
    },
  };
})();
