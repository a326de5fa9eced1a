// Package program compiles expressions to straight-line code with shared
// subexpressions, and runs it in float64, double-double, dual or interval arithmetic.
//
// Package evaluate walks a polynomial anew at each point, and takes tens of times as long as a program
// (its BenchmarkAgainstProgram). The Builder has a walk of its own, since exported code keeps the printed
// form: the signs as subtractions, and one division for each term.
package program
