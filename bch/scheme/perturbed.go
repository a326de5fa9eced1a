package scheme

import (
	"fmt"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/option"
)

// perturbed lists the schemes for a drift plus a small kick. Their weights come from the
// quadratures of Gauss (SABA) and of Lobatto (SBAB), and are all positive.
func perturbed() (entries []Entry) {
	const source = "Laskar and Robutel 2001"
	const near, far = "sqrt(525-70*sqrt(30))/70", "sqrt(525+70*sqrt(30))/70"
	const saba4 = "1/2-" + far + " 1/4-sqrt(30)/72 " + far + "-" + near + " 1/4+sqrt(30)/72"
	for _, s := range []struct {
		family    string
		stages    int
		weights   string
		corrector string // the coefficient of [kick,[kick,drift]] in the logarithm
	}{
		{"saba", 1, "1/2", "1/12"},
		{"saba", 2, "1/2-sqrt(3)/6 1/2", "(2-sqrt(3))/24"},
		{"saba", 3, "1/2-sqrt(15)/10 5/18 sqrt(15)/10", "(54-13*sqrt(15))/648"},
		{"saba", 4, saba4, "0.003396775048208601331532157783492144"},
		{"sbab", 1, "1/2", "-1/24"},
		{"sbab", 2, "1/6 1/2", "1/72"},
		{"sbab", 3, "1/12 1/2-sqrt(5)/10 5/12", "(13-5*sqrt(5))/288"},
		{"sbab", 4, "1/20 1/2-sqrt(21)/14 49/180 sqrt(21)/14", "(3861-791*sqrt(21))/64800"},
	} {
		outermost, build := "drift", func() []item { return driftOutermost(upToCentre(s.weights)) }
		if s.family == "sbab" {
			outermost, build = "kick", func() []item { return kickOutermost(upToCentre(s.weights)) }
		}
		corrected := Entry{
			Name: fmt.Sprint(s.family, "c", s.stages), Order: 4, Terms: []string{"A", "B"},
			GeneralisedOrder: []int{2 * s.stages, 4},
			Summary:          fmt.Sprint(s.family, s.stages, " between force-gradient correctors"), Source: source,
			build: func() []item {
				corrector := forceGradient("-(" + s.corrector + ")/2")
				return slices.Concat(corrector, build(), corrector)
			},
		}
		plain := Entry{
			Name: fmt.Sprint(s.family, s.stages), Order: 2, GeneralisedOrder: []int{2 * s.stages, 2},
			Summary: "for A + εB, positive weights, the " + outermost + " outermost", Source: source, build: build,
		}
		if s.stages <= 2 {
			corrected.GeneralisedOrder = nil
		}
		if s.stages == 1 {
			corrected.Order, plain.GeneralisedOrder = 2, nil
		}
		entries = append(entries, plain, corrected)
	}
	return append(entries, Entry{
		Name: "chin4a", Order: 4, Terms: []string{"A", "B"},
		Summary: "positive weights, with a force gradient", Source: "Chin 1997",
		build: func() []item {
			return slices.Insert(kickOutermost(upToCentre("1/6 1/2")), 2, forceGradient("-1/72")...)
		},
	})
}

func kickOutermost(items []item) []item {
	for i := range items {
		items[i].kickOut = true
	}
	return items
}

func forceGradient(text string) []item {
	return []item{{weight: readWeights(text)[0], isGradient: true}}
}

// gradientOf returns [kick,[kick,drift]]. The drift is K if that is the innermost term, and else the first.
func gradientOf(terms []string) string {
	if len(terms) != 2 {
		fault.Raisef("a scheme with a force gradient needs two terms, and there are %d; %s leaves out D",
			len(terms), option.NoDamping)
	}
	drift, kick := terms[0], terms[1]
	if kick == "K" {
		drift, kick = kick, drift
	}
	return fmt.Sprintf("[%s,[%[1]s,%s]]", kick, drift)
}
