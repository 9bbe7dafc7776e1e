// The address of a test: `#NAME`, then `&path=PATH` if it has namesakes, and `&model=MODEL` if there are several runs.
// It means the same in another night's report. Reports once had `#N` for row N, which still works.

const TITLE = document.title;
let isShowingAddress = false;

/** Names and paths are full of these signs, and an address may have them as they are. */
const encoded = (text) => encodeURIComponent(text).replace(/%(2B|2F|3A|2C|40)/g, decodeURIComponent);

function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** A run goes by its name, and a model stands for its latest run. */
const runCalled = ({ results }, word) => results.findLastIndex((result, run) => result && [runs[run], result.model].includes(word));

function modelWord(test, run) {
  const { model } = test.results[run];
  return model && runCalled(test, model) === run ? model : runs[run];
}

function addressOf(test, run = -1) {
  const path = namesakes.get(test.name) && test.path ? `&path=${encoded(test.path)}` : "";
  const model = run >= 0 && runs.length > 1 ? `&model=${encoded(modelWord(test, run))}` : "";
  return `#${encoded(test.name)}${path}${model}`;
}

/** In a large report, the first test of a group has the details of the whole group, compressed. */
async function unpack(number) {
  const first = tests.findLastIndex((test, index) => index <= number && test.packed);
  const bytes = Uint8Array.from(atob(tests[first].packed), (character) => character.charCodeAt(0));
  const inflated = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const group = await new Response(inflated).json();
  group.forEach((details, offset) => Object.assign(tests[first + offset], details));
}

/** `words` say what the address names in vain, if anything. */
function tellUnknown(words) {
  replace(byId("unknown"), words);
  byId("unknown").hidden = !words;
  if (words) byId("unknown").scrollIntoView({ block: "nearest" });
}

async function followAddress() {
  const address = location.hash;
  const [name, ...fields] = address.slice(1).split("&").map(decoded);
  const field = (key) => fields.find((text) => text.startsWith(`${key}=`))?.slice(key.length + 1);
  const [path, model] = [field("path"), field("model")];
  const isNamed = (test) => test.name === name;
  // A suite may have moved, so a path matters only among namesakes.
  const test = tests.find((test) => isNamed(test) && (path == null || test.path === path || !namesakes.get(name)))
    ?? (/^\d+$/.test(name) ? tests[Number(name)] : null);
  tellUnknown(!test && name && `This report has no test “${name}”${path ? ` in ${path}` : ""}.`);
  if (!test) {
    isShowingAddress = false;
    document.title = TITLE;
    return dialog.close();
  }
  if (!test.states) await unpack(tests.indexOf(test));
  if (location.hash !== address) return;

  function show(run) {
    history.replaceState(null, "", addressOf(test, run));
    const isInModel = run >= 0 && (test.results[run].model || !isMixed[run]);
    document.title = `${test.name}${isInModel ? ` in ${modelWord(test, run)}` : ""} – ${TITLE}`;
  }
  const run = model == null ? -1 : runCalled(test, model);
  show(run);
  openTest(test, run < 0 ? usualRun(test) : run, show);
  isShowingAddress = true;
  if (model != null && run < 0) {
    byId("content").prepend(html("p", { class: "remark", role: "alert" }, `This report has no result of this test in “${model}”.`));
  }
}

dialog.addEventListener("close", () => {
  if (dialog.open || !isShowingAddress) return;
  history.replaceState(null, "", location.pathname + location.search);
  followAddress();
});
addEventListener("hashchange", followAddress);

