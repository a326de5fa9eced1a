package modified_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/modified"
)

func spelt(system *bracket.System, e algebra.Expr) algebra.Expr {
	return Must(algebra.Parse(render.Printer{Rename: system.Name}.String(bridge.Poly(e))))
}

func TestAHamiltonianHasOneFlowInThreeForms(t *testing.T) {
	Property(t, 30, func(t *rapid.T) {
		var terms, fields []string
		for _, name := range []string{"A", "B"} {
			h := "x*p+" + Sum(t, 2, "x", "p", "x^2", "sin(x)", "a")
			velocities := Must(bracket.Space{Dim: 1}.VectorField(Must(algebra.Parse(h))))
			terms, fields = append(terms, name+"="+h), append(fields, fmt.Sprintf("%s: x' = %v; p' = %v", name, velocities[0], velocities[1]))
		}
		s := Must(scheme.Parse(StageList(t, "A", "B") + " [A,[A,B]](1/5)"))
		poisson, field := Must(bracket.NewPoisson([]string{"{x,p} = 1"}, terms)), Must(bracket.NewFields(fields))
		want, err := modified.Derive(ctx, Must(bracket.New(terms, bracket.Dim(1))), s, 3)
		if err != nil {
			t.Skip(err)
		}
		asPoisson, asField := Must(modified.Derive(ctx, poisson, s, 3)), Must(modified.Derive(ctx, field, s, 3))
		for k := range 4 {
			Equal(t, "Poisson", nil, algebra.Compare(want.Hamiltonian(k), spelt(poisson, asPoisson.Hamiltonian(k))))
			velocities := Must(bracket.Space{Dim: 1}.VectorField(want.Hamiltonian(k)))
			for i, part := range field.Parts(asField.Hamiltonian(k)) {
				Equal(t, part.Label, nil, algebra.Compare(velocities[i], spelt(field, part.Expr)))
			}
		}
	})
}

// generator returns −i·c times a string as a real matrix, in which a + bi is the block (a −b; b a).
func generator(label string, c float64) *mat.Dense {
	paulis := map[byte][4]complex128{'I': {1, 0, 0, 1}, 'X': {0, 1, 1, 0}, 'Y': {0, -1i, 1i, 0}, 'Z': {1, 0, 0, -1}}
	n := 1 << len(label)
	m := mat.NewDense(2*n, 2*n, nil)
	for row := range n {
		for column := range n {
			z := complex(0, -c)
			for site := range label {
				z *= paulis[label[site]][2*(row>>site&1)+column>>site&1]
			}
			m.Set(row, column, real(z))
			m.Set(n+row, n+column, real(z))
			m.Set(n+row, column, imag(z))
			m.Set(row, n+column, -imag(z))
		}
	}
	return m
}

func exponential(m *mat.Dense, time float64) *mat.Dense {
	var scaled, result mat.Dense
	scaled.Scale(time, m)
	result.Exp(&scaled)
	return &result
}

func TestTheBoundIsNeverBelowTheTrueError(t *testing.T) {
	const size = 16
	tightest := math.Inf(1)
	Property(t, 150, func(t *rapid.T) {
		names := []string{"A", "B", "C"}[:rapid.IntRange(2, 3).Draw(t, "terms")]
		var terms []string
		matrices, whole := map[string]*mat.Dense{}, mat.NewDense(size, size, nil)
		for _, name := range names {
			matrices[name] = mat.NewDense(size, size, nil)
			text := name + "=X0/64"
			matrices[name].Add(matrices[name], generator("XII", 1.0/64))
			for range rapid.IntRange(1, 3).Draw(t, "strings") {
				label, c := rapid.StringMatching("[IXYZ]{3}").Draw(t, "label"), Pick(t, -2, -1, 0.5, 1)
				text += fmt.Sprintf("+(%v)*%c0 %c1 %c2", c, label[0], label[1], label[2])
				matrices[name].Add(matrices[name], generator(label, c))
			}
			terms = append(terms, text)
			whole.Add(whole, matrices[name])
		}
		s, h := Must(scheme.Parse(Pick(t, "lie", "strang", "ruth3", "yoshida4", "suzuki4", "mclachlan2"))), Pick(t, 0.01, 0.1, 0.5)
		bound := Must(Must(modified.Derive(ctx, Must(bracket.NewOperators(terms)), s, 0)).ErrorBound(ctx))
		step := exponential(whole, 0)
		for _, stage := range Must(s.Stages(names)) {
			weight, _ := zero.Complex(bridge.Poly(stage.Weight))
			step.Mul(exponential(matrices[stage.Term], math.Copysign(cmplx.Abs(weight), real(weight))*h), step)
		}
		step.Sub(step, exponential(whole, h))
		var svd mat.SVD
		svd.Factorize(step, mat.SVDNone)
		truth, allowed := svd.Values(nil)[0], bound.Constant*math.Pow(h, float64(bound.Power))
		if truth > allowed+1e-13 {
			t.Fatalf("%v on %s: the error %v exceeds the bound %v", s, strings.Join(terms, "; "), truth, allowed)
		}
		if truth > 1e-10 {
			tightest = min(tightest, allowed/truth)
		}
	})
	if tightest > 1.1 {
		t.Errorf("the bound is always at least %v times the error", tightest)
	}
}

// Childs et al. have ‖[B,[B,A]]‖/12 + ‖[A,[A,B]]‖/24 for Strang. With X and 3Z the norms are 36 and 12.
func TestStrangsBoundHasThePublishedConstants(t *testing.T) {
	bound := Must(Must(modified.Derive(ctx, Must(bracket.NewOperators([]string{"A=X0", "B=3 Z0"})), scheme.Strang(), 0)).ErrorBound(ctx))
	Equal(t, "bound", "3.500000 h^3", fmt.Sprintf("%f h^%d", bound.Constant, bound.Power))

	// The value is that of their Proposition 10 on dense matrices.
	three := Must(bracket.NewOperators([]string{"A=X0 X1+2 Y1 Y2", "B=Z0+3 Z1 Z2", "C=X1+Y0 Z2/2"}))
	bound = Must(Must(modified.Derive(ctx, three, scheme.Strang(), 0)).ErrorBound(ctx))
	Equal(t, "on three terms", "17.333333 h^3", fmt.Sprintf("%f h^%d", bound.Constant, bound.Power))
}
