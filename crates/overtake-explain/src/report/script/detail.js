// One test: its source, its final states and its witnesses. The address `#N` opens test number N.

const MOST_STATES = 1000;
const dialog = byId("detail");
let moveWitness = null;

const shellWord = (word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** The states that only some runs have come first, and then those that satisfy the proposition. */
function statesTable({ places, states, satisfying, results }) {
  const satisfies = new Set(satisfying);
  const isShared = (index) => results.every((result) => !result || result.has[index] === "1");
  const rank = (index) => 2 * isShared(index) + !satisfies.has(index);
  const order = [...states.keys()].sort((one, other) => rank(one) - rank(other));
  const columns = runs.length > 1 ? [...runs.keys()].filter((run) => results[run]) : [];
  const mark = (index, run) => results[run].has[index] === "1"
    ? html("td", { class: isShared(index) ? null : "gained" }, "yes")
    : html("td", { class: "lacks" }, "no");
  const row = (index) => html("tr", { class: satisfies.has(index) ? "satisfying" : null },
    columns.map((run) => mark(index, run)),
    places.length > 0 && states[index].split("\t").map((value) => html("td", {}, value)));
  const heading = html("tr", {}, [...columns.map((run) => runs[run]), ...places].map((name) => html("th", {}, name)));
  return html("div", {},
    html("h3", {}, counted(states.length, "final state")),
    html("div", { id: "states", class: "scroll" }, html("table", {}, heading, order.slice(0, MOST_STATES).map(row))),
    html("p", { class: "note" },
      satisfies.size > 0 && "The proposition holds in the blue rows. ",
      states.length > MOST_STATES && `The first ${grouped(MOST_STATES)} are shown.`));
}

function withoutWitness({ path, condition }, result) {
  const unreached = condition?.startsWith("forall") ? "Always" : "Never";
  const reason = result.observation === unreached
    ? "No run reaches the outcome, so there is no witness."
    : "This report carries no witness for this result.";
  const command = path && result.model
    && `overtake explain -m ${shellWord(result.model)} ${shellWord(path.replace(/^-(?=.)/, "./-"))}`;
  return [
    result.why_not && whyNot(result.why_not),
    html("p", {}, reason, command && " This explains it:"),
    command && html("pre", { class: "command" }, command),
  ];
}

/** A button for each run, over the witness of the one that is chosen. */
function witnesses(test, source) {
  const panel = html("div", { id: "witness" });
  const buttons = test.results.map((result, run) => html("button",
    { type: "button", disabled: result ? null : "", onclick: () => choose(run) }, `${runs[run]} `, badges(result)));

  function showStep(step) {
    [...source.children].forEach((line, index) => line.classList.toggle("current", index + 1 === step?.line));
    reveal(source, source.querySelector(".current"));
  }

  function choose(run) {
    const result = test.results[run];
    buttons.forEach((button, index) => button.setAttribute("aria-pressed", index === run));
    showStep(null);
    const walk = result.witness && stepper(result.witness, showStep);
    moveWitness = walk?.move;
    replace(panel,
      result.error && html("pre", { class: "error" }, result.error),
      result.hangs && html("p", { class: "error" }, prose("Some run hangs. `overtake explain --hang` shows how.")),
      result.warnings?.map((warning) => html("p", { class: "error" }, "Warning: ", prose(warning))),
      walk ? walk.element : withoutWitness(test, result));
  }

  choose(test.results.findIndex((result) => (hasWitness(test) ? result?.witness : result)));
  return html("div", {}, html("div", { id: "choices", class: "controls" }, buttons), panel);
}

function openTest(test) {
  const lines = (test.source ?? "").trimEnd().split("\n");
  const source = html("pre", { id: "source" }, lines.map((line, index) => html("span", { "data-line": index + 1 }, line)));
  const absent = html("p", { class: "note" }, "The test's file was not found when this report was made.");
  byId("name").textContent = test.name;
  replace(byId("content"),
    html("div", {},
      test.condition && html("p", {}, html("code", {}, test.condition)),
      test.path && html("p", { class: "note" }, test.path)),
    witnesses(test, source),
    html("div", { class: "pair" },
      html("div", {}, html("h3", {}, "Source"), test.source ? source : absent),
      statesTable(test)));
  if (!dialog.open) dialog.showModal();
  dialog.scrollTop = 0;
}

/** In a large report, the first test of a group has the details of the whole group, compressed. */
async function unpack(number) {
  const first = tests.findLastIndex((test, index) => index <= number && test.packed);
  const bytes = Uint8Array.from(atob(tests[first].packed), (character) => character.charCodeAt(0));
  const inflated = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const group = await new Response(inflated).json();
  group.forEach((details, offset) => Object.assign(tests[first + offset], details));
}

async function followAddress() {
  const address = location.hash;
  const number = /^#\d+$/.test(address) ? Number(address.slice(1)) : -1;
  if (!tests[number]) return dialog.close();
  if (!tests[number].states) await unpack(number);
  if (location.hash === address) openTest(tests[number]);
}

byId("close").addEventListener("click", () => dialog.close());
dialog.addEventListener("close", () => dialog.open || history.replaceState(null, "", location.pathname));
addEventListener("keydown", (event) => {
  const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!by || !dialog.open || !moveWitness || event.altKey || event.metaKey) return;
  event.preventDefault();
  moveWitness(by);
});
addEventListener("hashchange", followAddress);
followAddress();

