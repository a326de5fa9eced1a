package numeric

import (
	"fmt"
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/collision"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// State is a point of phase space. If time is lifted, t ends X and p_t ends P.
// A field or a Poisson system has all its coordinates in X.
type State struct {
	X, P []float64
	S    float64
}

// Clone returns a copy that shares no storage.
func (z State) Clone() State { return State{slices.Clone(z.X), slices.Clone(z.P), z.S} }

// Integrator takes steps of one size. It is for one goroutine.
type Integrator struct {
	stepper   *flow.Stepper[float64]
	processor *processor // nil unless the scheme has one
	space     *flow.Space
	methods   map[string]string
	observer  flow.Observer[float64]
	hasEnergy bool
	// bind returns the splitting, until the integrator is heated. It is nil for one from Compose.
	bind func() *splitting.Splitting

	// watch is nil for a system without bodies, and ledger unless the energy is being watched.
	watch  *collision.Watch
	ledger *collision.Ledger
	warn   func(message string)
	// keepsEnergy says that H e^σ is constant along the true flow.
	keepsEnergy bool
}

// New returns the integrator of a scheme on a system, which must have a dimension
// and no parameter or opaque function left unset.
//
// The terms named in shear are advanced by the incoming-point shear of a variable
// metric in place of their flow. That is cheap, and is not a contact map.
func New(system *bracket.System, s scheme.Scheme, step float64, shear ...string) (_ *Integrator, err error) {
	defer ring.Begin().End(&err)
	checkStep(step)
	model := flow.NewModel(system, s, shear)
	h, hasEnergy := model.Energy(model.TypedHamiltonian())
	flows := flow.Flows(model, program.Float64{}, step)
	it := &Integrator{
		stepper:   flow.NewStepper(program.Float64{}, model.Kernel, flows, step),
		processor: newProcessor(model, flows, step),
		space:     &model.Space,
		methods:   map[string]string{},
		hasEnergy: hasEnergy,
		bind:      func() *splitting.Splitting { return splitting.Bind(system, s) },
	}
	energyAndRate := model.Builder().Compile(h, h.Diff(contact.S))
	it.observer = flow.NewObserver(model.Space, program.Float64{}, energyAndRate, step)
	for i, name := range model.Names {
		it.methods[name] = model.Methods[i]
	}
	it.watchBodies(system, model)
	if it.watch != nil {
		it.keepsEnergy = !system.Space().Lifted && model.IsConsistent()
	}
	return it, nil
}

func checkStep(step float64) {
	if step == 0 || !program.IsFinite(step) {
		fault.Raisef("the step must be a finite number other than 0, not %v", step)
	}
}

// Term is a named flow.
type Term struct {
	Name string
	Flow Flow
}

// Compose returns the integrator of a scheme on flows, the outermost first.
func Compose(s scheme.Scheme, step float64, terms ...Term) (_ *Integrator, err error) {
	defer ring.Begin().End(&err)
	checkStep(step)
	it := &Integrator{methods: map[string]string{}}
	names, flows := make([]string, len(terms)), map[string]flow.Flow[float64]{}
	for i, t := range terms {
		if t.Flow == nil {
			fault.Raisef("the term %s has no flow", t.Name)
		}
		names[i], it.methods[t.Name] = t.Name, "Go function"
		flows[t.Name] = func(z *flow.State[float64], tau float64) (float64, error) { return t.Flow((*State)(z), tau) }
	}
	stages := fault.Must(s.Stages(names))
	for _, stage := range stages {
		if flows[stage.Term] == nil {
			fault.Raisef("the stage %v needs the bracket of terms, and only their flows are known", stage)
		}
	}
	it.stepper = flow.NewStepper(program.Float64{}, stages, flows, step)
	return it, nil
}

// Step advances z in place and returns the step's σ, where Ψ*α = e^(−σ) α. If a flow
// breaks down, the error names the step, the stage and the cause, and z is left within the step.
//
// A collision is such an error, and names the bodies: two of them, or one and the origin,
// are at one place or drift through each other, and the Hamiltonian is infinite there.
func (it *Integrator) Step(z *State) (sigma float64, err error) {
	if it.processor != nil {
		return it.Steps(z, 1)
	}
	sigma, err = it.kernelStep(z)
	if it.ledger != nil {
		it.ledger.Damp(sigma)
	}
	return sigma, err
}

// Steps takes n steps, and returns the sum of their σ. A processed scheme leaves its coordinates only after the last.
// If z is unchanged since the last call it does not enter them anew, so the orbit does not depend on how it is cut.
func (it *Integrator) Steps(z *State, n int) (sigma float64, err error) {
	repeat := func(z *State) (sum float64, err error) {
		for k := 0; k < n && err == nil; k++ {
			var part float64
			part, err = it.kernelStep(z)
			sum += part
		}
		return sum, err
	}
	if it.processor != nil && it.fits(z) && n > 0 {
		sigma, err = it.processor.around(z, repeat)
	} else {
		sigma, err = repeat(z)
	}
	if it.ledger != nil {
		it.ledger.Damp(sigma)
	}
	return sigma, err
}

func (it *Integrator) kernelStep(z *State) (sigma float64, err error) {
	if it.space != nil && !it.fits(z) {
		return 0, it.space.CheckStart(flow.State[float64](*z))
	}
	if it.space == nil && len(z.X) != len(z.P) {
		return 0, fmt.Errorf("the state has %d positions and %d momenta", len(z.X), len(z.P))
	}
	if it.watch != nil {
		it.watch.Step++
	}
	sigma, err = it.stepper.Step((*flow.State[float64])(z))
	if err != nil {
		it.blameCollision(z, err)
	}
	return sigma, err
}

func (it *Integrator) fits(z *State) bool {
	return len(z.X) == len(it.space.Positions) && len(z.P) == len(it.space.Momenta)
}

// Hamiltonian returns H and ∂sH at z. They are NaN for vector fields,
// and for an integrator from Compose, which knows only flows.
func (it *Integrator) Hamiltonian(z *State) (value, rate float64) {
	if !it.hasEnergy || !it.fits(z) {
		return math.NaN(), math.NaN()
	}
	it.observer.At((*flow.State[float64])(z))
	value, rate = it.observer.Output(0), it.observer.Output(1)
	it.enterEnergy(z, value)
	return value, rate
}

// Method says how a term is advanced: by which closed form, or numerically.
func (it *Integrator) Method(term string) string { return it.methods[term] }

// Heat makes each stage of a friction γs the exact Ornstein–Uhlenbeck step at a temperature,
// p ← e^(−γτ) p + √(T(1 − e^(−2γτ))) ξ. The same seed gives the same standard normal numbers ξ.
func (it *Integrator) Heat(temperature float64, seed uint64) (err error) {
	defer ring.Begin().End(&err)
	if it.bind == nil || !(temperature >= 0) {
		fault.Raisef("an integrator from New is heated once, to a temperature that is not negative")
	}
	flow.BathOf(it.bind()).Heat(it.stepper, temperature, seed)
	it.bind, it.keepsEnergy, it.ledger = nil, false, nil
	return nil
}
