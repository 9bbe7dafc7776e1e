// Searches, each in a worker, so that the page stays alive and any search can be cancelled.

const data = JSON.parse(byId("data").textContent);

/** WebAssembly never gives memory back, so a worker that has grown past this is replaced. */
const MOST_IDLE_BYTES = 128 << 20;

const workerAddress = URL.createObjectURL(new Blob([data.worker], { type: "text/javascript" }));

/** It is compiled once, so that a new worker costs little. */
const compiled = (async () => {
  const inflated = new Blob([fromBase64(data.wasm)]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(inflated).arrayBuffer());
})();

/** A worker that answers one question at a time. */
class Searcher {
  #worker = null;
  /** Gives the question that is open its reply. */
  #settle = null;
  #onChange;

  /** `onChange` is called when it gets busy, and when it gets idle. */
  constructor(onChange) {
    this.#onChange = onChange;
  }

  get isBusy() {
    return this.#settle !== null;
  }

  /** Gives `{answer}` or `{problem}`, or `null` if the question is cancelled or another takes its place. */
  ask(question) {
    this.cancel();
    return new Promise((settle) => {
      this.#settle = settle;
      this.#onChange();
      compiled
        .then((module) => this.#settle === settle && this.#started().postMessage({ module, question }))
        .catch((error) => this.#fail(`the browser could not start overtake: ${error.message}`));
    });
  }

  cancel() {
    if (!this.isBusy) return;
    this.#end();
    this.#reply(null);
  }

  #started() {
    if (this.#worker) return this.#worker;
    this.#worker = new Worker(workerAddress);
    this.#worker.onerror = this.#worker.onmessageerror = () => this.#fail("the browser could not start a worker");
    this.#worker.onmessage = ({ data: { reply, bytes, failure } }) => {
      if (failure) return this.#fail(failure);
      if (bytes > MOST_IDLE_BYTES) this.#end();
      this.#reply(reply);
    };
    return this.#worker;
  }

  /** After a failure the worker's memory may be in any state, so it is never asked again. */
  #fail(message) {
    this.#end();
    this.#reply({ problem: { origin: "page", line: 0, message } });
  }

  #end() {
    if (!this.#worker) return;
    this.#worker.onmessage = this.#worker.onerror = this.#worker.onmessageerror = null;
    this.#worker.terminate();
    this.#worker = null;
  }

  #reply(reply) {
    const settle = this.#settle;
    this.#settle = null;
    settle?.(reply);
    this.#onChange();
  }
}
