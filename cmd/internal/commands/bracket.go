package commands

import (
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

func (a *app) bracketCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "bracket A [B]",
		Short: "Compute the contact-Jacobi bracket {A,B}, or a formula with brackets",
		Example: `  bchcalc bracket 'gamma*s' 'p^2/2+f(x)'
  bchcalc bracket '{K,{K,V}}' --damping=0`,
		Args: takes(1, 2, "two expressions, or one formula"),
	}
	p := a.newProblemFlags(command).withTerms().withKinds()
	format := addFormat[report.Formula](command)
	command.RunE = a.action(func(w io.Writer, args []string) {
		formula := p.text(args[0])
		if len(args) == 2 {
			formula = p.bracketOf(formula, p.text(args[1]))
		}
		report.Write(a.ctx, w, format.value, p.kind().evaluate(p, formula))
	})
	return command
}

// bracketOf parses each side alone first, so that one cannot close the brace of the other.
func (p *problemFlags) bracketOf(left, right string) string {
	for _, text := range []string{left, right} {
		whole := fault.Place{Source: text, End: len(text)}
		_, _, err := syntax.ParseAt(whole, syntax.Dialect{Particles: p.particles})
		fault.Check(err)
	}
	return "{" + left + ", " + right + "}"
}

// formulaOptions lets a formula name the terms, and H for their sum, once any term is given.
func (p *problemFlags) formulaOptions(formula string) []bracket.Option {
	terms, settings := p.termDefinitions(formula), p.allSettings(nil)
	if p.hasTerms() {
		quiet := append(p.systemOptions(p.dim, settings, formula), bracket.OnWarning(func(string) {}))
		system := fault.Must(p.newSystem(terms, quiet))
		if p.given("hamiltonian") {
			settings = append(settings, termSettings(system)...)
		} else {
			settings = append(settings, typedTermSettings(system.Names(), terms)...)
		}
	}
	return p.systemOptions(p.dim, settings, formula)
}

// typedTermSettings is termSettings with the terms as they were typed.
func typedTermSettings(names, terms []string) (settings []string) {
	for i, term := range terms {
		_, text, _ := reader.CutHead(term)
		_, text, _ = reader.CutHead(text) // the U(x) of V=U(x) = …
		settings = append(settings, names[i]+"="+text)
	}
	return append(settings, sumSetting(names)...)
}

// sumSetting calls the sum of the terms H, unless one of them has that name.
func sumSetting(names []string) []string {
	if slices.Contains(names, "H") {
		return nil
	}
	return []string{"H=" + strings.Join(names, "+")}
}

// termSettings lets a formula name the terms of a system, and H for their sum.
func termSettings(system *bracket.System) (settings []string) {
	for _, t := range system.Terms() {
		settings = append(settings, t.Name+"="+t.Expr.String())
	}
	return append(settings, sumSetting(system.Names())...)
}
