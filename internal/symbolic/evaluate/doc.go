// Package evaluate finds the value of a polynomial in any arithmetic: in balls, in intervals or as steps on a tape.
//
// It is for a polynomial that is evaluated once. Package program compiles one that is evaluated at many points.
package evaluate
