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
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// stepper writes a file with the function step.
type stepper struct {
	source
	tables       source
	tableNames   map[string]string // by their contents
	variables    int
	importsLanes bool
	slots        map[*ring.Gen]int // the places of the coordinates in z
	parameters   []*ring.Gen
	isNoisy      bool // step takes a function that draws normal numbers
}

// ownName matches what a stepper declares, and so no parameter may be called.
var ownName = pattern.New(`^(z|n|k|tau|old|state|action|sigma|step|Step|enter|Enter|leave|Leave|float|range|len|` +
	`make|copy|clear|list|isinstance|getattr|Any|TypeError|ValueError|(flow|force|forces|table)\d+)$`)

func newStepper(
	language Language, state []*ring.Gen, polys []ring.Poly, isOwn func(*ring.Gen) bool, rename func(string) string,
	isNoisy bool,
) *stepper {
	s := &stepper{slots: map[*ring.Gen]int{}, tableNames: map[string]string{}, isNoisy: isNoisy}
	s.Language, s.tables.Language = language, language
	for i, g := range state {
		s.slots[g] = i
	}
	s.parameters = slices.DeleteFunc(Symbols(polys...), func(g *ring.Gen) bool { return g == contact.Step || isOwn(g) })
	s.identifiers = language.Identifiers(s.parameters, func(name string) string {
		name = rename(name)
		if stem := strings.TrimRight(name, "_"); ownName().MatchString(stem) || isNoisy && noiseName().MatchString(stem) {
			return name + "_"
		}
		return name
	})
	s.identifiers[contact.Step.Name] = "h"
	s.identifiers[flow.Duration.Name] = "tau"
	s.identifiers[flow.Exponent.Name] = "sigma"
	return s
}

func (s *stepper) newVariable() string {
	s.variables++
	return fmt.Sprint("v", s.variables)
}

// newTable returns the element k of a table with these literals.
func (s *stepper) newTable(isInteger bool, literals []string) string {
	return s.tableOf(isInteger, literals) + "[k]"
}

// tableOf returns the name of a table with these literals.
func (s *stepper) tableOf(isInteger bool, literals []string) string {
	key := strings.Join(literals, " ")
	if s.tableNames[key] == "" {
		s.tableNames[key] = fmt.Sprint("table", len(s.tableNames)+1)
		s.tables.line("")
		s.tables.table(s.tableNames[key], isInteger, literals)
	}
	return s.tableNames[key]
}

// bind reads the coordinates of a piece from an array.
// One that z lacks, as the momentum of the time, has no effect on the others.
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
	var straight []piece
	for _, p := range list {
		if bound := s.bind(p, array, storeOf); p.Code.HasLoop() {
			s.withSums(bound)
		} else {
			straight = append(straight, bound)
		}
	}
	s.pieces(straight)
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

// announce writes the blank lines and the comment before a function.
func (s *stepper) announce(comment string) {
	s.WriteString(s.pick("\n", "\n", "\n\n") + s.comment(comment))
}

// helper writes a function of some arrays and of the scalars that its body uses.
// It returns a call, with %s for tau.
func (s *stepper) helper(name, comment string, arrays []string, body func()) (call string) {
	text, isUsed := s.capture(body), map[string]bool{}
	for _, word := range identifier().FindAllString(text, -1) {
		isUsed[word] = true
	}
	var declared, passed []string
	for _, array := range arrays {
		if isUsed[array] {
			declared = append(declared, s.pick("double *"+array, array+" []float64", array+": list[float]"))
			passed = append(passed, array)
		}
	}
	for _, g := range append([]*ring.Gen{flow.Duration, contact.Step}, s.parameters...) {
		if id := s.identifiers[g.Name]; isUsed[id] {
			declared = append(declared, s.pick("double "+id, id+" float64", id+": float"))
			passed = append(passed, id)
		}
	}
	if isUsed["normal"] && s.isNoisy {
		declared = append(declared, s.normalArgument())
		passed = append(passed, s.pick("normal, source", "normal", "normal"))
	}
	if at := slices.Index(passed, "tau"); at >= 0 {
		passed[at] = "%s"
	}
	s.announce(name + " " + comment)
	signature := s.pick("static inline void %s(%s)", "func %s(%s)", "def %s(%s) -> None")
	head := fmt.Sprintf(signature, name, strings.Join(declared, ", "))
	s.block(head, func() { s.WriteString(cmp.Or(text, s.pick("", "", "    pass\n"))) })
	return name + "(" + strings.Join(passed, ", ") + ")"
}

// entry is a function of the file that works on the array z. One that repeats takes the number of steps n.
type entry struct {
	name, comment string
	repeats       bool
	body          func()
}

// stepEntry is the function step.
func (s *stepper) stepEntry(body func()) entry {
	return entry{"step", fmt.Sprintf("advances the %d numbers of z by n steps of h.", len(s.slots)), true, body}
}

// writeEntry writes the function around its body.
func (s *stepper) writeEntry(e entry) {
	text, names, declared := s.capture(e.body), []string{}, ""
	if e.repeats {
		declared = s.pick(", long n", ", n int", ", n: int = 1")
	}
	if s.isNoisy {
		declared = s.pick(", long n, ", ", n int, ", ", n: int, ") + s.normalArgument()
	}
	for _, g := range s.parameters {
		id := s.identifiers[g.Name]
		names = append(names, id)
		declared += ", " + s.pick("double "+id, id+" float64", id+": float = math.nan")
	}
	name := s.pick(e.name, capitalised(e.name), e.name)
	s.announce(name + " " + e.comment)
	head := s.pick(
		"void %s(double *z, double h%s)",
		"func %s(z []float64, h float64%s) []float64",
		"def %s(z: Any, h: float%s) -> Any",
	)
	s.block(fmt.Sprintf(head, name, declared), func() {
		s.opening(names, e.repeats)
		s.WriteString(text)
		s.closing()
	})
}

// finish writes the functions that the user calls, and then the whole file.
func (s *stepper) finish(w io.Writer, header []string, entries ...entry) {
	for _, e := range entries {
		s.writeEntry(e)
	}
	var top strings.Builder
	types := "Any"
	if s.isNoisy {
		call := s.pick("normal(source)", "normal()", "normal()")
		header, types = append(header, "Each call "+call+" must return a new standard normal number."), "Any, Callable"
	}
	for _, line := range header {
		top.WriteString(s.comment(line))
	}
	top.WriteString(s.pick("", "\npackage stepper\n", "\nfrom typing import "+types+"\n"))
	if s.usesMath {
		top.WriteString("\n" + mathImports[s.Language] + "\n")
	}
	fault.Must(io.WriteString(w, top.String()+s.tables.String()+s.String()))
}

func (s *stepper) opening(parameters []string, repeats bool) {
	size := strconv.Itoa(len(s.slots))
	switch s.Language {
	case C:
		for _, name := range append([]string{"h"}, parameters...) {
			s.statement("(void)" + name)
		}
	case Python:
		s.when("len(z) != "+size, func() { s.line(`raise ValueError("z must hold %s numbers")`, size) })
		for _, name := range parameters {
			s.usesMath = true
			s.when("math.isnan("+name+")", func() { s.line(`raise TypeError("the parameter %s needs a value")`, name) })
		}
	}
	switch {
	case s.Language == C && repeats:
		s.line("if (n <= 0) return;")
	case s.Language == C:
		s.statement("(void)z")
	case repeats:
		s.when("n <= 0", func() { s.line("return z") })
	}
	if s.Language == Python {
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
