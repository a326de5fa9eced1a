package codegen

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// stepper writes a file with the function step.
type stepper struct {
	source
	tables     source
	tableNames map[string]string // by their contents
	variables  int
	slots      map[*ring.Gen]int // the places of the coordinates in z
	parameters []*ring.Gen
}

// ownName matches what a stepper declares, and so no parameter may be called.
var ownName = pattern.New(`^(z|n|k|tau|old|state|action|sigma|step|Step|float|range|len|make|copy|clear|list|isinstance|getattr|Any|TypeError|ValueError|(flow|force|forces|table)\d+)$`)

func newStepper(language Language, state []*ring.Gen, polys []ring.Poly, isOwn func(*ring.Gen) bool, rename func(string) string) *stepper {
	s := &stepper{slots: map[*ring.Gen]int{}, tableNames: map[string]string{}}
	s.Language, s.tables.Language = language, language
	for i, g := range state {
		s.slots[g] = i
	}
	s.parameters = slices.DeleteFunc(Symbols(polys...), func(g *ring.Gen) bool { return g == contact.Step || isOwn(g) })
	s.identifiers = language.Identifiers(s.parameters, func(name string) string {
		if name = rename(name); ownName().MatchString(strings.TrimRight(name, "_")) {
			return name + "_"
		}
		return name
	})
	s.identifiers[contact.Step.Name], s.identifiers[flow.Duration.Name], s.identifiers[flow.Exponent.Name] = "h", "tau", "sigma"
	return s
}

func (s *stepper) newVariable() string {
	s.variables++
	return fmt.Sprint("v", s.variables)
}

// newTable returns the element k of a table with these literals.
func (s *stepper) newTable(isInteger bool, literals []string) string {
	key := strings.Join(literals, " ")
	if s.tableNames[key] == "" {
		s.tableNames[key] = fmt.Sprint("table", len(s.tableNames)+1)
		s.tables.line("")
		s.tables.table(s.tableNames[key], isInteger, literals)
	}
	return s.tableNames[key] + "[k]"
}

// bind reads the coordinates of a piece from an array. One that z lacks, as the momentum of the time, has no effect on the others.
func (s *stepper) bind(p flow.Piece, array string, storeOf func(*ring.Gen) store) piece {
	bound := piece{code: p.Code}
	for _, g := range p.Inputs {
		if slot, ok := s.slots[g]; ok {
			bound.inputs = append(bound.inputs, place{array, slot})
		} else {
			bound.inputs = append(bound.inputs, place{cmp.Or(s.identifiers[g.Name], "0.0"), scalar})
		}
	}
	for _, g := range p.Targets {
		bound.stores = append(bound.stores, storeOf(g))
	}
	return bound
}

func (s *stepper) run(list []flow.Piece, array string, storeOf func(*ring.Gen) store) {
	bound := make([]piece, len(list))
	for i, p := range list {
		bound[i] = s.bind(p, array, storeOf)
	}
	s.pieces(bound)
}

// into stores each coordinate in its place of an array.
func (s *stepper) into(array, format string) func(*ring.Gen) store {
	return func(g *ring.Gen) store {
		if g == flow.Pole {
			return store{place{array, s.slots[contact.S]}, needPositive}
		}
		if slot, ok := s.slots[g]; ok {
			return store{place{array, slot}, format}
		}
		return store{}
	}
}

// capture returns what body writes, one level deep, and leaves it out of the file.
func (s *stepper) capture(body func()) string {
	start := s.Len()
	s.depth, s.variables = 1, 0
	body()
	text := s.String()[start:]
	s.Truncate(start)
	s.depth = 0
	return text
}

var identifier = pattern.New(`[\pL_][\pL\d_]*`)

// helper writes a function of some arrays and of the scalars that its body uses. It returns a call, with %s for tau.
func (s *stepper) helper(name, comment string, arrays []string, body func()) (call string) {
	text, isUsed := s.capture(body), map[string]bool{}
	for _, word := range identifier().FindAllString(text, -1) {
		isUsed[word] = true
	}
	var declared, passed []string
	for _, array := range arrays {
		if isUsed[array] {
			declared, passed = append(declared, s.pick("double *"+array, array+" []float64", array+": list[float]")), append(passed, array)
		}
	}
	for _, g := range append([]*ring.Gen{flow.Duration, contact.Step}, s.parameters...) {
		if id := s.identifiers[g.Name]; isUsed[id] {
			declared, passed = append(declared, s.pick("double "+id, id+" float64", id+": float")), append(passed, id)
		}
	}
	if at := slices.Index(passed, "tau"); at >= 0 {
		passed[at] = "%s"
	}
	s.WriteString(s.pick("\n", "\n", "\n\n") + s.comment(name+" "+comment))
	head := fmt.Sprintf(s.pick("static inline void %s(%s)", "func %s(%s)", "def %s(%s) -> None"), name, strings.Join(declared, ", "))
	s.block(head, func() { s.WriteString(cmp.Or(text, s.pick("", "", "    pass\n"))) })
	return name + "(" + strings.Join(passed, ", ") + ")"
}

