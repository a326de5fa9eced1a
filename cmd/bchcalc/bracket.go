package main

import (
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/fault"
	"github.com/bchcalc/bchcalc/internal/report"
	"github.com/bchcalc/bchcalc/internal/syntax"
)

func (a *app) bracketCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "bracket A [B]",
		Short: "Compute the contact-Jacobi bracket {A,B}, or a formula with brackets",
		Example: `  bchcalc bracket 'gamma*s' 'p^2/2+f(x)'
  bchcalc bracket '{K,{K,V}}' --damping=0`,
		Args: takes(1, 2, "two expressions, or one formula"),
	}
	p := a.newProblemFlags(command).withTerms()
	format := addFormat(command, "text", "json", "latex")
	command.RunE = a.action(func(w io.Writer, args []string) {
		formula := p.text(args[0])
		if len(args) == 2 {
			// Each is parsed alone first, so that one cannot close the brace of the other.
			for _, arg := range args {
				_, _, err := syntax.Parse(p.text(arg))
				fault.Check(err)
			}
			formula = "{" + formula + ", " + p.text(args[1]) + "}"
		}
		value, _, err := bracket.Evaluate(formula, p.formulaOptions()...)
		fault.Check(err)
		p.warnOfUnusedSettings(append(p.termDefinitions(), formula)...)
		report.Formula(w, format.value, value)
	})
	return command
}

// formulaOptions lets a formula name the terms, and H for their sum, once any term is given.
func (p *problemFlags) formulaOptions() []bracket.Option {
	terms, settings := p.termDefinitions(), p.allSettings(nil)
	if p.hasTerms() {
		names := fault.Must(bracket.New(terms, bracket.Dim(p.dim), bracket.Set(settings...))).Names()
		if settings = append(settings, terms...); !slices.Contains(names, "H") {
			settings = append(settings, "H="+strings.Join(names, "+"))
		}
	}
	return []bracket.Option{bracket.Dim(p.dim), bracket.Set(settings...), bracket.OnWarning(p.console.warn)}
}
