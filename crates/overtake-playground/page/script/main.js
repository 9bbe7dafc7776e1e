// What each control does, and keeping the address in step with the work.

/** How long typing must pause before a search starts. */
const TYPING_MILLISECONDS = 150;

/** The language and the name of the test on show. When they change it is another test. */
let testHeader = null;

/** Writing a link takes a moment, so each change of the address waits for the one before. */
let addressChanges = Promise.resolve();

/** Puts the work into the address, so that a reload keeps it. With `isNew`, the Back button returns to what it replaced. */
function saveWork(isNew) {
  const [work, state] = [readWork(), structuredClone(shelf.state)];
  changeHistory(async () => history[isNew ? "pushState" : "replaceState"](state, "", await writeLink(work)));
}

function changeHistory(change) {
  // Some browsers refuse an address that changes too often. The next change makes up for it.
  addressChanges = addressChanges.then(change).catch(() => {});
}

/** Puts other work on show. */
function open(work) {
  writeWork(work);
  testHeader = headerOf(testEditor.text).join();
  byId("link-notice").hidden = true;
  forgetResults();
  searchSoon(refreshStates, 0);
}

/** Opens work that the user has picked, and keeps what it replaces one step back in the browser's history. */
function openPicked(work) {
  saveWork(false);
  open(work);
  saveWork(true);
}

function openTest(test) {
  // A model that was picked for one language seldom suits another. One that was typed is what the user is trying out.
  const work = readWork();
  const model = ownKind(modelChoice) || headerOf(test)[0] === headerOf(work.test)[0] ? work.model : null;
  openPicked({ ...work, test, model, outcome: null, lesson: null });
}

function lessonWork(lesson) {
  const { example, tab, ownModel, compare = "sc" } = tourButtons[lesson - 1].dataset;
  return { test: examples.find(({ id }) => id === example).text, model: ownModel === undefined ? null : { cat: FIRST_CAT }, compare, tab, lesson };
}

async function followAddress() {
  const fragment = location.hash;
  // No search has begun, but the results are not yet those of the link.
  byId("results").setAttribute("aria-busy", true);
  const work = fragment ? await readLink(fragment).catch((error) => error) : lessonWork(1);
  if (fragment !== location.hash) return;
  const isBad = work instanceof Error;
  open(isBad ? { ...lessonWork(1), lesson: null } : work);
  changeHistory(() => history.replaceState(shelf.state, ""));
  if (!isBad) return;
  byId("link-notice").textContent = `${work.message} The test below is an example, and not that of the link.`;
  byId("link-notice").hidden = false;
}

async function copyLink() {
  saveWork(false);
  await addressChanges;
  const isCopied = await navigator.clipboard?.writeText(location.href).then(() => true, () => false);
  byId("share").textContent = byId("shared").textContent = isCopied ? "Copied" : "Copy it from the address bar";
  setTimeout(() => ([byId("share").textContent, byId("shared").textContent] = ["Copy link", ""]), 2500);
}

function openTab(tab) {
  selectTab(tab.id);
  tab.focus();
  saveWork(false);
  refreshPanel();
}

/** The test or the model has changed. */
function changed(delay) {
  showChoices();
  forgetResults();
  searchSoon(() => [saveWork(false), refreshStates()], delay);
}

/** The outcome and the lesson were about the test that has gone. */
function forgetTest() {
  byId("outcome").value = "";
  showLesson(null);
}

function testTyped() {
  const header = headerOf(testEditor.text).join();
  if (header !== testHeader) forgetTest();
  testHeader = header;
  changed(TYPING_MILLISECONDS);
}

/** The keys of the tab on show work wherever the focus is, unless a control there has a use for them. */
function pressed(event) {
  const { key, target } = event;
  if (key === "Escape") return cancelSearches();
  const isArrow = key.startsWith("Arrow");
  const users = isArrow ? "textarea, select, input, [role=tab], .picture" : "textarea, select, input[type=text]";
  if (event.ctrlKey || event.metaKey || event.altKey || target.closest(users) || byId("detail").hidden) return;
  if (readWork().tab === "by-hand") return byHand.press(key, event.repeat);
  const by = { n: 1, ArrowRight: 1, u: -1, ArrowLeft: -1, r: -Infinity }[key];
  if (by && moveInWitness && !byId("panel").inert) moveInWitness(by);
}

function listen() {
  const on = (id, event, listener) => byId(id).addEventListener(event, listener);
  on("test-text", "input", testTyped);
  on("model-text", "input", () => changed(TYPING_MILLISECONDS));
  testEditor.onReplace(() => [shelf.keep("test", testEditor.text), forgetTest()]);
  modelEditor.onReplace(() => shelf.keep(modelEditor.language, modelEditor.text));
  on("model", "change", () => [pickModel(byId("model").value), saveWork(false), changed(0)]);
  on("compare", "change", () => [refreshComparison(), refreshPanel(), saveWork(false)]);
  on("example", "change", ({ target: { value } }) => openTest((shelf.entryOf(value) ?? examples.find(({ id }) => id === value)).text));
  on("edit-model", "click", () => {
    const original = modelChoice || usualModel();
    openPicked({ ...readWork(), model: builtin(original).file, compare: original });
    modelEditor.focusStart();
  });
  byId("test-skeletons").append(...data.skeletons.map(({ language, text }) =>
    html("button", { type: "button", onclick: () => [openTest(text), testEditor.focusStart()] }, language)));
  on("model-skeleton", "click", () => {
    writeModel(modelOf(modelChoice, OWN_MODELS[ownKind(modelChoice)].text));
    changed(0);
    modelEditor.focusStart();
  });
  on("outcome", "input", () => {
    showPicked(byId("outcome").value);
    panelSearcher.cancel();
    // Which steps there are to pick depends on what the outcome observes.
    byHand.reset();
    setStale(["panel"], true);
    searchSoon(() => [saveWork(false), found ? refreshPanel() : refreshStates()], TYPING_MILLISECONDS);
  });
  on("own-outcome", "click", () => [pickOutcome(""), byId("outcome").focus()]);
  on("share", "click", copyLink);
  on("cancel", "click", cancelSearches);
  tourButtons.forEach((button, index) => button.addEventListener("click", () => openPicked(lessonWork(index + 1))));
  for (const tab of tabs) {
    // After a click with the mouse, the arrow keys are the panel's. One who came by the keyboard picks a tab with them.
    tab.addEventListener("click", ({ detail }) => [openTab(tab), detail > 0 && byId("panel").focus({ preventScroll: true })]);
    tab.addEventListener("keydown", ({ key }) => {
      const [by, shown] = [{ ArrowLeft: -1, ArrowRight: 1 }[key], tabs.filter(({ hidden }) => !hidden)];
      if (by) openTab(shown.at((shown.indexOf(tab) + by) % shown.length));
    });
  }
  addEventListener("keydown", pressed);
  addEventListener("hashchange", followAddress);
}

const catalogue = await statesSearcher.ask("models");
if (catalogue.problem) {
  showProblem(catalogue.problem);
} else {
  listChoices(catalogue.answer);
  showBanner("", "Searching…");
  await followAddress();
  listen();
}
