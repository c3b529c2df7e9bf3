// Copies a folder onto the drive of a WebAssembly MicroPython.
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";

export function copy(board, from, to) {
  board.FS.mkdirTree(to);
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    const source = join(from, entry.name);
    if (entry.isDirectory()) copy(board, source, `${to}/${entry.name}`);
    else board.FS.writeFile(`${to}/${entry.name}`, readFileSync(source));
  }
}
