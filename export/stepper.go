package export

import (
	"io"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/codegen"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/rule"
)

// Language is what code is written in.
type Language string

// The languages. Steppers exist in the first three.
const (
	C       Language = "c"
	Python  Language = "python"
	Go      Language = "go"
	Fortran Language = "fortran"
	Julia   Language = "julia"
	CSV     Language = "csv"
)

func (l Language) forStepper() codegen.Language {
	if l != C && l != Python && l != Go {
		fault.Raisef("a stepper is written in c, python or go, not in %q", l)
	}
	return codegen.Language(l)
}

// longestComment keeps a formula of many particles out of the header.
const longestComment = 400

func shortened(line string) string {
	if runes := []rune(line); len(runes) > longestComment {
		return string(runes[:longestComment]) + " …"
	}
	return line
}

func layout(state []*ring.Gen, rename func(string) string) string {
	names := make([]string, len(state))
	for i, g := range state {
		names[i] = rename(g.Name)
	}
	const mostNames, atEachEnd = 20, 4
	if len(names) > mostNames {
		names = slices.Concat(names[:atEachEnd], []string{"…"}, names[len(names)-atEachEnd:])
	}
	return "z holds " + strings.Join(names, ", ") + "."
}

func refuseOpaque(polys []ring.Poly) {
	for _, g := range ring.AllGens(polys...) {
		if g.Kind == ring.KindJet {
			fault.Raisef("the function %s has no formula; set it", g.Name)
		}
	}
}

// Stepper writes a function step(z, h, n) that takes n steps of a scheme. The array z holds the positions,
// the momenta, s and, if a term holds it, t; or the coordinates of a field. Free parameters follow n.
// The terms named in shear get the incoming-point shear. The steps of a processed scheme are those of its kernel,
// and the functions enter(z, h) and leave(z, h) change the coordinates.
func Stepper(w io.Writer, language Language, system *bracket.System, s scheme.Scheme, shear ...string) error {
	return LangevinStepper(w, language, system, s, algebra.Expr{}, shear...)
}

// LangevinStepper is Stepper at a temperature, which makes each stage of the friction γs an exact Langevin step.
// After n, step then takes a function that returns standard normal numbers. The temperature 0 gives no noise.
func LangevinStepper(
	w io.Writer, language Language, system *bracket.System, s scheme.Scheme, temperature algebra.Expr, shear ...string,
) (err error) {
	defer ring.Begin().End(&err)
	degrees := flow.Temperature(splitting.DefinitionOf(system).Names, temperature)
	refuseOpaque(splitting.Bind(system, s).Polys())
	m, recipes := flow.Plan(system, s, shear)
	state := m.Positions
	if n := int(m.Space.Dim); len(m.Momenta) > 0 {
		state = slices.Concat(m.Positions[:n], m.Momenta[:n], []*ring.Gen{contact.S}, m.Positions[n:])
	}
	header := []string{"A stepper from bchcalc.", shortened("Stages, applied left to right: " + weights.List(m.Kernel))}
	if m.IsProcessed {
		header = append(header, "This is "+s.String()+". Call enter before the first step, and leave for each output.")
	}
	printer := render.Printer{Rename: system.Name}
	for i, name := range m.Names {
		if energy, ok := m.Energy(m.TypedTerm(i)); ok && !commutator.Is(name) {
			header = append(header, shortened(name+" = "+printer.String(splitting.Readable(energy))))
		}
	}
	if !degrees.IsZero() {
		header = append(header, "The friction has the noise of the temperature "+printer.String(degrees)+".")
	}
	codegen.Splitting(w, language.forStepper(), append(header, layout(state, system.Name)), m, recipes, state, degrees)
	return nil
}

// RuleStepper writes that function for a rule in components. The array z holds its State.
// For a rule with noise, step takes a function after n, which it calls for each normal number in turn.
func RuleStepper(w io.Writer, language Language, r *rule.Rule) (err error) {
	defer ring.Begin().End(&err)
	p := update.Open(r).Runnable()
	refuseOpaque(p.Polys())
	header := []string{"A stepper for an update rule, from bchcalc.", layout(p.State, p.Names.Outer)}
	codegen.Rule(w, language.forStepper(), header, p)
	return nil
}
