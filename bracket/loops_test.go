package bracket_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

var regularSums = []string{
	`-\sum_{i<j} m_i m_j/|x_i-x_j|`,
	`-\frac12 \sum_i \sum_{j \ne i} m_i m_j/sqrt(|x_i-x_j|^2+1/100)`,
	`\sum_{i=1}^{N-1} m_i \sum_{j=i+1}^{N} m_j exp(-|x_i-x_j|^2)`,
	`\sum_i (|x_i|^4 + m_i \sum_{j<i} (1 + x_i·x_j)^2)`,
	`\sum_{i,j} 1/sqrt(|x_i-x_j|^2+1)`,
	`\sum_{i=1}^{N-1} i*m_{i+1}*(1-exp(1-|x_{i+1}-x_i|))^2`,
	`\sum_{i=2}^{N-1} (x_{i+1}-x_i)·(x_i-x_{i-1})`,
	`\sum_{i<j<k} m_k cos((x_i-x_j)·(x_k-x_j))`,
	`\sum_{i \ne j \ne k} x_i_1 x_j_2 m_k`,
	`\sum_i \sum_{j>i+1} 1/|x_i-x_j|^6`,
	`\sum_{i=2}^{N} m_1 m_i/|x_i-x_1|`,
	`\sum_{i \ne 3} 1/|x_i-x_3|`,
	`|\sum_i m_i x_i|^2/\sum_i m_i`,
	`\sum_i |x_i - \sum_j x_j/7|^4`,
	`exp(-\sum_i |x_i|^2) + g(\sum_{i<j} |x_i-x_j|^2)`,
	`\sum_{i<j} g(|x_i-x_j|) + \sum_{i<j} g'(|x_i-x_j|)`,
	`\sum_{i<j} \sum_{n=-1}^{1} -exp(-(x_i_1-x_j_1+5n)^2)/N`,
	`\sum_{i<j} \sum_{k \ne i,j} exp(-|x_i-x_k|^2) |x_j-x_N|^2`,
}

var irregularSums = []string{
	`\sum_{i<j} (k_{ij} - k_{ij} + 1) |x_i-x_j|^2`,
	`\sum_{i=1}^{3} |x_{2i}|^2`,
	`\sum_i (-1)^i |x_i|^2`,
	`\sum_i sqrt(1 + \sum_{j \ne i} exp(-|x_i-x_j|))`,
	`\sum_{i \le j} exp(-|x_i-x_j|)`,
	`\sum_i diff(|x_i|^4, x_1_1)`,
	`\sum_i |x_i-x_{N+1-i}|^2 + \sum_i |x_i-x_{i \bmod N+1}|^4`,
	`\sum_{i<j<k} x_{i-j+k}_1`,
	`\sum_{i<j} (1+sign(m_i-m_j+0.7)^2) |x_i-x_j|^2`,
	`\sum_{i<j} heaviside(i/10+j/10-0.3) |x_i-x_j|^2`,
	`\sum_i exp(-|x_i-x_1|)`,
	`\sum_i \sum_j exp(-|x_i-x_j|)`,
	`\sum_i |x_i + \sum_{k>i} x_k|^2`,
}

func sevenBodies(potential string) *bracket.System {
	return Must(bracket.New([]string{"V=" + potential}, bracket.Particles(7), bracket.Dim(2),
		bracket.Set("m=1,0.3,2,1/7,0.5,3,0.25", "g(r)=r^2/(1+r)")))
}

// Seven bodies are few enough that the terms are read summand by summand, which is the independent route.
func TestALoopMeansWhatItsSummandsDo(t *testing.T) {
	defer ring.Begin().End(nil)
	for i, text := range append(regularSums, irregularSums...) {
		system := sevenBodies(text)
		exact, looped := bridge.Poly(system.Terms()[0].Expr), splitting.Looped(system, "V")
		Equal(t, text+" is summand by summand", false, exact.HoldsLoop())
		if i < len(regularSums) {
			Equal(t, text+" is a loop", true, looped.HoldsLoop())
		}
		Equal(t, text, true, zero.Proved(ring.Ungrouped(ring.WrittenOut(looped), nil).Sub(exact)))
	}
}

