package program

import (
	"fmt"
	"slices"
	"strings"
)

// summer runs a Sum in any arithmetic: in lanes if float64 will do, and else tuple by tuple.
type summer[T any] struct {
	*Sum
	body   *Machine[T]
	values []T // of the program around it

	// isRounded says that the sum is formed in float64, and hasFloatNoise that its noise is.
	isRounded, hasFloatNoise bool
	lanes                    *laneSum
	// floats are the values themselves in float64, and else a copy of those that the ports connect.
	floats []float64
	isCopy bool
}

func newSummer[T any](ar Arithmetic[T], s *Sum, values []T) *summer[T] {
	own := &summer[T]{Sum: s, body: NewMachine(ar, s.Body), values: values}
	switch any(ar).(type) {
	case Float64:
		own.isRounded, own.hasFloatNoise, own.floats = true, true, any(values).([]float64)
	case Extended:
		own.hasFloatNoise = true
	}
	return own
}

// RoundSums makes the machine form its sums over tuples in float64, from inputs rounded to that. For double-double
// this is many times faster. Noise then counts the rounding of float64 for them.
func (m *Machine[T]) RoundSums() {
	for _, s := range m.sums {
		s.isRounded, s.hasFloatNoise = true, true
	}
}

// inLanes returns the array machine, with its inputs among the floats.
func (s *summer[T]) inLanes() *laneSum {
	if s.lanes == nil {
		s.lanes = newLaneSum(s.Sum)
	}
	if s.floats == nil {
		s.floats, s.isCopy = make([]float64, len(s.values)), true
	}
	if s.isCopy {
		for _, port := range s.Inputs {
			for _, at := range port.Nodes {
				s.floats[at] = s.body.arithmetic.Float(s.values[at])
			}
		}
	}
	return s.lanes
}

func (s *summer[T]) runRounded() {
	sum := s.inLanes()
	sum.run(s.floats)
	if s.isCopy {
		for _, port := range s.Outputs {
			for _, at := range port.Nodes {
				s.values[at] = s.body.arithmetic.Of(s.floats[at])
			}
		}
	}
}

// evaluate runs the body for one tuple.
func (s *summer[T]) evaluate(tuple []int) {
	for i, port := range s.Inputs {
		s.body.Values[i] = s.values[s.Node(port, tuple)]
	}
	s.body.Run()
}

func (s *summer[T]) run() {
	if s.isRounded {
		s.runRounded()
		return
	}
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
	if s.hasFloatNoise {
		sum, scale := s.inLanes(), 1.0
		if s.isRounded {
			scale = Float64{}.Epsilon() / s.body.arithmetic.Epsilon()
		}
		sum.addNoise(s.floats, noise, scale)
		return
	}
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
