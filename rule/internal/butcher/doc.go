// Package butcher finds the nodes c, the matrix A and the weights b of a Runge–Kutta method in a table or a program.
package butcher
