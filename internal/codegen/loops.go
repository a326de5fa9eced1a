package codegen

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/floating/program"
)

// place is a scalar, or an element of an array.
type place struct {
	name  string
	index int // scalar for a scalar
}

const scalar = -1

// store says what becomes of an output. Its format has the place and the value.
type store struct {
	place
	format string
}

// The formats of stores that are no statement as they stand.
const (
	dropped      = ""
	needPositive = "positive"
)

// piece is a program with the places that it reads and writes.
type piece struct {
	code   *program.Program
	inputs []place
	stores []store
}

// shape is the same for pieces that differ only in their indices and constants.
func (p piece) shape() string {
	var key strings.Builder
	for _, in := range p.code.Code {
		if in.Op == program.Constant {
			in.A = 0
		}
		fmt.Fprint(&key, in)
	}
	for _, input := range p.inputs {
		key.WriteString(input.name + " ")
	}
	for i, s := range p.stores {
		fmt.Fprint(&key, s.name, s.format, p.code.Outputs[i], " ")
	}
	return key.String()
}

// pieces writes those of one shape as one loop, with a table for each index or constant that differs among them.
func (s *stepper) pieces(list []piece) {
	var groups [][]piece
	numbers := map[string]int{}
	for _, p := range list {
		shape := p.shape()
		if _, ok := numbers[shape]; !ok {
			numbers[shape], groups = len(groups), append(groups, nil)
		}
		groups[numbers[shape]] = append(groups[numbers[shape]], p)
	}
	for _, group := range groups {
		const fewestInLoop = 4
		size := len(group)
		if size < fewestInLoop {
			size = 1
		}
		for members := range slices.Chunk(group, size) {
			(&loop{stepper: s, members: members}).write()
		}
	}
}

// loop writes pieces of one shape.
type loop struct {
	*stepper
	members []piece
	indices []indexTable
}

type indexTable struct {
	name   string
	values []int
}

// element returns the place that each member has, as an expression in k, and whether it varies.
func (l *loop) element(of func(piece) place) (text string, varies bool) {
	first := of(l.members[0])
	if first.index == scalar {
		return first.name, false
	}
	values := make([]int, len(l.members))
	for k, member := range l.members {
		values[k] = of(member).index
	}
	if slices.Min(values) == slices.Max(values) {
		return fmt.Sprintf("%s[%d]", first.name, first.index), false
	}
	return first.name + "[" + l.index(values) + "]", true
}

// index writes values as a multiple of k, or as those of an earlier table, plus a number.
// Failing that, it adds a table.
func (l *loop) index(values []int) string {
	stride := values[1] - values[0]
	progression := indexTable{strings.TrimPrefix(fmt.Sprint(stride, "*k"), "1*"), make([]int, len(values))}
	literals := make([]string, len(values))
	for k, value := range values {
		progression.values[k], literals[k] = k*stride, strconv.Itoa(value)
	}
	for _, t := range append([]indexTable{progression}, l.indices...) {
		offset := values[0] - t.values[0]
		if slices.EqualFunc(values, t.values, func(a, b int) bool { return a-b == offset }) {
			return shifted(t.name, offset)
		}
	}
	l.indices = append(l.indices, indexTable{l.newTable(true, literals), values})
	return l.indices[len(l.indices)-1].name
}

func shifted(index string, offset int) string {
	switch {
	case offset > 0:
		return fmt.Sprint(index, " + ", offset)
	case offset < 0:
		return fmt.Sprint(index, " - ", -offset)
	}
	return index
}

// literal returns the constant that each member has at an instruction, and whether it varies.
func (l *loop) literal(at int) (text string, varies bool) {
	literals := make([]string, len(l.members))
	for k, member := range l.members {
		literals[k] = literal(member.code.Constants[member.code.Code[at].A])
	}
	if slices.Min(literals) == slices.Max(literals) {
		return literals[0], false
	}
	return l.newTable(false, literals), true
}

// enclosed makes a negative literal fit to be an operand.
func enclosed(text string) string {
	if text[0] == '-' {
		return "(" + text + ")"
	}
	return text
}

// write computes all values before it stores any, and those that all members share before the loop.
func (l *loop) write() {
	first := l.members[0]
	code := first.code
	needed := code.Needed(func(output int) bool { return first.stores[output].format != dropped })
	// Each instruction gets a name, the value to declare under it if any, and whether that depends on k.
	size := len(code.Code)
	names, values, varies := make([]string, size), make([]string, size), make([]bool, size)
	l.operands = names
	for at, in := range code.Code {
		switch {
		case !needed[at]:
			continue
		case in.Op == program.Input:
			values[at], varies[at] = l.element(func(p piece) place { return p.inputs[in.A] })
		case in.Op == program.Constant:
			values[at], varies[at] = l.literal(at)
		default:
			a, b := in.Operands()
			values[at], varies[at] = l.expression(code, in), varies[a] || b != program.Zero && varies[b]
		}
		isLiteral := in.Op == program.Constant && !varies[at]
		isScalar := in.Op == program.Input && first.inputs[in.A].index == scalar
		if isLiteral || isScalar { // these need no declaration
			names[at], values[at] = enclosed(values[at]), ""
		} else {
			names[at] = l.newVariable()
		}
	}
	declare := func(inLoop bool) {
		for at, value := range values {
			if value != "" && varies[at] == inLoop {
				l.constant(names[at], value)
			}
		}
	}
	body := func() {
		declare(true)
		for i, s := range first.stores {
			if s.format != dropped {
				target, _ := l.element(func(p piece) place { return p.stores[i].place })
				l.store(s.format, target, names[code.Outputs[i]])
			}
		}
	}
	declare(false)
	if len(l.members) == 1 {
		body()
	} else {
		l.repeat(strconv.Itoa(len(l.members)), body)
	}
}

func (s *stepper) store(format, target, value string) {
	if format != needPositive {
		s.statement(fmt.Sprintf(format, target, value))
		return
	}
	s.usesMath = true
	s.when(value+" <= 0", func() { s.statement(target + " = " + s.pick("NAN", "math.NaN()", "math.nan")) })
}
