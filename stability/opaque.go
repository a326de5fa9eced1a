package stability

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/matrix"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

type substitution = func(ring.Poly) ring.Poly

// standIn is what an opaque function is taken for: the potential c·|x|²/2, or the force sign·c·x in one argument.
type standIn struct {
	name, shown string
	arguments   int
	isForce     bool
	sign, slot  int // a force with the sign 0 is switched off
}

// formula defines the function for a curvature, as a setting does.
func (s standIn) formula(c string) string {
	names := ring.Dim(s.arguments).Names("x")
	head := fmt.Sprintf("%s(%s) = ", s.shown, strings.Join(names, ","))
	switch {
	case !s.isForce:
		return fmt.Sprintf("%s%s*(%s^2)/2", head, c, strings.Join(names, "^2+"))
	case s.sign < 0:
		return head + "-" + c + "*" + names[s.slot]
	}
	return head + c + "*" + names[s.slot]
}

func (s standIn) define(p, c ring.Poly) ring.Poly {
	formals, body := make([]*ring.Gen, s.arguments), ring.Poly{}
	for i := range formals {
		formals[i] = ring.Symbol(fmt.Sprint("#u", i))
		body = body.Add(formals[i].Poly().Pow(2).Over(2))
	}
	if s.isForce {
		body = formals[s.slot].Poly().Scale(ring.Integer(s.sign))
	}
	return p.Define(s.name, formals, body.Mul(c))
}

func defining(standIns []standIn, c ring.Poly) substitution {
	return func(p ring.Poly) ring.Poly {
		for _, s := range standIns {
			p = s.define(p, c)
		}
		return p
	}
}

// Forces says what each opaque force is taken for, as in "F(x) = -c*x". It is empty if there is a potential instead.
func (l *Linear) Forces() (formulas []string) {
	for _, s := range l.standIns {
		if s.isForce {
			formulas = append(formulas, s.formula("c"))
		}
	}
	return formulas
}

// opaque is a method that may hold opaque functions.
type opaque struct {
	polys     []ring.Poly
	variables []*ring.Gen
	gradients []string // are known to be potentials
	// step linearises the method after a substitution.
	step func(substitution) matrix.Matrix
}

// standIn notes the parameters, reads the curvature, and returns the map that replaces the opaque functions.
func (l *Linear) standIn(opts Options, method opaque) substitution {
	l.curvature, l.low, l.high, l.given = ring.Symbol("c"), 1, 1, ring.Int(1)
	if slices.Contains(ring.AllGens(method.polys...), l.curvature) {
		l.curvature = ring.Symbol("curvature")
	}
	functions := l.functionsOf(method.polys)
	if functions == nil && opts.Curvature != nil {
		fault.Raisef("the curvature is that of an opaque function such as f, and there is none; " +
			"this system is linearised at its state of rest")
	}
	switch len(opts.Curvature) {
	case 0:
	case 1:
		l.setCurvature(bridge.Poly(opts.Curvature[0]))
	default:
		const what = "a range of curvatures"
		l.given = bridge.Poly(opts.Curvature[0])
		l.low, l.high = numberOf(what, l.given), numberOf(what, bridge.Poly(opts.Curvature[1]))
		if len(opts.Curvature) > 2 || !(0 <= l.low && l.low <= l.high) {
			fault.Raisef("a range of curvatures is LOW:HIGH with 0 ≤ LOW ≤ HIGH")
		}
	}
	l.parameters = slices.DeleteFunc(l.free(slices.Concat(method.polys, []ring.Poly{l.given, l.temperature})),
		func(g *ring.Gen) bool { return slices.Contains(method.variables, g) })
	if functions != nil {
		l.standIns = trial{method, l.parameters}.choose(functions)
	}
	if l.low < l.high {
		return defining(l.standIns, l.curvature.Poly())
	}
	return defining(l.standIns, l.given)
}

func (l *Linear) setCurvature(c ring.Poly) {
	l.low, _ = rounding.Value(c)
	l.high, l.given = l.low, c
}

// functionsOf lists the opaque functions in the order of the polynomials.
func (l *Linear) functionsOf(polys []ring.Poly) (functions []standIn) {
	for _, p := range polys {
		for _, g := range slices.SortedFunc(slices.Values(ring.AllGens(p)), ring.CompareGens) {
			isListed := slices.ContainsFunc(functions, func(s standIn) bool { return s.name == g.Name })
			if g.Kind == ring.KindJet && !isListed {
				shown := l.names.Outer(g.Name)
				functions = append(functions, standIn{name: g.Name, shown: shown, arguments: len(g.Args)})
			}
		}
	}
	return functions
}

