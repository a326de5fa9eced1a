package program

import (
	"fmt"
	"slices"
	"strings"
)

// summer runs a Sum tuple by tuple, in any arithmetic.
type summer[T any] struct {
	*Sum
	body   *Machine[T]
	values []T // of the program around it
}

func newSummer[T any](ar Arithmetic[T], s *Sum, values []T) *summer[T] {
	return &summer[T]{s, NewMachine(ar, s.Body), values}
}

// evaluate runs the body for one tuple.
func (s *summer[T]) evaluate(tuple []int) {
	for i, port := range s.Inputs {
		s.body.Values[i] = s.values[s.Node(port, tuple)]
	}
	s.body.Run()
}

func (s *summer[T]) run() {
	var zero T
	for _, port := range s.Outputs {
		for _, at := range port.Nodes {
			s.values[at] = zero
		}
	}
	for tuple := range s.Range.All() {
		s.evaluate(tuple)
		for i, port := range s.Outputs {
			at := s.Node(port, tuple)
			s.values[at] = s.body.arithmetic.Add(s.values[at], s.body.Output(i))
		}
	}
}

// addNoise adds that of each summand to the noise of its result. The inputs count as rounded once.
func (s *summer[T]) addNoise(noise []float64) {
	for tuple := range s.Range.All() {
		s.evaluate(tuple)
		for i, own := range s.body.Noise() {
			if IsFinite(own) {
				noise[s.Node(s.Outputs[i], tuple)] += own
			}
		}
	}
}

// failure names the first summand that is not finite, or is "" if all results are.
func (s *summer[T]) failure() string {
	isBroken := func(at Node) bool { return !IsFinite(s.body.arithmetic.Float(s.values[at])) }
	if !slices.ContainsFunc(s.Outputs, func(p Port) bool { return slices.ContainsFunc(p.Nodes, isBroken) }) {
		return ""
	}
	for tuple := range s.Range.All() {
		s.evaluate(tuple)
		if cause := s.body.Failure(); cause != "" {
			indices := make([]string, len(tuple))
			for slot, value := range tuple {
				indices[slot] = fmt.Sprintf("%s = %d", s.Range[slot].Name, value)
			}
			return cause + " in the summand with " + strings.Join(indices, ", ")
		}
	}
	return "overflow"
}
