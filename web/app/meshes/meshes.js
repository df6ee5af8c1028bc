/** Gets the meshes of a lab's robot onto its stage, one by one, and says how that goes. */

/** @import { Reply, Wanted } from "../types" */
/** @import { Lab } from "../lab.js" */

import { byId, element } from "../dom.js";
import { couldNotFetch } from "../first-use.js";
import { loadModule } from "../parts.js";
import { Bodies } from "./bodies.js";
import { libraryOf } from "./library.js";
import { MOST_TRIANGLES } from "./limits.js";
import { Reader } from "./reader.js";
import { listed, shortcomings } from "./shortcomings.js";
import { cover } from "./triangles.js";
import { WebPackage } from "./web-package.js";

export class Meshes {
  #shown = "";
  /** @type {Job | undefined} */
  #job;
  bodies = new Bodies();
  #status = element("p", { class: "stage-note", role: "status", hidden: true });

  /** @param {Lab} lab */
  constructor(lab) {
    this.lab = lab;
    lab.stage.bodies = this.bodies;
    byId("stage-notes", lab.root).append(this.#status);
  }

  /** @param {Reply} [reply] The last that said which meshes are wanted. */
  show(reply) {
    const wanted = reply?.view.meshes;
    const shown = String([wanted?.key, wanted?.url, this.lab.host.meshesAt?.()]);
    if (shown === this.#shown) return this.#job?.setBare(wanted?.bare ?? []);
    this.#shown = shown;
    this.#job?.end();
    this.say("");
    this.draw(new Map());
    this.#job = wanted ? new Job(this, wanted, reply.setup ?? null) : undefined;
  }

  /**
   * @param {string} name
   * @param {Blob} setup
   */
  async zipWith(name, setup) {
    const job = this.#job;
    await job?.gathered();
    const files = job?.library.files ?? new Map();
    const lacks = job?.names.filter((mesh) => !files.has(mesh)) ?? [];
    if (lacks.length)
      this.lab.messages.banner(`The zip lacks what this browser does not have: ${listed(lacks)}.`);
    return (await loadModule("packages/zips.js")).writeZip(new Map([...files, [name, setup]]));
  }

  /**
   * @param {Map<string, import("./types").Model>} models
   * @param {boolean} more Whether more are on their way.
   */
  draw(models, more = false) {
    this.bodies.setModels(models, more);
    this.lab.stage.space?.refresh();
  }

  /**
   * @param {string} text Empty to say nothing.
   * @param {HTMLElement[]} controls
   */
  say(text, ...controls) {
    this.#status.hidden = !text;
    this.#status.replaceChildren(text, ...controls);
  }
}

/** The work for one robot, for as long as it is on the stage. */
class Job {
  #ended = new AbortController();
  #isReading = false;
  #reader = new Reader();
  /** A sentence on what the reader could not fetch. It reads no more until it is asked again. */
  #unfetched = "";
  #web;
  /** @type {Wanted["bare"]} */
  #bare;
  /** The bare meshes that were there when Python was last sent some. */
  #sent = "";

  /**
   * @param {Meshes} meshes
   * @param {Wanted} wanted
   * @param {string | null} setup
   */
  constructor(meshes, { key, names, url, bare }, setup) {
    this.meshes = meshes;
    this.names = names;
    this.#bare = bare;
    this.library = libraryOf(key);
    this.library.users++;
    const [{ signal }, advance] = [this.#ended, () => this.#advance()];
    this.#web = new WebPackage(meshes.lab, url, setup, this.library, () => this.#report(), signal);
    this.library.addEventListener("change", advance, { signal });
    meshes.draw(this.library.models);
    advance();
  }

  end() {
    this.library.users--;
    this.#ended.abort();
    this.#reader.close();
  }

  /** @param {Wanted["bare"]} bare */
  setBare(bare) {
    if (String(bare) === String(this.#bare)) return;
    this.#bare = bare;
    this.#cover();
  }

  /** Once no more files are on their way, those that the links' shapes are made from go to Python. */
  #cover() {
    const { library } = this;
    if (this.#isReading || library.arriving.size || this.#web.fetching) return;
    const there = String(this.#bare.flat(2).filter((name) => library.files.has(name)));
    if (there && there !== this.#sent)
      cover(this.meshes.lab, library, this.#bare, this.#ended.signal).catch(() => {
        this.#sent = "";
      });
    this.#sent = there;
  }

  /** Resolves once all files that are on their way have come or failed. */
  async gathered() {
    await this.#web.fetching;
    await this.library.whole();
  }

  /** Reads the files that have come, and then asks the web for the rest. */
  async #advance() {
    if (this.#isReading) return;
    this.#isReading = true;
    const { library, meshes, names } = this;
    await library.opened;
    const next = () => !this.#ended.signal.aborted && names.find((name) => library.isUnread(name));
    this.#unfetched = "";
    try {
      for (let name = next(); name; name = next()) {
        this.#report();
        await this.#read(name);
        if (next()) meshes.draw(library.models, true);
      }
    } catch (error) {
      this.#unfetched = couldNotFetch("what reads meshes", error);
    }
    this.#isReading = false;
    if (!library.arriving.size) this.#reader.close();
    if (this.#ended.signal.aborted) return;
    meshes.draw(library.models, library.arriving.size > 0);
    if (!library.arriving.size && !this.#unfetched) this.#web.fetchOnce(this.#lacking(this.#undrawn));
    this.#report();
  }

  get #undrawn() {
    return this.names.filter((name) => !this.library.models.has(name));
  }

  /** @param {string[]} drawn Those, and the best files for collisions that are not there. */
  #lacking(drawn) {
    const best = this.#bare.flatMap(([names]) => names).filter((name) => !this.library.files.has(name));
    return [...new Set([...drawn, ...best])];
  }

  /** @param {string} name */
  async #read(name) {
    const { files, models, faults, arriving } = this.library;
    const file = files.get(name);
    const pieces = [...models.values()].flatMap(({ full }) => full);
    const triangles = pieces.reduce((sum, { positions }) => sum + positions.length / 9, 0);
    const outcome =
      triangles > MOST_TRIANGLES.robot
        ? `the robot has over ${MOST_TRIANGLES.robot / 1e6} million triangles`
        : await this.#reader.read(name, files);
    // A newer file may have come meanwhile.
    if (files.get(name) !== file || arriving.has(name)) return;
    if (typeof outcome === "string") faults.set(name, outcome);
    else models.set(name, outcome);
  }

  #report() {
    if (this.#ended.signal.aborted) return;
    const { library, meshes, names } = this;
    const web = this.#web;
    if (this.#isReading || library.arriving.size || web.fetching) {
      const done = names.length - this.#undrawn.length;
      const bar = element("progress", { max: names.length, value: done, "aria-label": "Meshes" });
      return meshes.say(`Meshes: ${done} of ${names.length}${web.progress}`, bar);
    }
    this.#cover();
    if (this.#unfetched)
      return meshes.say(
        this.#unfetched,
        button("Try again", () => this.#advance()),
      );
    const unfinished = names.filter((name) => library.models.get(name)?.omitted.length !== 0);
    const fetch = () => web.fetch(this.#lacking(unfinished));
    if (this.#undrawn.length && web.needsConsent)
      return meshes.say(
        `This robot's meshes are at ${web.address?.host}.`,
        button("Fetch them", fetch, web.address?.href),
      );
    const trouble = unfinished.length ? web.trouble : "";
    const sentences = [
      trouble,
      ...shortcomings(names, library, meshes.lab.root === document, meshes.bodies.painted),
    ];
    if (meshes.bodies.isTooHeavy)
      sentences.push("The robot is drawn simplified, as it has so many triangles.");
    const close = element("button", { type: "button", class: "icon", "aria-label": "Dismiss" }, "×");
    close.addEventListener("click", () => meshes.say(""));
    meshes.say(sentences.join(" ").trim(), ...(trouble ? [button("Try again", fetch)] : []), close);
  }
}

/**
 * @param {string} text
 * @param {() => void} onClick
 * @param {string} [title]
 */
function button(text, onClick, title) {
  const made = element("button", { type: "button", title: title ?? false }, text);
  made.addEventListener("click", onClick);
  return made;
}
