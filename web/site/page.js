// Runs the command line that the fields make, and shows what it writes.
import { belongs, field, fields, fill, request } from "./form.js";
import { make, report, typeset } from "./markup.js";
import { Runner } from "./runner.js";
import { join } from "./shell.js";

/** @typedef {import("./runner.js").Result} Result */

const MAIN_JOB = "modified strang --damping 'beta(x)s'";
const TERM_FIELDS = new Map([["K", "kinetic"], ["V", "potential"], ["D", "damping"]]);
const runner = new Runner();
let view = "modified";
/** @type {Map<string, string>} */
const keptFlags = new Map();
/** @param {string} name */
const flagGroup = (name) => (["modified", "verify", "order"].includes(name) ? "terms" : name);
let latest = 0;
let typing = 0;

/** @param {string} id */
const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @param {string} selector */
const all = (selector) => /** @type {HTMLElement[]} */ (Array.from(document.querySelectorAll(selector)));

/**
 * Finds the field that a message is about.
 * @param {string} message
 * @param {string} source
 */
function fieldOf(message, source) {
  const named = TERM_FIELDS.get((message.match(/\bterm (\w+)[,:]/) || [])[1]);
  const filled = fields.filter((each) => belongs(each, view) && each.value);
  return (
    filled.find((each) => each.id === named) ||
    filled.find((each) => each.value.trim() === source.trim() || message.includes(`\n    ${each.value}\n`)) ||
    filled.find((each) => source && each.value.includes(source))
  );
}

/** @param {string} message @param {?import("./runner.js").Place} place @param {boolean} isError */
function say(message, place, isError) {
  const at = fieldOf(message, place ? place.source : "");
  const note = make("pre", message);
  if (place) {
    const { source, start, end } = place;
    const before = source.slice(0, start).replace(/^[^]*\n/, "");
    note.replaceChildren(`${place.reason}\n`, before, make("mark", source.slice(start, end) || " "), source.slice(end).split("\n")[0]);
  }
  note.className = isError ? "error" : "note";
  part(at ? `${at.id}-notes` : "notes").append(note);
  if (at && isError) at.setAttribute("aria-invalid", "true");
}

/** @param {Result} result @param {boolean} isTypeset */
function show(result, isTypeset) {
  for (const notes of all(".notes")) notes.replaceChildren();
  for (const each of fields) each.removeAttribute("aria-invalid");
  if (result.error) say(result.error, result.place, true);
  for (const message of result.messages) say(message, null, false);
  part("result").replaceChildren(...(isTypeset ? typeset(result.output) : [report(result.output)]));
  const [plot, link] = [part("plot"), part("download")];
  URL.revokeObjectURL(plot.getAttribute("src") || "");
  plot.hidden = link.hidden = !result.plot;
  if (result.plot) {
    const address = URL.createObjectURL(new Blob([result.plot], { type: "image/svg+xml" }));
    plot.setAttribute("src", address);
    link.setAttribute("href", address);
  }
}

/** @param {import("./runner.js").Request} job @returns {Promise<?Result>} */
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

async function update() {
  clearTimeout(typing);
  for (const each of fields) /** @type {HTMLElement} */ (each.parentElement).hidden = !belongs(each, view);
  for (const tab of all("nav button")) tab.setAttribute("aria-pressed", String(tab.dataset.view === view));
  for (const button of all("[data-format]")) button.hidden = !String(button.dataset.views).split(" ").includes(view);
  const job = request(view);
  part("command").textContent = `bchcalc ${join(job)}`;
  history.replaceState(null, "", `#${encodeURIComponent(join(job))}`);
  const has = (/** @type {RegExp} */ flag) => job.args.some((word) => flag.test(word));
  const isTypeset = ["modified", "series"].includes(view) && !has(/^(--format|--coefficient|--help|-h$)/);
  if (isTypeset) job.args.push("--format", "mathml");
  if (view === "verify" && !has(/^--plot/)) job.args.push("--plot", "plot.svg");
  const result = await run(job);
  if (result) show(result, isTypeset);
  else if (document.body.dataset.state === "stopped") part("result").replaceChildren();
}

/** @param {string} line */
function open(line) {
  view = fill(line || MAIN_JOB);
  return update();
}

function openAddress() {
  const encoded = location.hash.slice(1);
  // Form encoding writes a space as +. It is told by a + before a flag, where no space is written otherwise.
  const spaced = /\+--\w/.test(encoded) && !/%20| /.test(encoded) ? encoded.replace(/\+/g, " ") : encoded;
  try {
    return open(decodeURIComponent(spaced));
  } catch (_) {
    return open(spaced);
  }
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

for (const each of fields) {
  const notes = Object.assign(make("div"), { id: `${each.id}-notes`, className: "notes" });
  each.after(notes);
  each.spellcheck = false;
  each.setAttribute("autocapitalize", "off");
  each.setAttribute("aria-describedby", notes.id);
  each.addEventListener("input", () => {
    clearTimeout(typing);
    latest++; // a job that is still running answers for the old text
    document.body.dataset.state = "typing";
    typing = setTimeout(update, 120);
  });
}
for (const tab of all("nav button")) {
  tab.onclick = () => {
    const next = String(tab.dataset.view);
    // Flags that the next view does not take wait for the way back.
    keptFlags.set(flagGroup(view), field("more").value);
    field("more").value = keptFlags.get(flagGroup(next)) || "";
    view = next;
    history.pushState(null, "", location.href);
    update();
  };
}
for (const button of all("[data-line]")) {
  button.onclick = () => {
    history.pushState(null, "", location.href);
    open(String(button.dataset.line));
  };
}
for (const button of all("[data-format]")) {
  button.onclick = async () => {
    const job = request(view);
    job.args.push("--format", String(button.dataset.format));
    const result = await run(job);
    if (result && result.output) copy(result.output);
    else if (result) part("status").textContent = result.error;
  };
}
part("stop").onclick = () => runner.stop();
part("copy-command").onclick = () => copy(String(part("command").textContent));
part("copy-link").onclick = () => copy(location.href);
part("form").onsubmit = (event) => event.preventDefault();
window.onhashchange = openAddress;

// The catalogue has a worker of its own, so that no job waits for it.
openAddress().then(async () => {
  const helper = new Runner();
  const result = await helper.run({ args: ["__complete", "modified", ""], input: "" });
  for (const name of (result && result.output.match(/^\w[\w-]*$/gm)) || []) part("catalogue").append(make("option", name));
  if (helper.worker) helper.worker.terminate();
});
