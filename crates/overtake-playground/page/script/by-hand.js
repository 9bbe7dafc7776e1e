// A run whose steps the user picks, as in `overtake step`.

const MARKS = new Map([
  [true, { sign: "★", kind: "leads-there", words: "The outcome can still be reached after it" }],
  [false, { sign: "", kind: "leads-away", words: "The outcome cannot be reached after it" }],
  [null, { sign: "?", kind: "leads-unknown", words: "It is not known whether the outcome can be reached after it" }],
]);

/** What each rule does, for one who has not read the paper. */
const RULES = {
  issue: "A thread puts its next operation in the temporary store",
  R1: "A read takes its value from memory",
  R2: "A read takes its value early, from a pending write",
  R3: "The mark that an early read left is dropped",
  R4: "A write reaches memory",
  R5: "A pending write becomes visible to more threads",
  R6: "A barrier is performed",
  update: "A locked instruction reads and writes",
  answer: "A read takes a write",
  commit: "An operation commits",
  sync: "A sync is performed",
  last: "A write gives its location's final value",
};

/** Its elements stay from step to step, so that the keyboard keeps its place. */
class ByHand {
  /** For each step so far, its place among the choices that there were. */
  #picks = [];
  /** What those picks led to, or null while that is searched for. */
  #view = null;
  /** How often `n` was pressed while that was searched for. */
  #owed = 0;
  #onPick;
  #showStep;

  /** `onPick` is called when the picks have changed, and `showStep` with the step to mark in the test. */
  constructor(onPick, showStep) {
    [this.#onPick, this.#showStep] = [onPick, showStep];
    const button = (id, key, words) => html("button", { id, type: "button", "aria-keyshortcuts": key, onclick: () => this.press(key) },
      words, " ", html("kbd", {}, key));
    this.next = button("take-next", "n", "Next");
    this.undo = button("undo", "u", "Undo");
    this.restart = button("restart", "r", "Start again");
    this.news = html("p", { id: "news", "aria-live": "polite" });
    this.body = html("div");
    this.element = html("div", { id: "hand", tabindex: -1 },
      html("div", { class: "controls" }, this.next, this.undo, this.restart), this.news, this.body);
  }

  get picks() {
    return this.#picks;
  }

  /** Forgets the picks, which mean nothing in another test or model. */
  reset() {
    [this.#picks, this.#view, this.#owed] = [[], null, 0];
  }

  /** A key that is held down must not run ahead of the steps on show. */
  press(key, isHeld) {
    if (key === "u") this.#goBackTo(this.#picks.length - 1);
    else if (key === "r") this.#goBackTo(0);
    else if (key === "n" && !this.#view) this.#owed += isHeld ? 0 : 1;
    else if (key === "n" && this.#view.next !== null) this.#take(this.#view.next);
  }

  show(view) {
    this.#view = view;
    const { taken, choices, next, ending, picture } = view;
    // The button that was pressed is about to go.
    if (this.body.contains(document.activeElement)) this.element.focus({ preventScroll: true });
    disable(this.next, next === null, this.element);
    disable(this.undo, !taken.length, this.element);
    disable(this.restart, !taken.length, this.element);
    replace(this.news, this.#news());
    const entries = (id, heading, texts) => html("div", {}, html("h3", {}, heading), html("div", { id, class: "entries" },
      texts.length ? texts.map((text) => html("code", {}, text)) : html("span", { class: "note" }, "empty")));
    replace(this.body,
      html("div", { id: "machine" }, entries("pending", view.store_heading, view.store), entries("memory", view.memory_heading, view.memory)),
      choices.length > 0 ? this.#choices() : html("div", { id: "ending", class: "finding" },
        picture && figure(picture),
        html("div", { class: "words" }, ending.map((sentence) => html("p", {}, prose(sentence))))),
      taken.length > 0 && this.#history());
    this.body.querySelector("#taken")?.scrollTo(0, 1e6);
    this.#showStep(taken.at(-1));
    if (next === null) this.#owed = 0;
    if (this.#owed === 0) return;
    this.#owed -= 1;
    this.#take(next);
  }

  #news() {
    const { taken, choices, outcome } = this.#view;
    const goal = html("code", {}, outcome);
    const count = taken.length > 0 && `After ${counted(taken.length, "step")}: `;
    const anyEnd = " Next follows a run to its end.";
    if (!choices.length) return [count, "the run is over."];
    if (choices.some((choice) => choice.leads_there)) return [count, "★ marks the steps after which ", goal, " can still be reached."];
    if (choices.some((choice) => choice.leads_there === null)) return [count, "? marks the steps after which ", goal, " may be within reach.", anyEnd];
    return [count, html("strong", {}, goal, taken.length ? " cannot be reached from here." : " cannot be reached, whichever steps you pick."), anyEnd];
  }

  /** A column of buttons for each thread. */
  #choices() {
    const { choices, taken } = this.#view;
    const button = (choice, pick) => {
      const { sign, kind, words } = MARKS.get(choice.leads_there);
      const [point, leave] = [() => this.#showStep(choice), () => this.#showStep(taken.at(-1))];
      return html("button", {
        type: "button", class: `choice ${kind}`, title: `${RULES[choice.rule] ?? choice.rule}. ${words}.`,
        onclick: () => this.#take(pick), onmouseenter: point, onfocus: point, onmouseleave: leave, onblur: leave,
      },
      html("span", { class: "rule" }, choice.rule), " ", html("code", {}, choice.operation), " ",
      html("span", { class: "sign" }, sign), html("span", { class: "action" }, prose(choice.action)));
    };
    const threads = [...new Set([...taken, ...choices].map((step) => step.thread))].sort((one, other) => one - other);
    const column = (thread) => html("div", { role: "group", "aria-label": `P${thread}` },
      html("h3", {}, `P${thread}`),
      choices.map((choice, pick) => choice.thread === thread && button(choice, pick)),
      choices.every((choice) => choice.thread !== thread) && html("span", { class: "note" }, "no step now"));
    return html("div", { id: "choices" }, threads.map(column));
  }

  #history() {
    const row = ({ rule, thread, operation, action }, index) => html("tr", { onclick: () => this.#goBackTo(index + 1) },
      [index + 1, rule, `P${thread}`, operation, prose(action)].map((cell) => html("td", {}, cell)));
    return html("div", { class: "run" }, html("h3", {}, "Steps so far"),
      html("div", { id: "taken", class: "steps scroll" }, html("table", {}, this.#view.taken.map(row))));
  }

  /** A pick is a place among the choices on show, so a second one must wait for the next choices. */
  #take(pick) {
    if (this.#view) this.#setPicks([...this.#picks, pick]);
  }

  #goBackTo(steps) {
    this.#owed = 0;
    if (steps >= 0 && steps < this.#picks.length) this.#setPicks(this.#picks.slice(0, steps));
  }

  #setPicks(picks) {
    [this.#picks, this.#view] = [picks, null];
    this.#onPick();
  }
}
