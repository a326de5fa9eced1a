// Keeps one worker, and replaces it when it is stopped or dies.

/** @typedef {{args: string[], input: string}} Request */
/** @typedef {{reason: string, source: string, start: number, end: number}} Place */
/** @typedef {{output: string, plot: string, messages: string[], status: number, error: string, place: ?Place}} Result */
/** @typedef {{phase: string, done: number, total: number}} Progress */

/** @param {string} error @returns {Result} */
const failure = (error) => ({ output: "", plot: "", messages: [], status: 2, error, place: null });

const compiled = fetch("bchcalc.wasm").then((response) => response.arrayBuffer()).then((bytes) => WebAssembly.compile(bytes));

export class Runner {
  constructor() {
    /** @type {?Worker} */
    this.worker = null;
    /** @type {?(result: ?Result) => void} */
    this.finish = null;
  }

  /**
   * Ends the running job, if there is one.
   * @param {?Result} result what it then gives
   */
  stop(result = null) {
    if (this.finish) {
      if (this.worker) this.worker.terminate();
      this.worker = null;
      this.finish(result);
    }
  }

  /** @param {Request} request @param {(progress: Progress) => void} onProgress @returns {Promise<?Result>} null if stopped */
  async run(request, onProgress = () => {}) {
    const module = await compiled.catch(() => null);
    if (!module) return failure("bchcalc.wasm could not be loaded; the page must be served over HTTP.");
    this.stop();
    if (!this.worker) {
      this.worker = new Worker("worker.js");
      this.worker.postMessage(module);
    }
    const worker = this.worker;
    const died = () => {
      if (this.worker !== worker) return;
      worker.terminate();
      this.worker = null; // also between jobs, or the next one would wait for ever
      this.stop(failure("The computation broke down, probably for lack of memory. Try a smaller job."));
    };
    return new Promise((resolve) => {
      const finish = (/** @type {?Result} */ result) => {
        this.finish = null;
        resolve(result);
      };
      this.finish = finish;
      worker.onerror = died;
      worker.onmessage = (event) => {
        const message = JSON.parse(event.data);
        if (!message.progress && !message.result) died();
        if (this.finish !== finish) return;
        if (message.progress) onProgress(message.progress);
        else if (message.result) finish(message.result);
      };
      worker.postMessage(JSON.stringify(request));
    });
  }
}
