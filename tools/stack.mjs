// The Python stack that a program needs on the 32-bit WebAssembly build of MicroPython.
// Usage: node stack.mjs MICROPYTHON_MJS LIB_FOLDER < program.py
// CircuitPython keeps its frames in the same way, in a stack of fixed size.
// Prints, as JSON, the bytes and the traceback of a run with one word less.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { copy } from "./wasm_drive.mjs";

const [runtime, library] = process.argv.slice(2);
const { loadMicroPython } = await import(pathToFileURL(runtime));
const source = readFileSync(0, "utf8");

async function failure(words) {
  const board = await loadMicroPython({ pystack: words });
  copy(board, library, "/lib");
  try {
    board.runPython(source);
  } catch (error) {
    return error.message;
  }
}

let [tooFew, enough] = [0, 1024];
const message = await failure(enough);
if (message) {
  console.error(message);
  process.exit(1);
}
while (enough - tooFew > 1) {
  const words = (tooFew + enough) >> 1;
  if (await failure(words)) tooFew = words;
  else enough = words;
}
console.log(JSON.stringify([4 * enough, await failure(tooFew)]));
