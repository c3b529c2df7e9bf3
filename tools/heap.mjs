// Retained heap on the 32-bit WebAssembly build of MicroPython.
// Usage: node heap.mjs MICROPYTHON_MJS LIB_FOLDER < steps.json
// Runs each step's source in one interpreter and prints the bytes in use after each, as JSON.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { copy } from "./wasm_drive.mjs";

const [runtime, library] = process.argv.slice(2);
const { loadMicroPython } = await import(pathToFileURL(runtime));
let printed = "";
const board = await loadMicroPython({ stdout: (line) => (printed = line) });

// Node would print the whole minified runtime above the traceback.
process.on("uncaughtException", (error) => {
  console.error(error.message);
  process.exit(1);
});

copy(board, library, "/lib");
board.runPython("import gc");
const used = JSON.parse(readFileSync(0, "utf8")).map((source) => {
  board.runPython(source);
  // On this build a collection happens only between calls.
  board.runPython("gc.collect()");
  board.runPython("gc.collect()");
  board.runPython("print(gc.mem_alloc())");
  return Number(printed);
});
console.log(JSON.stringify(used));
