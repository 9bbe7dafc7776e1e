// What the user types and picks. All of it together is the *work*, which is what a link carries.

const testEditor = new Editor("test", "test");
const modelEditor = new Editor("model", "cat");
const examples = data.examples.flatMap((group) => group.tests);
const tabs = [...document.querySelectorAll("[role=tab]")];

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

/** The kinds of model that can be typed. Each keeps its text while another model is picked. */
const drafts = {
  cat: {
    text: FIRST_CAT,
    note: "herd7's language. It can include built-in files such as `cos.cat`, and none from your disk.",
  },
  toml: {
    text: 'version = 1\nkeep = ["write-write", "read-write", "read-read"]\nsame_reference = ["write-read", "write-write", "read-write"]\ngrain = "own"\n',
    note: "A model in the paper's terms: which orders are kept, and who may see a write early.",
  },
};

/** An option of the list of models is empty for the usual one, `.cat` or `.toml` for a draft, or else a name. */
const draftKind = () => /^\.(cat|toml)$/.exec(byId("model").value)?.[1];

function listChoices(models) {
  builtins = models;
  const option = (value, words) => html("option", { value }, words);
  const names = () => models.map(({ name }) => option(name, name));
  replace(byId("example"), html("option", { value: "", hidden: "" }, "Your own, or pick an example"),
    data.examples.map(({ heading, tests }) => html("optgroup", { label: heading },
      tests.map(({ id, name }) => option(id, `${name} (${heading.split(":")[0]})`)))));
  replace(byId("model"), option("", "The usual one"), html("optgroup", { label: "Built in" }, names()),
    html("optgroup", { label: "Your own" }, option(".cat", "Your own .cat"), option(".toml", "Your own .toml")));
  replace(byId("compare"), option("", "nothing"), names());
}

function readWork() {
  const [kind, name] = [draftKind(), byId("model").value];
  return {
    test: testEditor.text,
    model: kind ? { [kind]: modelEditor.text } : name ? { builtin: name } : null,
    compare: byId("compare").value || null,
    outcome: byId("outcome").value || null,
    tab: tabs.find((tab) => tab.getAttribute("aria-selected") === "true").id,
  };
}

function writeWork({ test, model, compare, outcome, tab }) {
  testEditor.text = test;
  showExampleName();
  writeModel(model);
  byId("compare").value = builtin(compare) ? compare : "";
  byId("outcome").value = outcome ?? "";
  selectTab(tabs.some(({ id }) => id === tab) ? tab : tabs[0].id);
}

function writeModel(model) {
  const [kind, text] = Object.entries(model ?? { builtin: "" })[0];
  if (kind in drafts) drafts[kind].text = text;
  // A link may name a model that this page lacks. That must be an error, and not some other model.
  else if (text && !builtin(text)) byId("model").append(html("option", { value: text }, text));
  byId("model").value = kind in drafts ? `.${kind}` : text;
  showModel();
}

/** Opens the editor if the model that is picked is a draft, and closes it if not. */
function showModel() {
  const kind = draftKind();
  modelEditor.box.hidden = !kind;
  if (kind) [modelEditor.language, modelEditor.text] = [kind, drafts[kind].text];
  describeModel(byId("model").value);
}

/** `name` is that of the model in use, which for the usual one is known only once the test has been read. */
function describeModel(name) {
  const kind = draftKind();
  const model = kind ? null : builtin(name);
  byId("model").options[0].textContent = !byId("model").value && model ? `${name}, the usual one` : "The usual one";
  replace(byId("model-note"), prose(kind ? drafts[kind].note : model?.description ?? "That of the test's language."));
  byId("edit-model").hidden = !model?.file;
  byId("edit-model").value = name;
}

function showExampleName() {
  byId("example").value = examples.find(({ text }) => text === testEditor.text)?.id ?? "";
}

function selectTab(id) {
  for (const tab of tabs) fill(tab, { "aria-selected": tab.id === id, tabindex: tab.id === id ? 0 : -1 }, []);
  byId("panel").setAttribute("aria-labelledby", id);
  byId("goal").hidden = id === "hang";
}

modelEditor.area.addEventListener("input", () => (drafts[draftKind()].text = modelEditor.text));
testEditor.area.addEventListener("input", showExampleName);
