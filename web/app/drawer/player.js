/** Takes the robot through the poses that code asks for, in the order in which it asks. */

/** @import { Session } from "../session.js" */
/** @import { Said } from "./types" */

export class Player {
  /** @type {Promise<void>} Resolves once all that was asked for has been shown. */
  shown = Promise.resolve();
  isStopped = false;
  /** All the poses of one run are one step to undo. */
  #posing = {};

  /**
   * @param {Session} session
   * @param {string} id That of the edit which takes a pose.
   */
  constructor(session, id) {
    this.session = session;
    this.id = id;
  }

  /** @param {Said} said */
  take({ pose, play }) {
    if (play) this.shown = this.shown.then(() => this.#play(play));
    if (pose) this.shown = this.shown.then(() => this.#pose(pose));
  }

  stop() {
    this.isStopped = true;
  }

  /** @param {object} pose */
  #pose(pose) {
    if (!this.isStopped)
      this.session.stream({ type: "edit", id: this.id, text: JSON.stringify(pose) }, this.#posing);
  }

  /** @param {NonNullable<Said["play"]>} play */
  async #play({ poses, path, seconds }) {
    const [began, frames] = [performance.now(), {}];
    for (let share = 0; share < 1 && !this.isStopped; share = (performance.now() - began) / 1000 / seconds) {
      this.session.stream(
        { type: "frame", pose: poses[Math.round(share * (poses.length - 1))], path },
        frames,
      );
      await new Promise(requestAnimationFrame);
    }
    if (this.isStopped) this.session.stream({ type: "redraw" }, frames);
    else this.#pose(poses[poses.length - 1]);
  }
}
