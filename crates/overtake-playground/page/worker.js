// Runs overtake off the page's thread. Each message has the compiled module and a question, and gets one reply.
// src/exports.rs is the other side.

let overtake = null;

/** The buffer may move, and the memory may grow, so this view lasts only until the next call. */
const buffer = () => new Uint8Array(overtake.memory.buffer, overtake.buffer_start() >>> 0, overtake.buffer_length());

function ask(question) {
  const bytes = new TextEncoder().encode(JSON.stringify(question));
  overtake.make_room(bytes.length);
  buffer().set(bytes);
  overtake.answer();
  return JSON.parse(new TextDecoder().decode(buffer()));
}

/** Why a search ended with an exception. A panic leaves its message in the buffer, and a failed allocation leaves none. */
function cause(exception) {
  if (!overtake) return `the browser could not start overtake: ${exception.message}`;
  if (!(exception instanceof WebAssembly.RuntimeError)) return `the search needs more than a browser allows: ${exception.message}`;
  const panic = new TextDecoder().decode(buffer());
  return panic ? `the search met a bug in overtake: it ${panic}` : "the search needs more memory than this browser allows";
}

onmessage = ({ data: { module, question } }) => {
  try {
    overtake ??= new WebAssembly.Instance(module).exports;
    postMessage({ reply: ask(question), bytes: overtake.memory.buffer.byteLength });
  } catch (exception) {
    postMessage({ failure: cause(exception) });
  }
};
