package improve

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/mechanics/words"
	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// places is the number of decimal places of weights that Newton's method has found.
const places = 28

// fitting looks for weights with which flows of the terms, in a fixed turn, equal a product of brackets.
// Both are products of exponentials, so they are equal through a degree if their Lyndon words are.
//
// The unknowns are the times for which each term has flowed so far, and a weight is the difference of two.
// Short steps in those keep the product near the identity, where its higher degrees are small.
type fitting struct {
	ctx           context.Context
	terms, degree int
	flows         []words.Stage
	// The first words are the conditions. The others have the last degree, and measure the error.
	words      []words.Word
	conditions int
	targets    []dd.Complex
	// size is a weight that suits the brackets. A word of n letters is measured in its n-th power.
	size float64
}

// solvedProduct tries several starts, and takes the solution with the least error in the next degree.
func solvedProduct(ctx context.Context, names []string, brackets []scheme.Stage, degree int) (flows []scheme.Stage) {
	const starts, rounds = 2, 6
	target := words.Stages(brackets, names)
	if target == nil || slices.ContainsFunc(brackets, func(s scheme.Stage) bool { return weightOf(s).IsComplex() }) {
		fault.Raisef("for this order the weights of the scheme must be real numbers; give their parameters values")
	}
	for round := range rounds { // later ones have more flows
		f := newFitting(ctx, names, target, degree, round)
		solutions, errors := make([][]dd.Number, starts), slices.Repeat([]float64{math.Inf(1)}, starts)
		work.Each(ctx, starts, func(_, i int) {
			if start := f.solve(f.start(uint64(round*starts+i)), manySteps); start != nil {
				solutions[i], errors[i] = f.lessen(start)
			}
		})
		for i, weight := range solutions[floats.MinIdx(errors)] {
			exact, _ := weight.Big().Rat(new(big.Rat))
			flows = append(flows, scheme.Stage{
				Term:        f.flows[i].Term,
				Weight:      bridge.Expr(rounding.RoundedTo(places, ring.Constant(ring.FromBig(exact)))),
				Uncertainty: math.Pow10(-places) / 2,
			})
		}
		if flows != nil {
			return flows
		}
	}
	fault.Raisef("no product of the terms' flows was found that makes %s through h^%d; ask for a lower order",
		Braces(brackets[len(brackets)-1].Term), degree)
	return nil
}

func newFitting(ctx context.Context, names []string, target []words.Stage, degree, round int) *fitting {
	f := &fitting{ctx: ctx, terms: len(names), degree: degree + 1, words: conditions(len(names), degree+1)}
	f.conditions = len(conditions(len(names), degree))
	letters := list.Map(names, func(name string) *words.Element { return words.NewElement(name, names) })
	// Twice as many unknowns as conditions leave room to make the error small.
	for i := range f.conditions*(2+round/2) + f.terms {
		f.flows = append(f.flows, words.Stage{Term: names[i%f.terms], Element: letters[i%f.terms]})
	}
	for _, s := range target {
		f.size = max(f.size, math.Pow(math.Abs(s.Weight.Re.Hi), 1/float64(s.Element.Length)))
	}
	const grid = 1 << 16 // on it, the size and so the result are the same on every processor
	f.size = math.Ceil(f.size*grid) / grid
	product := words.NewProduct(target, f.degree)
	f.targets = list.Map(f.words, product.Coefficient)
	return f
}

// start returns a random product in which each term flows for no time in all.
func (f *fitting) start(seed uint64) []dd.Number {
	const spread = 1.5 // sizes; a smaller product has too little hold on the highest degree
	random, times := rand.New(rand.NewPCG(seed, 1)), make([]float64, len(f.flows))
	for i := range len(times) - f.terms {
		times[i] = spread * (2*random.Float64() - 1)
	}
	return f.moved(make([]dd.Number, len(times)), times, 1)
}

// moved returns the weights after a share of a step in the unknowns.
func (f *fitting) moved(weights []dd.Number, step []float64, share float64) []dd.Number {
	weights = slices.Clone(weights)
	for i := range weights {
		move := dd.Of(share * f.size * step[i])
		weights[i] = weights[i].Add(move)
		if next := i + f.terms; next < len(weights) {
			weights[next] = weights[next].Sub(move)
		}
	}
	return weights
}

