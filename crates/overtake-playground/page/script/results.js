// Keeps the results in step with the work: first the states, then the comparison and the open tab side by side.
//
// Results that are not those of the work on show have the class `stale`, which dims them.

/** A search that is over sooner than this never shows that it runs. */
const QUIET_MILLISECONDS = 300;

const statesSearcher = new Searcher(showBusy);
const panelSearcher = new Searcher(showBusy);
const byHand = new ByHand(refreshPanel, (step) => testEditor.showStep(step));

/** The states of the work on show, or null while they are not known. */
let found = null;
/** Those of the model to compare with, likewise. */
let compared = null;
/** Moves by some steps in the witness on show, if there is one. */
let moveInWitness = null;
/** While a search runs, the timer that shows for how long. */
let busyTimer = null;
/** While the user is typing, the timer that will start the search. */
let typingTimer = null;

const isSearching = () => statesSearcher.isBusy || panelSearcher.isBusy;

function showBusy() {
  byId("results").setAttribute("aria-busy", isSearching() || typingTimer !== null);
  if (!isSearching()) {
    clearInterval(busyTimer);
    busyTimer = null;
    byId("searching").hidden = true;
  } else if (busyTimer === null && builtins.length > 0) {
    // Until the models are listed, the page is only starting, and there is nothing to cancel.
    const began = performance.now();
    busyTimer = setInterval(() => {
      byId("searching").hidden = false;
      byId("seconds").textContent = `${Math.floor((performance.now() - began) / 1000)} s`;
    }, QUIET_MILLISECONDS);
  }
}

function setStale(ids, isStale) {
  ids.forEach((id) => byId(id).classList.toggle("stale", isStale));
}

/** Stops all that is searched for the work as it was. */
function forgetResults() {
  found = compared = null;
  statesSearcher.cancel();
  panelSearcher.cancel();
  byHand.reset();
  setStale(["verdict", "found", "panel"], true);
  byId("states").inert = byId("panel").inert = true;
}

/** Calls `search` once the user has stopped typing for a moment. With no delay, it only replaces the call that waits. */
function searchSoon(search, delay) {
  clearTimeout(typingTimer);
  typingTimer = setTimeout(() => {
    typingTimer = null;
    search();
    showBusy();
  }, delay);
  showBusy();
}

async function refreshStates() {
  forgetResults();
  const { test, model } = readWork();
  if (!test.trim()) return showNothing("No test yet", "Type one, pick an example, or start from a skeleton.");
  const reply = await statesSearcher.ask({ states: { test, model } });
  if (!reply) return;
  if (reply.problem) return showProblem(reply.problem);
  found = reply.answer;
  testEditor.showProblems(cautions(found));
  modelEditor.showProblems([]);
  showVerdict(found, () => openTab(byId("hang")));
  byId("found").hidden = byId("detail").hidden = byId("states").inert = false;
  setStale(["found"], false);
  refreshComparison();
  refreshPanel();
}

function showNothing(heading, ...words) {
  byId("found").hidden = byId("detail").hidden = true;
  [testEditor, modelEditor].forEach((editor) => editor.showProblems([]));
  showBanner("", heading, html("p", {}, words));
}

function showProblem(problem) {
  const mine = (origin) => (problem.origin === origin ? [[problem, "error"]] : []);
  testEditor.showProblems(mine("test"));
  modelEditor.showProblems(mine("model"));
  const heading = { test: "The test cannot be run", model: "The model has an error" }[problem.origin] ?? "The search failed";
  showBanner("trouble", heading, html("p", {}, problem.line > 0 && `Line ${problem.line}: `, prose(problem.message)));
}

/** The name of the model to compare with, if that is not the model in use. */
function comparedName() {
  const { compare } = readWork();
  return ownKind(compare) ? `mine${compare}` : compare === found.model ? null : compare;
}

async function refreshComparison() {
  if (!found) return;
  const [work, name] = [readWork(), comparedName()];
  statesSearcher.cancel();
  compared = null;
  if (!name) return showComparison();
  showTabs();
  // Most comparisons come at once. To show the table without its columns first would make it flicker.
  const alone = setTimeout(() => showComparison(`Comparing with ${name}…`), QUIET_MILLISECONDS / 3);
  const reply = await statesSearcher.ask({ states: { test: work.test, model: comparedModel(work) } });
  clearTimeout(alone);
  if (!reply) return;
  compared = reply.answer ?? null;
  showComparison(reply.problem && ["There is nothing to compare with: ", prose(reply.problem.message), "."]);
}

