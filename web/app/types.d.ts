/** What the page and `pykin/app/service.py` say to each other. */

/** Where a lab lives: the document, or an element's shadow tree. */
export type Root = Document | ShadowRoot;

export type Pixel = [x: number, y: number];

/** What a pointer has picked: which one by its `index` or `name`, and the `point` of it, in the world. */
export interface Held {
  kind: "target" | "arrow" | "ring" | "link" | "ghost" | "grip" | "obstacle";
  index?: number;
  name?: string;
  point?: number[];
}

/** Which kept piece of work a link is, and the last clearing that its answers knew of. Python does not read it. */
export interface Stamp {
  line?: string;
  since?: number;
}

/** A link as a list shows it: two SVG paths in a box of 80 by 60, a line of words, and a set's key. */
export interface Described {
  links: string;
  joints: string;
  detail: string;
  questions: string;
}

/** What a control declares of itself. See `Behaviour` in `pykin/app/widgets.py`. */
export interface Behaviour {
  turns_to?: "robot" | "tab" | "topic" | "problem";
  taken_by?: "share" | "sharing" | "code" | "coding" | "marking" | "files" | "folder" | "import" | "drawer";
  as_typed?: boolean;
}

/** The use of a control. */
export interface Edit {
  type: "edit";
  id: string;
  text: string;
  /** Whether more is likely to follow at once, as from a slider. */
  continuous?: boolean;
  /** Whether it comes from a field, which keeps a text that is refused. */
  typed?: boolean;
  /** As its control declares. */
  turnsTo?: Behaviour["turns_to"];
  /** Whether the player itself sent it, and so is already where it leads. Only the page reads it. */
  byPlayer?: boolean;
}

/** A text that stays in its field without being used. See `pykin/app/refusals.py`. */
export interface Refused {
  id: string;
  text: string;
  message: string;
}

/** The parts of the page that answer controls themselves. */
export type Takers = Partial<Record<NonNullable<Behaviour["taken_by"]>, (edit: Edit) => void>>;

export type Action =
  | { type: "open"; link: string; stamp?: Stamp | null }
  | { type: "describe"; link: string }
  /** One file has its `size` and `data`. A folder has the `contents` that Python has asked for. Both are base64. */
  | {
      type: "import";
      name: string;
      sizes: Record<string, number>;
      /** Whether the files are meshes for the present robot. */
      adding: boolean;
      options: Record<string, string>;
    }
  /** Each mesh file's corners, as base64 of 32-bit floats. */
  | { type: "meshes"; triangles: Record<string, string>; asObstacles: boolean }
  | { type: "locate"; sizes: Record<string, number> }
  /** Answers that the browser has kept. */
  | { type: "restore"; work: string; page: number }
  /** `data` is base64. `waiting` and `marked` are from earlier replies, and only Python reads them. */
  | { type: "mark"; files: { name: string; size: number; data: string }[]; waiting: object[] }
  | { type: "marks"; marked: object[] }
  | Edit
  /** Escape in a field that holds a refused text. */
  | { type: "discard"; id: string }
  /** `within` is the size of the view that was clicked, if that is not the one on screen. */
  | { type: "click"; view: string; at: Pixel; touch: boolean; held?: Held; within?: Pixel }
  | { type: "drag"; view: string; from: Pixel; at: Pixel; touch: boolean; held?: Held }
  | {
      type: "nudge";
      view: string;
      by: [right: number, up: number, anticlockwise: number];
      away: number;
      ring: number;
    }
  /** Since the gesture began, each pixel p of a flat view has gone to `scale` · p + `shift`. */
  | { type: "zoom"; view: string; scale: number; shift: Pixel }
  | { type: "camera"; view: string; eye: number[]; centre: number[] }
  | { type: "target"; target: unknown }
  | { type: "joints"; joints: unknown }
  /** One frame of what the drawer's code plays, and the tool's path through all. */
  | { type: "frame"; pose: object; path: number[][] }
  /** What a student's `ik` has returned for the `drive` of an earlier reply. */
  | { type: "driven"; call: unknown[]; result: object }
  | { type: "moment" | "work" | "determinant" | "redraw" | "undo" | "redo" };

export interface Screen {
  sizes: Record<string, [width: number, height: number]>;
  dark: boolean;
  reduced_motion: boolean;
  webgl: boolean;
  /** The id of the field or the step that the user is at. */
  pointed: string;
  /** Whether a pointer is down in the scene. */
  pressed: boolean;
  /** Whether the 3D view wants the whole move. */
  film: boolean;
  /** Whether a student's own `ik` moves the robot. */
  driving: boolean;
  /** The address of this copy of pykin. */
  site: string;
}

export interface Request {
  /** The setup's JSON, which the page keeps but never reads. */
  setup: string | null;
  /** The setup when the present gesture began. */
  before: string | null;
  action: Action;
  /** Only a "describe" action does without. */
  screen?: Screen;
  /** The place in the move, or null for the present pose. */
  time: number | null;
  /** Tells apart the labs that share one Python. */
  lab: string;
  /** As the last reply gave them. */
  refused?: Refused[];
  /** An element's attributes. */
  embed?: Record<string, string | null>;
  /** The Share dialog's choices, while it is open. */
  sharing?: Record<string, string>;
  /** The same for the Code dialog. */
  coding?: Record<string, string>;
}

