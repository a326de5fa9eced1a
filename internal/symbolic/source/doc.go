// Package source reads pasted code and data: the one grammar above that of a formula.
//
// Read cuts a text into tokens, sets its comments aside, and gathers what stands in brackets. A caller then asks for
// the tokens as statements, as functions, as named arrays or as the rows of a table, and only decides what those mean.
// Each formula goes to package syntax through Tokens.Parse, whose errors mark the place in the user's own text.
//
// No token is dropped on the way. A caller that gets a token must use it, or refuse it at its place.
// Bad input is reported through fault.Raise.
package source
