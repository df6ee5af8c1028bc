/** Written by the build. Paths are relative to the site. */
declare const manifest: {
  /** The size of each large file that the worker fetches. */
  downloads: Record<string, number>;
  /** Zip archives of Python packages. */
  packages: string[];
  /** More of them, by the module whose first import fetches each. */
  onDemand: Record<string, string>;
};
export default manifest;
