// Retained heap on the 32-bit WebAssembly build of MicroPython.
// Usage: node heap.mjs MICROPYTHON_MJS LIB_FOLDER < steps.json
// Runs each step's source in one interpreter and prints the bytes in use after each, as JSON.
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const [runtime, library] = process.argv.slice(2);
const { loadMicroPython } = await import(pathToFileURL(runtime));
let printed = "";
const board = await loadMicroPython({ stdout: (line) => (printed = line) });

function copy(from, to) {
  board.FS.mkdirTree(to);
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    const source = join(from, entry.name);
    if (entry.isDirectory()) copy(source, `${to}/${entry.name}`);
    else board.FS.writeFile(`${to}/${entry.name}`, readFileSync(source));
  }
}

// Node would print the whole minified runtime above the traceback.
process.on("uncaughtException", (error) => {
  console.error(error.message);
  process.exit(1);
});

copy(library, "/lib");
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