// trial takes one small step with weak forces and positive parameters, to learn what the opaque functions do.
type trial struct {
	opaque
	parameters []*ring.Gen
}

const trialStep, trialCurvature = 1.0 / 64, 1.0 / 1024

func (t trial) matrix(standIns []standIn) *mat.Dense {
	values := map[*ring.Gen]ring.Poly{contact.Step: ring.Exactly(trialStep)}
	for i, g := range t.parameters {
		values[g] = ring.Constant(ring.Fraction(10, int64(23+2*i))) // all different, and below 1
	}
	define := defining(standIns, ring.Exactly(trialCurvature))
	m := t.step(func(p ring.Poly) ring.Poly { return define(p).Substitute(values) })
	numbers := mat.NewDense(len(m), len(m), nil)
	for i, row := range m {
		for j, entry := range row {
			number, _ := rounding.Value(entry)
			numbers.Set(i, j, number)
		}
	}
	return numbers
}

// acts reports whether the step changes if one function is switched off.
func (t trial) acts(standIns []standIn, which int) bool {
	without, isIdle := slices.Clone(standIns), false
	without[which].isForce, without[which].sign = true, 0
	err := fault.Try(func() { isIdle = mat.Equal(t.matrix(standIns), t.matrix(without)) })
	if err != nil { // the method divides by the function, so it needs it unless it then moves nothing at all
		_ = fault.Try(func() { isIdle = isIdentity(t.matrix(standIns)) })
	}
	return !isIdle
}

func isIdentity(m *mat.Dense) bool {
	n, _ := m.Dims()
	return mat.Equal(m, mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)))
}

func (t trial) occurs(s standIn, isDifferentiated bool) bool {
	return slices.ContainsFunc(ring.AllGens(t.polys...), func(g *ring.Gen) bool {
		return g.Kind == ring.KindJet && g.Name == s.name && g.Order() > 0 == isDifferentiated
	})
}

// choose takes a function for a potential if it acts by its derivatives, and else for a force.
func (t trial) choose(functions []standIn) []standIn {
	isPotential := func(s standIn) bool {
		if slices.Contains(t.gradients, s.name) || !t.occurs(s, false) {
			return true
		}
		return t.occurs(s, true) && (len(functions) > 1 || t.acts(functions, 0))
	}
	if slices.ContainsFunc(functions, isPotential) {
		if len(functions) > 1 {
			first, second := functions[0].shown, functions[1].shown
			fault.Raisef("only one opaque function can stand for the quadratic; give %s or %s a formula",
				min(first, second), max(first, second))
		}
		return functions
	}
	for i := range functions {
		functions[i].isForce = true
	}
	for i := range functions {
		t.orient(functions, i)
	}
	for i, s := range functions {
		if !t.acts(functions, i) {
			fault.Raisef("%s is no force and no potential, since as c·x it does nothing near rest; give it a formula",
				s.shown)
		}
	}
	return functions
}

// orient gives a force the argument and the sign with which it pulls back most.
//
// Right of all eigenvalues det(λ − M) is positive, and a force that restores raises it: from λ − 1 to λ − 1 + hc
// in gradient descent, and by h²c in an oscillator.
// Near 1 it raises it more through a position than through a velocity.
func (t trial) orient(functions []standIn, which int) {
	const negligible = 1e-12
	f := &functions[which]
	best, strongest := *f, negligible
	best.sign = 1 // it closes no loop yet, so a later force takes the sign
	for f.slot = range f.arguments {
		f.sign = 1
		plus := t.matrix(functions)
		f.sign = -1
		minus := t.matrix(functions)
		n, _ := plus.Dims()
		radius := max(1, modulus(slowest(n, plus.RawMatrix().Data)), modulus(slowest(n, minus.RawMatrix().Data)))
		gain := logCharacteristic(plus, radius+trialStep/4) - logCharacteristic(minus, radius+trialStep/4)
		if math.Abs(gain) > strongest*(1+1e-6) {
			best.slot, best.sign, strongest = f.slot, int(math.Copysign(1, gain)), math.Abs(gain)
		}
	}
	*f = best
}

// logCharacteristic returns log |det(λ − m)|.
func logCharacteristic(m *mat.Dense, lambda float64) float64 {
	shifted := mat.DenseCopyOf(m)
	for i := range m.RawMatrix().Rows {
		shifted.Set(i, i, m.At(i, i)-lambda)
	}
	logarithm, _ := mat.LogDet(shifted)
	return logarithm
}
