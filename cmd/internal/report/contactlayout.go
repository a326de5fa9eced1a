package report

import (
	"slices"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/codegen"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/modified"
)

type contactLayout struct{ plainLayout }

// terms puts the innermost first, which gives K, V, D.
func (l contactLayout) terms(system *bracket.System) []bracket.Term {
	terms := l.plainLayout.terms(system)
	slices.Reverse(terms)
	return terms
}

func (contactLayout) remark(t bracket.Term) string       { return string(t.Class) }
func (contactLayout) note(system *bracket.System) string { return DimensionNote(system.Space()) }

func (contactLayout) backward() string { return ": a damping term there amplifies for a while" }

func (contactLayout) header(system *bracket.System) []string {
	where := DimensionNote(system.Space())
	return []string{"This format needs components: derived " + where + "; --dim chooses another."}
}

// contactHead holds the fields of the JSON that concern the conformal rate.
type contactHead struct {
	Dim        *int             `json:"dim"`
	Exact      modified.Verdict `json:"exact"`
	ExactPower *int             `json:"exact_power,omitempty"`
	Proof      string           `json:"proof,omitempty"`
}

func (contactLayout) complete(m *Modified, head *modifiedHead) {
	head.contactHead = &contactHead{
		Dim: dimJSON(m.System.Space()), Exact: m.Exactness.Verdict, Proof: m.Exactness.Proof,
	}
	if m.Exactness.Verdict != modified.AllOrders {
		head.ExactPower = &m.Exactness.Power
	}
}

func (contactLayout) companions(m *Modified) []companion {
	rate := companion{key: "rate", heading: "Conformal rate ∂sH̃"}
	rate.latexSeries = latexSeries{
		title: "The conformal rate", name: `\partial_s \tilde H`,
		powers: m.rate, next: m.nextPower(), marksResidue: true,
	}
	if m.Sigma == nil {
		return []companion{rate}
	}
	sigma := companion{key: "sigma"}
	sigma.heading = "Exponent σ of one step, Ψ*α = e^(−σ) α, through " + power(len(m.Sigma)-1)
	sigma.latexSeries = latexSeries{
		title: "The exponent of one step", name: `\sigma`,
		powers: m.sigma, first: 1, next: len(m.Sigma),
	}
	return []companion{rate, sigma}
}

func (contactLayout) functions(m *Modified) ([]string, []*ring.Gen, []codegen.Function) {
	rate := m.scalarFunction("rate", "is its derivative by s, the conformal rate.", m.sum().Diff(contact.S))
	return nil, m.arguments(), []codegen.Function{m.energyFunction(), rate, m.fieldFunction()}
}
