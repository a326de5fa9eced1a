// Keeps the fields and a command line in step. A field's data-views names the commands that have it.
import { join, split } from "./shell.js";

/** @typedef {HTMLInputElement|HTMLTextAreaElement} Field */

const COMMANDS = "modified verify order stability series design run schemes bracket check identities certify optimize study".split(" ");

/** @param {string} id */
export const field = (id) => /** @type {Field} */ (document.getElementById(id));

export const fields = /** @type {Field[]} */ (Array.from(document.querySelectorAll("form input, form textarea")));

/** @param {Field} each @param {string} view */
export const belongs = (each, view) => !each.dataset.views || each.dataset.views.split(" ").includes(view);

/** @param {string} view @returns {import("./runner.js").Request} */
export function request(view) {
  const more = split(field("more").value);
  const args = [view];
  const hasWeights = belongs(field("weights"), view) && field("weights").value.trim();
  const input = hasWeights ? field("weights").value : more.input;
  // A rule stands in place of a scheme and its terms, which wait in their fields.
  const hasRule = belongs(field("rule"), view) && field("rule").value.trim();
  const isActive = (/** @type {Field} */ each) => !hasRule || !["scheme", "weights", "kinetic", "potential", "damping"].includes(each.id);
  for (const each of fields.filter((each) => belongs(each, view) && each.value.trim() && isActive(each))) {
    if (each.dataset.flag) args.push(each.dataset.flag, each.value.trim());
    else if (each.id === "weights") args.push("--scheme-file", "-");
    else if (each.id !== "more" && !(hasWeights && each.id === "scheme")) args.splice(1, 0, each.value);
  }
  return { args: args.concat(more.args), input };
}

/**
 * Fills the fields from a command line, and returns its view.
 * @param {string} line
 */
export function fill(line) {
  let { args, input } = split(line);
  if (args[0] === "bchcalc") args.shift();
  const view = COMMANDS.includes(args[0]) ? String(args.shift()) : "modified";
  for (const each of fields) each.value = "";
  const first = field(view === "series" ? "expression" : "scheme");
  if (args.length && !args[0].startsWith("-") && !args[0].includes("\n") && belongs(first, view)) first.value = String(args.shift());
  const rest = [];
  for (let i = 0; i < args.length; i++) {
    const [flag, ...attached] = args[i].split("=");
    const value = attached.length ? attached.join("=") : args[i + 1];
    const target = fields.find((each) => each.dataset.flag === flag && belongs(each, view));
    if (belongs(field("weights"), view) && flag === "--scheme-file" && value === "-" && !first.value) [field("weights").value, input] = [input, ""];
    else if (target && value && (!value.includes("\n") || target.id === "rule")) target.value = value;
    else {
      rest.push(args[i]);
      continue;
    }
    if (!attached.length) i++;
  }
  field("more").value = join({ args: rest, input });
  return view;
}