/** The reply to a "moment" or to "work" has only a view, with only what has changed. */
export interface Reply {
  view: View;
  setup?: string;
  fragment?: string;
  error?: string;
  /** All that is left in fields, with the reasons. */
  refused?: Refused[];
  /** Present if the setup changed: whether to play the move. */
  play?: boolean;
  /** Whether slow figures were left out, for a redraw to bring. */
  partial?: boolean;
  /** Whether another robot has taken the place of the one before. */
  replaced?: boolean;
  /** A sentence that says what the action took away, or did unasked. */
  removed?: string;
  /** The id of a field to unfold, and to give the focus. */
  focus?: string;
  /** What is wrong with an element's attributes. */
  warning?: string;
  /** Whether there is long work to go on with. */
  working?: boolean;
  /** The files of a folder that Python has to be sent. */
  unread?: string[];
  /** Whether the folder lacks a package. */
  incomplete?: boolean;
  /** Where in the folder each mesh is. */
  paths?: Record<string, string>;
  /** Mesh files of the folder, whose triangles Python wants for obstacles. */
  obstacles?: string[];
  file?: Saved;
  /** The link, and the attributes of the element that previews the embed. */
  share?: { link: string; preview: Record<string, string> };
  result?: Result;
  /** A student's `work` on the questions that `key` and `variant` name, for the browser to keep. */
  answers?: {
    key: string;
    variant: number;
    work: string;
    page: number;
    blank: boolean;
    /** Whether kept answers come back when the questions are opened blank. */
    returns: boolean;
    /** Whether the student has asked for every copy to be cleared. */
    clears: boolean;
  } | null;
  /** See `pykin/app/sharing/recent.py`. */
  keeping?: { content: string; title: string; begins: boolean; authored: boolean };
  described?: Described | null;
  /** Whether the files to be opened are hand-ins, to be marked instead. */
  handIns?: boolean;
  /** The hand-ins that a "mark" action has marked, and those that it has found and left for the next. */
  marked?: object[];
  waiting?: object[];
  /** The class's marks. Their CSV is the `file`. */
  marks?: Widget[];
}

/** Files by their paths. */
export type Folder = Map<string, { size: number; read(): Promise<Blob> }>;

/** A robot's mesh files, the `key` that a browser keeps them under, and the `url` that its setup gives for them. */
export interface Wanted {
  key: string;
  names: string[];
  url: string;
  /** For each link that lacks shapes for collisions: the sets of files that would give them, the best first. */
  bare: string[][][];
}

/** With a `zip`, the file goes into one of that name, with the meshes. */
export type Saved = { name: string; zip?: string } & ({ text: string } | { picture: "png" | "svg" });

/** What an element tells scripts. The page reads only this much of it. */
export interface Result {
  joints?: number[];
  target?: object;
}

export type Figures = { solid?: Space } & Record<string, Figure | Space>;

export interface View {
  regions: Record<string, Widget[]>;
  figures: Figures;
  title?: string;
  /** Whether there is a move to play. */
  timeline?: boolean;
  /** Null while it is closed. */
  drawer?: DrawerView | null;
  /** Whether there is a plot of torques. */
  torques?: boolean;
  tab?: string;
  /** Whether a question is being asked, which gets more of the screen. */
  exercise?: boolean;
  /** Where the determinant is on offer, a text that changes when it would. */
  algebra?: string;
  /** Null for a robot without visuals. */
  meshes?: Wanted | null;
  duration?: number;
  /** The share of the move at which the present pose is. */
  restsAt?: number;
  /** Null unless the move is a linkage's cycle. */
  cycle?: Cycle | null;
  hint?: string;
  /** Whether there is nothing to play, as in an unfinished drawing. */
  still?: boolean;
}

export interface DrawerView {
  /** It changes when the code is for something else, such as the next problem. */
  subject: string;
  title: string;
  code: string;
  /** The id of the edit that takes the code, and the most characters that it takes. */
  saves: string;
  longest: number;
  /** Beside a robot, the id of the edit that takes a pose. It changes with the robot. */
  poses?: string;
  /** In an exercise: the function to try, the arguments of each call, and the variant that those are of. */
  trial?: { function: string; calls: unknown[][]; seed: number };
  /** While that function drives the robot, its arguments for the target. */
  drive?: unknown[];
}

/** The present pose is `at` a share of it. `cursor` has the plots' cursor at even shares, and `seconds` is a lap. */
export interface Cycle {
  at: number;
  cursor: number[];
  seconds: number;
}

/** Of a flat view. Null breaks a line. */
export interface Trace {
  mode: string;
  x: (number | null)[];
  y: (number | null)[];
  line?: { color: string };
  /** Of a plot's curve. `unit` follows a value as it is, and values at the `ceiling` were cut off there. */
  meta?: { name: string; unit: string; ceiling?: number };
}

