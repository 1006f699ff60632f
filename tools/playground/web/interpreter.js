// The page's side of the workers.

// download resolves to the compiled program, from which each worker starts.
export function download() {
  const loader = new Worker("loader.js", { type: "module" });
  return new Promise((resolve, reject) => {
    loader.onmessage = ({ data }) => (data.program ? resolve(data.program) : reject(new Error(data.failure)));
    loader.onerror = () => reject(new Error("loader.js did not start"));
  }).finally(() => loader.terminate());
}

// Interpreter takes one request at a time, and stops one by ending the worker.
export class Interpreter {
  #program;
  #worker;
  #filesSent;
  #settle;

  constructor(program) {
    this.#program = program;
  }

  get isBusy() {
    return this.#settle !== undefined;
  }

  // ask has a script run or checked, in place of any request under way.
  // It resolves to the last event, whose kind is done, crash or stopped, and gives the others to listen.
  ask(kind, script, files, listen) {
    this.stop();
    if (!this.#worker) {
      this.#worker = new Worker("worker.js");
      this.#worker.postMessage(this.#program);
    }
    this.#worker.onmessage = ({ data }) => (data.kind === "done" || data.kind === "crash" ? this.#finish(data) : listen(data));
    this.#worker.onerror = ({ message }) => this.#finish({ kind: "crash", text: message ?? "worker.js could not be loaded" });
    this.#worker.postMessage({ kind, script, files: files === this.#filesSent ? undefined : files });
    this.#filesSent = files;
    return new Promise((resolve) => (this.#settle = resolve));
  }

  stop() {
    if (this.isBusy) this.#finish({ kind: "stopped" });
  }

  #finish(event) {
    if (event.kind !== "done") {
      this.#worker.onmessage = this.#worker.onerror = null;
      this.#worker.terminate();
      this.#worker = this.#filesSent = undefined;
    }
    this.#settle?.(event);
    this.#settle = undefined;
  }
}
