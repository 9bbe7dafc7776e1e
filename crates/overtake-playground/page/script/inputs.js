// What the user types and picks. All of it together is the *work*, which is what a link carries.

const testEditor = new Editor("test", "test");
const modelEditor = new Editor("model", "cat");
const examples = data.examples.flatMap((group) => group.tests);
const tabs = [...document.querySelectorAll("[role=tab]")];
const tourButtons = [...byId("tour").querySelectorAll("button")];

/** The built-in models, once the worker has listed them. */
let builtins = [];
const builtin = (name) => builtins.find((model) => model.name === name);

const FIRST_CAT = `"My model"
include "cos.cat"

(* po: program order
   rf: from a write to a read of it
   co: from a write to a later one
   fr: from a read to a later write *)
acyclic po | rf | co | fr as no-cycle
`;

/** The kinds of model that can be typed, each with a text to start from. */
const OWN_MODELS = {
  cat: {
    text: FIRST_CAT,
    note: "herd7's language. It can include built-in files such as `cos.cat`, and none from your disk.",
  },
  toml: {
    text: 'version = 1\nkeep = ["write-write", "read-write", "read-read"]\nsame_reference = ["write-read", "write-write", "read-write"]\ngrain = "own"\n',
    note: "A model in the paper's terms: which orders are kept, and who may see a write early.",
  },
};

const shelf = new Shelf((text) => [...examples, ...data.skeletons, ...Object.values(OWN_MODELS)].some((stock) => stock.text === text)
  || builtins.some(({ file }) => Object.values(file ?? {}).includes(text)));

// A *choice* of a model is its name if it is built in, `.cat` or `.toml` if it is typed, and empty for the usual one.

/** That of the model in use. Its list changes first, so this is what a pick replaces. */
let modelChoice = "";
/** The typed model that was last swapped into the comparison. */
let comparedOwn = null;

const ownKind = (choice) => /^\.(cat|toml)$/.exec(choice)?.[1];

/** A model as a question or a link has it. `text` is that of a typed one. */
const modelOf = (choice, text) => (ownKind(choice) ? { [ownKind(choice)]: text } : choice ? { builtin: choice } : null);

/** The reverse of `modelOf`. */
function choiceOf(model) {
  const [kind, text] = Object.entries(model ?? { builtin: "" })[0];
  return kind === "builtin" ? [text, ""] : [`.${kind}`, text];
}

const comparedModel = ({ compare, compared_text }) => modelOf(compare, compared_text);

/** The first two words of a test, which are its language and its name. */
const headerOf = (test) => test.replace(/^(\s*\(\*.*?\*\))*/s, "").trim().split(/\s+/, 2);

/** The name of the model that the test on show runs in unless another is picked, if its language is known. */
const usualModel = () => builtins.find(({ usual_for }) => usual_for.includes(headerOf(testEditor.text)[0]))?.name;

function listChoices(models) {
  builtins = models;
  const option = (value, words) => html("option", { value }, words);
  const names = () => models.map(({ name }) => option(name, name));
  const kept = (id) => html("optgroup", { id, label: "Typed earlier" });
  replace(byId("example"), html("option", { value: "", hidden: "" }, "Your own, or pick an example"), kept("test-shelf"),
    data.examples.map(({ heading, tests }) => html("optgroup", { label: heading },
      tests.map(({ id, name }) => option(id, `${name} (${heading.split(":")[0]})`)))));
  replace(byId("model"), option("", "The usual one"), html("optgroup", { label: "Built in" }, names()),
    html("optgroup", { label: "Your own" }, option(".cat", "Your own .cat"), option(".toml", "Your own .toml")), kept("model-shelf"));
  replace(byId("compare"), option("", "nothing"), names(), html("option", { id: "compared-own", hidden: "" }));
}

function readWork() {
  const compare = byId("compare").value || null;
  return {
    test: testEditor.text,
    model: modelOf(modelChoice, modelEditor.text),
    compare,
    compared_text: ownKind(compare) && comparedOwn.text,
    outcome: byId("outcome").value || null,
    tab: tabs.find((tab) => tab.getAttribute("aria-selected") === "true").id,
    lesson: tourButtons.findIndex((button) => button.getAttribute("aria-pressed") === "true") + 1 || null,
  };
}