func (f *fitting) at(weights []dd.Number) *words.Product {
	flows := slices.Clone(f.flows)
	for i := range flows {
		flows[i].Weight.Re = weights[i]
	}
	return words.NewProduct(flows, f.degree)
}

func (f *fitting) unit(word int) float64 { return math.Pow(f.size, float64(len(f.words[word]))) }

// misses returns those of the first words, in their units.
func (f *fitting) misses(weights []dd.Number, count int) []float64 {
	product, misses := f.at(weights), make([]float64, count)
	for i := range misses {
		misses[i] = product.Coefficient(f.words[i]).Re.Sub(f.targets[i].Re).Hi / f.unit(i)
	}
	return misses
}

// shortest returns the function that gives the shortest step that causes some misses of the first words.
// A word beyond the conditions may keep a part of its miss, which counts as a step of that part over slack.
func (f *fitting) shortest(weights []dd.Number, count int, slack float64) func(misses []float64) []float64 {
	product, unknowns := f.at(weights), len(weights)+count-f.conditions
	transposed := mat.NewDense(unknowns, count, nil)
	for i := range count {
		slopes := append(product.Gradient(f.words[i]), make([]complex128, f.terms)...)
		for j := range weights {
			transposed.Set(j, i, real(slopes[j]-slopes[j+f.terms])*f.size/f.unit(i))
		}
		if i >= f.conditions {
			transposed.Set(len(weights)+i-f.conditions, i, slack)
		}
	}
	var qr mat.QR
	qr.Factorize(transposed)
	return func(misses []float64) []float64 {
		step := mat.NewVecDense(unknowns, nil)
		_ = qr.SolveVecTo(step, true, mat.NewVecDense(count, misses)) // the caller tests the step
		return step.RawVector().Data
	}
}

// The steps that Newton's method may take from a random start, and from near a solution.
const manySteps, fewSteps = 100, 12

// solve is Newton's method, or returns nil. The conditions differ widely in size, so a step counts as
// progress if the next one would be shorter (Deuflhard's test), whatever the misses do.
func (f *fitting) solve(weights []dd.Number, steps int) []dd.Number {
	const leastShare = 1e-4
	misses, share := f.misses(weights, f.conditions), 1.0
	for range steps {
		fault.Check(f.ctx.Err())
		if f.isSolved(misses) {
			return weights
		}
		newton := f.shortest(weights, f.conditions, 0)
		step := newton(misses)
		for share = min(1, 2*share); ; share /= 2 {
			moved := f.moved(weights, step, -share)
			others := f.misses(moved, f.conditions)
			if floats.Norm(newton(others), 2) < floats.Norm(step, 2)*(1-share/4) {
				weights, misses = moved, others
				break
			} else if share < leastShare {
				return nil
			}
		}
	}
	return nil
}

// isSolved reports whether the misses are below what rounding the weights to their places causes.
func (f *fitting) isSolved(misses []float64) bool {
	for i, miss := range misses {
		if !(math.Abs(miss)*f.unit(i) < math.Pow10(-places-1)) {
			return false
		}
	}
	return true
}

// lessen moves a solution to where the error of the next degree is smaller, and returns that too.
func (f *fitting) lessen(weights []dd.Number) (_ []dd.Number, size float64) {
	const mostTrials, effort = 10, 4e7 // a trial costs the cube of the number of words
	trials := min(mostTrials, int(effort/math.Pow(float64(len(f.words)), 3)))
	misses := f.misses(weights, len(f.words))
	size = floats.Norm(misses, 2)
	for slack := size; trials > 0; trials-- {
		step := f.shortest(weights, len(f.words), slack)(misses)
		slack *= 4
		if moved := f.solve(f.moved(weights, step, -1), fewSteps); moved != nil {
			if others := f.misses(moved, len(f.words)); floats.Norm(others, 2) < size {
				weights, misses, size, slack = moved, others, floats.Norm(others, 2), slack/8
			}
		}
	}
	return weights, size
}
