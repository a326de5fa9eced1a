// Package sealed lets a public type hold a kernel's value that other packages of this module can reach,
// and users cannot.
//
// The type embeds a Box under an unexported name. The Box has only unexported methods, so
// nothing shows in the API, and yet they are promoted, so the type fits Open and Fill.
package sealed
