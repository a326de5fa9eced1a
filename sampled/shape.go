package sampled

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// isPeriodic reports whether a formula holds a position only inside sines and cosines.
func isPeriodic(p ring.Poly, position *ring.Gen) bool {
	return !slices.ContainsFunc(p.Gens(), func(g *ring.Gen) bool {
		isWave := g.Kind == ring.KindFunction && (g.Name == "sin" || g.Name == "cos")
		if isWave && !g.Args[0].Diff(position).DependsOn(position) {
			return false
		}
		grows := func(arg ring.Poly) bool { return !isPeriodic(arg, position) }
		return g == position || slices.ContainsFunc(g.Args, grows)
	})
}

// periodicPart fails for a correction that grows with each turn of an angle of the potential.
// It drops growing terms that cancel, as x·(sin²x + cos²x − 1) does.
func (d *density) periodicPart(correction ring.Poly) (_ ring.Poly, ok bool) {
	for _, angle := range d.positions {
		if isPeriodic(d.exponent[0], angle) {
			part := correction.Collect(func(g *ring.Gen) bool { return !isPeriodic(g.Poly(), angle) })[""]
			if !zero.Proved(correction.Sub(part)) {
				return ring.Poly{}, false
			}
			correction = part
		}
	}
	return correction, true
}
