// Turns the output of --format mathml into elements. Only these names and attributes pass,
// so that even a fault in the printer's escaping could not make a script, a link or an image.
const NAMES = new Set("div p pre h2 details summary math mrow mi mn mo msub msup mfrac msqrt mroot mover mspace".split(" "));
const ATTRIBUTES = new Set("class displaystyle stretchy lspace rspace form accent width".split(" "));

/** @param {Node} node @returns {Node} */
function copy(node) {
  if (!(node instanceof Element) || !NAMES.has(node.localName)) return document.createTextNode(node.textContent || "");
  const element = document.createElementNS(node.namespaceURI, node.localName);
  for (const { name, value } of Array.from(node.attributes)) {
    if (ATTRIBUTES.has(name)) element.setAttribute(name, value);
  }
  element.append(...Array.from(node.childNodes, copy));
  return element;
}

/** @param {string} fragment */
export const typeset = (fragment) => Array.from(new DOMParser().parseFromString(fragment, "text/html").body.childNodes, copy);

/** @param {string} name @param {...(string|Node)} children */
export function make(name, ...children) {
  const element = document.createElement(name);
  element.append(...children);
  return element;
}

/**
 * Lays out a text report so that a line too long for the screen goes on under its last column.
 * @param {string} text
 */
export function report(text) {
  const MOST_ROWS = 2000; // more would keep the page busy, and are a table for a program to read
  if (text.split("\n").length > MOST_ROWS) return make("pre", text);
  const rows = (text.match(/[^\n]*\n|[^\n]+/g) || []).map((line) => {
    // The columns never wrap, so that they stay under their headings. Only the last one does.
    const [columns] = line.match(/^(.* {2}(?=\S))?/) || [""];
    return make("span", make("span", columns), make("span", line.slice(columns.length)));
  });
  return make("pre", ...rows);
}

/** @param {string} id */
export const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} selector */
export const all = (selector) => /** @type {HTMLElement[]} */ (Array.from(document.querySelectorAll(selector)));
