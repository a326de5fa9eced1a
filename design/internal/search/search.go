package search

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
)

// Problem is what is to be minimised.
type Problem struct {
	Equations, Errors int
	// NewFunction is called once for each goroutine.
	NewFunction func() Function
	Lanes       int
	// Centre is a plausible value of each unknown, and Spread its likely distance from there.
	Centre, Spread []float64
	// Period, unless it is 0, says that the unknowns are a sequence in which those that far apart play the same part.
	Period int
	// Seeds meet the equations already. They stand in for random starts, which rarely reach a tight set of equations.
	Seeds [][]float64
	// MayStop ends the search once enough populations have found the same best solution.
	MayStop bool
}

// Solution meets the equations. Its Error is comparable only within one problem.
type Solution struct {
	X     []float64
	Error float64
}

const (
	roundSize = 256
	eliteSize = 48
	// With more crews, a round would not fill their lanes.
	mostCrews = 16
	// A population is set aside once it has not improved for this many rounds, and a new one grows.
	patience = 12
	// So many populations must agree before a search may stop.
	confirmations = 4
	// A record improves if it falls below this part of the last, and agrees if it is within this factor of the least.
	improvement, agreement = 0.995, 1.002
)

type searcher struct {
	*Problem
	seed    uint64
	crews   []*crew
	elite   []Solution // of the present population, the best first
	best    []Solution // of all populations
	records []float64  // of those that were set aside
}

func newSearcher(p *Problem, seed uint64) *searcher {
	s := &searcher{Problem: p, seed: seed}
	scales := s.scales()
	for range min(work.Workers(), mostCrews) {
		s.crews = append(s.crews, newCrew(p, scales))
	}
	return s
}

// Run tries a number of starts, and returns the best distinct solutions, the best first.
// If the context ends, it returns those of the rounds that were completed.
func Run(ctx context.Context, p *Problem, seed uint64, starts int, phase *work.Phase) []Solution {
	s, stale := newSearcher(p, seed), 0
	for first := 0; first < starts; first += roundSize {
		found := make([]Solution, min(roundSize, starts-first))
		err := fault.Try(func() {
			each(ctx, s.crews, len(found), func(d *descent, i int) { found[i] = s.try(d, first+i) })
		})
		if err != nil {
			break
		}
		phase.Add(len(found))
		before := s.record()
		s.elite, s.best = merge(s.elite, found), merge(s.best, found)
		stale++
		if s.record() < improvement*before {
			stale = 0
		}
		if stale == patience {
			s.records = append(s.records, s.record())
			s.elite, stale = nil, 0
			if p.MayStop && s.isConfirmed() {
				break
			}
		}
	}
	return s.refined()
}

func (s *searcher) isConfirmed() bool {
	least := slices.Min(s.records)
	agreeing := 0
	for _, record := range s.records {
		if record < agreement*least {
			agreeing++
		}
	}
	return agreeing >= confirmations
}

func (s *searcher) record() float64 {
	if len(s.elite) == 0 {
		return math.Inf(1)
	}
	return s.elite[0].Error
}

// refined takes the best few to their exact minima.
func (s *searcher) refined() []Solution {
	const finalists = 8
	final := slices.Clone(s.best[:min(len(s.best), finalists)])
	each(context.Background(), s.crews[:1], len(final), func(d *descent, i int) {
		x := slices.Clone(final[i].X)
		size := d.refine(x)
		if size < final[i].Error*(1+1e-9) {
			final[i] = Solution{x, size}
		}
	})
	slices.SortStableFunc(final, func(a, b Solution) int { return cmp.Compare(a.Error, b.Error) })
	return final
}

// scales makes each equation, and the errors together, change by about 1 when the unknowns do.
func (s *searcher) scales() []float64 {
	const samples = 16
	n, rows := len(s.Centre), s.Equations+s.Errors
	function, random := s.NewFunction(), rand.New(rand.NewPCG(0, 0))
	squares, residual, jacobian := make([]float64, rows), make([]float64, rows), make([]float64, n*rows)
	for range samples {
		function.alone(&Point{s.random(random, 0.7), residual, jacobian})
		for at, slope := range jacobian {
			squares[at%rows] += slope * slope / samples
		}
	}
	errors := floats.Sum(squares[s.Equations:])
	for i := range squares {
		if i >= s.Equations {
			squares[i] = errors
		}
		// A row that no unknown moves is noise, or a condition that cannot be met; neither is magnified.
		if !(squares[i] > 1e-26) || math.IsInf(squares[i], 0) {
			squares[i] = 1
		}
		squares[i] = 1 / math.Sqrt(squares[i])
	}
	return squares
}

func (s *searcher) random(random *rand.Rand, width float64) []float64 {
	x := slices.Clone(s.Centre)
	for i, spread := range s.Spread {
		x[i] += width * spread * random.NormFloat64()
	}
	return x
}

// try runs one start: a fresh one, near a seed or anywhere, or else a variation of a good solution.
func (s *searcher) try(d *descent, number int) Solution {
	random := rand.New(rand.NewPCG(s.seed, uint64(number)))
	var x []float64
	isFresh := len(s.elite) < 4 || random.IntN(6) == 0
	switch {
	case isFresh && s.Seeds != nil && random.IntN(4) > 0:
		x = s.random(random, 0.1*random.Float64())
		floats.Sub(x, s.Centre)
		floats.Add(x, s.Seeds[random.IntN(len(s.Seeds))])
	case isFresh && len(s.Centre) == s.Equations && number%2 == 1:
		// Isolated solutions may lie far out, as Yoshida's do.
		x = s.random(random, 2+6*random.Float64())
	case isFresh:
		x = s.random(random, 0.4*math.Pow(5, random.Float64()))
	default:
		rank := random.Float64() // its square favours the best
		x = s.vary(random, s.elite[int(rank*rank*float64(len(s.elite)))].X)
	}
	bar := math.Inf(1)
	if len(s.elite) == eliteSize {
		bar = s.elite[eliteSize-1].Error
	}
	// While the equations weigh little, a start can cross from one branch of them to a better one.
	mu := 0.2 * math.Pow(4, random.Float64())
	if s.Seeds != nil {
		mu *= math.Pow(30, random.Float64())
	}
	return Solution{x, d.run(x, mu, bar)}
}

// merge returns the best of both lists, with one of any solutions that are nearly the same.
// Of two with the same error it keeps the smaller, whose higher errors are likely to be smaller too.
func merge(kept, found []Solution) (merged []Solution) {
	const near, sameRelative, sameAbsolute = 0.03, 1e-5, 1e-13
	all := slices.DeleteFunc(slices.Concat(kept, found), func(s Solution) bool { return !(s.Error < math.Inf(1)) })
	slices.SortStableFunc(all, func(a, b Solution) int { return cmp.Compare(a.Error, b.Error) })
	for _, s := range all {
		isNear := func(other Solution) bool { return floats.Distance(s.X, other.X, math.Inf(1)) < near }
		isTied := func(other Solution) bool { return s.Error-other.Error <= sameRelative*s.Error+sameAbsolute }
		tie := slices.IndexFunc(merged, isTied)
		switch {
		case slices.ContainsFunc(merged, isNear):
		case tie >= 0 && floats.Norm(s.X, 2) < floats.Norm(merged[tie].X, 2)-near:
			merged[tie] = s
		case tie < 0 && len(merged) < eliteSize:
			merged = append(merged, s)
		}
	}
	return merged
}
