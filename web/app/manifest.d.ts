/** Written by the build. Paths are relative to this folder. */
declare const manifest: {
  /** The folder of Pyodide, PyScript, NumPy and Plotly. */
  runtime: string;
  /** The size of each large file that Python needs. */
  downloads: Record<string, number>;
  /** Zip archives of Python packages. */
  packages: string[];
  /** More of them, by the module whose first import fetches each. */
  onDemand: Record<string, string>;
  /** SymPy's archive. */
  sympy: { path: string; size: number };
  /** For a visitor's code: what runs it, and the parts of NumPy and the standard library that pykin does without. */
  drawer: { runner: string; libraries: string };
  /** The modules that the page imports as it starts. All others are fetched on first use. */
  startModules: string[];
  /** KaTeX's. */
  fonts: string[];
  /** For each preset, the view that its picture in `posters/` shows. */
  posters: Record<string, string>;
  /** The one that a bare visit opens. */
  firstPreset: string;
  /** Everything that a start needs. */
  offline: string[];
};
export default manifest;
