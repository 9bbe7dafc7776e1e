// A witness to step through, forwards and back.

/** A sentence, with what it has in backquotes as code. */
const prose = (text) => text.split("`").map((part, index) => (index % 2 ? html("code", {}, part) : part));

const svgElement = (text) => new DOMParser().parseFromString(text, "image/svg+xml").documentElement;

/** Why an outcome cannot happen: the cycle in a picture, and in words. */
const whyNot = ({ picture, text }) => html("div", { class: "why-not" },
  html("pre", { class: "command" }, text),
  picture && html("div", { id: "picture" }, svgElement(picture)));

function storeEntries(step) {
  if (!step) return html("span", { class: "note" }, "Press Next, or the right arrow key, to take a step.");
  if (!step.store.length) return html("span", { class: "note" }, "empty");
  return step.store.map(([letter, text, visibility]) => {
    const role = letter === step.letter ? "current" : step.overtakes.includes(letter) ? "overtaken" : null;
    const seen = visibility.length ? ` {${visibility.map((thread) => `P${thread}`).join(",")}}` : "";
    return html("code", { class: role }, `${letter}: ${text}${seen}`);
  });
}

/** Scrolls `box`, and nothing around it, until `node` is in view. */
function reveal(box, node) {
  if (!node) return;
  const [outer, inner] = [box.getBoundingClientRect(), node.getBoundingClientRect()];
  box.scrollTop += Math.min(inner.top - outer.top, 0) + Math.max(inner.bottom - outer.bottom, 0);
}

/** The witness's element, and functions that go to a step and move by some steps. Step 0 is the start. */
function stepper({ picture, steps, pending, ending, reasons }, source) {
  const drawing = svgElement(picture);
  const rows = steps.map(({ rule, thread, letter, text, action }, index) => {
    const cells = [index + 1, rule, `P${thread}`, `${letter}: ${text}`, prose(action)];
    return html("tr", { onclick: () => go(index + 1) }, cells.map((cell) => html("td", {}, cell)));
  });
  const list = html("div", { id: "steps", class: "scroll" }, html("table", {}, rows));
  const back = html("button", { id: "back", type: "button", onclick: () => move(-1) }, "← Back");
  const next = html("button", { id: "next", type: "button", onclick: () => move(1) }, "Next →");
  const slider = html("input", {
    id: "position", type: "range", max: steps.length, "aria-label": "Step", oninput: () => move(0),
  });
  const counter = html("span", { id: "counter", class: "note", "aria-live": "polite" });
  const store = html("div", { id: "store" });

  const move = (by) => go(Math.max(0, Math.min(steps.length, slider.valueAsNumber + by)));

  function go(position) {
    const step = steps[position - 1];
    slider.value = position;
    back.disabled = position === 0;
    next.disabled = position === steps.length;
    counter.textContent = `step ${position} of ${steps.length}${step ? `, line ${step.line}` : ""}`;
    rows.forEach((row, index) => {
      row.className = index >= position ? "later" : index === position - 1 ? "current" : "";
    });
    replace(store, storeEntries(step));
    const taken = steps.slice(0, position).map(({ thread, index }) => `${thread}.${index}`);
    for (const node of drawing.querySelectorAll("[data-operation]")) {
      node.classList.toggle("current", node.dataset.operation === taken.at(-1));
      node.classList.toggle("later", position > 0 && !taken.includes(node.dataset.operation));
    }
    [...source.children].forEach((line, index) => line.classList.toggle("current", index + 1 === step?.line));
    reveal(list, rows[position - 1]);
    reveal(source, source.querySelector(".current"));
  }

  const element = html("div", { class: "pair" },
    html("div", { class: "stack" },
      html("div", {}, html("div", { class: "controls" }, back, next, slider, counter), list),
      html("div", {}, html("h3", {}, `${pending} after the step`), store)),
    html("div", {},
      html("div", { id: "picture" }, drawing),
      html("p", {}, html("code", {}, ending)),
      reasons.map((reason) => html("p", {}, prose(reason)))));
  go(0);
  return { element, move };
}

