// The draft: its steps, and the history of them, which the browser keeps over a reload.
//
// A step is what one use of a tool has made: { tool, values, edits, title }. One step may be open,
// and takes the tool's further clicks. Each is undone by itself until the step is closed.

const LONGEST_HISTORY = 100;
const EMPTY = { past: [], present: { steps: [], open: null }, future: [] };

export const editsOf = (steps) => steps.flatMap((step) => step.edits);

export class Draft extends EventTarget {
  #key;
  #history;
  isKept = true; // false if the browser will not store it

  constructor(key) {
    super();
    this.#key = `railcast-draft-${key}`;
    this.#history = this.#stored();
    addEventListener("storage", (event) => {
      if (event.key !== this.#key) return; // another tab has changed it
      this.#history = this.#stored();
      this.dispatchEvent(new Event("change"));
    });
  }

  get steps() {
    return this.#history.present.steps;
  }

  /** The place of the open step, or null. */
  get open() {
    return this.#history.present.open;
  }

  get openStep() {
    return this.steps[this.open] ?? null;
  }

  get canUndo() {
    return this.#history.past.length > 0;
  }

  get canRedo() {
    return this.#history.future.length > 0;
  }

  /** Puts this in the place of the open step, or else opens it as a new one. */
  put(step) {
    if (JSON.stringify(step) === JSON.stringify(this.openStep)) return;
    const open = this.open ?? this.steps.length;
    this.#advance({ steps: this.steps.toSpliced(open, 1, step), open });
  }

  reopen(place) {
    this.close();
    if (this.steps[place]) this.#advance({ steps: this.steps, open: place });
  }

  /** All that was done to the open step becomes one thing to undo. An unfinished one is dropped. */
  close() {
    if (this.open === null) return;
    const steps = this.steps.filter((step) => step.edits.length);
    const past = this.#history.past.filter((state) => state.open === null);
    if (JSON.stringify(past.at(-1)?.steps) === JSON.stringify(steps)) past.pop();
    this.#set({ past, present: { steps, open: null }, future: [] });
  }

  /** Gives the steps another order, or leaves some out. */
  rearrange(change) {
    const steps = change(this.steps).filter((step) => step.edits.length);
    this.close();
    if (JSON.stringify(steps) !== JSON.stringify(this.steps)) this.#advance({ steps, open: null });
  }

  undo() {
    const { past, present, future } = this.#history;
    if (this.canUndo) this.#set({ past: past.slice(0, -1), present: past.at(-1), future: [present, ...future] });
  }

  redo() {
    const { past, present, future } = this.#history;
    if (this.canRedo) this.#set({ past: [...past, present], present: future[0], future: future.slice(1) });
  }

  #advance(present) {
    const past = [...this.#history.past, this.#history.present].slice(-LONGEST_HISTORY);
    this.#set({ past, present, future: [] });
  }

  #set(history) {
    this.#history = history;
    try {
      localStorage.setItem(this.#key, JSON.stringify(history));
      this.isKept = true;
    } catch {
      this.isKept = false;
    }
    this.dispatchEvent(new Event("change"));
  }

  #stored() {
    try {
      const history = JSON.parse(localStorage.getItem(this.#key));
      const states = [...history.past, history.present, ...history.future];
      return states.every(({ steps }) => steps.every((step) => step.tool && step.values && step.edits)) ? history : EMPTY;
    } catch {
      return EMPTY; // there is none, or it is damaged
    }
  }
}
