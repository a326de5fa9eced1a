// Shows what a command has written, with each message beside the field that it is about.
import { fields } from "./form.js";
import { all, make, part, report, typeset } from "./markup.js";

/** @typedef {import("./runner.js").Result} Result */

const TERM_FIELDS = new Map([["K", "kinetic"], ["V", "potential"], ["D", "damping"]]);

/** @param {string} message @param {string} source */
function fieldOf(message, source) {
  const named = TERM_FIELDS.get((message.match(/\bterm (\w+)[,:]/) || [])[1]);
  const filled = fields.filter((each) => each.value && !each.closest("[hidden]"));
  return (
    filled.find((each) => each.id === named) ||
    filled.find((each) => each.value.trim() === source.trim() || message.includes(`\n    ${each.value}\n`)) ||
    filled.find((each) => source && each.value.includes(source))
  );
}

/** @param {string} message @param {?import("./runner.js").Place} place @param {"error"|"failed"|"note"} sort */
function say(message, place, sort) {
  const at = fieldOf(message, place ? place.source : "");
  const note = make("pre", message);
  if (place) {
    const { source, start, end } = place;
    const [before, after] = [source.slice(0, start).replace(/^[^]*\n/, ""), source.slice(end).split("\n")[0]];
    note.replaceChildren(`${place.reason}\n`, before, make("mark", source.slice(start, end) || " "), after);
  }
  note.className = sort;
  part(at ? `${at.id}-notes` : "notes").append(note);
  if (!at) return;
  if (sort === "error") at.setAttribute("aria-invalid", "true");
  // On a phone the fields are out of sight while the result is in it.
  part("notes").append(Object.assign(make("pre", message), { className: `${sort} jump` }));
}

/** @param {string} text what the view needs, or what it has done instead */
export const explain = (text) => part("notes").prepend(Object.assign(make("p", text), { className: "need" }));

export function clear() {
  for (const notes of all(".notes")) notes.replaceChildren();
  for (const each of fields) each.removeAttribute("aria-invalid");
  part("result").replaceChildren();
  URL.revokeObjectURL(part("plot").getAttribute("src") || "");
  part("plot").hidden = part("download").hidden = true;
}

/** @param {Result} result @param {boolean} isTypeset */
export function show(result, isTypeset) {
  clear();
  // A check that fails has a report, and is an answer.
  if (result.error) say(result.error, result.place, result.status === 1 ? "failed" : "error");
  for (const message of result.messages) say(message, null, "note");
  part("result").replaceChildren(...(isTypeset ? typeset(result.output) : [report(result.output)]));
  if (result.plot) {
    const address = URL.createObjectURL(new Blob([result.plot], { type: "image/svg+xml" }));
    part("plot").setAttribute("src", address);
    part("download").setAttribute("href", address);
    part("plot").hidden = part("download").hidden = false;
  }
}
