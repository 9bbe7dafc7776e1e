// A witness to step through, forwards and back. The playground uses this file too.

function storeEntries(step) {
  if (!step) return html("span", { class: "note" }, "Press Next to take a step.");
  if (!step.store.length) return html("span", { class: "note" }, "empty");
  return step.store.map(([letter, text, visibility]) => {
    const role = letter === step.letter ? "current" : step.overtakes.includes(letter) ? "overtaken" : null;
    const seen = visibility.length ? ` {${visibility.map((thread) => `P${thread}`).join(",")}}` : "";
    return html("code", { class: role }, `${letter}: ${text}${seen}`);
  });
}

/** The witness's element, and a function that moves by some steps. `showStep` is told each step, or none at the start. */
function stepper({ picture, steps, pending, ending, reasons }, showStep) {
  const drawing = figure(picture, "picture");
  const rows = steps.map(({ rule, thread, letter, text, action }, index) => {
    const cells = [index + 1, rule, `P${thread}`, `${letter}: ${text}`, prose(action)];
    return html("tr", { onclick: () => go(index + 1) }, cells.map((cell) => html("td", {}, cell)));
  });
  const list = html("div", { id: "steps", class: "steps scroll" }, html("table", {}, rows));
  const back = html("button", { id: "back", type: "button", onclick: () => move(-1) }, "← Back");
  const next = html("button", { id: "next", type: "button", onclick: () => move(1) }, "Next →");
  const slider = html("input", {
    id: "position", type: "range", max: steps.length, "aria-label": "Step", oninput: () => move(0),
  });
  const counter = html("span", { id: "counter", class: "note", "aria-live": "polite" });
  const store = html("div", { id: "store", class: "entries" });

  const move = (by) => go(Math.max(0, Math.min(steps.length, slider.valueAsNumber + by)));

  /** Position 0 is the start. */
  function go(position) {
    const step = steps[position - 1];
    slider.value = position;
    disable(back, position === 0, slider);
    disable(next, position === steps.length, slider);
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
    reveal(list, rows[position - 1]);
    showStep(step);
  }

  const element = html("div", { class: "finding" },
    drawing,
    html("div", { class: "words" },
      html("p", {}, html("code", {}, ending)),
      reasons.map((reason) => html("p", {}, prose(reason)))),
    html("div", { class: "run" },
      html("div", { class: "controls" }, back, next, slider, counter),
      list,
      html("h3", {}, `${pending} after the step`),
      store));
  go(0);
  return { element, move };
}
