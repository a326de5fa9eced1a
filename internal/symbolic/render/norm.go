package render

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// The ring holds |x|⁻³ as sqrt(|x|²)·(|x|²)⁻². A paper writes it as one power, so the
// two factors are joined for print.

// norm is a root that prints between bars.
type norm struct {
	root, inside int32 // ranks; inside is -1 if the generator under the root is no factor
	bars         atom
	scale        int32 // the power of the norm that one power of the inside stands for
}

// norms finds the square roots among the generators that print between bars.
func (pr *Printer) norms(gens []*ring.Gen) (norms []norm) {
	if pr.Notation != Plain && pr.Notation != Pretty && pr.Notation != LaTeX {
		return nil
	}
	for rank, g := range gens {
		if g.Kind != ring.KindRoot || g.Index != 2 {
			continue
		}
		n, inside, text := norm{root: int32(rank), scale: 1}, g.Args[0].Gen(), ""
		if inside != nil && inside.Kind == ring.KindTree && pr.atom(inside).scale == 2 {
			n.scale, text = 2, pr.atom(inside).base
		} else if u, ok := g.Args[0].SquareRoot(); ok && pr.Bars && !strings.Contains(pr.String(u), "|") {
			inside, text = u.Gen(), "|"+pr.String(ring.Ungrouped(u, nil))+"|"
		} else {
			continue
		}
		n.inside, n.bars = int32(slices.Index(gens, inside)), atom{base: text, scale: 1, index: 1}
		norms = append(norms, n)
	}
	return norms
}

// joinNorms replaces each such root, and the even powers of what is under it, by a power of the norm.
// The factors are those with these numbers, and one that is used up becomes nil.
func (t *Terms) joinNorms(factors []*factor, numbers []int32) {
	place := func(rank int32) int {
		return slices.IndexFunc(numbers, func(n int32) bool { return t.listing.Powers[n].Rank == rank })
	}
	power := func(a atom, exp int32) *factor {
		f := t.printer.factor(nil, a, int(exp))
		return &f
	}
	for _, n := range t.norms {
		root := place(n.root)
		if root < 0 {
			continue
		}
		exp := t.listing.Powers[numbers[root]].Exp
		inside := place(n.inside)
		if inside >= 0 && factors[inside] == &t.factors[numbers[inside]] { // no other norm has taken it
			total := t.listing.Powers[numbers[inside]].Exp * n.scale
			odd := total & 1
			exp, factors[inside] = exp+total-odd, nil
			if odd == 1 {
				factors[inside] = power(t.printer.atom(t.listing.Gens[n.inside]), 1)
			}
		}
		factors[root] = power(n.bars, exp)
	}

}
