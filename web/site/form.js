// Keeps the fields and a command line in step. A field's data say where it belongs, and how it is written:
//   kinds, views  the kinds of input and the views that have it
//   unless        the field whose text takes its place
//   required      the views that start with its placeholder, if it is empty
//   repeats       its flag stands once for each line, or for each name before = or :
//   pasted        the value of its flag when its text goes to the standard input
import { join, split } from "./shell.js";
import { COMMANDS, isSharedWith, takesInput, unmetNeed } from "./views.js";

/** @typedef {HTMLInputElement|HTMLTextAreaElement|HTMLSelectElement} Field */
/** @typedef {import("./runner.js").Request} Request */

/** @param {string} id */
export const field = (id) => /** @type {Field} */ (document.getElementById(id));

const controls = /** @type {Field[]} */ (Array.from(document.querySelectorAll("form input, form textarea, form select")));
export const fields = controls.filter((each) => each.id !== "kind");

/** @param {string|undefined} list @param {string} word */
export const names = (list, word) => (list || "").split(" ").includes(word);

/** @param {Field} each @param {string} view @returns {boolean} */
export function belongs(each, view) {
  const { kinds, views, unless } = each.dataset;
  if (kinds && !(takesInput(view) && names(kinds, field("kind").value))) return false;
  if (unless && belongs(field(unless), view) && field(unless).value.trim()) return false;
  return !views || names(views, view);
}

/** @param {Field} each */
function isPasted(each) {
  const text = each.value.trim();
  if (each.id === "tableau") return !/^[\w-]+$/.test(text);
  return each.id === "operator" ? !/^\w+\s*=/.test(text) : "pasted" in each.dataset;
}

/** @param {Field} each @returns {string[]} the values of its flag */
function values(each) {
  const { repeats } = each.dataset;
  const text = each.value.trim();
  const cut = repeats === "line" ? /\n/ : new RegExp(`\\n(?=\\s*\\w+\\s*${repeats})`);
  return repeats ? text.split(cut).map((value) => value.trim()).filter(Boolean) : [text];
}

/** @param {string} view @param {(each: Field) => boolean} isWanted @returns {Request} */
export function request(view, isWanted = () => true) {
  const args = [view === "trotter" ? "modified" : view];
  const filled = fields.filter((each) => belongs(each, view) && each.value.trim() && isWanted(each));
  const more = split(filled.includes(field("more")) ? field("more").value : "");
  let { input } = more;
  for (const each of filled) {
    const { flag, pasted } = each.dataset;
    if (flag && pasted && isPasted(each) && !input) {
      args.push(flag, pasted);
      input = each.value;
    } else if (flag && each.id === "operator" && isPasted(each)) {
      args.push(flag, `H=${each.value}`); // the weights have taken the standard input
    } else if (flag) {
      args.push(...values(each).flatMap((value) => [flag, value]));
    } else if (each.id !== "more") {
      args.splice(1, 0, each.value);
    }
  }
  return { args: args.concat(more.args), input };
}

/** @param {string[]} args @param {string} flag */
const has = (args, flag) => args.some((word) => word.split("=")[0] === flag);

/** @param {string[]} args @param {string} view */
function kindOf(args, view) {
  const marked = ["rule", "tableau", "operator", "poisson", "field", "particles", "bodies"];
  const kind = marked.find((name) => has(args, `--${name}`) && !unmetNeed(view, name.replace("bodies", "particles")));
  return (kind || "contact").replace("bodies", "particles");
}

/**
 * Puts a value into the field of its flag, if that can hold it as it is.
 * @param {string} flag @param {string} value @param {string} view @param {string} input
 */
