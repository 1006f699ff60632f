// A worker that fetches, unpacks and compiles the interpreter, and sends the page the program or an error.
import startDecoder, { decompress } from "brotli-dec-wasm/web";

async function load() {
  const [response] = await Promise.all([fetch("tropic.wasm.br"), startDecoder({ module_or_path: "brotli_dec_wasm_bg.wasm" })]);
  if (!response.ok) throw new Error(`tropic.wasm.br gave status ${response.status}`);
  const bytes = new Uint8Array(await response.arrayBuffer());
  // Some servers declare the compression, and then the browser has already undone it.
  const isUnpacked = String.fromCharCode(...bytes.subarray(0, 4)) === "\0asm";
  return WebAssembly.compile(isUnpacked ? bytes : decompress(bytes));
}

load().then((program) => postMessage({ program })).catch((error) => postMessage({ failure: error.message ?? String(error) }));
