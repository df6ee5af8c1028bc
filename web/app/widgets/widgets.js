/** Turns the widgets of a view into elements. A control carries its id and its behaviour as `data-` attributes. */

/** @import { Behaviour, Edit, Option, Widget, Widgets } from "../types" */

import { element, svgElement } from "../dom.js";

/**
 * The attributes that every control has.
 * @param {{id: string} & Behaviour} widget
 */
const declared = (widget) => ({
  "data-id": widget.id,
  "data-turns-to": widget.turns_to ?? false,
  "data-taken-by": widget.taken_by ?? false,
  "data-as-typed": widget.as_typed ?? false,
});

/**
 * The attributes of a control that shares its id with no other.
 * @param {{id: string, name: string} & Behaviour} widget
 */
const control = (widget) => ({ id: widget.id, "aria-label": widget.name, ...declared(widget) });

/**
 * The action of a control that has been used.
 * @param {HTMLElement} control
 * @param {string} text
 */
export function editOf({ dataset }, text) {
  return /** @type {Edit} */ ({ type: "edit", id: dataset.id, text, turnsTo: dataset.turnsTo });
}

/** @param {string} colour */
const dot = (colour) => element("span", { class: "dot", style: `--colour: ${colour}` });

/** @type {{[Kind in keyof Widgets]: (widget: Widgets[Kind]) => HTMLElement}} */
const builders = {
  heading: ({ text }) => element("h2", {}, text),
  note: ({ text, tone }) => element("p", { class: tone }, text),
  status: ({ text, tone }) => element("p", { class: `status ${tone}`, role: "status" }, text),
  listing: ({ text }) => element("pre", { class: "listing", tabindex: 0 }, text),
  swatch: ({ text, colour }) => element("span", { class: "swatch" }, dot(colour), text),

  tip: ({ text }) => element("span", { class: "tip", hidden: true }, text),

  sketch({ path, colour, dashed }) {
    const line = svgElement("path", {
      d: path,
      stroke: colour,
      "stroke-dasharray": dashed ? "8 14" : "none",
    });
    return element(
      "span",
      { class: "sketch", "aria-hidden": "true" },
      svgElement("svg", { viewBox: "0 0 100 100" }, line),
    );
  },

  group({ layout, children }) {
    const group = element("div", { class: `group ${layout}` }, ...children.map(build));
    const tip = group.querySelector(":scope > .tip")?.textContent;
    if (tip) group.querySelector("input")?.setAttribute("aria-description", tip);
    // An id lets the group be told from its neighbours when others come or go before it.
    const first = group.querySelector("[id]");
    if (first) group.id = `${first.id}-group`;
    return group;
  },

  fold: ({ id, text, children }) =>
    element("details", { id: `fold-${id}` }, element("summary", {}, text), ...children.map(build)),

  field(widget) {
    const input = element("input", {
      ...control(widget),
      type: "text",
      value: widget.text,
      placeholder: widget.hint || false,
      "data-number": !widget.words,
      inputmode: !widget.words && "decimal",
      autocomplete: "off",
      autocapitalize: "off",
      spellcheck: "false",
      enterkeyhint: "done",
    });
    const box = element(
      "span",
      { class: widget.unit ? "box with-unit" : "box" },
      input,
      element("span", { class: "unit" }, widget.unit),
    );
    return element("label", { class: "field" }, ...(widget.label ? [build(widget.label)] : []), box);
  },

  slider(widget) {
    const [min, max] = widget.ends;
    const { step, value, text } = widget;
    return element("input", {
      ...control(widget),
      type: "range",
      min,
      max,
      step,
      value,
      "aria-valuetext": text,
    });
  },

  strip(widget) {
    /** @type {(arcs: number[][], colour: string) => string} */
    const gradient = (arcs, colour) => {
      const stops = arcs.map(([a, b]) => `#0000 0 ${100 * a}%, ${colour} 0 ${100 * b + 0.4}%,`);
      return `linear-gradient(90deg, #0000 0, ${stops.join("")} #0000 0)`;
    };
    const strip = builders.slider(widget);
    strip.className = "strip";
    strip.style.setProperty("--arcs", gradient(widget.arcs, widget.colour));
    strip.style.setProperty("--blocked", gradient(widget.blocked, "var(--warning)"));
    strip.style.setProperty("--gaps", gradient(widget.blocked, "var(--paper)"));
    return strip;
  },

  band(widget) {
    const band = builders.slider(widget);
    const layers = widget.stretches.map(
      ([a, b, colour]) => `linear-gradient(90deg, #0000 ${100 * a}%, ${colour} 0 ${100 * b}%, #0000 0)`,
    );
    band.className = "strip band";
    band.style.backgroundImage = layers.join();
    return band;
  },

  graph({ name, lines, at, ends }) {
    const picture = svgElement(
      "svg",
      { viewBox: "0 -130 1000 260", preserveAspectRatio: "none" },
      svgElement("rect", { y: -100, width: 1000, height: 200 }),
      ...lines.map(([d, stroke]) => svgElement("path", { d, stroke })),
      svgElement("path", { d: `M${1000 * at},-130v260`, stroke: "currentColor" }),
    );
    return element("div", { class: "graph", role: "img", "aria-label": name }, picture, ...ends.map(build));
  },

  lines: (widget) => element("textarea", { ...control(widget), rows: 3, spellcheck: "false" }, widget.text),

  select(widget) {
    /** @param {Option} option */
    const option = ([value, text]) => element("option", { value, selected: value === widget.text }, text);
    const groups = widget.groups.map(([label, some]) => element("optgroup", { label }, ...some.map(option)));
    return element("select", control(widget), ...widget.options.map(option), ...groups);
  },

  checkbox(widget) {
    const input = element("input", { ...control(widget), type: "checkbox", checked: widget.checked });
    return element("label", { class: "choice" }, input, widget.text);
  },

  radio(widget) {
    const { id, value, text, checked, colour } = widget;
    const input = element("input", { ...declared(widget), name: id, type: "radio", value, checked });
    return element(
      "label",
      { class: "choice", style: colour ? `--colour: ${colour}` : false },
      input,
      build(text),
    );
  },

  button: (widget) =>
    element(
      "button",
      { ...control(widget), type: "button", title: widget.name, class: widget.primary && "primary" },
      widget.text,
    ),

  copy: ({ name, text, label }) =>
    element(
      "button",
      { type: "button", class: "link", "data-copy": text, "aria-label": name, title: name },
      label,
    ),

  formula: ({ text }) => element("span", { class: "formula", "data-latex": text }),

  step: ({ id, text, current, children }) =>
    element(
      "div",
      {
        id: id || false,
        class: "step",
        role: "group",
        "aria-label": text,
        "aria-current": current && "step",
        tabindex: 0,
      },
      element("h3", {}, text),
      ...children.map(build),
    ),

  code: ({ id, name, text, button }) =>
    element(
      "div",
      { class: "code" },
      element("textarea", { "aria-label": name, readonly: true, rows: 2 }, text),
      element("button", { id, type: "button", class: "primary", "data-copy": text }, button),
    ),

  tabs(widget) {
    const { id, name, text, options } = widget;
    const tabs = options.map(([value, title]) => {
      const state = {
        "aria-selected": String(value === text),
        "aria-controls": "sheet",
        tabindex: value === text ? 0 : -1,
      };
      return element(
        "button",
        {
          ...control({ ...widget, id: `${id}.${value}`, name: title }),
          type: "button",
          role: "tab",
          ...state,
        },
        title,
      );
    });
    return element("div", { role: "tablist", "aria-label": name }, ...tabs);
  },

  table({ name, columns, rows, layout }) {
    const heads = columns.map((text) => (text ? element("th", { scope: "col" }, text) : element("td")));
    const body = rows.map(([first, ...rest]) =>
      element(
        "tr",
        {},
        first ? element("th", { scope: "row" }, build(first)) : element("td"),
        ...rest.map((cell) => element("td", {}, typeof cell === "string" ? cell : build(cell))),
      ),
    );
    const table = element(
      "table",
      { "aria-label": name, class: layout, style: `--columns: ${columns.length - 1}` },
      element("thead", {}, element("tr", {}, ...heads)),
      element("tbody", {}, ...body),
    );
    // It may have to scroll, and the keyboard needs something in it to land on.
    const hasControls = table.querySelector("input, select, button");
    return element("div", { class: "scroller", tabindex: hasControls ? false : 0 }, table);
  },
};

/**
 * @param {Widget} widget
 * @returns {HTMLElement}
 */
export function build(widget) {
  if (typeof widget === "string") return element("span", {}, widget);
  return /** @type {(widget: Widget) => HTMLElement} */ (builders[widget.kind])(widget);
}
