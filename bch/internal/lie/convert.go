package lie

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/exact/modular"
)

// convert turns the word coefficients into the coordinates of the table.
func (x *expansion) convert(bounds []extent) {
	t := x.table
	switch x.Basis {
	case Words:
		t.basis = newWordBasis(x.alphabet)
		for n, d := range t.degrees[1:] {
			for i := range d.monomials {
				for _, lane := range x.words {
					d.monomials[i].byField = append(d.monomials[i].byField, lane[n+1][d.monomials[i].id])
				}
			}
		}
	case Hall:
		x.eliminateAll(newHallBasis(x.Letters, x.Degree))
	case Lyndon:
		b := x.lyndon()
		x.eliminateAll(b)
		if x.rule != nil {
			x.rule.locate = b.locate
		}
	case RightNormed:
		b := newRightNormedBasis(x.ctx, x.lyndon())
		x.solveAll(b, bounds)
		if x.rule != nil {
			x.rule.locate = b.locate
		}
	}
}

// multidegree is the words with given counts of some of the letters.
type multidegree struct {
	letters []letter
	counts  []int
	degree  int
}

// multidegrees lists those that hold a Lie element and are wanted.
func (x *expansion) multidegrees() (all []multidegree) {
	var extend func(m multidegree, from int)
	extend = func(m multidegree, from int) {
		// A power of one letter holds no Lie element, except for the letter itself.
		holdsLie := m.degree == 1 || len(m.letters) > 1
		if holdsLie && len(x.table.degrees[m.degree].monomials) > 0 && x.wants(m) {
			all = append(all, m)
		}
		for l := from; l < x.Letters; l++ {
			for count := 1; m.degree+count <= x.Degree; count++ {
				letters := append(slices.Clip(m.letters), letter{uint64(l), 1})
				counts := append(slices.Clip(m.counts), count)
				extend(multidegree{letters, counts, m.degree + count}, l+1)
			}
		}
	}
	extend(multidegree{}, 0)
	return all
}

// wants also accepts a multidegree that lacks only one letter, which the rule can add.
func (x *expansion) wants(m multidegree) bool {
	if x.Only == nil {
		return true
	}
	missing := slices.Clone(x.Only)
	for i, l := range m.letters {
		missing[l.name] -= m.counts[i]
	}
	if x.rule != nil && missing[x.rule.letter] >= 0 && x.rule.uses(x.Degree, x.Degree-m.degree) {
		missing[x.rule.letter] = 0
	}
	return !slices.ContainsFunc(missing, func(count int) bool { return count != 0 })
}

// wordSource hands out the numerators of words, two fields at a time.
type wordSource struct {
	*expansion
	pairs      []modular.PairField
	partitions [][]modular.Pair // the numerators of goldberg, by pair
}

func (x *expansion) newWordSource() *wordSource {
	w := &wordSource{expansion: x}
	for fields := range slices.Chunk(x.fields, 2) {
		pair := modular.PairField{fields[0], fields[len(fields)-1]}
		w.pairs = append(w.pairs, pair)
		if x.goldberg != nil {
			w.partitions = append(w.partitions, x.goldberg.numerators(pair))
		}
	}
	return w
}

// filler returns a function that writes the words of a multidegree by rank, for a monomial and a pair of fields.
func (w *wordSource) filler(m multidegree, s *shape) func(values []modular.Pair, id, pair int) {
	if w.goldberg != nil && m.degree == 1 {
		return func(values []modular.Pair, _, _ int) { values[0] = modular.Pair{1, 1} }
	}
	if w.goldberg != nil {
		return func(values []modular.Pair, _, pair int) {
			w.goldberg.fill(s, w.pairs[pair], w.partitions[pair], values)
		}
	}
	codes := make([]int, s.size)
	tabulate(codes, s, func(_ []int, position, l int) int {
		return int(m.letters[l].name * w.power[m.degree-1-position])
	})
	return func(values []modular.Pair, id, pair int) {
		partner := min(2*pair+1, len(w.words)-1) // an odd field out is paired with itself
		first, second := w.words[2*pair][m.degree][id], w.words[partner][m.degree][id]
		for rank, code := range codes {
			values[rank] = modular.Pair{first[code], second[code]}
		}
	}
}

// allocate gives the table its basis, and a vector of zeros for each degree, monomial and field.
func (x *expansion) allocate(b basis) {
	x.table.basis = b
	for n, d := range x.table.degrees[1:] {
		for i := range d.monomials {
			d.monomials[i].byField = make([][]uint64, len(x.fields))
			for k := range x.fields {
				d.monomials[i].byField[k] = make([]uint64, b.layout().size(n+1))
			}
		}
	}
}

