// Reads a file that is dropped on the page, and finds the field for its text.
import { field } from "./form.js";

const LARGEST = 4 << 20;

/** @param {File} file */
export async function readText(file) {
  if (file.size > LARGEST) throw new Error(`${file.name} is too large for the page; use the command line`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    if (!text.includes("\0")) return text;
  } catch (_) {
    // It gets the same message as a file that holds zeros.
  }
  throw new Error(`${file.name} is no text in UTF-8 or UTF-16`);
}

/** @param {?EventTarget} target the field under the pointer takes the file, and else the one of the kind of input */
export function fieldFor(target) {
  if (target instanceof HTMLTextAreaElement || target instanceof HTMLInputElement) return target;
  const kind = field("kind").value;
  return field(kind === "particles" ? "bodies" : ["rule", "tableau", "operator", "field"].includes(kind) ? kind : "weights");
}
