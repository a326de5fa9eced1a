package lie

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/exact/modular"
)

// convert turns the word coefficients into the coordinates of the table.
func (x *expansion) convert(bounds []extent, together int, derivesEven bool) {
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
		x.eliminateAll(newHallBasis(x.Letters, x.Degree), together)
	case Lyndon:
		b := newLyndonBasis(x.alphabet)
		x.eliminateAll(b, together)
		if derivesEven {
			t.even = newEvenRule(t, b.locate, 0, x.fields)
		}
	case RightNormed:
		b := newRightNormedBasis(x.ctx, newLyndonBasis(x.alphabet))
		x.solveAll(b, bounds, derivesEven)
		if derivesEven {
			t.even = newEvenRule(t, b.locate, 1, x.fields)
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
		if m.degree > 0 && (len(m.letters) > 1 || m.degree == 1) && len(x.table.degrees[m.degree].monomials) > 0 && x.wants(m) {
			all = append(all, m)
		}
		for l := from; l < x.Letters; l++ {
			for count := 1; m.degree+count <= x.Degree; count++ {
				extend(multidegree{append(slices.Clip(m.letters), letter{uint64(l), 1}), append(slices.Clip(m.counts), count), m.degree + count}, l+1)
			}
		}
	}
	extend(multidegree{}, 0)
	return all
}

// wants also accepts a multidegree that lacks only one letter, for the rule of even degrees.
func (x *expansion) wants(m multidegree) bool {
	if x.Only == nil {
		return true
	}
	missing := slices.Clone(x.Only)
	for i, l := range m.letters {
		missing[l.name] -= m.counts[i]
	}
	if x.goldberg != nil && x.Basis != Hall && x.Degree%2 == 0 {
		added := 0 // the letter that the rule adds
		if x.Basis == RightNormed {
			added = 1
		}
		missing[added] = 0
	}
	return !slices.ContainsFunc(missing, func(count int) bool { return count != 0 })
}

// fill writes the numerators of a multidegree's words for the fields from first on, field by field.
func (x *expansion) fill(m multidegree, s *shape, id, first int, values []uint64) {
	fields := x.fields[first : first+len(values)/s.size]
	if x.goldberg != nil && m.degree == 1 {
		for i := range fields {
			values[i] = 1
		}
		return
	}
	if x.goldberg != nil {
		x.goldberg.fill(s, fields, x.partitions[first:first+len(fields)], values)
		return
	}
	s.words(func(word []uint8) {
		rank, code := s.rankOf(word), uint64(0)
		for _, l := range word {
			code = code*uint64(x.letters) + m.letters[l].name
		}
		for i := range fields {
			values[i*s.size+rank] = x.words[first+i][m.degree][id][code]
		}
	})
}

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

func (x *expansion) eliminateAll(b eliminable, together int) {
	x.allocate(b)
	ss := &shapes{anchored: x.Basis == Lyndon, known: map[string]*shape{}}
	ss.room.Store(planRoom)
	all, total := x.multidegrees(), 0
	for _, m := range all {
		total += ss.of(m.counts).size
	}
	// The largest go first, so that the cores finish together.
	slices.SortStableFunc(all, func(a, b multidegree) int { return cmp.Compare(ss.of(b.counts).size, ss.of(a.counts).size) })
	phase := work.Begin(x.ctx, "converting to the basis", total)
	eliminators := make([]eliminator, work.Workers())
	work.Each(x.ctx, len(all), func(worker, i int) {
		m, e := all[i], &eliminators[worker]
		s := ss.of(m.counts)
		e.ctx, e.basis, e.shapes = x.ctx, b, ss
		// The storage of the largest multidegree takes more fields of a smaller one.
		batch := min(len(x.fields), together*ss.of(all[0].counts).size/s.size)
		resize(&e.level(0).values, together*ss.of(all[0].counts).size)
		for _, c := range x.table.degrees[m.degree].monomials {
			for first := 0; first < len(x.fields); first += batch {
				end := min(len(x.fields), first+batch)
				e.fields, e.results = x.fields[first:end], c.byField[first:end]
				values := resize(&e.level(0).values, len(e.fields)*s.size)
				x.fill(m, s, c.id, first, values)
				e.eliminate(s, m.letters, values, 0)
			}
		}
		phase.Add(s.size)
	})
}

// solveAll finds the right-normed coordinates as exact integers, and then stores their residues.
func (x *expansion) solveAll(b *rightNormedBasis, bounds []extent, derivesEven bool) {
	ss := &shapes{anchored: true, known: map[string]*shape{}}
	all, integers := x.multidegrees(), modular.NewRecovery(x.fields, big.NewInt(1))
	slices.SortStableFunc(all, func(a, b multidegree) int { return cmp.Compare(ss.of(b.counts).size, ss.of(a.counts).size) })
	places, solutions := make([][]int, len(all)), make([][][]*big.Int, len(all))
	phase := work.Begin(x.ctx, "converting to the basis", len(all))
	work.Each(x.ctx, len(all), func(_, i int) {
		m := all[i]
		s := ss.of(m.counts)
		var words, brackets [][]uint8
		var ranks []int
		s.words(func(local []uint8) {
			word := make([]uint8, len(local))
			for k, l := range local {
				word[k] = uint8(m.letters[l].name)
			}
			if place, ok := b.lyndonBasis.locate(m.degree, b.code(word)); ok {
				places[i], ranks = append(places[i], place), append(ranks, s.rankOf(local))
				words, brackets = append(words, word), append(brackets, b.spell(b.codes[m.degree][place], m.degree))
			}
		})
		values, residues := make([]uint64, len(x.fields)*s.size), make([]uint64, len(x.fields))
		var q modular.Fraction
		for _, c := range x.table.degrees[m.degree].monomials {
			x.fill(m, s, c.id, 0, values)
			side := make([]*big.Int, len(ranks))
			for k, rank := range ranks {
				for f := range residues {
					residues[f] = values[f*s.size+rank]
				}
				integers.Recover(&q, residues)
				side[k] = new(big.Int).Set(q.Rat().Big().Num())
			}
			solutions[i] = append(solutions[i], side)
		}
		solve(x.ctx, words, brackets, solutions[i])
		phase.Add(1)
	})

	for i, m := range all {
		bound := &bounds[m.degree]
		for _, v := range slices.Concat(solutions[i]...) {
			bound.norm = max(bound.norm, modular.Bound(v.BitLen()+1-bound.denominator.BitLen()))
		}
	}
	if derivesEven {
		evenExtents(bounds)
	}
	x.fields = fieldsFor(bounds)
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
