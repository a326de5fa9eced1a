// Package study repeats the deterministic experiments of the paper, and writes them
// as Markdown tables beside the paper's figures.
package study
