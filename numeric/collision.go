package numeric

import (
	"errors"
	"slices"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/mechanics/collision"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
)

// watchBodies guards the drifts against collisions. A system without particles is one body.
func (it *Integrator) watchBodies(system *bracket.System, model *flow.Model) {
	if !it.hasEnergy {
		return
	}
	it.watch = collision.NewWatch(model.Space, system.Particles(), it.energy)
	if it.watch == nil || !it.watch.IsNeeded() {
		return
	}
	for i, name := range model.Names {
		switch {
		// On a line, any flow that changes the order of two bodies has carried them through each other.
		case model.IsStraight(i) || it.watch.Width == 1 && !model.IsKick(i):
			it.stepper.Wrap(name, it.watch.Guard)
		case model.MayBeStraight(i):
			it.stepper.Wrap(name, it.watch.GuardCurved)
		}
	}
}

func (it *Integrator) energy(z *flow.State[float64]) float64 { return it.observer.At(z).Output(0) }

// blameCollision names the bodies if a stage broke down because they are at one place.
func (it *Integrator) blameCollision(z *State, err error) {
	var failure *flow.Failure
	if it.watch == nil || !errors.As(err, &failure) {
		return
	}
	if cause := it.watch.Check((*flow.State[float64])(z)); cause != nil {
		failure.Cause = cause
	}
}

// NameBodies gives the particles the names that errors and warnings add to their numbers.
func (it *Integrator) NameBodies(names ...string) {
	if it.watch != nil {
		it.watch.Names = slices.Clone(names)
	}
}

// WatchEnergy makes Hamiltonian compare each value with its first, so call that only along one orbit.
// If they differ by a large part of its size, warn is called once, with the step and the pair of the near miss.
// Under damping, the first value is multiplied by e^(−σ). Only a system of particles, or of one
// body around a singular centre, is watched, and only if it has no time dependence and is not heated.
func (it *Integrator) WatchEnergy(warn func(message string)) {
	if it.watch != nil && it.keepsEnergy {
		it.ledger, it.warn = collision.NewLedger(it.watch), warn
	}
}

func (it *Integrator) enterEnergy(z *State, energy float64) {
	if it.ledger == nil {
		return
	}
	if warning := it.ledger.Enter((*flow.State[float64])(z), energy); warning != "" {
		it.ledger = nil
		it.warn(warning)
	}
}
