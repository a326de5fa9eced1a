package algebra

import (
	"cmp"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/sealed"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// Symbols returns the coordinates and parameters of e, in the order in which they print.
func (e Expr) Symbols() []string { return e.namesOf(ring.KindSymbol) }

// Functions returns the opaque functions of e, in the order in which they print.
func (e Expr) Functions() []string { return e.namesOf(ring.KindJet) }

func (e Expr) namesOf(kind ring.Kind) (names []string) {
	defer ring.Begin().End(nil)
	for _, g := range slices.SortedFunc(slices.Values(ring.AllGens(e.poly())), ring.CompareGens) {
		if g.Kind == kind {
			names = append(names, e.names().Outer(g.Name))
		}
	}
	return slices.Compact(names)
}

// Factor is a power in a monomial. Its base is a symbol, a function, a derivative or a
// contraction such as p·∇f; or a sum or number that is divided by or stands under a root.
type Factor struct {
	Base     Expr
	Exponent *big.Rat
}

// Factors returns those of the monomial, in the order in which they print.
func (t Term) Factors() (factors []Factor) {
	defer ring.Begin().End(nil)
	for _, term := range t.Monomial.poly().Terms() {
		for _, f := range term.Mono.Sorted() {
			if g := f.ID.Gen(); g.Kind == ring.KindRoot {
				factors = append(factors, Factor{t.Monomial.with(g.Args[0]), big.NewRat(int64(f.Exp), int64(g.Index))})
			} else {
				factors = append(factors, Factor{t.Monomial.with(g.Poly()), big.NewRat(int64(f.Exp), 1)})
			}
		}
	}
	return factors
}

// Set returns e with values for parameters and opaque functions, given as Parse takes
// them: "gamma=1/2", "f(x)=x^4/4". The derivatives of a function follow. A value that
// needs components, as x^4/4 needs one, takes vector notation to that dimension.
func (e Expr) Set(settings ...string) (_ Expr, err error) {
	defer ring.Begin().End(&err)
	// A setting may name what the expression holds, or what another setting brings in.
	known := slices.Concat(e.Symbols(), e.Functions())
	for _, setting := range settings {
		_, value, _ := strings.Cut(setting, "=")
		known = append(known, syntax.Names(value)...)
	}
	for _, setting := range settings {
		if name := reader.SetName(setting); name != "" && !slices.Contains(known, name) {
			fault.Raisef("the expression holds no %s%s", name, fault.Suggestion(name, known))
		}
	}
	dim := int(dimension(e.poly()))
	if names := e.names(); names != nil {
		dim = cmp.Or(names.Dim, dim)
	}
	return readBack(e.names(), e.String(), dim, settings), nil
}

// Evaluate returns the value of e in float64. Every symbol needs a value, and no opaque
// function may be left: see Set. Vector notation is taken in one dimension: see Components.
func (e Expr) Evaluate(values map[string]float64) (float64, error) {
	names := slices.Sorted(maps.Keys(values))
	f, err := e.Compile(names...)
	if err != nil {
		return 0, err
	}
	arguments := make([]float64, len(names))
	for i, name := range names {
		arguments[i] = values[name]
	}
	return f(arguments...), nil
}

// Compile returns e as a function of these symbols, for loops: it shares subexpressions and allocates nothing. A
// formula that was parsed runs as it was typed, and not multiplied out.
//
// The function is for one goroutine, and panics if the number of arguments is wrong. Outside the domain of e its
// value is NaN or infinite. The conditions of Evaluate apply.
func (e Expr) Compile(symbols ...string) (_ func(values ...float64) float64, err error) {
	defer ring.Begin().End(&err)
	var inputs []*ring.Gen
	for _, text := range symbols {
		symbol := ring.Symbol(e.names().Inner(fault.Must(syntax.ParseName(text))))
		if slices.Contains(inputs, symbol) {
			fault.Raisef("%s is named twice", text)
		}
		inputs = append(inputs, symbol)
	}
	p := e.poly()
	if p.HasTree() {
		p = ring.Dim(1).Expand(p)
	}
	compile := func(p ring.Poly) *program.Program {
		b := program.NewBuilder(inputs)
		b.Rename = e.names().Outer
		return b.Compile(p)
	}
	code := compile(p)
	if typed := sealed.Open(e.content).Typed; typed != nil {
		// The typed formula may hold a name that cancels, and has no value here. Then the expansion stands.
		_ = fault.Try(func() { code = compile(typed()) })
	}
	machine := program.NewMachine(program.Float64{}, code)
	count := len(inputs)
	return func(values ...float64) float64 {
		if len(values) != count {
			panic(fmt.Sprintf("algebra: %d values for %d symbols", len(values), count))
		}
		copy(machine.Values, values)
		machine.Run()
		return machine.Output(0)
	}, nil
}
