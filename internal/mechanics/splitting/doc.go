// Package splitting binds a scheme to a system. The derivation and the integrator
// both start from its result, so what is verified is what was derived.
package splitting
