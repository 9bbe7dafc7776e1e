// The link that carries a test and a model. docs/playground.md has its format.
//
// Users keep links. So a change of the format gets a new version, and every older one must still be read.

const LINK_VERSION = 1;

/** The most that a link may inflate to. A test and a model may each have 1 MiB. */
const MOST_LINK_BYTES = 4 << 20;

const fromBase64 = (text) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
const toBase64 = (bytes) => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));

/** The fragment, with its `#`, that carries `work`. */
async function writeLink(work) {
  const deflated = new Blob([JSON.stringify(work)]).stream().pipeThrough(new CompressionStream("deflate"));
  const text = toBase64(new Uint8Array(await new Response(deflated).arrayBuffer()));
  return `#v${LINK_VERSION}=${text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

async function inflateLink(text) {
  let bytes = 0;
  const limited = new TransformStream({
    transform: (chunk, stream) => ((bytes += chunk.length) > MOST_LINK_BYTES ? stream.error() : stream.enqueue(chunk)),
  });
  const deflated = new Blob([fromBase64(text.replaceAll("-", "+").replaceAll("_", "/"))]);
  return new Response(deflated.stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(limited)).json();
}

function isWork(work) {
  const isText = (value) => typeof value === "string";
  const isModel = (model) => Object.keys(model).length === 1 && [model.builtin, model.cat, model.toml].some(isText);
  return isText(work?.test) && (work.model == null || isModel(work.model))
    && [work.compare, work.compared_text, work.outcome, work.tab].every((field) => field == null || isText(field));
}

/** The work that a fragment carries. It throws an error that a user can read if it carries none. */
async function readLink(fragment) {
  const [, version, text] = /^#v(\d+)=(.*)$/.exec(fragment) ?? [];
  if (version > LINK_VERSION) {
    throw new Error(`This link is in format ${version}, and this page knows only format ${LINK_VERSION}. Open it in a newer playground.`);
  }
  const work = version > 0 ? await inflateLink(text).catch(() => null) : null;
  if (!isWork(work)) throw new Error("This link cannot be read. Perhaps it was cut short when it was copied.");
  return work;
}
