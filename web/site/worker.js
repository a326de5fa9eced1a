// Runs bchcalc off the page's thread. The first message is the compiled module, and each later one a request.
importScripts("wasm_exec.js");

/** What wasm_exec.js and the Go program add to the worker. */
const scope = /** @type {{Go: new () => {importObject: WebAssembly.Imports, run(instance: WebAssembly.Instance): Promise<void>}, bchcalc(request: string): void}} */ (
  /** @type {unknown} */ (self)
);

const die = () => self.postMessage("{}");

self.onmessage = (first) => {
  const go = new scope.Go();
  const started = WebAssembly.instantiate(/** @type {WebAssembly.Module} */ (first.data), go.importObject).then((instance) => {
    go.run(instance).then(die, die);
  });
  self.onmessage = (request) => started.then(() => scope.bchcalc(request.data)).catch(die);
};
