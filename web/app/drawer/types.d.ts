import type { Widget } from "../types";

/** What running code says, as `pykin/drawer/` sends it. Hostile code may put anything in any of these. */
export interface Said {
  /** Printed text. */
  text?: string;
  /** An error's traceback, and the `line` of the code that it is in. */
  fault?: string;
  line?: number | null;
  /** The JSON of a Plotly figure. */
  figure?: string;
  isSolid?: boolean;
  steps?: Widget[];
  /** What one call of an exercise's function has returned. */
  result?: object;
  /** A configuration, which only the page's Python reads. */
  pose?: object;
  play?: { poses: object[]; path: number[][]; seconds: number };
}
