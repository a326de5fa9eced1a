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
