package codegen

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/kernel"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// kernelName matches what a kernel or the code around it declares.
var kernelName = pattern.New(`^((kepler|conic|linear|at)[A-Z]\w*|roundingUnit|radialPart|largestAnomaly|` +
	`(constants|matrices|work)\d+(_\d+)?_*)$`)

// include writes the files of a kernel that the stepper lacks.
func (s *splittingStepper) include(files []string) {
	for _, file := range files {
		if !slices.Contains(s.included, file) {
			s.included, s.usesMath = append(s.included, file), true
			s.WriteString(kernel.Text(file, string(s.Language)))
		}
	}
}

// avoidKernelNames must come before any parameter is written.
func (s *splittingStepper) avoidKernelNames() {
	for name, id := range s.identifiers {
		if kernelName().MatchString(id) {
			s.identifiers[name] = id + "_"
		}
	}
}

// integers returns a table as an argument.
func (s *splittingStepper) integers(values []int) string {
	literals := make([]string, len(values))
	for i, value := range values {
		literals[i] = strconv.Itoa(value)
	}
	table := strings.TrimSuffix(s.newTable(true, literals), "[k]") // the whole table, and not an entry
	if s.Language == Go {
		return table + "[:]"
	}
	return table
}

// storage declares an array that is written before it is read. C keeps a long one off the stack.
func (s *splittingStepper) storage(name string, size int) {
	switch {
	case s.Language != C:
		s.zeros(name, size)
	case size > mostOnStack:
		s.statement(fmt.Sprintf("static _Thread_local double %s[%d]", name, size))
	default:
		s.statement(fmt.Sprintf("double %s[%d]", name, size))
	}
}

// constants declares an array, and fills it with values that may hold h and the parameters.
func (s *splittingStepper) constants(name string, values []ring.Poly) {
	s.storage(name, len(values))
	list := make([]piece, len(values))
	for i, value := range values {
		target := func(*ring.Gen) store { return store{place{name, i}, "%s = %s"} }
		list[i] = s.bind(flow.NewPiece([]*ring.Gen{flow.Duration}, []ring.Poly{value}), "z", target)
	}
	s.pieces(list)
}

func (s *splittingStepper) invoke(function string, arguments ...any) string {
	texts := make([]string, len(arguments))
	for i, argument := range arguments {
		texts[i] = fmt.Sprint(argument)
	}
	return function + "(" + strings.Join(texts, ", ") + ")"
}

func constantsName(term, group int) string { return fmt.Sprintf("constants%d_%d", term+1, group+1) }

// kepler writes the flow of term i.
func (s *splittingStepper) kepler(i int, k *flow.Kepler) {
	s.include(kernel.KeplerFiles)
	arrays, shift := []string{"z"}, int(s.model.Space.Dim)
	for g := range k.Groups {
		arrays = append(arrays, constantsName(i, g))
	}
	comment := "follows the Kepler orbits of " + s.model.Names[i] + " for the time tau."
	s.flows[i] = s.helper(fmt.Sprint("flow", i+1), comment, arrays, func() {
		for g, group := range k.Groups {
			drift := s.invoke("keplerDrift", "z", "z", s.integers(group.At), group.Count(), group.Dim, shift,
				constantsName(i, g), "tau")
			s.statement(fmt.Sprintf("z[%d] += %s", s.slots[contact.S], drift))
		}
		targets, velocities := []*ring.Gen{contact.S, contact.T}, []ring.Poly{k.Constant.Neg(), k.Clock}
		for j, velocity := range velocities {
			if !velocity.IsZero() {
				steady := flow.NewPiece(targets[j:j+1], velocities[j:j+1])
				s.run([]flow.Piece{steady}, "z", s.into("z", "%s += tau * %s"))
			}
		}
	})
}

// linear writes the flow of term i, which takes the exponentials for a duration in place of that duration.
func (s *splittingStepper) linear(i int, l *flow.Linear) {
	s.include(kernel.LinearFiles)
	// The momentum of the time is not in z. It has no effect on the others, so it starts at 0 in a longer copy.
	coordinates, state, size := s.model.Coordinates(), "z", len(s.slots)
	at := make([]int, len(l.At))
	for j, place := range l.At {
		slot, ok := s.slots[coordinates[place]]
		if !ok {
			slot, state = size, "old"
		}
		at[j] = slot
	}
	matrices, work := fmt.Sprint("matrices", i+1), fmt.Sprint("work", i+1)
	values := constantsName(i, 0)
	comment := "applies the matrix exponential of " + s.model.Names[i] + "."
	call := s.helper(fmt.Sprint("flow", i+1), comment, []string{"z", matrices, values, work}, func() {
		if state != "z" {
			s.zeros(state, size+1)
			s.repeat(strconv.Itoa(size), func() { s.statement("old[k] = z[k]") })
		}
		s.statement(s.invoke("linearAdvance", state, matrices, s.integers(l.Blocks), l.Kinds(), l.Centred,
			s.integers(at), l.Pairs, s.slots[contact.S], values, len(l.Places), work))
		if state != "z" {
			s.repeat(strconv.Itoa(size), func() { s.statement("z[k] = old[k]") })
		}
	})
	s.flows[i] = strings.Replace(call, matrices, "%s", 1)
}

// prepare computes, once in a call of step, what the kernel of a term needs for these durations.
// It returns the argument that the term's flow takes for each.
func (s *splittingStepper) prepare(term int, durations []string) map[string]string {
	arguments := map[string]string{}
	recipe := s.recipes[term]
	if recipe.Kepler != nil {
		for g, group := range recipe.Kepler.Groups {
			s.constants(constantsName(term, g), group.Coefficients)
		}
	}
	l := recipe.Linear
	if l == nil {
		for _, duration := range durations {
			arguments[duration] = duration
		}
		return arguments
	}
	values, work := constantsName(term, 0), fmt.Sprint("work", term+1)
	s.constants(values, l.Values)
	s.storage(work, l.Work)
	for _, duration := range durations {
		if arguments[duration] != "" {
			continue
		}
		matrices := fmt.Sprintf("matrices%d_%d", term+1, len(arguments)+1)
		arguments[duration] = matrices
		s.storage(matrices, l.Length)
		s.statement(s.invoke("linearPrepare", matrices, s.integers(l.Blocks), l.Kinds(), s.integers(l.Places),
			values, len(l.Places), duration, kernel.Float64Parts, work))
	}
	return arguments
}
