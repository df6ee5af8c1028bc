/** The clock of the move: play, pause, the scrubber and the plots' cursor. */

/** @import { Cycle, Root } from "../types" */

import { byId } from "../dom.js";

export class Playback {
  duration = 1;
  /** @type {Cycle | null} A cycle plays round and round, and where it comes to rest is the present pose. */
  cycle = null;
  /** How much of the move is done, from 0 to 1. */
  #progress = 1;
  #present = true;
  #restsAt = 1;
  #frame = 0;
  #button;
  #scrubber;
  #panel;
  #lab;

  /**
   * @param {Root} root
   * @param {() => void} onTick
   * @param {(isScrubbing: boolean) => void} onRest Called in place of `onTick` where a cycle stops.
   */
  constructor(root, onTick, onRest) {
    this.#button = byId("play", root);
    this.#scrubber = /** @type {HTMLInputElement} */ (byId("scrubber", root));
    this.#panel = byId("plots", root);
    this.#lab = byId("lab", root);
    const fold = byId("fold", root);
    /** @param {boolean} folded */
    const setFolded = (folded) => {
      this.#panel.hidden = folded;
      fold.setAttribute("aria-expanded", String(!folded));
    };
    fold.addEventListener("click", () => setFolded(!this.#panel.hidden));
    // The style sheet knows whether there is room for them.
    setFolded(Boolean(getComputedStyle(fold).getPropertyValue("--cramped").trim()));
    this.onTick = onTick;
    this.onRest = onRest;
    this.#button.addEventListener("click", () => {
      if (this.rest()) return;
      if (this.#frame) this.#pause();
      else this.play();
      onTick();
    });
    this.#scrubber.addEventListener("input", () => {
      this.#pause();
      this.#seek(this.#scrubber.valueAsNumber / Number(this.#scrubber.max));
      this.#present = Boolean(this.cycle);
      if (this.cycle) onRest(true);
      else onTick();
    });
  }

  get isPlaying() {
    return this.#frame !== 0;
  }

  get progress() {
    return this.#progress;
  }

  /** Seconds into the move, or null for the present pose. */
  get time() {
    return this.#present ? null : this.#progress * this.duration;
  }

  /** @param {number} share Where the present pose is in a move that is no cycle. */
  set restsAt(share) {
    const hasMoved = share !== this.#restsAt;
    this.#restsAt = share;
    if (hasMoved && this.#present) this.finish();
  }

  /** @param {boolean} isStill The plots keep their room, so that the scene does not move. */
  disable(isStill) {
    for (const control of [this.#button, this.#scrubber]) control.toggleAttribute("disabled", isStill);
    this.#panel.style.visibility = isStill ? "hidden" : "";
  }

  /** Stops a cycle where it is, if one is playing. */
  rest() {
    if (!this.cycle || !this.isPlaying) return false;
    this.#pause();
    this.#present = true;
    this.onRest(false);
    return true;
  }

  /** Goes on from the cursor, or from the start if the move is over. */
  play() {
    const from = this.#progress % 1;
    /** @type {number | undefined} */
    let began;
    /** @param {number} now */
    const tick = (now) => {
      began ??= now;
      const done = from + (now - began) / 1000 / (this.cycle?.seconds || this.duration || 1);
      this.#seek(this.cycle ? done % 1 : Math.min(1, done));
      if (this.#progress < 1) this.#frame = requestAnimationFrame(tick);
      else this.#pause();
      this.onTick();
    };
    this.#pause();
    this.#seek(from);
    this.#button.textContent = "Pause";
    this.#lab.classList.toggle("cycling", Boolean(this.cycle));
    this.#frame = requestAnimationFrame(tick);
  }

  /** Skips to the present pose. */
  finish() {
    this.#pause();
    this.#seek(this.cycle?.at ?? this.#restsAt);
    this.#present = true;
  }

  #pause() {
    cancelAnimationFrame(this.#frame);
    this.#frame = 0;
    this.#button.textContent = "Play";
    this.#lab.classList.remove("cycling");
  }

  /** @param {number} progress */
  #seek(progress) {
    this.#progress = progress;
    this.#present = false;
    this.#scrubber.valueAsNumber = progress * Number(this.#scrubber.max);
    this.#scrubber.setAttribute("aria-valuetext", `${(progress * this.duration).toFixed(2)} s`);
    const cursor = this.cycle?.cursor ?? [0, 1];
    const piece = Math.min(Math.floor(progress * (cursor.length - 1)), cursor.length - 2);
    const [from, to, share] = [cursor[piece], cursor[piece + 1], progress * (cursor.length - 1) - piece];
    this.#panel.style.setProperty("--progress", String(from + share * (to - from)));
  }
}
