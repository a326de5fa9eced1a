package trotter_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/modified"
	"github.com/bchcalc/bchcalc/trotter"
)

func ExampleSteps() {
	system := Must(bracket.NewOperators([]string{"H=X0 + Z0"}, bracket.SplitInto(bracket.Strings)))
	count := Must(trotter.Steps(context.Background(), system, scheme.LieTrotter(), trotter.Goal{Time: 1, Tolerance: 0.1}))
	fmt.Println(count.Steps, "steps are proved, and", count.Needed, "are needed")
	// Output: 8 steps are proved, and 8 are needed
}

// generator returns −i·c times a string as a real matrix of twice the size, by Kronecker products. The first letter is qubit 0.
func generator(label string, c float64) *mat.Dense {
	re, im := mat.NewDense(1, 1, []float64{0}), mat.NewDense(1, 1, []float64{-c})
	for _, letter := range label {
		factor := mat.NewDense(2, 2, map[rune][]float64{'I': {1, 0, 0, 1}, 'X': {0, 1, 1, 0}, 'Y': {0, -1, 1, 0}, 'Z': {1, 0, 0, -1}}[letter])
		if letter == 'Y' { // its factor i
			im.Scale(-1, im)
			re, im = im, re
		}
		nextRe, nextIm := new(mat.Dense), new(mat.Dense)
		nextRe.Kronecker(factor, re)
		nextIm.Kronecker(factor, im)
		re, im = nextRe, nextIm
	}
	return asReal(re, im)
}

// asReal writes a complex matrix as a real one of twice the size.
func asReal(re, im *mat.Dense) *mat.Dense {
	var whole, part mat.Dense
	whole.Kronecker(mat.NewDense(2, 2, []float64{1, 0, 0, 1}), re)
	part.Kronecker(mat.NewDense(2, 2, []float64{0, -1, 1, 0}), im)
	whole.Add(&whole, &part)
	return &whole
}

func exponential(m *mat.Dense, time float64) *mat.Dense {
	var scaled, result mat.Dense
	scaled.Scale(time, m)
	result.Exp(&scaled)
	return &result
}

func distance(a, b *mat.Dense) float64 {
	var difference mat.Dense
	var svd mat.SVD
	difference.Sub(a, b)
	svd.Factorize(&difference, mat.SVDNone)
	return svd.Values(nil)[0]
}

// product multiplies out the steps.
func product(s scheme.Scheme, names []string, terms map[string]*mat.Dense, h float64, steps int) *mat.Dense {
	step := exponential(terms[names[0]], 0)
	for _, stage := range Must(s.Stages(names)) {
		weight, _ := zero.Complex(bridge.Poly(stage.Weight))
		step.Mul(exponential(terms[stage.Term], real(weight)*h), step)
	}
	var power mat.Dense
	power.Pow(step, steps)
	return &power
}

