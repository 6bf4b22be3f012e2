// What is known of the draft so far: the network that it gives, and what is said of each step.

import { editsOf } from "./draft.js";
import { onceEach } from "./words.js";

const isError = (finding) => finding.severity === "error";
const alike = (one, other) => JSON.stringify(one?.edits) === JSON.stringify(other.edits);

export class Review {
  #checked = []; // the steps that `network` is the answer to

  constructor(base, draft, checker) {
    Object.assign(this, { base, draft, checker, network: base, ground: base });
  }

  /** The steps before the open one. A tool can point only at what they leave. */
  get #before() {
    return this.draft.steps.slice(0, this.draft.open ?? Infinity);
  }

  /** Whether `ground` still lacks what the last steps have made. */
  get isGroundAwaited() {
    return !this.checker.failure && this.ground !== this.checker.answerTo(editsOf(this.#before));
  }

  ask(delay) {
    this.checker.want([editsOf(this.draft.steps), editsOf(this.#before)], delay);
  }

  /** Until the draft's own answer is there, the last one stays on the map. */
  update() {
    const { steps } = this.draft;
    const answer = this.checker.answerTo(editsOf(steps));
    this.isCurrent = Boolean(answer);
    if (answer) [this.network, this.#checked] = [answer, steps];
    this.ground = this.checker.answerTo(editsOf(this.#before)) ?? this.ground;
    this.verdicts = this.#verdicts(steps);
    this.others = this.network.sketch?.findings ?? [];
    this.canRun = this.isCurrent && this.network.sketch.can_run;
    this.hasOtherErrors = this.others.some(isError);
  }

  /** A step's verdict holds while neither it nor one before it has changed. */
  #verdicts(steps) {
    const said = [...(this.network.sketch?.edits ?? [])];
    let holds = true;
    return steps.map((step, place) => {
      holds &&= this.isCurrent || alike(this.#checked[place], step);
      if (!holds) return { state: "checking", findings: [] };
      const findings = onceEach(said.splice(0, step.edits.length).flat());
      return findings.some(isError) ? { state: "refused", findings: findings.filter(isError) } : { state: "checked", findings };
    });
  }
}
