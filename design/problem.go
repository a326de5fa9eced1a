package design

import (
	"slices"

	"github.com/bchcalc/bchcalc/design/internal/search"
	"github.com/bchcalc/bchcalc/design/internal/tape"
	"github.com/bchcalc/bchcalc/internal/bridge"
)

// leastPositive is how small a weight may be that must stay positive.
const leastPositive = 1e-4

// problem puts a model to the search.
// The first equations are for the weights that must be positive, and are zero while they are.
func (j *job) problem(f *family, m *model) *search.Problem {
	r, parts, positive := newRecording(f.unknowns, j.Complex), j.parts(), 0
	columns := r.rows(m)
	for _, s := range f.stages {
		if weight := bridge.Poly(s.Weight); slices.Contains(j.Positive, s.Term) {
			columns[0] = slices.Insert(columns[0], positive, r.weight(weight))
			for u, g := range f.unknowns {
				columns[u+1] = slices.Insert(columns[u+1], positive, r.weight(weight.Diff(g)))
			}
			positive++
		}
	}
	p := &search.Problem{
		Equations: positive + parts*len(m.equations),
		Errors:    parts * len(m.errors),
		Period:    parts * f.period,
		Lanes:     tape.Lanes,
	}
	p.Centre, p.Spread = f.startingRegion(j.Complex)
	outputs, height := r.outputs(columns, positive, j.Complex), p.Equations+p.Errors
	short, whole, hasInverses := r.Finish(outputs[:height]), r.Finish(outputs), r.hasInverses
	p.NewFunction = func() search.Function {
		withoutJacobian, withJacobian := short.NewPlayer(), whole.NewPlayer()
		return func(points []*search.Point) {
			player := withoutJacobian
			if points[0].Jacobian != nil {
				player = withJacobian
			}
			for lane, point := range points {
				player.Set(lane, point.X)
				if hasInverses {
					player.Set(lane, withInverses(point.X, parts))
				}
			}
			player.Play(len(points))
			for lane, point := range points {
				player.Get(lane, 0, point.Residual)
				player.Get(lane, height, point.Jacobian)
				keepShortfalls(point, positive)
			}
		}
	}
	return p
}

// startingRegion returns a plausible value of each real unknown, and its likely distance from there.
func (f *family) startingRegion(isComplex bool) (centres, spreads []float64) {
	const ofWeight, ofProcessor = 0.22, 0.01
	firstOfProcessor := len(f.unknowns) - len(f.processor)
	for u, centre := range f.centres {
		spread := ofWeight
		if u >= firstOfProcessor {
			spread = ofProcessor
		}
		centres, spreads = append(centres, centre), append(spreads, spread)
		if isComplex {
			centres, spreads = append(centres, 0), append(spreads, spread/2)
		}
	}
	return centres, spreads
}

func withInverses(x []float64, parts int) []float64 {
	for _, z := range asComplex(nil, x, parts) {
		x = append(slices.Clip(x), []float64{real(1 / z), imag(1 / z)}[:parts]...)
	}
	return x
}

// keepShortfalls replaces each of the first rows by what it lacks to being positive.
func keepShortfalls(point *search.Point, rows int) {
	for i := range rows {
		point.Residual[i] = min(0, point.Residual[i]-leastPositive)
		for at := i; point.Residual[i] == 0 && at < len(point.Jacobian); at += len(point.Residual) {
			point.Jacobian[at] = 0
		}
	}
}

// parts is the number of reals in a weight.
func (j *job) parts() int {
	if j.Complex {
		return 2
	}
	return 1
}

func asComplex(z []complex128, x []float64, parts int) []complex128 {
	for at := 0; at < len(x); at += parts {
		if parts == 2 {
			z = append(z, complex(x[at], x[at+1]))
		} else {
			z = append(z, complex(x[at], 0))
		}
	}
	return z
}
