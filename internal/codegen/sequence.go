package codegen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// sequence writes the calls of some stages, and evaluates a force only where it is stale.
type sequence struct {
	*splittingStepper
	terms     []int
	durations []string
	arguments []map[string]string // by term: what its flow takes for each duration
	fresh     []bool              // whether the array of each kick holds the present force
}

func (s *splittingStepper) newSequence(stages []scheme.Stage) *sequence {
	q := &sequence{splittingStepper: s, fresh: make([]bool, len(s.recipes))}
	for _, stage := range stages {
		q.terms = append(q.terms, slices.Index(s.model.Names, stage.Term))
		q.durations = append(q.durations, s.duration(bridge.Poly(stage.Weight)))
	}
	return q
}

// declare writes what the flows need first. The first term also gets these further durations.
func (q *sequence) declare(further ...string) {
	needed := make([][]string, len(q.recipes))
	for i, term := range q.terms {
		needed[term] = append(needed[term], q.durations[i])
	}
	if further != nil {
		needed[q.terms[0]] = append(needed[q.terms[0]], further...)
	}
	q.arguments = make([]map[string]string, len(q.recipes))
	for term := range needed {
		if needed[term] != nil {
			q.arguments[term] = q.prepare(term, needed[term])
		}
	}
	for term, recipe := range q.recipes {
		if recipe.IsKick && needed[term] != nil {
			q.zeros(fmt.Sprint("force", term+1), int(q.model.Space.Dim)+1)
		}
	}
}

// track notes which forces are fresh after a flow.
func (q *sequence) track(term int) {
	if q.recipes[term].IsKick {
		q.fresh[term] = true
	}
	for kick := range q.fresh {
		q.fresh[kick] = q.fresh[kick] && !q.disturbs[term][kick]
	}
}

// refresh writes what must precede a flow.
func (q *sequence) refresh(term int) {
	if q.recipes[term].IsKick && !q.fresh[term] {
		q.statement(q.forces[term])
	}
	q.track(term)
}

func (q *sequence) call(term int, duration string) {
	q.statement(strings.Replace(q.flows[term], "%s", q.arguments[term][duration], 1))
}

// apply writes the stages from first up to end.
func (q *sequence) apply(first, end int) {
	for i := first; i < end; i++ {
		q.refresh(q.terms[i])
		q.call(q.terms[i], q.durations[i])
	}
}

// once returns the body that applies some stages.
func (s *splittingStepper) once(stages []scheme.Stage) func() {
	return func() {
		q := s.newSequence(stages)
		q.declare()
		q.apply(0, len(stages))
	}
}

// steps joins the last stage of a step to the first of the next.
func (s *splittingStepper) steps() {
	q, last := s.newSequence(s.model.Kernel), len(s.model.Kernel)-1
	opening, joined := 0, []string(nil) // the stage before the loop, and the duration of the stage between steps
	// Joined stages of noise would draw less, so that n steps at once would differ from n calls.
	canJoin := s.model.Methods[q.terms[0]] != flow.Shear && !s.isHeated(q.terms[0])
	if last > 0 && q.terms[0] == q.terms[last] && canJoin {
		opening, joined = 1, []string{q.durations[last] + " + " + q.durations[0]}
	}
	q.declare(joined...)
	for _, term := range q.terms[opening:] { // a dry run shows which forces a step leaves to the next
		q.track(term)
	}
	left := slices.Clone(q.fresh)
	clear(q.fresh)
	q.apply(0, opening)
	// The first round of the loop must find what the later ones do.
	for term := range left {
		if left[term] && !q.fresh[term] {
			s.statement(s.forces[term])
		}
	}
	q.fresh = left
	s.repeat("n", func() {
		q.apply(opening, last)
		q.refresh(q.terms[last])
		if joined == nil {
			q.call(q.terms[last], q.durations[last])
			return
		}
		s.when("k + 1 < n", func() { q.call(q.terms[last], joined[0]) })
		s.when("k + 1 == n", func() { q.call(q.terms[last], q.durations[last]) })
	})
}

// duration returns the weight times h. Unless the weight is a number, it is computed first.
func (s *splittingStepper) duration(weight ring.Poly) string {
	if value, ok := zero.Approximate(weight); ok && weight.IsNumber() {
		return strings.TrimPrefix(literal(value)+" * h", "1.0 * ")
	}
	name := s.newVariable()
	product := flow.NewPiece([]*ring.Gen{flow.Duration}, []ring.Poly{weight.Mul(contact.Step.Poly())})
	s.run([]flow.Piece{product}, "z", func(*ring.Gen) store { return s.newScalar(name) })
	return name
}
