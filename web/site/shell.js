// Writes and reads a command line as a shell does. Standard input is a here-string: <<< 'text'.

/** @param {string} word */
export const quote = (word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replace(/'/g, "'\\''")}'`);

/** @param {import("./runner.js").Request} request */
export const join = ({ args, input }) => args.map(quote).join(" ") + (input ? ` <<< ${quote(input)}` : "");

/** @param {string} line @returns {import("./runner.js").Request} */
export function split(line) {
  const words = line.replace(/\\\n/g, " ").match(/(?:'[^']*(?:'|$)|"(?:\\[^]|[^"\\])*(?:"|$)|\\[^]|[^\s'"\\])+/g) || [];
  /** @param {string} word */
  const unquote = (word) =>
    word.replace(/'([^']*)'?|"((?:\\[^]|[^"\\])*)"?|\\([^])/g, (_, single, double, escaped) =>
      double === undefined ? single || escaped || "" : double.replace(/\\(["\\$`])/g, "$1"));
  const at = words.indexOf("<<<");
  const input = at < 0 ? "" : unquote(words.splice(at, 2)[1] || "");
  return { args: words.map(unquote), input };
}