// Idle qubits leave the error as it is, and so test the proofs for many qubits against matrices of three.
func TestTrueErrorNeverExceedsTheBound(t *testing.T) {
	t.Parallel()
	proved := 0
	Property(t, 120, func(t *rapid.T) {
		idle, names := Pick(t, 0, 0, 9, 70), []string{"A", "B", "C"}[:Pick(t, 2, 3)]
		unit, matrices, whole := Pick(t, 1, 1, 1e-9, 1e6), map[string]*mat.Dense{}, mat.NewDense(16, 16, nil)
		var terms []string
		for _, name := range names {
			text := fmt.Sprintf("%s=%v*(X%d/64", name, unit, idle)
			matrices[name] = generator("XII", 1.0/64)
			for range rapid.IntRange(1, 3).Draw(t, "strings") {
				label, c := rapid.StringMatching("[IXYZ]{3}").Draw(t, "label"), Pick(t, -2, -1, 0.5, 1, 7)
				text += fmt.Sprintf("+(%v)*%c%d %c%d %c%d", c, label[0], idle, label[1], idle+1, label[2], idle+2)
				matrices[name].Add(matrices[name], generator(label, c))
			}
			for site := range idle {
				text += fmt.Sprintf("+0*Z%d", site)
			}
			terms = append(terms, text+")")
			whole.Add(whole, matrices[name])
		}
		s := Must(scheme.Parse(Pick(t, "lie", "strang", "ruth3", "yoshida4", "suzuki4", "yoshida6", "mclachlan2",
			"strang(1.35121) strang(-1.70241) strang(1.35121)", "strang(1.3512) strang(-1.7024) strang(1.3512)")))
		time, tolerance := Pick(t, 0.01, 1, 30, -2), Pick(t, 1.5, 0.1, 1e-3, 1e-6)
		count, err := trotter.Steps(context.Background(), Must(bracket.NewOperators(terms)), s, trotter.Goal{Time: time / unit, Tolerance: tolerance, SkipNeeded: true})
		if errors.Is(err, trotter.ErrOutOfReach) && strings.Contains(s.String(), "1.35121") {
			return
		}
		Equal(t, "error", nil, err)
		truth := distance(product(s, names, matrices, time/count.Steps, int(count.Steps)), exponential(whole, time))
		if rounding := 1e-14 * (count.Steps + 1e3); truth > count.Error+rounding || count.Error > tolerance {
			t.Fatalf("%v on %v: the error %v exceeds the bound of %+v", s, terms, truth, count)
		}
		proved++
	})
	Equal(t, "most cases are proved", true, proved > 90)
}

func TestToleranceBelowTheResiduesIsRefused(t *testing.T) {
	system, rounded := Must(bracket.NewOperators([]string{"A=X0", "B=Z0"})), Must(scheme.Parse("strang(1.35121) strang(-1.70241) strang(1.35121)"))
	_, err := trotter.Steps(t.Context(), system, rounded, trotter.Goal{Time: 10, Tolerance: 1e-8})
	Equal(t, "out of reach", true, errors.Is(err, trotter.ErrOutOfReach))
	bound := Must(Must(modified.Derive(t.Context(), system, rounded, 0)).ErrorBound(t.Context()))
	Equal(t, "steps", math.Inf(1), bound.Steps(10, 1e-8))
	// The weights sum to 1 + 1e-5, and ‖X + Z‖ = √2.
	Equal(t, "the constant holds", true, bound.Constant*math.Pow(1e-4, float64(bound.Power)) > 1e-4*1e-5*math.Sqrt2)
}

// Each gate is multiplied out as the exponential of strings that it is, global phase included.
func TestCircuitIsTheProductThatWasBounded(t *testing.T) {
	system, terms := fourStrings()
	for _, s := range []scheme.Scheme{scheme.LieTrotter(), scheme.Yoshida4()} {
		var text strings.Builder
		Equal(t, "error", nil, trotter.Circuit(&text, system, s, 0.25, 3))
		circuit := exponential(terms["H1"], 0)
		for _, gate := range regexp.MustCompile(`(?m)^(h|s|sdg|cx|rz|gphase)\b(?:\((.*)\))?(?: q\[(\d)\])?(?:, q\[(\d)\])?;`).FindAllStringSubmatch(text.String(), -1) {
			angle, _ := strconv.ParseFloat(gate[2], 64)
			const quarter, root = math.Pi / 4, math.Pi / 2 / math.Sqrt2
			sum := mat.NewDense(16, 16, nil)
			for letters, c := range map[string]map[string]float64{
				"h": {"I": -2 * quarter, "X": root, "Z": root}, "s": {"I": -quarter, "Z": quarter}, "sdg": {"I": quarter, "Z": -quarter},
				"cx": {"II": quarter, "ZI": -quarter, "IX": -quarter, "ZX": quarter}, "rz": {"Z": angle / 2}, "gphase": {"": -angle},
			}[gate[1]] {
				label := []byte("III")
				for i := range letters {
					label[gate[3+i][0]-'0'] = letters[i]
				}
				sum.Add(sum, generator(string(label), c))
			}
			circuit.Mul(exponential(sum, 1), circuit)
		}
		if miss := distance(circuit, product(s, system.Names(), terms, 0.25, 3)); miss > 1e-11 {
			t.Errorf("%v: the circuit is off by %g", s, miss)
		}
	}
}
