package trotter_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/trotter"
)

func molecule(t *testing.T, path string) *bracket.System {
	return Must(bracket.NewOperators([]string{"H=" + string(Must(os.ReadFile(filepath.Join(Root(t), path))))}))
}

const lithiumHydride = "examples/trotter/lih.txt"

func TestLithiumHydrideHasTheGoldenCounts(t *testing.T) {
	system := molecule(t, lithiumHydride)
	for _, c := range Cases[struct {
		Scheme                  string
		Time, Tolerance, Needed float64
	}](t, "molecules/counts.json") {
		goal := trotter.Goal{Time: c.Time, Tolerance: c.Tolerance}
		count := Must(trotter.Steps(t.Context(), system, Must(scheme.Parse(c.Scheme)), goal))
		Equal(t, c.Scheme, [2]float64{c.Needed, c.Needed}, [2]float64{count.Needed, count.Steps})
	}
}

func TestFermionsAndQubitsGiveOneHamiltonian(t *testing.T) {
	defer ring.Begin().End(nil)
	qubits := bridge.Poly(molecule(t, lithiumHydride).Hamiltonian())
	fermions := bridge.Poly(molecule(t, "testdata/golden/molecules/lih-fermions.txt").Hamiltonian())
	Equal(t, "the strings", 631, qubits.Len())
	for _, term := range qubits.Sub(fermions).Terms() {
		if miss := math.Abs(term.Coef.Float()); miss > 1e-13 {
			t.Fatalf("a coupling differs by %g", miss)
		}
	}
}

// drawn is a Hamiltonian on three qubits, with its matrices by Kronecker products.
type drawn struct {
	system *bracket.System
	terms  map[string]*mat.Dense
	whole  *mat.Dense
}

// draw gives each term one string or two, so that there are symmetries, and terms whose strings do not commute.
func draw(t *rapid.T) drawn {
	d, texts := drawn{terms: map[string]*mat.Dense{}, whole: mat.NewDense(16, 16, nil)}, []string{}
	for _, name := range []string{"A", "B", "C"} {
		d.terms[name] = generator("III", 0.3)
		text := name + "=0.3 + 0*Z0 Z1 Z2"
		for range Pick(t, 1, 1, 2) {
			label, c := rapid.StringMatching("[XYZ][IXYZ]{2}").Draw(t, "label"), Pick(t, -1.1, 0.13, 0.5, 3)
			text += fmt.Sprintf("+(%v)*%c0 %c1 %c2", c, label[0], label[1], label[2])
			d.terms[name].Add(d.terms[name], generator(label, c))
		}
		texts = append(texts, text)
		d.whole.Add(d.whole, d.terms[name])
	}
	d.system = Must(bracket.NewOperators(texts))
	return d
}

func (d drawn) difference(s scheme.Scheme, time, steps float64) *mat.Dense {
	var difference mat.Dense
	difference.Sub(product(s, d.system.Names(), d.terms, time/steps, int(steps)), exponential(d.whole, time))
	return &difference
}

func TestNoProvedCountIsBelowTheNeed(t *testing.T) {
	t.Parallel()
	Property(t, 60, func(t *rapid.T) {
		d, s := draw(t), Must(scheme.Parse(Pick(t, "lie", "strang", "suzuki4", "yoshida6")))
		goal := trotter.Goal{Time: Pick(t, 1.0, 7), Tolerance: Pick(t, 0.3, 0.03), SkipNeeded: Pick(t, false, true)}
		errorOf := func(steps float64) float64 {
			return distance(d.difference(s, goal.Time, steps), mat.NewDense(16, 16, nil))
		}
		count := Must(trotter.Steps(t.Context(), d.system, s, goal))
		if truth := errorOf(count.Steps); truth > count.Error+1e-12 || count.Error > goal.Tolerance {
			t.Fatalf("the error %v exceeds the bound of %+v", truth, count)
		}
		for steps := count.Steps; steps <= min(3*count.Steps, count.Steps+25); steps++ {
			if errorOf(steps) > goal.Tolerance {
				t.Fatalf("%v steps fail, above %+v", steps, count)
			}
		}
		if count.Steps > 1 && errorOf(count.Steps-1) < 0.999*goal.Tolerance {
			t.Fatalf("fewer steps suffice than %+v", count)
		}
		if !goal.SkipNeeded && count.Needed > 1 && errorOf(count.Needed-1) <= goal.Tolerance {
			t.Fatalf("fewer steps are needed than %+v", count)
		}
	})
}

