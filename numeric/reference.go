package numeric

import (
	"context"
	"math/big"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Precise is the end of a computation in extended precision, about 30 digits. Its
// inputs are taken as the decimals that they print as: the step 0.1 is 1/10.
type Precise struct {
	// Coordinates are the positions, the momenta and s.
	Coordinates []*big.Float
	// Sigma is the exponent of the whole multiplier.
	Sigma *big.Float
	// Error is the reference flow's estimate of its own error, and 0 for a splitting.
	Error float64
}

func extended(f float64) dd.Number { return dd.FromRat(flow.Exact(f)) }

func extendedStart(space flow.Space, start State) flow.State[dd.Number] {
	fault.Check(space.CheckStart(flow.State[float64](start)))
	return flow.Convert(flow.State[float64](start), extended)
}

func precise(z flow.State[dd.Number], sigma dd.Number, estimate float64) Precise {
	result := Precise{Sigma: sigma.Big(), Error: estimate}
	for _, v := range z.Flat() {
		result.Coordinates = append(result.Coordinates, v.Big())
	}
	return result
}

// Reference follows the true flow of a system's Hamiltonian for a time, and integrates ∂sH along it.
func Reference(ctx context.Context, system *bracket.System, start State, time float64) (_ Precise, err error) {
	defer ring.Begin().End(&err)
	space := flow.NewSpace(system)
	var hamiltonian ring.Builder
	for _, name := range system.Names() {
		hamiltonian.Add(splitting.Typed(system, name))
	}
	field := space.CompileField(hamiltonian.Poly())
	z, reference := extendedStart(space, start), flow.NewReference(program.Extended{}, field, dd.Number{})
	reference.Context, reference.Stretches = ctx, 1
	sigma := fault.Must(reference.Flow(&z, extended(time)))
	return precise(z, sigma, reference.Error), nil
}

// RunExtended takes steps of a scheme in extended precision.
func RunExtended(
	ctx context.Context, system *bracket.System, s scheme.Scheme, start State, step float64, steps int,
) (_ Precise, err error) {
	defer ring.Begin().End(&err)
	checkStep(step)
	model := flow.NewModel(system, s, nil)
	z, stepper := extendedStart(model.Space, start), flow.ModelStepper(model, program.Extended{}, extended(step))
	var sigma dd.Number
	for range steps {
		fault.Check(ctx.Err())
		sigma = sigma.Add(fault.Must(stepper.Step(&z)))
	}
	return precise(z, sigma, 0), nil
}
