package commands

import (
	"errors"
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/collision"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/method"
	"github.com/bchcalc/bchcalc/numeric"
)

// watchedStepper takes the steps of a tableau on a system of bodies. To the watch, each step is one drift.
type watchedStepper struct {
	watch    *collision.Watch
	observer flow.Observer[float64] // of H and ∂sH
	step     float64
	drift    flow.Flow[float64]
	// ledger is nil unless the energy is being watched.
	ledger   *collision.Ledger
	isDamped bool
	warn     func(message string)

	// The tableau's state has these places among the coordinates, which are also held in point.
	state, coordinates []float64
	places             []int
	point              flow.State[float64]
}

// watched returns the stepper of a tableau on a system, which looks for collisions and near misses if there are bodies.
func (o *orbitFlags) watched(plain *method.Stepper, system *bracket.System, step float64) stepper {
	defer ring.Begin().End(nil)
	space, names := flow.NewSpace(system), system.Coordinates()
	places := list.Map(plain.State, func(name string) int { return slices.Index(names, name) })
	if len(space.Momenta) == 0 || slices.Contains(places, -1) {
		return stateStepper(plain.Step)
	}
	h, n := splitting.Bind(system, scheme.LieTrotter()).TypedHamiltonian(), len(space.Positions)
	s := &watchedStepper{step: step, isDamped: h.DependsOn(contact.S), warn: o.console.warn, places: places}
	s.coordinates, s.point = make([]float64, 2*n+1), flow.State[float64]{X: make([]float64, n), P: make([]float64, n)}
	s.observer = flow.NewObserver(space, program.Float64{}, space.Builder().Compile(h, h.Diff(contact.S)), step)
	s.watch = collision.NewWatch(space, system.Particles(), s.energy)
	if s.watch == nil {
		return stateStepper(plain.Step)
	}
	if o.bodies != nil {
		s.watch.Names = o.bodies.Names
	}
	s.drift = func(*flow.State[float64], float64) (float64, error) {
		err := plain.Step(s.state)
		s.load(s.state)
		return 0, err
	}
	if s.watch.IsNeeded() {
		s.drift = s.watch.Guard(s.drift)
	}
	// H is kept, up to its damping, only if the state holds all on which it depends.
	if !system.Space().Lifted && (!s.isDamped || slices.Contains(places, 2*n)) {
		s.ledger = collision.NewLedger(s.watch)
	}
	return s
}

func (s *watchedStepper) energy(z *flow.State[float64]) float64 { return s.observer.At(z).Output(0) }

func (s *watchedStepper) load(state []float64) {
	for i, place := range s.places {
		s.coordinates[place] = state[i]
	}
	s.state = state
	s.point.Load(s.coordinates)
}

// damp adds half a step of σ, by the trapezoidal rule.
func (s *watchedStepper) damp() {
	if s.isDamped && s.ledger != nil {
		s.ledger.Damp(s.observer.At(&s.point).Output(1) * s.step / 2)
	}
}

func (s *watchedStepper) Step(z *numeric.State) (float64, error) {
	s.watch.Step++
	s.load(z.X)
	s.damp()
	_, err := s.drift(&s.point, s.step)
	var failure *flow.Failure
	if errors.As(err, &failure) {
		if err = s.watch.Check(&s.point); err == nil {
			return 0, failure
		}
	}
	if err != nil {
		return 0, &flow.Failure{Step: s.watch.Step, Cause: err}
	}
	s.damp()
	return 0, nil
}

// Hamiltonian only watches the energy, since the rows of a tableau have no column for it.
func (s *watchedStepper) Hamiltonian(z *numeric.State) (value, rate float64) {
	if s.ledger != nil {
		s.load(z.X)
		if warning := s.ledger.Enter(&s.point, s.energy(&s.point)); warning != "" {
			s.ledger = nil
			s.warn(warning)
		}
	}
	return math.NaN(), math.NaN()
}