func TestTheErrorOnAStateIsThatOfItsColumn(t *testing.T) {
	t.Parallel()
	Property(t, 60, func(t *rapid.T) {
		d, s := draw(t), Must(scheme.Parse(Pick(t, "lie", "strang", "suzuki4")))
		goal := trotter.Goal{Time: 2, Tolerance: 1e-2, Initial: rapid.StringMatching("[01]{3}").Draw(t, "bits")}
		column := 0
		for qubit, bit := range goal.Initial {
			column += int(bit-'0') << qubit
		}
		errorOf := func(steps float64) float64 { return mat.Norm(d.difference(s, goal.Time, steps).ColView(column), 2) }
		count := Must(trotter.OnState(t.Context(), d.system, s, goal))
		isFewest := count.Steps == 1 || errorOf(count.Steps-1) > goal.Tolerance
		if math.Abs(count.Error-errorOf(count.Steps)) > 1e-11 || count.Error > goal.Tolerance || !isFewest {
			t.Fatalf("%+v, and the error is %v", count, errorOf(count.Steps))
		}
		// The generator is −iH, whose imaginary part is the lower left quarter.
		Equal(t, "the energy", true, math.Abs(count.Energy+d.whole.At(8+column, column)) < 1e-12)
	})
}

// Strings on qubits of their own commute, so a state of 15 such pairs errs as the product of 15 small ones.
func TestALongRunIsExtrapolated(t *testing.T) {
	const qubits, time, tolerance = 15, 40, 1e-6
	system := Must(bracket.NewOperators([]string{`A=\sum_{j=0}^{14} X_j`, `B=\sum_{j=0}^{14} Z_j`}))
	goal := trotter.Goal{Time: time, Tolerance: tolerance, Initial: strings.Repeat("0", qubits)}
	steps, _, err := trotter.Guess(t.Context(), system, scheme.Strang(), goal)
	Equal(t, "error", nil, err)
	terms := map[string]*mat.Dense{"A": generator("X", 1), "B": generator("Z", 1)}
	var whole, overlap mat.Dense
	whole.Add(terms["A"], terms["B"])
	overlap.Mul(exponential(&whole, -time), product(scheme.Strang(), system.Names(), terms, time/steps, int(steps)))
	phase, leak := overlap.At(2, 0), math.Hypot(overlap.At(1, 0), overlap.At(3, 0))
	if truth := math.Hypot(qubits*phase, math.Sqrt(qubits)*leak); truth > 1.2*tolerance || truth < tolerance/2 {
		t.Errorf("%v steps leave %v", steps, truth)
	}
}

func TestWhatIsTooLargeIsRefused(t *testing.T) {
	goal := trotter.Goal{Time: 1, Tolerance: 1e-3}
	chain := Must(bracket.NewOperators([]string{`A=\sum_{j=0}^{29} X_j`, `B=\sum_{j=0}^{29} Z_j`}))
	_, err := trotter.OnState(t.Context(), chain, scheme.Strang(), goal)
	Equal(t, "a state of 30 qubits", true, errors.Is(err, trotter.ErrTooLarge))

	many := Must(bracket.NewOperators([]string{`H=\sum_{j=0}^{10000} (X_j + Z_j)`}))
	_, err = trotter.Steps(t.Context(), many, scheme.Strang(), goal)
	Fails(t, "20,002 strings", err, "at most 20000 strings")

	for _, goal.Initial = range []string{"01", strings.Repeat("2", 30)} {
		_, err = trotter.OnState(t.Context(), chain, scheme.Strang(), goal)
		Fails(t, goal.Initial, err, "for each of the 30 qubits")
	}
}

func TestEachSplittingHasItsOrderAndItsGroups(t *testing.T) {
	for how, want := range map[bracket.Splitting][]string{
		bracket.Strings:       {"Z0", "2*X0*X1", "4*Z0*Z1", "3*Y0*Y1"},
		bracket.Groups:        {"4*Z0*Z1 + Z0", "2*X0*X1 + 3*Y0*Y1"},
		bracket.Flips:         {"4*Z0*Z1 + Z0", "2*X0*X1 + 3*Y0*Y1"},
		bracket.SortedStrings: {"4*Z0*Z1", "3*Y0*Y1", "2*X0*X1", "Z0"},
		bracket.SortedGroups:  {"2*X0*X1 + 3*Y0*Y1 + 4*Z0*Z1", "Z0"},
		bracket.SortedFlips:   {"4*Z0*Z1 + Z0", "2*X0*X1 + 3*Y0*Y1"},
	} {
		system := Must(bracket.NewOperators([]string{"H=Z0 + 2 X0 X1 + 4 Z0 Z1 + 3 Y0 Y1"}, bracket.SplitInto(how)))
		isSame := func(term bracket.Term, text string) bool {
			return Must(system.Evaluate(term.Name+"-("+text+")")).String() == "0"
		}
		Equal(t, string(how), true, slices.EqualFunc(system.Terms(), want, isSame))
	}
	_, err := bracket.NewOperators([]string{"H=X0 + g*Z0"}, bracket.SplitInto(bracket.SortedStrings))
	Fails(t, "a symbol", err, "g is no number")
}

