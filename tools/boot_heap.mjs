// The heap that a boot.py needs on the 32-bit WebAssembly build of MicroPython, beyond an empty one's.
// Usage: node boot_heap.mjs MICROPYTHON_MJS BOOT_PY
// This build does not run out of heap: it adds more. So the need is the least free heap with which
// it adds none. It collects no garbage meanwhile, as a board would, so this is an upper bound.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const [runtime, file] = process.argv.slice(2);
const { loadMicroPython } = await import(pathToFileURL(runtime));
const STEP = 64;
const MACHINE = `
import gc, sys, time
class machine:
    count = 0
    def Pin(number): return number
    class I2C:
        def __init__(self, bus, scl, sda): pass
        def writeto(self, address, data):
            machine.count += 1
            return len(data)
sys.modules["machine"] = machine
`;

// Node would print the whole minified runtime above the traceback.
process.on("uncaughtException", (error) => {
  console.error(error.message);
  process.exit(1);
});

async function fits(source, heapsize) {
  const lines = [];
  const board = await loadMicroPython({ heapsize, stdout: (line) => lines.push(line) });
  const total = () => {
    board.runPython("import micropython; micropython.mem_info()");
    return lines.findLast((line) => line.startsWith("GC:")).match(/total: (\d+)/)[1];
  };
  board.FS.writeFile("/boot.py", source);
  const before = total();
  board.runPython(MACHINE);
  board.runPython("gc.collect()");
  board.runPython("gc.collect()");
  board.runPython("execfile('/boot.py')");
  board.runPython("print(machine.count)");
  if (source && lines.at(-1) === "0") throw new Error(lines.join("\n"));
  return total() === before;
}

async function smallest(source) {
  let size = 12 * 1024;
  while (await fits(source, size - STEP)) size -= STEP;
  return size;
}

console.log((await smallest(readFileSync(file, "utf8"))) - (await smallest("")));