// derivatives returns V, ∇V, V″(p,·) and V‴(p,p,·), all by the rules of the program.
func derivatives(space flow.Space, potential ring.Poly, z flow.State[float64]) (values []float64) {
	b := space.Builder()
	var x, p []program.Node
	for i, g := range space.Positions {
		x, p = append(x, b.Value(g.Poly())), append(p, b.Value(space.Momenta[i].Poly()))
	}
	outputs, along := []program.Node{b.Value(potential)}, b.Along(x, p)
	gradient := b.Gradient(outputs[0], x)
	for _, force := range gradient {
		outputs = append(outputs, force, along.Of(force), along.Of(along.Of(force)))
	}
	outputs = append(outputs, b.Gradient(b.Times(gradient[0], gradient[5]), x)...)
	machine := flow.NewObserver(space, program.Float64{}, b.Finish(outputs...), 0).At(&z)
	for i := range outputs {
		values = append(values, machine.Output(i))
	}
	return values
}

func TestTheDerivativesOfALoopAreThoseOfItsSummands(t *testing.T) {
	defer ring.Begin().End(nil)
	random, z := rand.New(rand.NewPCG(1, 2)), flow.State[float64]{}
	for range 14 {
		z.X, z.P = append(z.X, random.NormFloat64()), append(z.P, random.NormFloat64())
	}
	for _, text := range regularSums {
		system := sevenBodies(text)
		space := flow.NewSpace(system)
		want := derivatives(space, splitting.Typed(system, "V"), z)
		for i, got := range derivatives(space, splitting.Looped(system, "V"), z) {
			if !(math.Abs(got-want[i]) <= 1e-10*(1+math.Abs(want[i]))) {
				t.Errorf("%s, output %d: want %v, got %v", text, i, want[i], got)
			}
		}
	}
}

func TestManyBodiesAreNotWrittenOut(t *testing.T) {
	defer ring.Begin().End(nil)
	many := []bracket.Option{bracket.Particles(3000), bracket.Dim(3)}
	for _, text := range regularSums[:3] {
		system := Must(bracket.Split(`\sum_i |p_i|^2/(2 m_i) + `+strings.TrimPrefix(text, "-"), many...))
		Equal(t, text, 3000, len(system.Parameters()))
		Equal(t, "summands", true, ring.Summands(splitting.Bind(system, scheme.Strang()).Hamiltonian()) >= 3000*2999/2)
	}
	for text, cause := range map[string]string{
		`\sum_{i<j} k_{ij} |x_i-x_j|^2`: "two indices",
		`\sum_{i,j} 1/|x_i-x_j|`:        "division by zero",
		`\sum_{i<j} x_{j+1}·x_i`:        "no particle 3001",
		`\sum_{i<j} (x_i-x_j)`:          "this is a vector",
	} {
		_, err := bracket.New([]string{"V=" + text}, many...)
		Fails(t, text, err, cause)
	}
	masses := "m=" + strings.Repeat("1,", 1500) + "0" + strings.Repeat(",1", 1499)
	_, err := bracket.New([]string{`K=\sum_i |p_i|^2/m_i`}, append(many, bracket.Set(masses))...)
	Fails(t, "a mass of 0", err, "division by zero")
}

func TestSplitSortsTheSummandsOfALoop(t *testing.T) {
	got := Must(bracket.Split(`2\sum_i (p_i^2/4 + x_i^4 + s x_i^2 + 1)`, bracket.Particles(300)))
	want := Must(bracket.Master(`|p|^2/2`, `2\sum_i x_i^4 + 600`, `2 s |x|^2`, bracket.Particles(300)))
	for i, term := range got.Terms() {
		Equal(t, term.Name, want.Terms()[i].Expr.String(), term.Expr.String())
	}
}

func TestTermsWriteALongSumOut(t *testing.T) {
	var summands []string
	for i := 1; i <= 25; i++ {
		for j := i + 1; j <= 25; j++ {
			summands = append(summands, fmt.Sprintf("m_%d*m_%d/abs(x%[1]d-x%[2]d)", i, j))
		}
	}
	want := Must(bracket.New([]string{"V=" + strings.Join(summands, "+")}))
	got := Must(bracket.New([]string{`V=\sum_{i<j} m_i m_j/|x_i-x_j|`}, bracket.Particles(25)))
	Equal(t, "the term", want.Hamiltonian().String(), got.Terms()[0].Expr.String())
}
