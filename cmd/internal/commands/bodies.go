package commands

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// withBodies adds --bodies, which is read before the command runs, since it stands for other flags.
func (p *problemFlags) withBodies() *problemFlags {
	p.command.Flags().StringVar(&p.bodiesFile, "bodies", "",
		"a table in `FILE` with the columns mass, x, y, z, vx, vy, vz: it gives the particles, m and the start")
	p.command.PreRunE = func(*cobra.Command, []string) error { return fault.Try(p.readBodies) }
	return p
}

func (p *problemFlags) readBodies() {
	if !p.given("bodies") {
		return
	}
	for _, other := range []string{"rule", "field", "poisson", "operator"} {
		if p.given(other) {
			fault.Raisef("--bodies is for the terms of a Hamiltonian, and --%s cannot stand beside it", other)
		}
	}
	path := strings.TrimPrefix(p.bodiesFile, "@")
	table := strings.NewReader(fault.Must(p.readText(path)))
	reader.Labelled(path, func() { p.bodies = fault.Must(bracket.ReadBodies(table)) })
	for _, warning := range p.bodies.Warnings {
		p.console.warn(path + ", " + warning)
	}
	switch count := len(p.bodies.Masses); {
	case p.given("particles") && p.particles != count:
		fault.Raisef("--particles is %d, and %s holds %d bodies", p.particles, path, count)
	case p.given("dim") && p.dim != p.bodies.Dim:
		fault.Raisef("--dim is %d, and the bodies of %s have %d components", p.dim, path, p.bodies.Dim)
	case slices.ContainsFunc(p.definitions(p.settings), setsMass):
		fault.Raisef("%s gives the masses, so --set cannot give m", path)
	}
	p.particles, p.dim = len(p.bodies.Masses), p.bodies.Dim
	p.implied, p.starts = []string{"particles", "dim"}, map[string][]algebra.Expr{}
	p.implyStart("x0", p.bodies.Positions, path)
	p.implyStart("p0", p.bodies.Momenta, path)
	p.bodies.Positions, p.bodies.Momenta = nil, nil // a command with no start need not keep them
}

func setsMass(setting string) bool {
	stem, subscript, _ := strings.Cut(reader.SetName(setting), "_")
	return stem == "m" && strings.Trim(subscript, "0123456789") == ""
}

// implyStart gives a flag its exact values, if the command has that flag and the table those columns.
func (p *problemFlags) implyStart(name string, values []algebra.Expr, path string) {
	flag := p.command.Flag(name)
	if flag == nil || values == nil {
		return
	}
	if flag.Changed {
		fault.Raisef("%s gives the start, so --%s cannot stand beside --bodies", path, name)
	}
	p.starts[name] = values
	p.implied = append(p.implied, name)
}

// noteWritingOut announces a job that needs each summand of a long sum over pairs by itself.
func (p *problemFlags) noteWritingOut(system *bracket.System, job, otherWay string) {
	if summands := ring.Summands(splitting.Whole(system)); summands > 2*system.Space().Dim {
		p.console.note(fmt.Sprintf("%s needs all %d summands written out, which is slow and may exceed a limit; %s",
			job, summands, otherWay))
	}
}

// noteLongStep announces sums so long that the pace of the steps would be known only after minutes.
func (p *problemFlags) noteLongStep(system *bracket.System) {
	const summandsInAMinute = 5e9 // of triples, on one core
	if summands := float64(ring.Summands(splitting.Whole(system))); summands > summandsInAMinute {
		p.console.note(fmt.Sprintf("the sums have %.1e summands, so each force takes about %.0f minutes on one core",
			summands, summands/summandsInAMinute))
	}
}
