// Package general names the functions in a contact system, so that its H̃ is a short formula in vector notation, and
// evaluates such a formula by derivatives of the functions' own programs.
//
// For six bodies, V has 15 summands and the h² term of H̃ over a thousand. With V named, that term is
// V″(p,p)/12 − |∇V|²/24: one gradient and two directional derivatives of the program of V.
package general
