// A plain text area, over a coloured copy of its text that has line numbers and marks.

/** The name of each group is the class of what it matches. */
const COLOURS = {
  test: /(?<comment>\(\*.*?(?:\*\)|$))|(?<title>"[^"\n]*")|(?<keyword>\b(?:P\d+|exists|forall|filter|locations)\b)/gs,
  cat: /(?<comment>\(\*.*?(?:\*\)|$))|(?<title>"[^"\n]*")|(?<keyword>(?<![\w-])(?:let|rec|and|in|include|acyclic|irreflexive|empty|flag|as)(?![\w-]))/gs,
  toml: /(?<comment>#[^\n]*)|(?<title>"[^"\n]*")|(?<keyword>^\w+)/gm,
};

/** The nodes of each line of `text`. */
function colouredLines(text, pattern) {
  const lines = [[]];
  const add = (piece, kind) => piece.split("\n").forEach((part, index) => {
    if (index > 0) lines.push([]);
    lines.at(-1).push(kind ? html("span", { class: kind }, part) : part);
  });
  let end = 0;
  for (const match of text.matchAll(pattern)) {
    add(text.slice(end, match.index));
    add(match[0], Object.keys(match.groups).find((kind) => match.groups[kind]));
    end = match.index + match[0].length;
  }
  add(text.slice(end));
  return lines;
}

/** An error or a warning in words. `place` stands before them. */
const problemText = ({ message, help }, kind, place) => html("p", { class: `problem ${kind}` },
  html("strong", {}, kind === "error" ? "Error" : "Warning"), place, ": ", prose(message), " ",
  help && html("span", { class: "help" }, "Help: ", prose(help)));

class Editor {
  /** `name` starts the ids of its elements. */
  constructor(name, language) {
    this.box = byId(`${name}-editor`);
    this.area = byId(`${name}-text`);
    this.problems = byId(`${name}-problems`);
    this.copy = this.box.querySelector("pre");
    this.language = language;
    // A browser may send what is typed to a service that checks its spelling.
    fill(this.area, { wrap: "off", spellcheck: "false", autocapitalize: "off", autocorrect: "off", autocomplete: "off" }, []);
    this.area.addEventListener("input", () => this.#draw());
    // It is the box that scrolls, with both texts in it.
    this.area.addEventListener("scroll", () => this.area.scrollTo(0, 0));
  }

  get text() {
    return this.area.value;
  }

  set text(text) {
    this.area.value = text;
    this.#draw();
    this.box.scrollTo(0, 0);
  }

  focusStart() {
    this.area.setSelectionRange(0, 0);
    this.area.focus();
  }

  /** Calls `listener` just before the user deletes the whole text, or types or pastes over it. */
  onReplace(listener) {
    this.area.addEventListener("beforeinput", ({ inputType }) => {
      const { selectionStart, selectionEnd } = this.area;
      const isWhole = this.text.slice(selectionStart, selectionEnd).trim() === this.text.trim();
      if (isWhole && !inputType.startsWith("history")) listener();
    });
  }

  /** Lists `problems` under the text, and marks their lines. Each is a pair of a problem, and `error` or `warning`. */
  showProblems(problems) {
    this.copy.querySelectorAll(".error, .warning").forEach((line) => line.classList.remove("error", "warning"));
    replace(this.problems, problems.map(([problem, kind]) => {
      const line = this.copy.children[problem.line - 1];
      line?.classList.add(kind);
      const button = html("button", { type: "button", onclick: () => this.#goTo(problem) }, `line ${problem.line}`);
      return problemText(problem, kind, problem.line > 0 && [" on ", button]);
    }));
  }

  /** Marks the instruction of a step: its thread's column, where the line is a row of a table. */
  showStep(step) {
    this.copy.querySelector(".current")?.classList.remove("current");
    const line = this.copy.children[step?.line - 1];
    if (!line) return;
    const cells = line.textContent.split("|");
    const hasColumns = /^\s*P0\s*\|/m.test(this.text) && step.thread < cells.length && !line.textContent.includes("\t");
    const end = (thread) => cells.slice(0, thread + 1).join("|").length;
    line.style.setProperty("--from", hasColumns && step.thread > 0 ? end(step.thread - 1) + 1 : 0);
    line.style.setProperty("--to", hasColumns ? end(step.thread) : line.textContent.length);
    line.classList.add("current");
    reveal(this.box, line);
  }

  #goTo({ line, column }) {
    const lines = this.text.split("\n");
    const before = [...lines.slice(0, line - 1), [...(lines[line - 1] ?? "")].slice(0, Math.max(column - 1, 0)).join("")];
    const offset = before.join("\n").length;
    this.area.setSelectionRange(offset, offset);
    this.area.focus();
    reveal(this.box, this.copy.children[line - 1]);
  }

  #draw() {
    const lines = colouredLines(this.text, COLOURS[this.language]);
    replace(this.copy, lines.map((nodes, index) => html("div", { "data-line": index + 1 }, nodes)));
  }
}
