// The dialog of one test: what has changed, each run's result, the source and the final states.

const dialog = byId("detail");
let moveWitness = null;

/** A button for each run, over the result of the one that is chosen. `onChoice` is told each choice. */
function resultsPanel(test, source, firstRun, onChoice) {
  const panel = html("div", { id: "witness" });
  const buttons = test.results.map((result, run) => html("button",
    { type: "button", disabled: result ? null : "", onclick: () => choose(run) },
    `${isMixed[run] && runs.length === 1 ? result?.model ?? "" : runs[run]} `, badges(result)));

  function showStep(step) {
    [...source.children].forEach((line, index) => line.classList.toggle("current", index + 1 === step?.line));
    reveal(source, source.querySelector(".current"));
  }

  function choose(run) {
    const result = test.results[run];
    buttons.forEach((button, index) => button.setAttribute("aria-pressed", index === run));
    showStep(null);
    markLines(source, linesAtFault(test, result));
    const walk = result.witness && stepper(result.witness, showStep);
    moveWitness = walk?.move;
    replace(panel, remarks(test, result), walk ? walk.element : !isStale(result) && withoutWitness(test, result));
    onChoice(run);
  }

  choose(firstRun);
  return html("div", {}, html("div", { id: "choices", class: "controls" }, buttons), panel);
}

function markLines(source, numbers) {
  // An error at the end of the file is past its last line.
  const shown = numbers.map((number) => Math.min(number, source.children.length));
  [...source.children].forEach((line, index) => line.classList.toggle("at-fault", shown.includes(index + 1)));
}

function contrastList(test) {
  return test.contrasts && html("div", { id: "changes" }, test.contrasts.map(({ heading, lines }, index) => [
    html("h3", {}, index === 0 && changeBadges(test), heading),
    html("ul", {}, lines.map((line) => html("li", {}, prose(line)))),
  ]));
}

function sizeList({ sizes = [] }) {
  return sizes.some(Boolean) && html("div", { id: "sizes" }, sizes.map((size, index) => size && [
    html("p", {}, `${series[index].name}: ${sizeText(size)}`, size.status !== "complete" && !size.error && ` (${size.status})`),
    size.error && html("pre", { class: "error" }, size.error),
  ]));
}

function whyNoSource({ path, has_file, results }) {
  if (results.some((result) => result?.faults)) return "Of a C program, a report has only the lines that a fault quotes.";
  if (!path) return "These results do not name the test's file.";
  return has_file ? "The file is there, but it cannot be read as this test." : "The test's file was not found when this report was made.";
}

/** The run to show first: one that has changed, or else one with a witness. It is -1 if there is none. */
function usualRun({ contrasts, results }) {
  const likely = [contrasts?.[0].changed_run, results.findIndex((result) => result?.witness), results.findIndex(Boolean)];
  return likely.find((run) => results[run]) ?? -1;
}

function openTest(test, run, onChoice) {
  const lines = (test.source ?? "").trimEnd().split("\n");
  const source = html("pre", { id: "source" }, lines.map((line, index) => html("span", { "data-line": index + 1 }, line)));
  moveWitness = null;
  if (run < 0) markLines(source, test.sizes?.flatMap((size) => linesAtFault(test, size)) ?? []);
  byId("name").textContent = test.name;
  replace(byId("content"),
    html("div", {},
      test.condition && html("p", {}, html("code", {}, test.condition)),
      test.path && html("p", { class: "note" }, test.path)),
    contrastList(test),
    run >= 0 && resultsPanel(test, source, run, onChoice),
    sizeList(test),
    html("div", { class: "pair" },
      html("div", {}, html("h3", {}, "Source"), test.source != null ? source : html("p", { class: "note" }, whyNoSource(test))),
      test.results.some((result) => result && (!result.error || result.has.includes("1"))) && statesTable(test)));
  if (!dialog.open) dialog.showModal();
  dialog.scrollTop = 0;
  reveal(source, source.querySelector(".at-fault"));
}

byId("close").addEventListener("click", () => dialog.close());
addEventListener("keydown", (event) => {
  const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!by || !dialog.open || !moveWitness || event.altKey || event.metaKey) return;
  // What has the focus and is too wide, such as a picture, keeps the keys to scroll with.
  if (event.target.matches(".scroll, pre") && event.target.scrollWidth > event.target.clientWidth) return;
  event.preventDefault();
  moveWitness(by);
});

