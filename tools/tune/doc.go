// Tune writes the table of tuned hyperparameters, numeric/optimize/tuned.go. It takes a few minutes.
//
//	go generate ./numeric/optimize
package main
