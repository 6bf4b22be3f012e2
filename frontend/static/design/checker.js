// Has the server check lists of edits, one at a time, so that one warm worker answers them all.
// An answer is kept under its own edits, and so can never be taken for that of a later draft.

const MOST_KEPT = 60;

export class Checker extends EventTarget {
  #answers = new Map();
  #wanted = [];
  #isAsking = false;
  #timer = null;
  failure = ""; // why there is no answer

  /** `read` makes of each answer what is kept. */
  constructor(address, token, read) {
    super();
    Object.assign(this, { address, token, read });
  }

  answerTo(edits) {
    return this.#answers.get(JSON.stringify(edits)) ?? null;
  }

  /** These lists, in this order, take the place of any that have not been sent yet. */
  want(lists, delay = 0) {
    [this.#wanted, this.failure] = [[], ""];
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#wanted = lists.map((edits) => JSON.stringify(edits));
      if (!this.#isAsking) this.#work();
    }, delay);
  }

  async #work() {
    this.#isAsking = true;
    for (let edits; (edits = this.#wanted.find((each) => !this.#answers.has(each))); ) {
      try {
        const body = new URLSearchParams({ edits, csrfmiddlewaretoken: this.token });
        this.#answers.set(edits, this.read(await fetched(this.address, { method: "POST", body })));
        if (this.#answers.size > MOST_KEPT) this.#answers.delete([...this.#answers.keys()].find((each) => !this.#wanted.includes(each)));
      } catch (error) {
        if (this.#wanted.includes(edits)) [this.#wanted, this.failure] = [[], error.message];
      }
      this.dispatchEvent(new Event("change"));
    }
    this.#isAsking = false;
  }
}

/** The JSON at an address. An error's message is for the planner. */
export async function fetched(address, options) {
  const response = await fetch(address, options).catch(() => {
    throw new Error("Railcast does not answer.");
  });
  if (response.redirected || response.status === 403) throw new Error("You have been signed out. Load the page anew: the draft is kept.");
  const answer = await response.json().catch(() => null);
  if (response.ok && answer) return answer;
  throw new Error(answer?.detail ?? `Railcast could not answer (${response.status}).`);
}
