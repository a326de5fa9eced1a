// Package dense multiplies square complex matrices, and finds their exponentials and spectral norms
// with bounds on the rounding.
package dense
