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
		if s.record() < 0.995*before {
			stale = 0
		}
		if stale == patience {
			s.records, s.elite, stale = append(s.records, s.record()), nil, 0
			if p.MayStop && s.isConfirmed() {
				break
			}
		}
	}
	return s.refined()
}

func (s *searcher) isConfirmed() bool {
	least := slices.Min(s.records)
	return len(slices.DeleteFunc(slices.Clone(s.records), func(record float64) bool { return !(record < 1.002*least) })) >= confirmations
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
		if size := d.refine(x); size < final[i].Error*(1+1e-9) {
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

func (s *searcher) try(d *descent, number int) Solution {
	random := rand.New(rand.NewPCG(s.seed, uint64(number)))
	var x []float64
	isFresh := len(s.elite) < 4 || random.IntN(6) == 0
	switch {
	case isFresh && s.Seeds != nil && random.IntN(4) > 0:
		x = s.random(random, 0.1*random.Float64())
		floats.Sub(x, s.Centre)
		floats.Add(x, s.Seeds[random.IntN(len(s.Seeds))])
	case isFresh && len(s.Centre) == s.Equations && number%2 == 1: // isolated solutions may lie far out, as Yoshida's do
		x = s.random(random, 2+6*random.Float64())
	case isFresh:
		x = s.random(random, 0.4*math.Pow(5, random.Float64()))
	default:
		rank := random.Float64()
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

// vary returns a neighbour of a solution: jolted, or with weights exchanged, moved or reversed.
func (s *searcher) vary(random *rand.Rand, parent []float64) []float64 {
	x, n := slices.Clone(parent), len(parent)
	jolt := 0.03
	kind := random.IntN(6)
	if s.Period == 0 || n < 3*s.Period {
		kind = random.IntN(2)
	}
	i := random.IntN(n)
	var j int
	if kind > 1 {
		j = i%s.Period + s.Period*random.IntN((n-i%s.Period+s.Period-1)/s.Period)
	}
	low, high := min(i, j), max(i, j)
	switch kind {
	case 0:
		jolt = 0.1 + 0.5*random.Float64()
	case 1:
		for k := i; k < min(n, i+3); k++ {
			x[k] = s.Centre[k] + 1.5*s.Spread[k]*random.NormFloat64()
		}
	case 2:
		x[i], x[j] = x[j], x[i]
	case 3:
		slices.Reverse(x[low : high+1])
	case 4: // a whole period moves to another place
		if high+s.Period <= n {
			from, to := min(i, n-s.Period), min(j, n-s.Period)
			x = slices.Insert(slices.Delete(x, from, from+s.Period), to, parent[from:from+s.Period]...)
		}
	case 5: // a period is dissolved in its neighbours, and grows again from nothing elsewhere
		from := min(i, n-2*s.Period)
		floats.Add(x[from+s.Period:][:s.Period], x[from:][:s.Period])
		x = slices.Insert(slices.Delete(x, from, from+s.Period), min(j, n-s.Period), make([]float64, s.Period)...)
		jolt = 0.15
	}
	for k, spread := range s.Spread {
		x[k] += jolt * spread * random.NormFloat64()
	}
	return x
}

// merge returns the best of both lists, with one of any solutions that are nearly the same.
// Of two with the same error it keeps the smaller, whose higher errors are likely to be smaller too.
func merge(kept, found []Solution) (merged []Solution) {
	all := slices.DeleteFunc(slices.Concat(kept, found), func(s Solution) bool { return !(s.Error < math.Inf(1)) })
	slices.SortStableFunc(all, func(a, b Solution) int { return cmp.Compare(a.Error, b.Error) })
	for _, s := range all {
		isNear := func(other Solution) bool { return floats.Distance(s.X, other.X, math.Inf(1)) < 0.03 }
		tie := slices.IndexFunc(merged, func(other Solution) bool { return s.Error-other.Error <= 1e-5*s.Error+1e-13 })
		switch {
		case slices.ContainsFunc(merged, isNear):
		case tie >= 0 && floats.Norm(s.X, 2) < floats.Norm(merged[tie].X, 2)-0.03:
			merged[tie] = s
		case tie < 0 && len(merged) < eliteSize:
			merged = append(merged, s)
		}
	}
	return merged
}
