// Package slip finds the mistake that costs a scheme its order: a wrong digit or sign,
// lists that are swapped or run the wrong way, or a missing stage.
//
// It tries each mistake of these kinds. Where that leaves a number open, the first
// failing conditions give it. A repair counts only if the repaired scheme passes the audit.
package slip