export interface Figure {
  data: Trace[];
  layout: {
    width: number;
    height: number;
    xaxis?: { range?: [number, number]; ticksuffix?: string };
    yaxis?: { range?: [number, number] };
    margin: { l: number; r: number; t: number; b: number };
    /** Where a drag takes hold of something. Without `grips`, that is anywhere. */
    meta?: { target: Pixel | null; grips: Pixel[] | null; firm?: boolean };
  };
}

/** A typed array in base64. */
export type Packed = { dtype: "f4" | "u2"; bdata: string };
type Arcs = [start: number, end: number][];
type Stroke = { name: string; colour: string; width: number; dash: number[]; curves: number[][] };
type Axis = { direction: number[]; name: string; colour: string };

/** The 3D view, as `pykin/figures/space.py` makes it. Points are flat lists, three numbers to each. */
export interface Space {
  camera: { eye: number[]; centre: number[]; fov: number };
  reach: number;
  colours: Record<"link" | "metal" | "dark" | "shadow" | "paper" | "warning", string>;
  /** Whether the arm is only to be looked at. */
  fixed: boolean;
  floor: { colour: string; points: number[] };
  /** Each of a part's two points is given in the frame of its carrier. */
  parts: {
    shape: "cylinder" | "bar" | "ball";
    carriers: [number, number];
    points: number[];
    radius: number;
    side: number[];
    paint: "link" | "metal" | "dark";
    body: number;
  }[];
  /** A URDF's. Once all of a body's are drawn, its parts are not. `matrix` is as in `frames`. */
  visuals?: {
    shape: "mesh" | "box" | "cylinder" | "sphere";
    mesh: string;
    colour: string;
    carrier: number;
    body: number;
    matrix: number[];
  }[];
  /** The upper three rows of each carrier's pose. */
  frames: number[][];
  ghosts: (Stroke & { frames?: number[][] })[];
  guides: Stroke[];
  strokes: Stroke[];
  dots: { name: string; colour: string; symbol: string; size: number; points: number[] }[];
  labels: { text: string; colour: string; symbol: boolean; at: number[] }[];
  grips: number[][];
  handles?: { position: number[]; colour: string; arrows: Axis[]; rings: Axis[] };
  surface?: { points: number[]; triangles: number[]; colour: string };
  /** `frames` at even steps through the move, where a carried object is at each, and what is `struck` then. */
  film?: { frames: number[][][]; object: number[] | null; struck: number[][] };
  /** Obstacles, each at its `matrix` in the frame of its carrier. One with a `name` can be picked. */
  solids?: {
    name: string;
    points: Packed;
    faces: Packed;
    matrix: number[];
    carrier: number;
    colour: string;
    opacity: number;
    isFloor: boolean;
  }[];
  /** The carriers whose links collide. */
  struck?: number[];
  /** Rows of x, y, z and radius that stand for a link. */
  spheres?: { carrier: number; rows: Packed; colour: string }[];
}

export type Option = [value: string, text: string];

/** The kinds that `pykin/app/widgets.py` makes. */
export interface Widgets {
  heading: { text: string };
  note: { text: string; tone: string };
  status: { text: string; tone: string };
  group: { layout: string; children: Widget[] };
  fold: { id: string; text: string; children: Widget[] };
  field: Behaviour & {
    id: string;
    name: string;
    text: string;
    unit: string;
    label: string;
    hint: string;
    words: boolean;
  };
  slider: { id: string; name: string; value: number; ends: [number, number]; step: number; text: string };
  strip: Widgets["slider"] & { arcs: Arcs; blocked: Arcs; colour: string };
  band: Widgets["slider"] & { stretches: [from: number, to: number, colour: string][] };
  graph: { name: string; lines: [path: string, colour: string][]; at: number; ends: [string, string] };
  lines: { id: string; name: string; text: string };
  select: Behaviour & {
    id: string;
    name: string;
    text: string;
    options: Option[];
    groups: [title: string, Option[]][];
  };
  checkbox: Behaviour & { id: string; name: string; text: string; checked: boolean };
  radio: Behaviour & { id: string; value: string; text: string; checked: boolean; colour: string };
  button: Behaviour & { id: string; text: string; name: string; primary: boolean };
  copy: { name: string; text: string; label: string };
  formula: { text: string };
  step: { id: string; text: string; current: boolean; children: Widget[] };
  code: { id: string; name: string; text: string; button: string };
  tabs: Behaviour & { id: string; name: string; text: string; options: Option[] };
  listing: { text: string };
  swatch: { text: string; colour: string };
  sketch: { path: string; colour: string; dashed: boolean };
  tip: { text: string };
  table: { name: string; columns: string[]; rows: Widget[][]; layout: string };
}

export type Widget = string | { [Kind in keyof Widgets]: { kind: Kind } & Widgets[Kind] }[keyof Widgets];

/** What the worker reports while Python loads. */
export type Report = { loaded: number } | { failed: string };

export interface Plotly {
  react(element: HTMLElement, data: object[], layout: object, config: object): Promise<unknown>;
  purge(element: HTMLElement): void;
  toImage(figure: object, options: object): Promise<string>;
}
