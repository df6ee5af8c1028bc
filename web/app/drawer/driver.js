/** Calls a student's `ik` for each new place of the target, and hands the page's Python what it returns. */

/** @import { Lab } from "../lab.js" */
/** @import { Output } from "./output.js" */
/** @import { Sandbox } from "./sandbox.js" */

import { Stopped } from "./sandbox.js";

export class Driver {
  /** @type {unknown[]} The arguments for the target as it now is. */
  #wanted = [];
  /** The JSON of those of the last call. */
  #called = "";
  #results = {};

  /**
   * @param {Sandbox} sandbox
   * @param {object} request The one that has just run the code.
   * @param {Lab} lab
   * @param {Output} output
   */
  constructor(sandbox, request, lab, output) {
    this.sandbox = sandbox;
    this.request = request;
    this.lab = lab;
    this.output = output;
  }

  /** @param {unknown[]} call Of those that come while `ik` is at work, only the last is made. */
  async follow(call) {
    this.#wanted = call;
    if (this.sandbox.isAtWork || this.sandbox.hasEnded || JSON.stringify(call) === this.#called) return;
    this.#called = JSON.stringify(call);
    try {
      const { results, fault } = await this.sandbox.ask({ ...this.request, calls: [call], again: true });
      const result = Object(results)[0] ?? { error: fault };
      this.lab.session.stream({ type: "driven", call, result }, this.#results);
    } catch (error) {
      if (!(error instanceof Stopped)) this.output.say(String(Object(error).message), "warning");
    }
    this.follow(this.#wanted);
  }
}
