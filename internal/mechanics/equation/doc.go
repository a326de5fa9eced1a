// Package equation holds a modified equation in one form for every kind of method, so that two can be compared.
package equation
