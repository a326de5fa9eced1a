package render

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// The ring holds |x|⁻³ as sqrt(|x|²)·(|x|²)⁻². A paper writes it as one power, so the
// two factors are joined for print.

// norm is a root that prints between bars. Each field but scale is a rank among the atoms.
type norm struct {
	root, inside int32 // inside is -1 if the generator under the root is no factor
	bars         int32
	scale        int32 // the power of the norm that one power of the inside stands for
}

func (t *Terms) findNorms(gens []*ring.Gen) {
	pr := t.printer
	if pr.Notation != Plain && pr.Notation != Pretty && pr.Notation != LaTeX {
		return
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
		n.inside, n.bars = int32(slices.Index(gens, inside)), int32(len(t.atoms))
		t.atoms, t.norms = append(t.atoms, atom{base: text, scale: 1, index: 1}), append(t.norms, n)
	}
}

// withNorms replaces each such root, and the even powers of what is under it, by a power of the norm.
func (t *Terms) withNorms(powers []ring.Power) []ring.Power {
	for _, n := range t.norms {
		root := slices.IndexFunc(powers, func(pw ring.Power) bool { return pw.Rank == n.root })
		if root < 0 {
			continue
		}
		powers[root].Rank = n.bars
		inside := slices.IndexFunc(powers, func(pw ring.Power) bool { return pw.Rank == n.inside })
		if inside < 0 {
			continue
		}
		total := powers[inside].Exp * n.scale
		odd := total & 1
		powers[root].Exp += total - odd
		powers[inside].Exp = odd
		if odd == 0 {
			powers = slices.Delete(powers, inside, inside+1)
		}
	}
	return powers
}
