// Runs the wasm32 build of the firmware: node run.mjs FILE.wasm
import { readFileSync, writeSync } from "node:fs";
import process from "node:process";

const host = {
  put: (/** @type {number} */ byte) => writeSync(1, Uint8Array.of(byte)),
  quit: (/** @type {number} */ code) => process.exit(code),
};
const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2]), { host });
/** @type {() => void} */ (instance.exports.start)();
