package rule

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/testkit"
)

const boris = `x = x + h/2*v; t = h/2*B; s = 2*t/(1 + |t|^2); u = v + h/2*E(x)
	w = u + u × t; v = u + w × s + h/2*E(x); x = x + h/2*v`

func leading(t *testing.T, text string, opts Options) (*Rule, *Series) {
	t.Helper()
	r := testkit.Must(Parse(text, opts))
	return r, testkit.Must(Leading(t.Context(), r))
}

func TestAStepMayStandInExponentialsAndQuotients(t *testing.T) {
	for text, want := range map[string][2]string{
		"x = exp(-h)*x + h*p; p = p - h*x":                      {"p - x", "-x"},
		"p = exp(-g*h)*p - (1-exp(-g*h))/g*f'(x); x = x + h*p":  {"p", "-g*p - f'(x)"},
		"x0 = x; v = v - h*f'(x); x = x + h*v; v = (x-x0)/h":    {"v", "-f'(x)"},
		"x = x + abs(h)*p; p = p - sqrt(h^2)*f'(x)":             {"p", "-f'(x)"},
		"y = y + h*(g(x + h*y) - g(x))/h; x = x + sin(h)/h*h*y": {"y*g'(x)", "y"},
	} {
		_, series := leading(t, text, Options{})
		for i, velocity := range want {
			testkit.Equal(t, text, nil, algebra.Compare(testkit.Must(algebra.Parse(series.Field[0][i].String())), testkit.Must(algebra.Parse(velocity))))
		}
	}
	_, series := leading(t, "x0 = x; v = v - h*f'(x); x = x + h*v; v = (x-x0)/h", Options{})
	equal(t, "symplectic Euler", "V K", series.Splitting.Scheme.String())
	_, err := Leading(t.Context(), testkit.Must(Parse("x = x - f'(x)/h", Options{})))
	testkit.Fails(t, "a true pole", err, "grows without bound")
}

func TestTheTimeGrowsWithTheSteps(t *testing.T) {
	for force, want := range map[string]int{"cos(t)": 1, "cos(t + h/2)": 2} {
		r, series := leading(t, "x = x + h/2*v; v = v + h*("+force+" - x); x = x + h/2*v", Options{})
		testkit.Equal(t, force, want, series.Accuracy().Order)
		testkit.Equal(t, "the state", []string{"x", "v", "t"}, r.State())
		equal(t, "the structure", "symplectic true", fmt.Sprint(series.Structure, " ", series.Proved))
	}
}

func TestVectorsInSeveralDimensions(t *testing.T) {
	const h = 0.5
	for _, c := range []struct {
		text        string
		opts        Options
		start, want []float64
	}{
		{"v = v + h*(v × B); x = x + h*v", Options{Settings: []string{"B=0,0,2"}}, []float64{0, 0, 0, 1, 0, 3}, []float64{0.5, -0.5, 1.5, 1, -1, 3}},
		{"v += h*np.cross(v, B(x))", Options{Settings: []string{"B(x)=0,0,2"}}, []float64{1, 0, 3}, []float64{1, -1, 3}},
		{"x = x - h*∇f(x)/|∇f(x)|", Options{Dim: 2, Settings: []string{"f(x)=|x|^2/2"}}, []float64{3, 4}, []float64{2.7, 3.6}},
		{"x = x - h*∇f(x)/abs(∇f(x))", Options{Dim: 2, Settings: []string{"f(x)=|x|^2/2"}}, []float64{3, 4}, []float64{2.5, 3.5}},
		{"g = ∇f(x); s = s + g·g; x -= h*g/sqrt(s)", Options{Dim: 2, Settings: []string{"f(x)=|x|^2/2"}}, []float64{3, 4, 0}, []float64{2.7, 3.6, 25}},
		{"v += h*F(x); x += h*v", Options{Dim: 2, Settings: []string{"F(x)=-x/|x|"}}, []float64{3, 4, 0, 0}, []float64{2.85, 3.8, -0.3, -0.4}},
		{"x += h*u", Options{Settings: []string{"u=2,4"}}, []float64{0, 1}, []float64{1, 3}},
		{"x = x - h × x", Options{}, []float64{1}, []float64{0.5}},
	} {
		testkit.Equal(t, c.text, nil, testkit.Must(testkit.Must(Parse(c.text, c.opts)).Stepper(h, 1))(c.start))
		testkit.Equal(t, c.text, c.want, c.start, cmpopts.EquateApprox(0, 1e-14))
	}
	_, err := Parse("v += h*(v × B + c*d)", Options{})
	testkit.Fails(t, "which constant is the vector", err, "a vector belongs here")
}