// finish writes the function step around a body that works on the array z, and then the whole file.
func (s *stepper) finish(w io.Writer, header []string, body func()) {
	text, names, declared := s.capture(body), []string{}, ""
	for _, g := range s.parameters {
		id := s.identifiers[g.Name]
		names, declared = append(names, id), declared+", "+s.pick("double "+id, id+" float64", id+": float = math.nan")
	}
	size := strconv.Itoa(len(s.slots))
	s.WriteString(s.pick("\n", "\n", "\n\n") + s.comment(s.pick("step", "Step", "step")+" advances the "+size+" numbers of z by n steps of h."))
	head := s.pick("void step(double *z, double h, long n%s)", "func Step(z []float64, h float64, n int%s) []float64", "def step(z: Any, h: float, n: int = 1%s) -> Any")
	s.block(fmt.Sprintf(head, declared), func() {
		s.opening(size, names)
		s.WriteString(text)
		s.closing()
	})
	var top strings.Builder
	for _, line := range header {
		top.WriteString(s.comment(line))
	}
	top.WriteString(s.pick("", "\npackage stepper\n", "\nfrom typing import Any\n"))
	if s.usesMath {
		top.WriteString("\n" + mathImports[s.Language] + "\n")
	}
	fault.Must(io.WriteString(w, top.String()+s.tables.String()+s.String()))
}

func (s *stepper) opening(size string, parameters []string) {
	switch s.Language {
	case C:
		for _, name := range append([]string{"h"}, parameters...) {
			s.statement("(void)" + name)
		}
		s.line("if (n <= 0) return;")
	case Go:
		s.when("n <= 0", func() { s.line("return z") })
	case Python:
		s.when("len(z) != "+size, func() { s.line(`raise ValueError("z must hold %s numbers")`, size) })
		for _, name := range parameters {
			s.usesMath = true
			s.when("math.isnan("+name+")", func() { s.line(`raise TypeError("the parameter %s needs a value")`, name) })
		}
		s.when("n <= 0", func() { s.line("return z") })
		s.line("state, z = z, [float(k) for k in z]")
	}
}

// closing changes a Python list or an array of floats in place. An array of integers would drop the fractions.
func (s *stepper) closing() {
	if s.Language == Python {
		s.when(`isinstance(state, list) or getattr(getattr(state, "dtype", None), "kind", "") == "f"`, func() {
			s.line("state[:] = z")
			s.line("return state")
		})
	}
	if s.Language != C {
		s.line("return z")
	}
}

// Rule writes a stepper for an update rule.
func Rule(w io.Writer, language Language, header []string, p *update.Program) {
	variables := p.Variables()
	s := newStepper(language, p.State, p.Polys(), func(g *ring.Gen) bool { return slices.Contains(variables, g) }, p.Names.Outer)
	s.finish(w, header, func() {
		s.repeat("n", func() {
			for _, statement := range p.Statements {
				if statement.IsImplicit {
					fault.Raisef("%s: this statement is implicit, so its solution has no closed form and there is no code for it", statement.Text)
				}
				s.assign(statement)
			}
		})
	})
}

// assign gives a temporary a new name at each assignment, so that all are constants.
func (s *stepper) assign(statement update.Statement) {
	names, inState := map[*ring.Gen]string{}, s.into("z", "%s = %s")
	s.run([]flow.Piece{flow.NewPiece(statement.Targets, statement.Values)}, "z", func(g *ring.Gen) store {
		if _, ok := s.slots[g]; ok {
			return inState(g)
		}
		names[g] = s.newVariable()
		// A later statement need not read it.
		return store{place{names[g], scalar}, s.pick("const double %s = %s; (void)%[1]s", "var %s float64 = %s; _ = %[1]s", "%s = %s")}
	})
	for g, name := range names {
		s.identifiers[g.Name] = name
	}
}
