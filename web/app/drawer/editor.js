/** The editor of the code, which is CodeMirror. */

/** @import { Root } from "../types" */

import {
  bracketMatching,
  classHighlighter,
  Decoration,
  defaultKeymap,
  EditorState,
  EditorView,
  history,
  historyKeymap,
  indentOnInput,
  indentUnit,
  indentWithTab,
  keymap,
  lineNumbers,
  pythonLanguage,
  StateEffect,
  StateField,
  syntaxHighlighting,
} from "../vendor/codemirror.js";

/** @type {ReturnType<typeof StateEffect.define<number | null>>} Its value is where the line starts. */
const markLine = StateEffect.define();

/** The line of the last error, until the code is edited. */
const markedLine = StateField.define({
  create: () => Decoration.none,
  update(marks, { docChanged, effects }) {
    const effect = effects.find((each) => each.is(markLine));
    if (!effect) return docChanged ? Decoration.none : marks;
    return Decoration.set(
      effect.value === null ? [] : Decoration.line({ class: "faulty" }).range(effect.value),
    );
  },
  provide: (field) => EditorView.decorations.from(field),
});

const NAME = "Python code. Tab indents. To leave, press Escape and then Tab.";

/**
 * @typedef {object} Listener
 * @property {(code: string) => void} onEdit
 * @property {() => void} onRun
 * @property {(length: number) => boolean} allows Whether the code may get so long.
 */

export class Editor {
  #view;
  #extensions;

  /**
   * @param {HTMLElement} parent
   * @param {Root} root
   * @param {Listener} listener
   */
  constructor(parent, root, { onEdit, onRun, allows }) {
    const run = () => {
      onRun();
      return true;
    };
    const runKeys = ["Mod-Enter", "Shift-Enter"].map((key) => ({ key, run }));
    this.#extensions = [
      lineNumbers(),
      history(),
      pythonLanguage,
      syntaxHighlighting(classHighlighter),
      indentUnit.of("    "),
      indentOnInput(),
      bracketMatching(),
      markedLine,
      keymap.of([...runKeys, indentWithTab, ...defaultKeymap, ...historyKeymap]),
      EditorView.contentAttributes.of({ "aria-label": NAME, tabindex: "0" }),
      EditorState.changeFilter.of(({ docChanged, newDoc }) => !docChanged || allows(newDoc.length)),
      EditorView.updateListener.of(({ docChanged }) => docChanged && onEdit(this.code)),
    ];
    this.#view = new EditorView({ parent, root });
    // Here Ctrl+Z is the editor's own, and a paste is no robot to open.
    for (const type of ["keydown", "paste"])
      parent.addEventListener(type, (event) => event.stopPropagation());
  }

  get code() {
    return this.#view.state.doc.toString();
  }

  /** @param {string} code It starts a new history, so that Ctrl+Z cannot bring another problem's code. */
  set code(code) {
    this.#view.setState(EditorState.create({ doc: code, extensions: this.#extensions }));
  }

  /** @param {number | null} number Of the line that an error is in, from 1. */
  mark(number) {
    const start = number === null ? null : this.#startOf(number);
    this.#view.dispatch({ effects: markLine.of(start) });
    if (start === null) return;
    // Only the editor scrolls, and not a page around it.
    const { scrollDOM } = this.#view;
    const { top, bottom } = this.#view.lineBlockAt(start);
    if (top < scrollDOM.scrollTop || bottom > scrollDOM.scrollTop + scrollDOM.clientHeight)
      scrollDOM.scrollTop = top - scrollDOM.clientHeight / 2;
  }

  /** @param {number} number */
  goTo(number) {
    this.#view.dispatch({ selection: { anchor: this.#startOf(number) }, scrollIntoView: true });
    this.#view.focus();
  }

  /** @param {number} number */
  #startOf(number) {
    const { doc } = this.#view.state;
    return doc.line(Math.min(Math.max(number, 1), doc.lines)).from;
  }
}