// Qin and others (2013) showed that the push keeps volume. In a magnetic field alone it also keeps the speed.
func TestTheBorisPushKeepsVolumeAndHasOrderTwo(t *testing.T) {
	r, series := leading(t, boris, Options{})
	testkit.Equal(t, "the order", 2, series.Accuracy().Order)
	testkit.Equal(t, "what it preserves", Preserved{Proved: []Property{Volume}}, testkit.Must(r.Preserves(t.Context(), series)))
	z := []float64{0, 0, 0, 1, 2, 2}
	step := testkit.Must(testkit.Must(r.With(0, "B=1,2,3", "E(x)=0,0,0")).Stepper(0.3, 1))
	testkit.Equal(t, "error", nil, step(z))
	testkit.Equal(t, "the speed", 3, math.Sqrt(z[3]*z[3]+z[4]*z[4]+z[5]*z[5]), cmpopts.EquateApprox(0, 1e-14))
}

// The expected properties are those of Hairer, Lubich and Wanner, chapters V and VI.
func TestWhatTheClassicalMethodsPreserve(t *testing.T) {
	all := "[symplectic volume reversal] []"
	for text, want := range map[string]string{
		"velocity-verlet": all, "implicit-midpoint": all, "symplectic-euler": "[symplectic volume] []", "euler": "[] []",
		"heavy-ball": "[] []", "gd": "[] []",
		"x_{n+1} = x_n + h*(p_n + p_{n+1})/2; p_{n+1} = p_n - h*(f'(x_n) + f'(x_{n+1}))/2": "[reversal] []",
		"u += h*A(v, w); v += h*B(u, w); w += h*C(u, v)":                                   "[volume] []",
	} {
		r, series := leading(t, text, Options{})
		p := testkit.Must(r.Preserves(t.Context(), series))
		equal(t, text, want, fmt.Sprint(p.Proved, p.Undecided))
	}
	// On an oscillator, the series of RK4 is symplectic through its first correction, and its step is not.
	oscillator := testkit.Must(bracket.Master("p^2/2", "x^2/2", "0"))
	for name, want := range map[string]string{"rk4": "[] []", "gauss4": all} {
		r := testkit.Must(testkit.Must(ParseTableau(name)).On(oscillator))
		p := testkit.Must(r.Preserves(t.Context(), testkit.Must(Leading(t.Context(), r))))
		equal(t, name, want, fmt.Sprint(p.Proved, p.Undecided))
	}
}

func TestARuleIsHeldToItsEquation(t *testing.T) {
	verlet := "p = p - h/2*f'(x); x = x + h*p; p = p - h/2*f'(x)"
	for _, c := range []struct {
		text, hamiltonian string
		want              int
	}{
		{verlet, "p^2/2 + f(x)", 2}, {verlet, "p^2/2 - cos(x)", 2}, {"velocity-verlet", "|p|^2/2 + f(x)", 2},
		{strings.Replace(verlet, "h*p", "h/2*p", 1), "p^2/2 + f(x)", 0}, {verlet, "p^2/2 + f(x) + g*s", 0},
		{"v -= h*k*x/m; x += h*v", "p^2/(2*m) + k*x^2/2", 1}, {"v -= h*k*x; x += h*v", "p^2/(2*m) + k*x^2/2", 0},
		{"v += h*F(q); q += h*v", "p^2/2 + x^4", 1},
	} {
		r := testkit.Must(testkit.Must(Parse(c.text, Options{})).For(testkit.Must(bracket.Split(c.hamiltonian))))
		testkit.Equal(t, c.text+" for "+c.hamiltonian, c.want, testkit.Must(r.Order(t.Context())).Order)
	}
	field := testkit.Must(bracket.NewFields([]string{"A: v' = v*(u-1); u' = u*(2-v)"}))
	r := testkit.Must(testkit.Must(Parse("u += h*u*(2-v); v += h*v*(u-1)", Options{})).For(field))
	testkit.Equal(t, "a field", 1, testkit.Must(r.Order(t.Context())).Order)
}

func TestNoVerdictWhereThereIsNone(t *testing.T) {
	_, err := Leading(t.Context(), testkit.Must(Parse("b = (2+x^2)*b + f'(x); x = x - h*b", Options{})))
	testkit.Fails(t, "a buffer that grows", err, "no attracting manifold")
	r, series := leading(t, "x = x - h*sign(f'(x))", Options{})
	testkit.Equal(t, "sign descent has no loss", 0, len(series.Loss))
	testkit.Equal(t, "and says that it jumps", 1, len(r.Warnings()))
	_, err = Leading(t.Context(), testkit.Must(Parse("x = x - h*f'(x) - w*x", Options{})))
	testkit.Equal(t, err.Error(), false, strings.Contains(err.Error(), "#"))
}

func TestASecondDimensionCounts(t *testing.T) {
	plane := testkit.Must(testkit.Must(Parse("gd", Options{})).With(2))
	testkit.Equal(t, "the state", []string{"x1", "x2", "x3"}, testkit.Must(plane.With(3)).State())
	_, err := testkit.Must(Parse("gd", Options{Dim: 2})).With(3)
	testkit.Fails(t, "a dimension that was given", err, "has the dimension 2")
}
