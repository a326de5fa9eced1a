package testkit

import (
	"flag"
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// Property checks a property on a number of cases. The seed is fixed unless -rapid.seed gives another.
func Property(t *testing.T, cases int, property func(*rapid.T)) {
	t.Helper()
	settings := map[string]string{"rapid.seed": "2026", "rapid.checks": fmt.Sprint(cases), "rapid.nofailfile": "true"}
	for name, value := range settings {
		if name == "rapid.seed" && flag.Lookup(name).Value.String() != "0" {
			continue
		}
		if err := flag.Set(name, value); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, property)
}

// Pick draws one of the options.
func Pick[T any](t *rapid.T, options ...T) T { return rapid.SampledFrom(options).Draw(t, "option") }

// Sum draws a sum of up to most products of the factors.
func Sum(t *rapid.T, most int, factors ...string) string {
	terms := make([]string, rapid.IntRange(1, most).Draw(t, "terms"))
	for i := range terms {
		terms[i] = Pick(t, "1", "2", "(-3/7)", "0.35", "(-1)", "1/12", "123456789012345678901/1000003")
		for range rapid.IntRange(1, 3).Draw(t, "factors") {
			terms[i] += "*" + Pick(t, factors...)
		}
	}
	return strings.Join(terms, " + ")
}

// Factors of terms in one dimension, and in vector notation.
var (
	ScalarFactors = []string{
		"x", "p", "s", "p^2", "f(x)", "g(x,s)", "gamma", "tanh(x)", "exp(-s)",
		"sqrt(1+p^2)", "(1/(1+x^2))", "(1/x)", "sqrt(2)", "beta(f(x))",
	}
	VectorFactors = []string{
		"s", "|p|^2", "f(x)", "beta(x)", "T(p)", "(p·∇f)", "|∇f|^2", "gamma", "(p·M·p)",
		"(x·p)", "sqrt(m^2+|p|^2)", "w(f(x))", "G(x,p,s)",
	}
)

// StageList draws a scheme on the terms, which is almost never symmetric, with every kind of weight.
func StageList(t *rapid.T, terms ...string) string {
	special := Pick(t, "3", "a", "2^(1/3)", "1-2*a", "1/(1+sqrt(5))", "1/(1+a)")
	weights := []string{"1", "1/2", "-2/3", "0.37", "7/24", "1000003/999983", special}
	var stages []string
	for i := range rapid.IntRange(len(terms), len(terms)+3).Draw(t, "stages") {
		stages = append(stages, terms[i%len(terms)]+"("+Pick(t, weights...)+")")
	}
	return strings.Join(stages, " ")
}