/** `remark` says why the model to compare with has no column. */
function showComparison(remark) {
  showStates(found, compared, remark, (outcome, isInCompared) => {
    // A click in a model's column asks for the reason in that model.
    if (isInCompared !== undefined) selectTab(isInCompared ? "why-compared" : "why");
    pickOutcome(outcome);
  });
  showPicked(byId("outcome").value);
  showTabs();
}

/** Shows the tabs that have something to show. */
function showTabs() {
  const name = comparedName();
  byId("why").textContent = name ? `Why in ${found.model}` : "Why";
  byId("why-compared").textContent = `Why in ${name}`;
  byId("why-compared").hidden = !name;
  byId("hang").textContent = `A run that hangs${hangs(found) ? "" : ` in ${name}`}`;
  byId("hang").hidden = !hangs(found) && !hangs(compared);
  if (byId(readWork().tab).hidden) selectTab("why");
}

function pickOutcome(outcome) {
  byId("outcome").value = outcome;
  byId("outcome").dispatchEvent(new Event("input"));
}

async function refreshPanel() {
  if (!found) return;
  const work = readWork();
  const { test, outcome, tab } = work;
  const isInCompared = tab === "why-compared" || (tab === "hang" && !hangs(found));
  const asked = { test, model: isInCompared ? comparedModel(work) : work.model, outcome };
  moveInWitness = null;
  byId("own-outcome").hidden = !outcome;
  setStale(["panel"], true);
  const questions = { hang: { hang: asked }, "by-hand": { step: { case: asked, picks: byHand.picks } } };
  const reply = await panelSearcher.ask(questions[tab] ?? { why: asked });
  if (!reply) return;
  testEditor.showStep(null);
  if (reply.problem) return showPanel(html("div", { class: "words" }, panelProblem(reply.problem, tab)));
  if (tab !== "by-hand") return showPanel(explanation(reply.answer));
  showPanel(byHand.element);
  byHand.show(reply.answer);
}

function showPanel(content) {
  if (byId("panel").firstChild !== content) replace(byId("panel"), content);
  byId("panel").inert = false;
  setStale(["panel"], false);
}

function panelProblem(problem, tab) {
  if (problem.origin === "outcome") return problemText(problem, "error", " in the outcome");
  if (tab !== "by-hand" || problem.origin === "page" || found.has_steps) return problemText(problem, "error");
  const machines = builtins.filter((model) => model.has_steps).map((model) => model.name);
  return [
    html("p", {}, html("code", {}, found.model), " judges whole executions, so it has no steps to pick. ",
      "The tab Why shows an execution, or the cycle that forbids it."),
    html("p", {}, `These models have steps: ${machines.join(", ")}, and a .toml of your own.`),
  ];
}

function explanation({ verdict, status, witness, why_not }) {
  // The verdict of a search that was cut short ends with advice on flags, which the page does not have.
  const sentence = verdict.replace(/ \(see --\w+\)$/, "");
  const walk = witness && stepper(witness, (step) => testEditor.showStep(step));
  moveInWitness = walk?.move;
  return [
    // A picture has the same words as its caption.
    html("p", { id: "finding", class: witness || why_not?.ways.length ? "unseen" : null },
      sentence.replace(/^(a|it|no) /, (word) => word[0].toUpperCase() + word.slice(1)), "."),
    status !== found.status && status in LIMITS && html("p", {}, prose(LIMITS[status])),
    walk?.element,
    why_not && whyNot(why_not),
  ];
}

function cancelSearches() {
  if (!isSearching()) return;
  const hadFocus = byId("searching").contains(document.activeElement);
  const again = (search) => html("button", { class: "again", type: "button", onclick: search }, "Search again");
  if (!found) showNothing("Cancelled", "Nothing is known of this test yet. ", again(refreshStates));
  if (found && statesSearcher.isBusy) showComparison([`The comparison with ${comparedName()} was cancelled. `, again(refreshComparison)]);
  if (found && panelSearcher.isBusy) showPanel(html("p", {}, "This search was cancelled. ", again(refreshPanel)));
  statesSearcher.cancel();
  panelSearcher.cancel();
  if (hadFocus) document.querySelector(".again")?.focus();
}