// sortLargestFirst orders the work so that the cores finish together.
func sortLargestFirst(all []multidegree, ss *shapes) {
	slices.SortStableFunc(all, func(a, b multidegree) int {
		return cmp.Compare(ss.of(b.counts).size, ss.of(a.counts).size)
	})
}

// eliminateAll finds the Lyndon or Hall coordinates, one multidegree to a worker.
func (x *expansion) eliminateAll(b eliminable) {
	x.allocate(b)
	ss := &shapes{anchored: x.Basis == Lyndon, known: map[string]*shape{}}
	ss.room.Store(planRoom)
	all, total := x.multidegrees(), 0
	for _, m := range all {
		total += ss.of(m.counts).size
	}
	sortLargestFirst(all, ss)
	phase := work.Begin(x.ctx, "converting to the basis", total)
	eliminators, source := make([]eliminator, x.workers), x.newWordSource()
	work.AtMost(x.ctx, x.workers, len(all), func(worker, i int) {
		m, e := all[i], &eliminators[worker]
		s := ss.of(m.counts)
		e.ctx, e.basis, e.shapes = x.ctx, b, ss
		values, fill := resize(&e.level(0).values, s.size), source.filler(m, s)
		for _, c := range x.table.degrees[m.degree].monomials {
			for pair, fields := range source.pairs {
				e.fields, e.results = fields, c.byField[2*pair:min(2*pair+2, len(x.fields))]
				fill(values, c.id, pair)
				e.eliminate(s, m.letters, values, 0)
				e.store()
			}
		}
		phase.Add(s.size)
	})
}

// linearSystem has one equation for each Lyndon word of a multidegree, and one unknown for its bracket.
type linearSystem struct {
	words, brackets [][]uint8 // the brackets by their leaves
	places          []int     // in the basis
	ranks           []int     // in the shape
}

func (b *rightNormedBasis) system(m multidegree, s *shape) (system linearSystem) {
	s.words(func(local []uint8) {
		word := make([]uint8, len(local))
		for k, l := range local {
			word[k] = uint8(m.letters[l].name)
		}
		place, isLyndon := b.lyndonBasis.locate(m.degree, b.code(word))
		if !isLyndon {
			return
		}
		system.words = append(system.words, word)
		system.brackets = append(system.brackets, b.spell(b.codes[m.degree][place], m.degree))
		system.places = append(system.places, place)
		system.ranks = append(system.ranks, s.rankOf(local))
	})
	return system
}

// solveAll finds the right-normed coordinates as exact integers, and then stores their residues.
func (x *expansion) solveAll(b *rightNormedBasis, bounds []extent) {
	ss := &shapes{anchored: true, known: map[string]*shape{}}
	all, integers := x.multidegrees(), modular.NewRecovery(x.fields, big.NewInt(1))
	sortLargestFirst(all, ss)
	places, solutions := make([][]int, len(all)), make([][][]*big.Int, len(all))
	phase, source := work.Begin(x.ctx, "converting to the basis", len(all)), x.newWordSource()
	work.AtMost(x.ctx, x.workers, len(all), func(_, i int) {
		m := all[i]
		s := ss.of(m.counts)
		system := b.system(m, s)
		places[i] = system.places
		values, residues := make([]modular.Pair, len(source.pairs)*s.size), make([]uint64, len(x.fields))
		fill := source.filler(m, s)
		var q modular.Fraction
		for _, c := range x.table.degrees[m.degree].monomials {
			for pair := range source.pairs {
				fill(values[pair*s.size:][:s.size], c.id, pair)
			}
			side := make([]*big.Int, len(system.ranks))
			for k, rank := range system.ranks {
				for f := range residues {
					residues[f] = values[f/2*s.size+rank][f%2]
				}
				integers.Recover(&q, residues)
				side[k] = new(big.Int).Set(q.Rat().Big().Num())
			}
			solutions[i] = append(solutions[i], side)
		}
		solve(x.ctx, system.words, system.brackets, solutions[i])
		phase.Add(1)
	})

	for i, m := range all {
		bound := &bounds[m.degree]
		for _, v := range slices.Concat(solutions[i]...) {
			bound.norm = max(bound.norm, modular.Bound(v.BitLen()+1-bound.denominator.BitLen()))
		}
	}
	// The coordinates may need more primes than the words did.
	x.fields = x.fieldsFor(bounds)
	x.allocate(b)
	for i, m := range all {
		for j, side := range solutions[i] {
			for k, f := range x.fields {
				for at, v := range side {
					x.table.degrees[m.degree].monomials[j].byField[k][places[i][at]] = f.Int(v)
				}
			}
		}
	}
}
