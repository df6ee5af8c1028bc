/** The files that a mesh file refers to. They are known without reading its triangles, and so are kept with it. */

/** An option of a texture in an MTL file, such as `-s 1 1 1` or `-clamp on`. */
const MAP_OPTION = /^(-(imfchan|type)\s+\S+\s+|-\w+(\s+(on|off|[-+]?[\d.]+)(?=\s))+\s+)+/;
const GLB_HEADER_BYTES = 12;
const GLB_CHUNK_HEADER_BYTES = 8;

/** @param {string} path */
export const fileName = (path) => path.split(/[/\\]/).at(-1) ?? "";

/** @param {string} path */
export const extension = (path) => path.slice(path.lastIndexOf(".") + 1).toLowerCase();

/** @param {string} path With its last slash. */
const folderPart = (path) => path.slice(0, path.length - fileName(path).length);

/**
 * A path that counts from a file's folder, as one from the top.
 * @param {string} file
 * @param {string} path
 */
export function beside(file, path) {
  const parts = file.split("/").slice(0, -1);
  for (const part of path.split(/[/\\]/)) {
    if (part === "..") parts.pop();
    else if (part && part !== ".") parts.push(part);
  }
  return parts.join("/");
}

/**
 * @param {Blob} file In UTF-8, or in UTF-16 with a byte order mark, which `Blob.text` would not heed.
 * @returns {Promise<string>}
 */
export const textOf = (file) =>
  new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result));
    reader.onerror = () => reject(reader.error);
    reader.readAsText(file, "utf-8");
  });

/** @param {string} uri As DAE and glTF files should write a path, though many leave a % as it is. */
export function pathOf(uri) {
  const path = uri
    .trim()
    .replaceAll("&amp;", "&")
    .replace(/^file:\/*/i, "");
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

/**
 * The MTL files that an OBJ file names. A space parts two names only after ".mtl".
 * @param {string} text
 */
export const librariesOf = (text) =>
  [...text.matchAll(/^[ \t]*mtllib[ \t]+(.+)/gm)].flatMap(([, names]) =>
    names
      .replaceAll('"', "")
      .trim()
      .split(/(?<=\.mtl)\s+/i),
  );

/**
 * The path of a texture from the OBJ file's folder.
 * @param {string} library
 * @param {string} statement What follows `map_Kd`.
 */
export const mapOf = (library, statement) =>
  folderPart(library) + statement.trim().replace(MAP_OPTION, "").replaceAll('"', "");

/**
 * A glTF or GLB file's JSON, and the buffer that a GLB file holds.
 * @param {Blob} file
 * @returns {Promise<{json: any, binary?: Blob}>}
 */
export async function gltfOf(file) {
  if ((await file.slice(0, 4).text()) !== "glTF") return { json: JSON.parse(await file.text()) };
  const start = GLB_HEADER_BYTES + GLB_CHUNK_HEADER_BYTES;
  const end =
    start + new DataView(await file.slice(0, start).arrayBuffer()).getUint32(GLB_HEADER_BYTES, true);
  const json = JSON.parse((await file.slice(start, end).text()).replace(/\0+$/, ""));
  return { json, binary: file.slice(end + GLB_CHUNK_HEADER_BYTES) };
}

/**
 * The paths that a file refers to, from the mesh's folder.
 * @param {string} path Of a mesh, or of an MTL file from the mesh's folder.
 * @param {Blob} file
 * @returns {Promise<string[]>}
 */
export async function companionsOf(path, file) {
  /** @type {(pattern: RegExp) => Promise<string[]>} */
  const found = async (pattern) => [...(await textOf(file)).matchAll(pattern)].map((match) => match[1]);
  switch (extension(path)) {
    case "obj":
      return librariesOf(await textOf(file));
    case "mtl":
      return (await found(/^[ \t]*map_Kd[ \t]+(.+)/gim)).map((statement) => mapOf(path, statement));
    case "dae":
      return (await found(/[<:](?:init_from|ref)>(?:\s*<!\[CDATA\[)?([^<>]+\.\w{3,4})\s*[<\]]/g)).map(pathOf);
    case "gltf":
    case "glb": {
      // What is wrong with a file is said when it is read.
      const { json } = await gltfOf(file).catch(() => ({ json: null }));
      const uris = [json?.buffers, json?.images].flat().map((each) => each?.uri);
      return uris.filter((uri) => typeof uri === "string" && !uri.startsWith("data:")).map(pathOf);
    }
    default:
      return [];
  }
}
