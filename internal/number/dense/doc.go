// Package dense multiplies square complex matrices, and finds their spectral norms.
package dense
