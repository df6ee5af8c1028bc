/** The modules that are fetched on first use, by their paths from this folder. */
export interface Modules {
  "drawer/drawer.js": typeof import("./drawer/drawer.js");
  "embed/element.js": typeof import("./embed/element.js");
  "meshes/meshes.js": typeof import("./meshes/meshes.js");
  "meshes/triangles.js": typeof import("./meshes/triangles.js");
  "packages/opening.js": typeof import("./packages/opening.js");
  "packages/zips.js": typeof import("./packages/zips.js");
  "python/determinant.js": typeof import("./python/determinant.js");
  "sets/marking.js": typeof import("./sets/marking.js");
  "space/view.js": typeof import("./space/view.js");
  "stage/plot-values.js": typeof import("./stage/plot-values.js");
  "starting/gallery.js": typeof import("./starting/gallery.js");
  "starting/new.js": typeof import("./starting/new.js");
  "vendor/uqr.js": typeof import("./vendor/uqr.js");
}