function writeWork({ test, model, compare, compared_text, outcome, tab, lesson }) {
  writeText(testEditor, "test", test);
  writeCompared(compare, compared_text ?? "");
  writeModel(model);
  byId("outcome").value = outcome ?? "";
  selectTab(tabs.some(({ id }) => id === tab) ? tab : tabs[0].id);
  showLesson(lesson);
}

/** Puts a text of that kind in an editor, and what was there on the shelf. */
function writeText(editor, kind, text) {
  shelf.keep(editor.language, editor.text);
  editor.language = kind;
  editor.text = text;
  shelf.remove(kind, editor.text);
}

function writeModel(model) {
  const [choice, text] = choiceOf(model);
  // A link may name a model that this page lacks. That must be an error, and not some other model.
  if (![...byId("model").options].some(({ value }) => value === choice)) byId("model").append(html("option", { value: choice }, choice));
  modelChoice = choice;
  modelEditor.box.hidden = !ownKind(choice);
  writeText(modelEditor, ownKind(choice) ?? "cat", text);
  showChoices();
}

function writeCompared(choice, text) {
  if (comparedOwn) shelf.keep(comparedOwn.kind, comparedOwn.text);
  comparedOwn = ownKind(choice) ? { kind: ownKind(choice), text } : null;
  const option = byId("compared-own");
  option.hidden = option.disabled = !comparedOwn;
  [option.value, option.textContent] = comparedOwn ? [choice, `mine${choice}`] : [".", ""];
  byId("compare").value = comparedOwn || builtin(choice) ? choice : "";
}

/** Follows a pick in the list of models. To pick the one that is compared with swaps the two. */
function pickModel(value) {
  const [{ compare, compared_text, model }, kept] = [readWork(), shelf.entryOf(value)];
  if (kept) return writeModel({ [kept.kind]: kept.text });
  const kind = ownKind(value);
  if (compare !== (value || usualModel())) return writeModel(modelOf(value, kind && (shelf.latest(kind) ?? OWN_MODELS[kind].text)));
  writeCompared(...choiceOf(model ?? { builtin: usualModel() }));
  writeModel(modelOf(value, compared_text));
}

/** Makes the two lists, and the words round them, fit the texts on show. */
function showChoices() {
  for (const [name, kinds] of [["test", ["test"]], ["model", Object.keys(OWN_MODELS)]]) {
    const options = shelf.options(...kinds);
    replace(byId(`${name}-shelf`), options);
    byId(`${name}-shelf`).hidden = byId(`${name}-kept`).hidden = options.length === 0;
  }
  byId("example").value = examples.find(({ text }) => text === testEditor.text)?.id ?? "";
  byId("model").value = modelChoice;

  const [usual, kind] = [usualModel(), ownKind(modelChoice)];
  const model = builtin(modelChoice || usual);
  byId("model").options[0].textContent = usual ? `${usual}, the usual one` : "The usual one";
  replace(byId("model-note"), prose(OWN_MODELS[kind]?.note ?? model?.description ?? (modelChoice ? "" : "That of the test's language.")));
  byId("edit-model").hidden = !model?.file;
  byId("test-skeletons").hidden = testEditor.text.trim() !== "";
  byId("model-skeletons").hidden = !kind || modelEditor.text.trim() !== "";
}

function selectTab(id) {
  for (const tab of tabs) fill(tab, { "aria-selected": tab.id === id, tabindex: tab.id === id ? 0 : -1 }, []);
  byId("panel").setAttribute("aria-labelledby", id);
  byId("goal").hidden = id === "hang";
}

/** Shows the lesson with that number, from 1, or none. */
function showLesson(number) {
  tourButtons.forEach((button, index) => button.setAttribute("aria-pressed", index + 1 === number));
  [...byId("lessons").children].forEach((lesson, index) => (lesson.hidden = index + 1 !== number));
}
