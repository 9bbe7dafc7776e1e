// What each control does, and keeping the address in step with the work.

/** How long typing must pause before a search starts. */
const TYPING_MILLISECONDS = 150;

const tourButtons = [...byId("tour").querySelectorAll("button")];

/** Writing a link takes a moment, so each change of the address waits for the one before. */
let addressChanges = Promise.resolve();

/** Puts the work into the address, so that a reload keeps it. With `isNew`, the Back button returns to what it replaced. */
function saveWork(isNew) {
  const work = readWork();
  addressChanges = addressChanges
    .then(async () => history[isNew ? "pushState" : "replaceState"](null, "", await writeLink(work)))
    // Some browsers refuse an address that changes too often. The next change makes up for it.
    .catch(() => {});
}

/** Shows the lesson of that button of the tour, or none. */
function showLesson(number) {
  tourButtons.forEach((button, index) => button.setAttribute("aria-pressed", index === number));
  [...byId("lessons").children].forEach((lesson, index) => (lesson.hidden = index !== number));
}

/** Puts other work on show. */
function open(work, lesson) {
  writeWork(work);
  showLesson(lesson);
  byId("link-notice").hidden = true;
  forgetResults();
  searchSoon(refreshStates, 0);
}

/** Opens work that the user has picked, and keeps what it replaces one step back in the browser's history. */
function openPicked(work, lesson) {
  saveWork(false);
  open(work, lesson);
  saveWork(true);
}

function lessonWork(number) {
  const { example, tab, ownModel, compare = "sc" } = tourButtons[number].dataset;
  return { test: examples.find(({ id }) => id === example).text, model: ownModel === undefined ? null : { cat: FIRST_CAT }, compare, tab };
}

async function followAddress() {
  const fragment = location.hash;
  if (!fragment) return open(lessonWork(0), 0);
  // No search has begun, but the results are not yet those of the link.
  byId("results").setAttribute("aria-busy", true);
  const work = await readLink(fragment).catch((error) => error);
  if (fragment !== location.hash) return;
  if (!(work instanceof Error)) return open(work);
  open(lessonWork(0));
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

/** The test or the model has changed. */
function changed(delay) {
  forgetResults();
  searchSoon(() => [saveWork(false), refreshStates()], delay);
}

function openTab(tab) {
  selectTab(tab.id);
  tab.focus();
  saveWork(false);
  refreshPanel();
}

function listen() {
  const on = (id, event, listener) => byId(id).addEventListener(event, listener);
  on("test-text", "input", () => changed(TYPING_MILLISECONDS));
  on("model-text", "input", () => changed(TYPING_MILLISECONDS));
  on("model", "change", () => [showModel(), changed(0)]);
  on("compare", "change", () => [saveWork(false), refreshComparison()]);
  on("example", "change", () => {
    const { text } = examples.find(({ id }) => id === byId("example").value);
    // A model that was picked for one language seldom suits another. One that was typed is what the user is trying out.
    const language = (test) => test.trimStart().split(/\s/, 1)[0];
    const work = readWork();
    const model = draftKind() || language(text) === language(work.test) ? work.model : null;
    openPicked({ ...work, test: text, model, outcome: null });
  });
  on("edit-model", "click", () => {
    const original = byId("edit-model").value;
    openPicked({ ...readWork(), model: builtin(original).file, compare: original });
    modelEditor.area.setSelectionRange(0, 0);
    modelEditor.area.focus();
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
  tourButtons.forEach((button, number) => button.addEventListener("click", () => openPicked(lessonWork(number), number)));
  for (const tab of tabs) {
    tab.addEventListener("click", () => openTab(tab));
    tab.addEventListener("keydown", ({ key }) => {
      const [by, shown] = [{ ArrowLeft: -1, ArrowRight: 1 }[key], tabs.filter(({ hidden }) => !hidden)];
      if (by) openTab(shown.at((shown.indexOf(tab) + by) % shown.length));
    });
  }
  addEventListener("keydown", ({ key }) => key === "Escape" && cancelSearches());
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
