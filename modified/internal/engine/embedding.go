package engine

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/exact/modular"
	"github.com/bchcalc/bchcalc/internal/exact/scalars"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// splitField is a number field of degree d whose radicals have all their values modulo the primes.
//
// Multiplying by a weight then takes d operations in place of d²: the recurrence runs once for each choice of
// values, with plain residues for weights, and a Fourier transform along each radical gives the coefficients back.
// Choices and monomials are both numbered with one digit for each radical, the first lowest.
type splitField struct {
	gens     []*ring.Gen
	radicals []modular.Radical // one for each base, of which the generators are powers
	monos    []ring.Mono
}

// split returns nil unless the weights are numbers in a large field, in which all indices are odd and those of
// different bases coprime.
func (j *job) split() *splitField {
	const leastDegree = 12 // in a smaller field, multiplying by the weights directly is cheap
	var weights []ring.Poly
	for _, s := range j.stages {
		weights = append(weights, s.weight.Poly)
	}
	s := &splitField{gens: ring.AllGens(weights...), monos: []ring.Mono{""}}
	for _, g := range s.gens {
		if g.Kind != ring.KindRoot || g.Index%2 == 0 || j.basis.Radicals < leastDegree {
			return nil
		}
		base, isRational := g.Args[0].Rational()
		if !isRational || base.Sign() <= 0 {
			return nil
		}
		if s.radicalOf(g) < 0 {
			s.radicals = append(s.radicals, modular.Radical{Base: base, Index: 1})
		}
		r := &s.radicals[s.radicalOf(g)]
		r.Index *= g.Index / int(ring.GCD(int64(r.Index), int64(g.Index))) // the least common multiple
	}
	for _, r := range s.radicals {
		// Each power of this radical multiplies all monomials in the earlier ones.
		lower := slices.Clone(s.monos)
		if ring.GCD(int64(len(lower)), int64(r.Index)) > 1 || len(lower)*r.Index > j.basis.Radicals {
			return nil
		}
		for exp := 1; exp < r.Index; exp++ {
			power := ring.Constant(r.Base).PowRat(ring.Fraction(int64(exp), int64(r.Index))).Terms()
			if len(power) != 1 || !power[0].Coef.Is(1) {
				return nil
			}
			for _, m := range lower {
				s.monos = append(s.monos, m.Times(power[0].Mono))
			}
		}
	}
	if len(s.monos) != j.basis.Radicals || s.gens == nil {
		return nil
	}
	return s
}

func (s *splitField) radicalOf(g *ring.Gen) int {
	base, _ := g.Args[0].Rational()
	return slices.IndexFunc(s.radicals, func(r modular.Radical) bool { return r.Base.Equal(base) })
}

func (s *splitField) mono(number int) ring.Mono { return s.monos[number] }

// run returns one series for each prime, with a vector for each monomial.
func (s *splitField) run(j *job, fields []modular.Field, phase *work.Phase) []series {
	roots, residues := make([][][]uint64, len(fields)), make([]series, len(fields))
	for i, f := range fields {
		for _, r := range s.radicals {
			roots[i] = append(roots[i], f.Roots(r))
		}
		for range j.order + 1 {
			residues[i] = append(residues[i], make(scalars.Block, len(s.monos)))
		}
	}
	budget := &scalars.Budget{Context: j.ctx, Job: j.name}
	work.Each(j.ctx, len(fields)*len(s.monos), func(_, task int) {
		i, choice := task/len(s.monos), task%len(s.monos)
		l := s.embed(j, fields[i], roots[i], choice).newLane(fields[i], budget, phase)
		defer l.Close()
		for n, block := range l.run() {
			residues[i][n][choice] = block.Of(0)
			if block.Of(0) == nil {
				residues[i][n][choice] = make([]uint64, j.graph.spaces[n].size)
			}
		}
	})
	work.Each(j.ctx, len(fields), func(_, i int) {
		for _, block := range residues[i] {
			if !block.IsZero() {
				interpolate(fields[i], roots[i], block)
			}
		}
	})
	return residues
}

// embed returns the job with the residues of its weights, at one choice of values for the radicals.
func (s *splitField) embed(j *job, f modular.Field, roots [][]uint64, choice int) *job {
	powers := map[ring.ID][]modular.Factor{}
	var values []uint64
	for k, r := range s.radicals {
		values = append(values, roots[k][choice%r.Index])
		choice /= r.Index
	}
	for _, g := range s.gens {
		k := s.radicalOf(g)
		value, power := f.Factor(f.Pow(values[k], uint64(s.radicals[k].Index/g.Index))), uint64(1)
		for range g.Index {
			powers[g.ID] = append(powers[g.ID], f.Factor(power))
			power = f.Mul(power, value)
		}
	}
	plain, known := *j, map[*scalars.Weight]*scalars.Weight{}
	plain.basis = scalars.NewBasis([]ring.Poly{ring.Int(1)})
	plain.stages, plain.half = slices.Clone(j.stages), slices.Clone(j.half)
	for _, stages := range [][]stage{plain.stages, plain.half} {
		for i, st := range stages {
			if known[st.weight] == nil {
				known[st.weight] = plain.basis.Weight(ring.Int(int(valueOf(st.weight.Poly, f, powers))))
			}
			stages[i].weight = known[st.weight]
		}
	}
	return &plain
}

// valueOf returns the residue of a number, given those of the powers of its radicals.
func valueOf(number ring.Poly, f modular.Field, powers map[ring.ID][]modular.Factor) (sum uint64) {
	for _, t := range number.Terms() {
		value := f.Rat(t.Coef)
		for k := range t.Mono.Len() {
			value = f.Mul(value, powers[t.Mono.At(k).ID][t.Mono.At(k).Exp])
		}
		sum = f.Add(sum, value)
	}
	return sum
}

// interpolate turns values into coefficients. Over the n values r of a radical, that of r^e is Σ value·r^(−e)/n.
func interpolate(f modular.Field, roots [][]uint64, block scalars.Block) {
	stride := 1
	for _, values := range roots {
		n, old := len(values), slices.Clone(block)
		// factors[e·n + k] is values[k]^(−e)/n.
		factors, inverses := make([]modular.Factor, n*n), make([]modular.Factor, n)
		for at := range factors {
			if at < n {
				factors[at], inverses[at] = f.Factor(f.Inverse(uint64(n))), f.Factor(f.Inverse(values[at]))
			} else {
				factors[at] = modular.Factor(f.Mul(uint64(factors[at-n]), inverses[at%n]))
			}
		}
		for number := range block {
			exp := number / stride % n
			block[number] = make([]uint64, len(old[number]))
			for k := range n {
				f.AddScaled(block[number], old[number+(k-exp)*stride], factors[exp*n+k])
			}
		}
		stride *= n
	}
}
