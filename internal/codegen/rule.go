package codegen

import (
	"fmt"
	"io"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Rule writes a stepper for an update rule.
func Rule(w io.Writer, language Language, header []string, p *update.Program) {
	variables := slices.Concat(p.Variables(), p.Noise)
	isVariable := func(g *ring.Gen) bool { return slices.Contains(variables, g) }
	s := newStepper(language, p.State, p.Polys(), isVariable, p.Names.Outer, p.Noise != nil)
	s.finish(w, header, s.stepEntry(func() {
		s.repeat("n", func() {
			for _, g := range p.Noise {
				s.identifiers[g.Name] = s.newVariable()
				s.statement(fmt.Sprintf(s.temporary(), s.identifiers[g.Name], s.draw()))
			}
			for _, statement := range p.Statements {
				if statement.IsImplicit {
					fault.Raisef("%s: this statement is implicit, so its solution has no closed form "+
						"and there is no code for it", statement.Text)
				}
				s.assign(statement)
			}
		})
	}))
}

// temporary is the format that declares a constant, which a later statement need not read.
func (s *stepper) temporary() string {
	return s.pick("const double %s = %s; (void)%[1]s", "var %s float64 = %s; _ = %[1]s", "%s = %s")
}

// assign gives a temporary a new name at each assignment, so that all are constants.
func (s *stepper) assign(statement update.Statement) {
	names, inState := map[*ring.Gen]string{}, s.into("z", "%s = %s")
	s.run([]flow.Piece{flow.NewPiece(statement.Targets, statement.Values)}, "z", func(g *ring.Gen) store {
		if _, ok := s.slots[g]; ok {
			return inState(g)
		}
		names[g] = s.newVariable()
		return store{place{names[g], scalar}, s.temporary()}
	})
	for g, name := range names {
		s.identifiers[g.Name] = name
	}
}