function place(flag, value, view, input) {
  const target = fields.find((each) => each.dataset.flag === flag && belongs(each, view));
  if (!target || (target.value && !target.dataset.repeats)) return null;
  const [before, count, isInput] = [target.value, values(target).length, value === target.dataset.pasted];
  target.value = isInput ? input : before ? `${before}\n${value}` : value;
  const isWhole = target.dataset.repeats ? values(target).length === count + 1 : target.value === value;
  if (isInput ? !before && isPasted(target) : value && isWhole && !isPasted(target)) return target;
  target.value = before;
  return null;
}

/** @type {Map<string, string[][]>} the flags of each view that have no field and stay with it */
const parked = new Map();
/** @type {string[][]} the flags that some views share, and the present one lacks */
let travelling = [];

/**
 * Fills the fields from a command line, and returns its view. What fits no field stands in "More flags".
 * @param {string} line
 */
export function fill(line) {
  let { args, input } = split(line);
  if (args[0] === "bchcalc") args.shift();
  let view = COMMANDS.includes(args[0]) ? String(args.shift()) : "modified";
  if (view === "modified" && has(args, "--operator") && has(args, "--tolerance")) view = "trotter";
  for (const each of fields) each.value = "";
  field("kind").value = takesInput(view) ? kindOf(args, view) : "contact";
  const first = field(view === "series" ? "expression" : "scheme");
  if (args.length && !/^--|^-[ho]$|\n/.test(args[0]) && belongs(first, view)) first.value = String(args.shift());
  // Which fields there are depends on these two.
  const decidesFields = (/** @type {string[]} */ group) => Number(/^--(bodies|temperature)\b/.test(group[0]));
  const rest = groups(args).sort((a, b) => decidesFields(b) - decidesFields(a)).filter((group) => {
    const [flag, ...attached] = group[0].split("=");
    const given = attached.length ? [attached.join("="), ...group.slice(1)] : group.slice(1);
    const isRival = flag === "--scheme-file" && first.value;
    const target = given.length === 1 && !isRival && place(flag, given[0], view, input);
    if (target && given[0] === target.dataset.pasted) input = "";
    return !target;
  });
  if (view === "run" && !has(args, "--format") && !has(args, "--operator")) field("language").value = "csv";
  parked.clear();
  travelling = rest.filter((group) => view === "modified" && /^--[xps]0$/.test(group[0])); // an example's start
  field("more").value = join({ args: rest.filter((group) => !travelling.includes(group)).flat(), input });
  return view;
}

/** @param {string[]} args @returns {string[][]} each flag with the words behind it */
function groups(args) {
  /** @type {string[][]} */
  const found = [];
  for (const word of args) {
    if (!found.length || word.startsWith("--")) found.push([word]);
    else found[found.length - 1].push(word);
  }
  return found;
}

/**
 * Readies the fields for another view. Flags that it does not share wait for the way back.
 * @param {string} from @param {string} to
 */
export function move(from, to) {
  const { args, input } = split(field("more").value);
  const flagOf = (/** @type {string[]} */ group) => group[0].slice(2).split("=")[0];
  const travels = (/** @type {string[]} */ group) => isSharedWith(flagOf(group), from);
  parked.set(from, groups(args).filter((group) => !travels(group)));
  travelling = [...travelling, ...groups(args).filter(travels)].filter(
    ([flag, start, ...others]) => flag !== "--x0" || others.length || !place(flag, start || "", to, ""));
  const arriving = travelling.filter((group) => isSharedWith(flagOf(group), to));
  travelling = travelling.filter((group) => !arriving.includes(group));
  field("more").value = join({ args: [...(parked.get(to) || []), ...arriving].flat(), input });
  fillRequired(to);
}

/** @param {string} view */
export function fillRequired(view) {
  for (const each of fields) {
    if (names(each.dataset.required, view) && !each.value) each.value = String(each.getAttribute("placeholder"));
  }
  const [language, isCircuit] = [field("language"), field("kind").value === "operator"];
  if (!language.value || isCircuit !== (language.value === "qasm")) language.value = isCircuit ? "qasm" : "c";
}