func TestAConstantChangesOnlyTheEnergy(t *testing.T) {
	goal := trotter.Goal{Time: 1, Tolerance: 1e-3, Initial: "0"}
	plain, shifted := Must(bracket.NewOperators([]string{"H=X0+Z0"})), Must(bracket.NewOperators([]string{"H=X0+Z0+1e15"}))
	want, got := Must(trotter.OnState(t.Context(), plain, scheme.Strang(), goal)), Must(trotter.OnState(t.Context(), shifted, scheme.Strang(), goal))
	Equal(t, "a state", [2]float64{want.Steps, 1e15 + 1}, [2]float64{got.Steps, got.Energy})
	Equal(t, "all states", Must(trotter.Steps(t.Context(), plain, scheme.Strang(), goal)).Steps,
		Must(trotter.Steps(t.Context(), shifted, scheme.Strang(), goal)).Steps)

	// These weights sum to 1 + 1e-5, so the constant 1000 leaves the phase 0.01.
	large, rounded := Must(bracket.NewOperators([]string{"A=X0+1000", "B=Z0"})), Must(scheme.Parse("strang(1.35121) strang(-1.70241) strang(1.35121)"))
	_, err := trotter.Steps(t.Context(), large, rounded, goal)
	Equal(t, "out of reach", true, errors.Is(err, trotter.ErrOutOfReach))
}

// Long steps pass for a weak drive, except where they are in resonance with the strong field.
func TestTheNeedLiesAboveEveryResonance(t *testing.T) {
	for _, c := range []struct {
		scheme                        string
		field, drive, time, tolerance float64
	}{{"suzuki4", 10.5, 1e-3, 30, 0.04}, {"saba3", 16.3, 1e-5, 100, 3e-4}, {"strang", 4.08, 0.02, 3, 0.04}} {
		system := Must(bracket.NewOperators([]string{fmt.Sprint("A=Z0*", c.field), fmt.Sprint("B=X0*", c.drive)}))
		s, terms := Must(scheme.Parse(c.scheme)), map[string]*mat.Dense{"A": generator("Z", c.field), "B": generator("X", c.drive)}
		var whole mat.Dense
		whole.Add(terms["A"], terms["B"])
		need := 1.0
		for steps := 1.0; steps < c.field*c.time; steps++ {
			if distance(product(s, system.Names(), terms, c.time/steps, int(steps)), exponential(&whole, c.time)) > c.tolerance {
				need = steps + 1
			}
		}
		count := Must(trotter.Steps(t.Context(), system, s, trotter.Goal{Time: c.time, Tolerance: c.tolerance}))
		Equal(t, c.scheme, [3]float64{need, need, 1}, [3]float64{count.Needed, count.Steps, min(1, need-1)})
	}
}

func TestAConstantCostsNoGate(t *testing.T) {
	for _, text := range []string{"H=2+X0 X1+Z0", "H=X0 X1+Z0+2", "H=X0 X1+2+Z0"} {
		var circuit strings.Builder
		Equal(t, "error", nil, trotter.Circuit(&circuit, Must(bracket.NewOperators([]string{text})), scheme.Strang(), 0.25, 100))
		Equal(t, text, 201, strings.Count(circuit.String(), "\nrz("))
		Equal(t, text, [2]int{1, 1}, [2]int{strings.Count(circuit.String(), "gphase"), strings.Count(circuit.String(), "gphase(-50)")})
	}
}

// Over a long time the error of Lie's scheme is of second order at long steps, and of first order at short ones.
func TestACountIsNotExtrapolatedToLongerSteps(t *testing.T) {
	system, goal := Must(bracket.NewOperators([]string{"A=X0", "B=Z0"})), trotter.Goal{Time: 1000, Tolerance: 0.01, Initial: "0"}
	count := Must(trotter.OnState(t.Context(), system, scheme.LieTrotter(), goal))
	d := drawn{system, map[string]*mat.Dense{"A": generator("X", 1), "B": generator("Z", 1)}, generator("X", 1)}
	d.whole.Add(d.whole, d.terms["B"])
	truth := mat.Norm(d.difference(scheme.LieTrotter(), goal.Time, count.Steps).ColView(0), 2)
	Equal(t, fmt.Sprint(count, truth), true, math.Abs(truth-count.Error) < 1e-7 && truth <= goal.Tolerance)
}

func TestAProductOfSpinsIsNoCoupling(t *testing.T) {
	for _, text := range []string{
		`\vec\sigma_0\cdot\vec\sigma_1 + X_0`, `Z_0 + J \sum_{j=0}^{2} \mathbf{S}_j\cdot\mathbf{S}_{j+1}`, `Z_0 + \hat S_1 \hat S_2`,
	} {
		_, err := bracket.NewOperators([]string{"H=" + text})
		Fails(t, text, err, "in Pauli matrices")
	}
}
