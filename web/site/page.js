// Runs the command line that the fields make, and answers clicks, edits and dropped files.
import { fieldFor, readText } from "./files.js";
import { belongs, field, fields, fill, fillRequired, move, names, request } from "./form.js";
import { all, make, part } from "./markup.js";
import { clear, explain, show } from "./output.js";
import { Runner } from "./runner.js";
import { join } from "./shell.js";
import { takesInput, unmetNeed } from "./views.js";

/** @typedef {import("./runner.js").Request} Request */
/** @typedef {import("./runner.js").Result} Result */

const MAIN_JOB = "modified strang --damping 'beta(x)s'";
const runner = new Runner();
let view = "modified";
let latest = 0;
let typing = 0;
// Whether some view has taken the input as it stands. If another one then refuses it, that is no mistake of the user.
let isAccepted = false;
/** @type {Map<string, string[]>} the texts of the fields, for each kind of input that the user has left */
const leftKinds = new Map();
let kind = "contact";

/** @param {Request} job @returns {Promise<?Result>} null if it was stopped, or a later job has taken its place */
async function run(job) {
  const number = ++latest;
  document.body.dataset.state = "working";
  part("status").textContent = "Working…";
  const result = await runner.run(job, ({ phase, done, total }) => {
    part("status").textContent = total ? `${phase}: ${Math.min(99, Math.floor((100 * done) / total))}%` : `${phase}…`;
  });
  if (number === latest) {
    document.body.dataset.state = result ? "done" : "stopped";
    part("status").textContent = result ? "" : "Stopped.";
  }
  return number === latest ? result : null;
}

function layOut() {
  kind = field("kind").value;
  for (const each of fields) /** @type {HTMLElement} */ (each.parentElement).hidden = !belongs(each, view);
  /** @type {HTMLElement} */ (field("kind").parentElement).hidden = !takesInput(view);
  const viewsOf = (/** @type {HTMLElement} */ tab) => `${tab.dataset.view} ${tab.dataset.also || ""}`;
  const question = all("#questions button").find((tab) => names(viewsOf(tab), view));
  for (const tab of all("nav button")) tab.setAttribute("aria-pressed", String(tab === question || tab.dataset.view === view));
  for (const way of all("#ways button")) way.hidden = !question || !names(viewsOf(question), String(way.dataset.view));
  for (const button of all("[data-format]")) button.hidden = !names(button.dataset.views, view);
}

/** @param {Request} job @param {boolean} mayRefuse whether an error is the user's to mend */
async function answer(job, mayRefuse) {
  part("command").textContent = `bchcalc ${join(job)}`;
  const has = (/** @type {RegExp} */ flag) => job.args.some((word) => flag.test(word));
  const isTypeset = ["modified", "series"].includes(job.args[0]) && !has(/^(--format|--coefficient|--help|-h$)/);
  if (isTypeset) job.args.push("--format", "mathml");
  if (view === "verify" && !has(/^--plot/)) job.args.push("--plot", "plot.svg");
  const result = await run(job);
  if (result && result.status !== 2 && takesInput(view)) isAccepted = true;
  if (result && result.status === 2 && !mayRefuse) {
    clear();
    explain(`This question needs more than the last one did: ${result.error}`);
  } else if (result) show(result, isTypeset);
  else if (document.body.dataset.state === "stopped") clear();
  return result;
}

/**
 * Terms with no state of rest, or with no formula, leave the question of the scheme's own limit.
 * @param {Result} refusal
 */
async function answerOnTheOscillator(refusal) {
  const job = request(view, (each) => ["scheme", "weights", "curvature"].includes(each.id));
  job.args.push("--damping", "0");
  const result = await run(job);
  if (!result || result.error) return;
  part("command").textContent = `bchcalc ${join(job)}`;
  show(result, false);
  explain(`This is the limit on a harmonic oscillator without friction. Your own terms need more: ${refusal.error}.`);
}

/** @param {boolean} isNewQuestion the view has changed, and the input has not */
async function update(isNewQuestion = false) {
  clearTimeout(typing);
  layOut();
  const job = request(view);
  const need = unmetNeed(view, kind, job.args.includes("--temperature"));
  if (need) {
    latest++;
    runner.stop();
    clear();
    explain(need);
    part("command").textContent = part("status").textContent = "";
    document.body.dataset.state = "done";
    return;
  }
  history.replaceState(null, "", `#${encodeURIComponent(join(job))}`);
  const result = await answer(job, !(isNewQuestion && isAccepted));
  if (!result) return;
  const hasTerms = ["contact", "particles"].includes(kind) && !field("temperature").value && !field("more").value;
  if (view === "stability" && result.status === 2 && !result.place && hasTerms) await answerOnTheOscillator(result);
}

