/** What the page and `pykin/app/service.py` say to each other. */

export type Pixel = [x: number, y: number];

export type Action =
  | { type: "open"; link: string }
  | { type: "import"; name: string; size: number; data: string; options: Record<string, string> }
  | { type: "edit"; id: string; text: string }
  | { type: "click"; view: string; at: Pixel; touch: boolean }
  | { type: "drag"; view: string; from: Pixel; at: Pixel; touch: boolean }
  | { type: "nudge"; view: string; by: [right: number, up: number, anticlockwise: number] }
  | { type: "moment" | "redraw" | "undo" | "redo" };

export interface Screen {
  sizes: Record<string, [width: number, height: number]>;
  dark: boolean;
  calm: boolean;
  webgl: boolean;
  /** The id of the field under the pointer or in focus. */
  pointed: string;
}

export interface Request {
  /** The setup's JSON, which the page keeps but never reads. */
  setup: string | null;
  /** The setup when the present gesture began. */
  before: string | null;
  action: Action;
  screen: Screen;
  /** The place in the move, or null for the present pose. */
  time: number | null;
}

/** The reply to a "moment" has only a view, with only what moves. */
export interface Reply {
  view: View;
  setup?: string;
  fragment?: string;
  error?: string;
  /** Present if the setup changed: whether to play the move. */
  play?: boolean;
  /** Whether slow figures were left out, for a redraw to bring. */
  partial?: boolean;
}

export interface View {
  regions: Record<string, Widget[]>;
  figures: Record<string, Figure>;
  title?: string;
  layout?: "planar" | "spatial";
  duration?: number;
}

export interface Figure {
  data: object[];
  layout: { margin: { l: number; r: number; t: number; b: number }; scene?: { camera: object } };
}

export type Option = [value: string, text: string];

/** The kinds that `pykin/app/widgets.py` makes. */
export interface Widgets {
  heading: { text: string };
  note: { text: string; tone: string };
  status: { text: string; tone: string };
  group: { layout: string; children: Widget[] };
  fold: { id: string; text: string; children: Widget[] };
  field: { id: string; name: string; text: string; unit: string; label: string; hint: string };
  slider: { id: string; name: string; value: number; ends: [number, number]; step: number; text: string };
  lines: { id: string; name: string; text: string };
  select: { id: string; name: string; text: string; options: Option[]; groups: [title: string, Option[]][] };
  checkbox: { id: string; name: string; text: string; checked: boolean };
  radio: { id: string; value: string; text: string; checked: boolean; colour: string };
  button: { id: string; text: string; name: string };
  copy: { name: string; text: string };
  swatch: { text: string; colour: string };
  table: { name: string; columns: string[]; rows: Widget[][]; layout: string };
}

export type Widget = string | { [Kind in keyof Widgets]: { kind: Kind } & Widgets[Kind] }[keyof Widgets];

/** What the worker reports while Python loads. */
export type Report = { loaded: number } | { failed: string };

declare global {
  const Plotly: {
    react(element: HTMLElement, data: object[], layout: object, config: object): Promise<unknown>;
  };
}
