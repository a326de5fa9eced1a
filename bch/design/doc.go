// Package design is another path to [github.com/bchcalc/bchcalc/design], for the programs that import it from here.
package design
