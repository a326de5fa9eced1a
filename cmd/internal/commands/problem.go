package commands

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bracket"
)

// problemFlags are the flags that name terms and a scheme.
type problemFlags struct {
	*app
	command *cobra.Command
	ruleFlags
	improveFlags
	driveFlags

	kinetic, potential, damping     string
	hamiltonian, positions, momenta string
	mirror, share, complex          bool
	terms, settings                 []string
	fields, brackets, operators     []string
	split                           *choice
	dim, particles                  int
	temperature                     string
	nest, scheme, schemeFile        string

	bodiesFile string
	bodies     *bracket.Bodies
	implied    []string                  // the flags that the bodies stand for
	starts     map[string][]algebra.Expr // the values of x0 and p0 among those

	weightNames []string          // those that the scheme holds
	read        map[string]string // the files read so far, since a pipe can be read only once
}

func (a *app) newProblemFlags(command *cobra.Command) *problemFlags {
	p := &problemFlags{app: a, command: command, read: map[string]string{}}
	command.Flags().StringArrayVar(&p.settings, "set", nil,
		"give a parameter or a function a value, as `NAME=EXPR`; may be repeated")
	return p
}

// given reports whether any of these flags has a value, from the user or from --bodies.
func (p *problemFlags) given(names ...string) bool {
	isImplied := func(name string) bool { return slices.Contains(p.implied, name) }
	return p.typed(names...) || slices.ContainsFunc(names, isImplied)
}

// typed reports whether any of these flags stands on the command line.
func (p *problemFlags) typed(names ...string) bool {
	return slices.ContainsFunc(names, p.command.Flags().Changed)
}