/** @param {string} line @param {boolean} isExample */
function open(line, isExample) {
  view = fill(line || MAIN_JOB);
  isAccepted = isExample || !line;
  leftKinds.clear();
  return update();
}

function openAddress() {
  const encoded = location.hash.slice(1);
  // Form encoding writes a space as +. It is told by a + before a flag, where no space is written otherwise.
  const spaced = /\+--\w/.test(encoded) && !/%20| /.test(encoded) ? encoded.replace(/\+/g, " ") : encoded;
  try {
    return open(decodeURIComponent(spaced), false);
  } catch (_) {
    return open(spaced, false);
  }
}

/** A kind of input starts from its example, and later from what the user left there. */
function changeKind() {
  const next = field("kind").value;
  const [kept, example] = [leftKinds.get(next), document.querySelector(`[data-kind="${next}"]`)];
  leftKinds.set(kind, fields.map((each) => each.value));
  if (kept) fields.forEach((each, i) => (each.value = kept[i]));
  else move(fill((example && example.getAttribute("data-line")) || MAIN_JOB), view);
  fillRequired(view);
  isAccepted = !kept;
  update(true);
}

function edited() {
  clearTimeout(typing);
  latest++; // a job that is still running answers for the old text
  isAccepted = false;
  document.body.dataset.state = "typing";
  typing = setTimeout(update, 120);
}

/** @param {DragEvent} event */
async function drop(event) {
  const file = event.dataTransfer && event.dataTransfer.files[0];
  if (!file) return;
  event.preventDefault();
  const target = fieldFor(event.target);
  try {
    const text = await readText(file);
    // A field of one line would join the lines without a space.
    if (target instanceof HTMLInputElement && text.trim().includes("\n")) {
      throw new Error(`${file.name} has several lines, and this field takes one`);
    }
    target.value = text;
  } catch (error) {
    part("status").textContent = /** @type {Error} */ (error).message;
    return;
  }
  if (!belongs(target, view)) {
    move(view, "modified");
    view = "modified";
  }
  edited();
}

/** @param {string} text */
async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    part("status").textContent = "Copied.";
  } catch (_) {
    part("result").replaceChildren(make("pre", text));
    part("status").textContent = "The clipboard is closed to this page, so here is the text.";
  }
}

function bringResultIntoView() {
  const { top } = part("answer").getBoundingClientRect();
  if (top < 0 || top > innerHeight * 0.6) part("answer").scrollIntoView();
}

for (const each of fields) {
  const notes = Object.assign(make("div"), { id: `${each.id}-notes`, className: "notes" });
  each.after(notes);
  each.spellcheck = false;
  each.setAttribute("autocapitalize", "off");
  each.setAttribute("aria-describedby", notes.id);
  each.addEventListener("input", edited);
}
for (const tab of all("nav button")) {
  tab.onclick = () => {
    move(view, String(tab.dataset.view));
    view = String(tab.dataset.view);
    history.pushState(null, "", location.href);
    update(true);
    bringResultIntoView();
  };
}
for (const button of all("[data-line]")) {
  button.onclick = () => {
    history.pushState(null, "", location.href);
    open(String(button.dataset.line), true);
    bringResultIntoView();
  };
}
for (const button of all("[data-format]")) {
  button.onclick = async () => {
    const job = request(view);
    if (button.dataset.format) job.args.push("--format", button.dataset.format);
    const result = await run(job);
    if (result && result.output) copy(result.output);
    else if (result) part("status").textContent = result.error;
  };
}
field("kind").onchange = changeKind;
part("stop").onclick = () => runner.stop();
part("to-result").onclick = () => part("answer").scrollIntoView();
part("to-form").onclick = () => part("form").scrollIntoView();
part("copy-command").onclick = () => copy(String(part("command").textContent));
part("copy-link").onclick = () => copy(location.href);
part("form").onsubmit = (event) => event.preventDefault();
document.ondragover = (event) => event.preventDefault();
document.ondrop = drop;
window.onhashchange = openAddress;

// The catalogue has a worker of its own, so that no job waits for it.
openAddress().then(async () => {
  const helper = new Runner();
  const result = await helper.run({ args: ["__complete", "modified", ""], input: "" });
  for (const name of (result && result.output.match(/^\w[\w-]*$/gm)) || []) part("catalogue").append(make("option", name));
  if (helper.worker) helper.worker.terminate();
});
