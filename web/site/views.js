// What each view asks of the input. A view is a command, but for trotter, which is modified with a tolerance.

export const COMMANDS = `modified verify order stability series design run schemes improve magnus
  bracket check identities certify optimize study`.split(/\s+/);

const SYSTEMS = ["contact", "particles", "field", "poisson", "operator"];
const ALL_KINDS = [...SYSTEMS, "rule", "tableau"];
const NEEDS_A_SYSTEM = `This question is about a system, and a rule or a tableau is a method.
  Choose another kind of input, such as a Hamiltonian or vector fields.`;

/** @type {Record<string, {kinds: string[], needs?: string}>} */
const VIEWS = {
  modified: { kinds: ALL_KINDS },
  verify: { kinds: ALL_KINDS },
  order: { kinds: ALL_KINDS },
  run: { kinds: ALL_KINDS },
  improve: { kinds: ALL_KINDS },
  magnus: { kinds: SYSTEMS, needs: NEEDS_A_SYSTEM },
  schemes: { kinds: SYSTEMS, needs: NEEDS_A_SYSTEM },
  design: { kinds: SYSTEMS, needs: NEEDS_A_SYSTEM },
  stability: {
    kinds: ALL_KINDS.filter((kind) => kind !== "operator"),
    needs: `A Trotter step is unitary, so every step is stable. Its error sets the step:
      ask “How many Trotter steps?”.`,
  },
  trotter: {
    kinds: ["operator"],
    needs: `Trotter steps are counted for quantum operators, so choose that kind of input.
      For a system of another kind, “Which scheme?” finds the number of steps.`,
  },
};

/** @param {string} view */
export const takesInput = (view) => view in VIEWS;

/**
 * Returns what a view needs instead, or "" if the input suits it.
 * @param {string} view @param {string} kind @param {boolean} hasNoise
 */
export function unmetNeed(view, kind, hasNoise = false) {
  if (hasNoise && ["order", "improve", "magnus", "design"].includes(view)) {
    return "This question is about a method without noise. Clear the temperature, and name a scheme such as strang.";
  }
  const { kinds, needs = "" } = VIEWS[view] || { kinds: ALL_KINDS };
  return kinds.includes(kind) ? "" : needs.replace(/\s+/g, " ");
}

// The flags that describe the input, or its start, and so go along from one view to the next.
const SHARED = `hamiltonian term kinetic potential damping field poisson set dim positions momenta particles
  mirror share nest complex state step-name`.split(/\s+/);
/** @type {Record<string, string[]>} */
const SHARED_BY = {
  "scheme-file": ["modified", "trotter", "verify", "order", "stability", "run", "improve"],
  improve: ["modified", "verify", "stability", "run"],
  process: ["modified", "verify", "stability", "run", "improve"],
  p0: ["verify", "schemes", "run"],
  s0: ["verify", "schemes", "run"],
};

/** @param {string} flag without its dashes @param {string} view */
export const isSharedWith = (flag, view) =>
  takesInput(view) && (SHARED.includes(flag) || (flag in SHARED_BY && SHARED_BY[flag].includes(view)));
