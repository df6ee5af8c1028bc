/** The loop: actions go to Python one at a time, and the setups that come back make the undo history. */

/** @import { Action, Reply, Request } from "./types" */
/** @import { Place, Work } from "./keeping/keeper.js" */

/**
 * A run of actions that is one step to undo, such as a drag. Start each with `{}`.
 * @typedef {{before?: string | null, recorded?: boolean, said?: string, future?: Step[]}} Gesture
 */

/** @typedef {{action: Action, gesture: Gesture, replaceable: boolean, done?: () => void, cancels?: Gesture}} Job */

/** @typedef {{setup: string, place: Place | undefined}} Step */

const HISTORY = 200;

/** @param {Reply} reply Whether its action has changed the setup in a way that can be undone. */
export const hasChanged = (reply) => reply.play !== undefined;

export class Session {
  /** @type {Place | undefined} Where the present setup is kept. Undo and redo bring it back with theirs. */
  place;
  /** @type {() => Action | null} Gives an action that must go before all others, and is no step to undo. */
  urgent = () => null;
  /** @type {string | null} */
  #setup = null;
  /** @type {Step[]} */
  #past = [];
  /** @type {Step[]} */
  #future = [];
  /** @type {Job[]} */
  #queue = [];
  /** @type {Promise<void> | null} */
  #running = null;
  /** @type {Promise<void>} The last action that is never dropped. */
  #answered = Promise.resolve();

  /**
   * @param {(request: Pick<Request, "setup" | "before" | "action">) => Promise<Reply>} ask
   * @param {(reply: Reply, action: Action) => Promise<void>} show
   * @param {(error: unknown) => void} onFault
   * @param {(busy: boolean) => void} onBusy
   */
  constructor(ask, show, onFault, onBusy) {
    this.onBusy = onBusy;
    this.ask = ask;
    this.show = show;
    this.onFault = onFault;
  }

  get setup() {
    return this.#setup;
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  get isIdle() {
    return !this.#running;
  }

  /** Whether an edit is waiting, whose reply will replace all that is on screen. */
  get isBehind() {
    return this.#queue.some((job) => job.action.type === "edit" && !job.replaceable);
  }

  /** The actions that wait their turn. */
  get waiting() {
    return this.#queue.map((job) => job.action);
  }

  /**
   * An action that is never dropped.
   * @param {Action} action
   * @param {Gesture} gesture
   */
  send(action, gesture = {}) {
    this.#answered = new Promise((done) => this.#queue.push({ action, gesture, replaceable: false, done }));
    return this.#run();
  }

  /**
   * An action that a newer one of the same gesture replaces, if it is still waiting.
   * @param {Action} action
   * @param {Gesture} gesture
   */
  stream(action, gesture) {
    const last = this.#queue.at(-1);
    if (last?.replaceable && last.gesture === gesture) this.#queue.pop();
    this.#queue.push({ action, gesture, replaceable: true });
    return this.#run();
  }

  /**
   * Takes back a gesture that is under way, and leaves the undo history as it was before that.
   * @param {Gesture} gesture
   */
  cancel(gesture) {
    this.#queue = this.#queue.filter((job) => job.gesture !== gesture);
    this.#queue.push({ action: { type: "undo" }, gesture: {}, replaceable: false, cancels: gesture });
    return this.#run();
  }

  /** Resolves once all edits so far have been answered, even if a move goes on playing. */
  settled() {
    return this.#running ? this.#answered : Promise.resolve();
  }

  /** @param {Work} work Its steps leave the undo history. */
  forget(work) {
    this.#past = this.#past.filter(({ place }) => place?.work !== work);
    this.#future = this.#future.filter(({ place }) => place?.work !== work);
  }

  #run() {
    this.onBusy(this.#queue.at(-1)?.action.type !== "work");
    this.#running ??= this.#work();
    return this.#running;
  }

  async #work() {
    try {
      for (let job = this.#next(); job; job = this.#next()) {
        this.onBusy(job.action.type !== "work");
        await this.#perform(job).finally(job.done).catch(this.onFault);
      }
    } finally {
      this.#running = null;
      this.onBusy(false);
    }
  }

  /** @returns {Job | undefined} */
  #next() {
    const action = this.urgent();
    return action ? { action, gesture: { recorded: true }, replaceable: false } : this.#queue.shift();
  }

  /** @param {Job} job */
  async #perform({ action, gesture, cancels }) {
    if (cancels && !cancels.recorded) return;
    const travels = action.type === "undo" || action.type === "redo";
    gesture.before ??= this.#setup;
    if (travels) this.#travel(action.type === "undo");
    if (cancels) this.#future = cancels.future ?? [];
    const setup = this.#setup;
    const reply = await this.ask({ setup, before: action.type === "moment" ? null : gesture.before, action });
    this.#setup = reply.setup ?? setup;
    if (setup && !travels && hasChanged(reply) && !gesture.recorded) {
      this.#past = [...this.#past.slice(1 - HISTORY), { setup, place: this.place }];
      gesture.future = this.#future;
      this.#future = [];
      gesture.recorded = true;
    }
    // What a drag did unasked is said until the drag is over.
    if (hasChanged(reply)) gesture.said = reply.removed ||= gesture.said;
    await this.show(reply, action);
  }

  /** @param {boolean} back */
  #travel(back) {
    const [from, to] = back ? [this.#past, this.#future] : [this.#future, this.#past];
    const step = from.pop();
    if (!step || !this.#setup) return;
    to.push({ setup: this.#setup, place: this.place });
    this.#setup = step.setup;
    this.place = step.place;
  }
}
