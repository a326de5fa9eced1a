package collision

import (
	"fmt"
	"math"
)

// largePart is the part of the size of the energy from which a change is a jump.
const largePart = 0.1

// Ledger compares the energy with its first value, less the damping since, and blames a jump on a near miss.
type Ledger struct {
	watch            *Watch
	isOpen           bool
	first, firstSize float64
	sigma            float64 // since the last entry
	// The energy was last seen near its first value after the step good, and next after the step bad.
	good, bad int
	// closest describes the closest pair after the step bad, if that is the step of the jump.
	closest string
}

// NewLedger returns a ledger for the run that w follows.
func NewLedger(w *Watch) *Ledger { return &Ledger{watch: w} }

// Damp takes the σ of a step, in which the true energy is multiplied by e^(−σ).
func (l *Ledger) Damp(sigma float64) { l.sigma += sigma }

// Enter takes the energy at z, after the watch's step. It returns a warning if that has jumped, and otherwise "".
func (l *Ledger) Enter(z *state, energy float64) (warning string) {
	const stepsOfAPass = 4 // the energy may show a pass only so much later
	w := l.watch
	if l.sigma != 0 {
		l.first, l.sigma = l.first*math.Exp(-l.sigma), 0
	}
	if !l.isOpen {
		l.isOpen, l.first, l.firstSize = true, energy, w.sizeOfEnergy(z, energy)
	}
	change := math.Abs(energy - l.first)
	if hasChanged := change > largePart*l.firstSize; !hasChanged {
		l.good = w.Step
		if w.sharpestStep < w.Step-stepsOfAPass {
			w.sharpestStep = 0
		}
		return ""
	}
	if l.bad <= l.good {
		l.bad, l.closest = w.Step, ""
		if l.bad == l.good+1 && w.Count > 1 {
			w.cast(z.X, z.X)
			closest, distance := w.pairs(z.X, z.X, func(pair) bool { return true })
			l.closest = fmt.Sprintf(", when the closest pair, %s, is %.3g apart", w.describe(closest), distance)
		}
	}
	// Deep in a well, even a resolved orbit has an error that is large beside the energy of its start.
	if isJump := change > largePart*w.sizeOfEnergy(z, energy); !isJump {
		return ""
	}
	// A pair that is still closing in may be about to collide, which no smaller step would mend.
	if w.sharpestStep == w.Step && w.sharpest.when == 1 {
		return ""
	}
	return l.warning(energy)
}

func (l *Ledger) warning(energy float64) string {
	const advice = "take a smaller step"
	w, jump := l.watch, fmt.Sprintf("the energy jumps from %.4g to %.4g", l.first, energy)
	switch {
	case w.sharpestStep > 0:
		return fmt.Sprintf("step %d: %s come within %.3g of each other, which the step does not resolve, and %s; %s",
			w.sharpestStep, w.describe(w.sharpest.pair), w.sharpest.miss, jump, advice)
	case l.bad == l.good+1:
		return fmt.Sprintf("step %d: %s%s; %s", l.bad, jump, l.closest, advice)
	}
	return fmt.Sprintf("steps %d to %d: %s; %s", l.good+1, l.bad, jump, advice)
}

// sizeOfEnergy adds the sizes of the kinetic and the potential energy, since their sum may be 0. The potential
// may be 0 by a choice of its constant, so its rate of change as the system swells stands in if that is larger.
func (b *Bodies) sizeOfEnergy(z *state, energy float64) float64 {
	const swelling = 1e-6
	probe := b.atRest(z)
	potential := b.Energy(probe)
	for i := range b.size() {
		probe.X[i] *= 1 + swelling
	}
	virial := (b.Energy(probe) - potential) / swelling
	return math.Abs(energy-potential) + max(math.Abs(potential), math.Abs(virial))
}
