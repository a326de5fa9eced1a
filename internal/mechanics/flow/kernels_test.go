package flow

import (
	"fmt"
	"math"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

const (
	byKepler      = "closed form: Kepler orbits"
	byExponential = "closed form: matrix exponential"
)

func termModel(term string, particles, dim int) *Model {
	options := []bracket.Option{bracket.Dim(dim)}
	if particles > 0 {
		options = append(options, bracket.Particles(particles))
	}
	return NewModel(Must(bracket.New([]string{"A=" + term}, options...)), scheme.LieTrotter(), nil)
}

func someState(m *Model) (z State[float64]) {
	for i := range m.Positions {
		z.X = append(z.X, 1+math.Cos(float64(i*i))/2)
	}
	for i := range m.Momenta {
		z.P, z.S = append(z.P, 1+math.Sin(float64(3*i+1))), 0.3
	}
	return z
}

// followsField compares a flow with the reference, which knows only the vector field.
func followsField[T any](t *testing.T, what string, m *Model, ar program.Arithmetic[T], z State[T], duration float64) {
	const roundings = 4000
	closed, followed, tau := z.Clone(), z.Clone(), ar.Of(duration)
	sigma := Must(ModelStepper(m, ar, tau).Step(&closed))
	integral := Must(NewReference(ar, m.Builder().Compile(m.Field(m.Terms[0])...), tau).Flow(&followed, tau))
	got := append(closed.Flat(), sigma)
	for i, want := range append(followed.Flat(), integral) {
		if !(ar.Size(ar.Sub(got[i], want)) <= roundings*ar.Epsilon()*(1+ar.Size(want))) {
			t.Errorf("%s for the time %v: coordinate %d is %v, not %v", what, duration, i, got[i], want)
		}
	}
}

func TestKernelsFollowTheirFieldsInEachArithmetic(t *testing.T) {
	defer ring.Begin().End(nil)
	for _, c := range []struct {
		term           string
		particles, dim int
		method         string
	}{
		{"|p|^2/2-1/|x|", 0, 3, byKepler},
		{"(p1^2+p2^2)/3-2/sqrt(x1^2+x2^2)+5", 0, 2, byKepler},
		{"|p|^2/2-pi/sqrt(2*x1^2+2*x2^2)", 0, 2, byKepler},
		{"|p|^2/2-(x1^2/9+x2^2/9)^(-1/2)/3", 0, 2, byKepler},
		{"p^2/2+1/abs(x)", 0, 1, byKepler},
		{"p^2/2+1/sqrt(x^2)", 0, 1, byKepler},
		{"|p|^2/2-1/sqrt(x1^2+x3^2)+p_t", 0, 3, byKepler},
		{`\sum_i (|p_i|^2/(2*i)-1/(i*|x_i|))`, 11, 2, byKepler},
		{"|p_1|^2-1/|x_1|+|p_2|^2/5+2/sqrt(x_3_1^2+x_3_2^2)", 4, 2, byKepler},
		{"p1^2+p2^2/2-1/|x|", 0, 2, Extrapolated},
		{"|p|^2/2-1/sqrt(x1^2+2*x2^2)", 0, 2, Extrapolated},
		{"|p|^2/2-1/|x|-1/sqrt(x1^2+x2^2)", 0, 3, Extrapolated},
		{"|p|^2/2-1/sqrt(|x|^2+1)", 0, 2, Extrapolated},
		{"|p|^2/2-1/|x|+s", 0, 2, Extrapolated},
		{"p^2/2+1/x", 0, 1, Extrapolated},
		{"(p^2+x^2)/2", 0, 1, byExponential},
		{"(p-1)^2/2-(x-3)^2+x*p+s/3+2", 0, 1, byExponential},
		{"((p1+x2)^2+(p2-x1)^2+p3^2)/2+x3-s/5", 0, 3, byExponential},
		{"(p1^2+p2^2)/2+(x1-x2-1/3)^2+(x2-1)^2+p1*x2+s/4", 0, 2, byExponential},
		{"(p1^2+p2^2)/2+(x1-x2-1)^2+x2", 0, 2, byExponential},
		{"p1*x2+p3", 0, 4, byExponential},
		{"p^2/2+x*t+p_t+s", 0, 1, byExponential},
		{`\sum_i |p_i|^2/2+\sum_{i=1}^{N-1} |x_{i+1}-x_i|^2`, 6, 2, byExponential},
		{`\sum_i |p_i|^2/2+\sum_{i<j} |x_j-x_i|^2`, 12, 2, byExponential},
		{"p^2/2+x*s", 0, 1, Extrapolated},
	} {
		m := termModel(c.term, c.particles, c.dim)
		Equal(t, c.term, c.method, m.Methods[0])
		if c.method == Extrapolated {
			continue
		}
		z := someState(m)
		moving := Convert(z, func(v float64) program.Dual { return program.Dual{Value: v, Slope: math.Sin(9 * v)} })
		for _, duration := range []float64{0.05, -0.4, 6} {
			followsField(t, c.term, m, program.Float64{}, z, duration)
			followsField(t, c.term, m, program.Extended{}, Convert(z, program.Extended{}.Of), duration)
			followsField(t, c.term, m, program.Duals{}, moving, duration)
		}
	}
}

func TestAFallNamesItsParticle(t *testing.T) {
	defer ring.Begin().End(nil)
	m := termModel(`\sum_i (|p_i|^2/2-1/|x_i|)`, 3, 2)
	z := State[float64]{X: []float64{1, 0, 0.3, 0.4, 0, 2}, P: []float64{0, 1, 0, 0, 1, 0}}
	_, err := ModelStepper(m, program.Float64{}, 1).Step(&z)
	Fails(t, "a fall", err, "step 1, stage 1 (A): particle 2 collides")
}

// u′ = −ku, v′ = ku − v has u = e^(−kt) and v = k(e^(−t) − e^(−kt))/(k − 1), from (1, 0).
func TestAStiffFieldKeepsTheDigitsOfBothModes(t *testing.T) {
	defer ring.Begin().End(nil)
	for _, k := range []float64{40, 1e13} {
		field := fmt.Sprintf("A: u' = -%[1]v*u; v' = %[1]v*u - v; w' = v - 2*w", k)
		m := NewModel(Must(bracket.NewFields([]string{field})), scheme.LieTrotter(), nil)
		Equal(t, field, byExponential, m.Methods[0])
		z := State[float64]{X: []float64{1, 0, 0}}
		Must(ModelStepper(m, program.Float64{}, 2).Step(&z))
		want := []float64{math.Exp(-2 * k), k * (math.Exp(-2) - math.Exp(-2*k)) / (k - 1)}
		Equal(t, field, want, z.X[:2], cmpopts.EquateApprox(5e-14, 0))
	}
}

// With u = x − c, the oscillator has u = cos t + sin t, p = cos t − sin t and s = (cos 2t − 1)/2.
func TestAFarCentreCostsNoDigits(t *testing.T) {
	defer ring.Begin().End(nil)
	sin, cos := math.Sincos(10)
	for _, centre := range []float64{0, 1e5, -1e8, 1.496e11} {
		term := fmt.Sprintf("p^2/2+(x-(%v))^2/2", centre)
		z := State[float64]{X: []float64{centre + 1}, P: []float64{1}}
		Must(ModelStepper(termModel(term, 0, 1), program.Float64{}, 10).Step(&z))
		want := []float64{centre + (cos + sin), cos - sin, (math.Cos(20) - 1) / 2}
		Equal(t, term, want, z.Flat(), cmpopts.EquateApprox(1e-14, 0))
	}
	// Far from its centre, a very soft spring is a uniform force.
	z := State[float64]{X: []float64{0.1}, P: []float64{0}}
	Must(ModelStepper(termModel("p^2/2+x^2/10^20+x", 0, 1), program.Float64{}, 1).Step(&z))
	Equal(t, "a fall", []float64{-0.4, -1, 1.0/3 - 0.1}, z.Flat(), cmpopts.EquateApprox(1e-14, 0))
}

// The values are from the matrix exponential of mpmath, with 80 digits.
func TestAStiffSpringLeavesASoftOneItsDigits(t *testing.T) {
	defer ring.Begin().End(nil)
	z := State[float64]{X: []float64{1, 1}, P: []float64{0, 0}}
	m := termModel("(p1^2+p2^2)/2+10^12*(x1-x2)^2/2+x1^2/20", 0, 2)
	Must(ModelStepper(m, program.Float64{}, 1).Step(&z))
	Equal(t, "x", []float64{0.9751039932104776, 0.9751039932104824}, z.X, cmpopts.EquateApprox(1e-15, 0))
	// The last digit of a position, times the frequency, is an error in p.
	Equal(t, "p", []float64{-0.04958439060601422, -0.04958435691554614}, z.P, cmpopts.EquateApprox(0, 3e-10))
}

func TestABlockBeyondTheLimitIsIntegratedAndNotExported(t *testing.T) {
	defer ring.Begin().End(nil)
	const chain = `\sum_i p_i^2/2+\sum_{i=1}^{N-1} (x_{i+1}-x_i)^2`
	Equal(t, "at the limit", byExponential, termModel(chain, LargestBlock/2, 1).Methods[0])
	Equal(t, "beyond it", Extrapolated, termModel(chain, LargestBlock/2+1, 1).Methods[0])
	system := Must(bracket.New([]string{"A=" + chain}, bracket.Particles(LargestBlock/2+1)))
	Fails(t, "a plan", fault.Try(func() { Plan(system, scheme.LieTrotter(), nil) }), "A couples 130 coordinates")
}
