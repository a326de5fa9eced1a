package rule

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/internal/testkit"
)

// stepOf returns the state after one step from 0.7, 0.4, 0.1, …, with f = x⁴/4 and h = 1/8.
func stepOf(text string, settings ...string) (after map[string]float64, warnings []string, err error) {
	r, err := Parse(text, Options{Settings: append(settings, "f(x)=x^4/4")})
	if err != nil {
		return nil, nil, err
	}
	step, err := r.Stepper(0.125, 1)
	if err != nil {
		return nil, nil, err
	}
	z := make([]float64, len(r.State()))
	for i := range z {
		z[i] = 0.7 - 0.3*float64(i)
	}
	err = step(z)
	after = map[string]float64{}
	for i, name := range r.State() {
		after[name] = short(z[i])
	}
	return after, r.Warnings(), err
}

// short keeps eleven places, and rounds where no short decimal lies.
func short(value float64) float64 { return math.Floor(value*1e11+math.Pi/10) / 1e11 }

func rounded(x, v float64) map[string]float64 {
	return map[string]float64{"x": short(x), "v": short(v)}
}

func TestVerletInEveryForm(t *testing.T) {
	const x, v, h = 0.7, 0.4, 0.125
	half := v - h/2*x*x*x
	want := rounded(x+h*half, half-h/2*math.Pow(x+h*half, 3))
	for _, text := range []string{
		"v_{n+1} = v_{n+1/2} - h/2*f'(x_{n+1}); x_{n+1} = x_n + h*v_{n+1/2}; v_{n+1/2} = v_n - h/2*f'(x_n)",
		"\\begin{align}\n\\mathbf{x}^{k+1} &= \\mathbf{x}^k + \\Delta t \\, v^{k+\\frac12}, \\\\\n" +
			"v^{k+\\frac12} &= v^k - \\frac{\\Delta t}{2}\\nabla f(\\mathbf{x}^k) \\\\ v^{k+1} &= v^{k+1/2} - \\frac{\\Delta t}{2} \\nabla f(\\mathbf{x}^{k+1}).\n\\end{align}",
		"x(t+h) = x(t) + h*v(t) + h^2*a(t)/2; a(t) = -f'(x(t)); a(t+h) = -f'(x(t+h)); v(t+h) = v(t) + h*(a(t) + a(t+h))/2",
		"x[n+1] = x[n] + h*v[n] - h**2/2*x[n]**3\nv[n+1] = v[n] - h/2*(x[n]**3 + x[n+1]**3)",
		"x(i+1) = x(i) + h*v(i) - h^2/2*x(i).^3; % drift\nv(i+1) = v(i) - h/2*(x(i)^3 + x(i+1)^3);",
		"xₙ₊₁ = xₙ + h vₙ − h²/2·xₙ³; vₙ₊₁ = vₙ − h/2·(xₙ³ + xₙ₊₁³)",
		`\frac{x_{n+1} - x_n}{h} = v_n - \frac{h}{2} x_n^3; (v_{n+1} - v_n)/h = -(x_n^3 + x_{n+1}^3)/2`,
		"x_{n+1} = x_n + hv_n - h^2*x_n^3/2; v_{n+1} = v_n - hf'(x_n)/2 - hf'(x_{n+1})/2",
		"v_new = v - h/2*(f'(x) + f'(x_new)); x_new = x + h*v - h^2/2*f'(x)",
		"import numpy as np\n\ndef force(x):\n    y = x*x\n    return -y*x\n\n@njit\ndef step(x, v, dt):\n    \"\"\"One step.\"\"\"\n" +
			"    w = v + 0.5*dt*force(x)\n\n    q = x + dt*w  # drift\n    return q, w + 0.5*dt*force(q)\n",
		"def step(h: float, v, x) -> tuple: v = v - h/2*x**3; x = x + h*v; v = v - h/2*x**3; return np.array([x, v])",
		"static void step(double *x, double *v, const double h)\n{\n  double a;\n  a = -pow(*x, 3);\n  *v += 0.5f * h * a; /* kick */\n" +
			"  *x += h * *v;\n  *v -= 0.5*h*pow(*x,3);\n}",
		"void step(Body *b, double h) { b->v -= h/2*f'(b->x); b->x += h*b->v; b->v -= h/2*f'(b->x); }",
		"function step!(x::T, v::T, h) where T\n  @. v -= 0.5h*x^3\n  x .+= h .* v\n  v = v - h/2*x^3\n  (x, v)\nend",
		"function [x1, v1] = step(x, v, h)\n  w = v - h/2*x.^3;\n  x1 = x + h*w;\n  v1 = w - h/2 * ...\n x1.^3;\nend",
		"subroutine step(x, v, h)\n implicit none\n real(8), intent(inout) :: x, v\n v = v - 0.5d0*h*x**3 ! kick\n x = x + h*v\n v = v - 0.5d0*h*x**3\nend subroutine step",
		"class Verlet:\n  def step(self):\n    self.v -= self.h/2*self.x**3\n    self.x += self.h*self.v\n    self.v -= self.h/2*self.x**3",
		"w = state['v']; w.add_(x.pow(3), alpha=-h/2); x.data.add_(w, alpha=h); w.addcmul_(x.mul(x), x, value=-h/2)",
		`x_{n+1} = x_n + h v_n + \frac{h^2}{2} a_n; v_{n+1} = v_n + \frac h2(a_n + a_{n+1}); a_n = F_n; F_n = -x^3_n`,
		"x_{n+1} &= x_n + hk_1 \\qquad (1) \\\\\nv_{n+1} &= k_1 \\\\\n &\\quad - \\frac h2x^{3}_{n+1} \\\\\n" +
			`k_1 &= v_n - \frac12 hf'(x_n), \quad n = 0, 1, 2, \dots`,
		`y^*_{n+1} = v_n - h x_n^3/2; x_{n+1} = x_n + h y^*_{n+1}; v_{n+1} = y^*_{n+1} - h x_{n+1}^3/2`,
		"F(x) = -x^3\nfunction step(x, v, h)\n#=\nv = 0\n=#\nv += h/2*F(x)\nx + h*v, v + h/2*F(x + h*v)\nend",
		"F = lambda x, k: -x**k\ndef step(y, dt):\n x, v = y\n h = dt/2\n v += h*F(x, 3)\n x += dt*v\n return x, v + h*F(x, 3)",
		"F = @(x) -x.^3;\n%{\nv = 0;\n%}\nv = v + h/2*F(x);\nx = x + h*v;\nv = v + h/2*F(x);",
		"def F(x, k=3):\n a = x**k\n a *= -1\n return a\ndef step(x, v, h):\n v += h/2*F(x)\n x += h*v\n return x, v + h/2*F(x, 3)",
		"function [vn, xn] = step(x, v, h)\nw = v - h/2*x^3;\nxn = x + h*w;\nvn = w - h/2*xn^3;\nend",
		"SUBROUTINE STEP(X, V, DT)\n REAL*8 X, V, DT\n V = V &\n & - DT/2*x**3\n X = X + DT*V\n V = v - dt/2*X**3\nEND",
		"function step!(x, v, h)\n y = x\n v .-= h/2*x.^3\n @. x += h*v\n v .-= h/2*y.^3\nend",
		"with torch.no_grad():\n w = state['v']\n w -= h/2*x.grad\n x.data.add_(h, state['v'])\n w -= h/2*x**3\n x.grad.zero_()",
		"v[i] -= h/2*x[i]^3; x[i] += h*v[i]; v[i] -= h/2*x[i]^3",
		"i = CustomIntegrator(0.001)\ni.addComputePerDof(\"v\", \"v+0.5*dt*a; a=f/1\")\ni.addComputePerDof('x', 'x+dt*v')\ni.addComputePerDof('v', 'v+0.5*dt*f')",
	} {
		got, warnings, err := stepOf(text)
		testkit.Equal(t, text, nil, err)
		testkit.Equal(t, text, want, got)
		testkit.Equal(t, text, 0, len(warnings))
	}
}

func TestPyTorchTakesTheGradientBeforeTheStep(t *testing.T) {
	got, _, err := stepOf("x.mul_(1 - lr*wd); self.v.mul_(mu).add_(x.grad); x.data -= lr*self.v", "mu=0.9", "wd=2")
	testkit.Equal(t, "error", nil, err)
	v := 0.9*0.4 + 0.7*0.7*0.7
	testkit.Equal(t, "the step", rounded(0.7*0.75-0.125*v, v), got)
}

func TestOnlyWhatAFunctionReturnsIsTheNextState(t *testing.T) {
	got, _, err := stepOf("def step(x, v, h):\n v_new = v - h*x\n x_new = x + h*v_new\n return x_new, v", "v=2")
	testkit.Equal(t, "error", nil, err)
	testkit.Equal(t, "the step", map[string]float64{"x": short(0.7 + 0.125*(2-0.125*0.7))}, got)
}

func TestADottedIterateIsAVariable(t *testing.T) {
	got, _, err := stepOf(`\dot{x}_{n+1} = \dot{x}_n - h x_n; x_{n+1} = x_n + h \dot{x}_n`)
	testkit.Equal(t, "error", nil, err)
	testkit.Equal(t, "the step", map[string]float64{"x": short(0.7 + 0.125*0.4), "xdot": short(0.4 - 0.125*0.7)}, got)
}

func TestIndexedLinesAreEquations(t *testing.T) {
	for _, c := range []struct {
		text      string
		order     int
		structure Structure
	}{
		{"x_{n+1} = x_n + h*p_{n+1}; p_{n+1} = p_n - h*f'(x_n)", 1, Symplectic},
		{"x_{n+1} = x_n + h*(p_n+p_{n+1})/2; p_{n+1} = p_n - h*f'((x_n+x_{n+1})/2)", 2, Symplectic},
		{"X = (x_n+x_{n+1})/2; x_{n+1} = x_n + h*(p_n+p_{n+1})/2; p_{n+1} = p_n - h*f'(X)", 2, Symplectic},
		{"y_{n+1} = y_n + h*(F(y_n) + F(y_{n+1}))/2", 2, ""},
		{`y_{n+1} = y_n + h F(Y); Y = y_n + \frac{h}{2} F(Y)`, 2, ""},
		{`y_{n+1} = y_n + h k; k = F(y_n + h k/2)`, 2, ""},
		{`y_{n+1} = y_n + \frac{h}{2} \sum_{i=1}^{2} k_i; k_1 = F(y_n); k_2 = F(y_n + hk_1)`, 2, ""},
		{`y_{n+1} = y_n + \frac{h}{2} \sum_{i=1}^{2} F(Y_i); Y_1 = y_n; Y_2 = y_n + hF(Y_1)`, 2, ""},
		{"y_{n+1} = y_n + hF(y_n)  (4)", 1, ""},
		{"f_n = F(y_n); y_{n+1} = y_n + h*(3*f_n - f_{n-1})/2", 2, ""},
	} {
		series := testkit.Must(Leading(t.Context(), testkit.Must(Parse(c.text, Options{}))))
		order, _ := series.FirstCorrection()
		equal(t, c.text, fmt.Sprint(c.order, c.structure), fmt.Sprint(order, series.Structure))
	}
	for _, text := range []string{
		"x_{k+1} = y_k - h*∇f(y_k); y_k = x_k + mu*(x_k - x_{k-1})", "g = ∇f(p); m = mu*m - h*g; p = p + m",
	} {
		series := testkit.Must(Derive(t.Context(), testkit.Must(Parse(text, Options{Settings: []string{"mu=3/4"}})), 0))
		equal(t, text, "-4*∇f", series.Field[0][0].String())
	}
}

func TestTheActionIsKeptApartFromAnotherS(t *testing.T) {
	series := testkit.Must(Derive(t.Context(), testkit.Must(Parse("x = x + h*p; p = (1 - h*s)*p - h*f'(x)", Options{})), 0))
	testkit.Equal(t, series.Hamiltonian[0].String(), true, strings.Contains(series.Hamiltonian[0].String(), "s*s_action") ||
		strings.Contains(series.Hamiltonian[0].String(), "s_action*s"))
}

func TestDoubtfulRulesAreFlaggedAtTheirPlace(t *testing.T) {
	for text, want := range map[string]string{
		"x = (x + h) % 1":                                      "column 13: the remainder",
		"x = x - h*f'(x) % L":                                  "start of a comment",
		"x = x - h*f'(x)*1//2":                                 "exact fraction",
		"v = v + h*f/m; x = x + h*v":                           "f would be a constant",
		"v += h*a; x += h*v":                                   "a is read as a constant",
		"x -= h*grad_x":                                        "would be a constant",
		"x_{n+1} = x_n + h*y_n":                                "y_n changes from step to step",
		"x_{n+1} = x_n - h*x_k":                                "counted by n",
		"x_{n+1} = x_n - h*x_n/n":                              "n counts the steps",
		"x_{n+1} = x_{n+1}^2 + h*x_n":                          "defined by itself",
		"x_{n+1} = x_n + h; x_{n+1} = x_n":                     "column 11: two lines could give",
		"def step(x, h):\n  if x > 0:\n    x -= h\n  return x": "line 2, column 3: a rule with a branch",
		"x = 1\ndef step(x, h):\n  return x - h*x":             "stands outside the function",
		"def step(x, v, h):\n  v -= h*x\n  return x + h*v":     "v is changed and not returned",
		"x_{n+1} = x_n - h*x_n (4)":                            "the number of the equation",
		"x += h*v; v -= hx":                                    "hx may be taken for one name",
		"x_{n+1} = x_n + h*b_1k_1; k_1 = x_n":                  "b_1k_1 may be taken for one name",
		"F(x) = x; F(x) = 2*x; x += h*F(x)":                    "column 11: F is defined twice",
		"def F(x): return k*x\ndef step(x, h):\n k = 3\n return x + k*h*F(x)": "line 1, column 18: k is global in F",
		"b = self.v; b -= h*x; x += h*b":                                      "read as changing v too",
		"def step(x, h):\n y = x\n x += h*x\n return x + h*y":                 "y is read as a copy",
		"x.add_(x, beta=h)":     "does not take these arguments",
		"x = x - h*x\nprint(x)": "line 2, column 1: this is no assignment",
	} {
		r, err := Parse(text, Options{})
		if err == nil {
			err = fmt.Errorf("%s", r.Warnings())
		}
		testkit.Fails(t, text, err, want)
	}
}

// ruleForms write the two lines v ← v + a·h·x^k and x ← x + b·h·v, the second with the new v.
var ruleForms = []string{
	"v = v + %s*h*x^%d\nx = x + %s*h*v",
	"x_{n+1} = x_n + %[3]s*h*v_{n+1}\nv_{n+1} = v_n + %[1]s*h*x_n^%[2]d",
	"v[k+1] = v[k] + %s*h*x[k]**%d\nx[k+1] = x[k] + %s*h*v[k+1]",
	"v_new = v + %s*h*x^%d\nx_new = x + %s*h*v_new",
	"def step(x, v, h):\n    v = v + %s*h*x**%d\n    return x + %s*h*v, v",
	"void step(double *x, double *v, double h) {\n*v += %s*h*pow(*x, %d);\n*x += %s*h*(*v);\n}",
	"function [x, v] = step(x, v, h)\nv = v + %s*h*x^%d;\nx = x + %s*h*v;\nend",
	"v.add_(x.pow(%[2]d), alpha=%[1]s*h)\nx.add_(v, alpha=%[3]s*h)",
}

func drawRule(t *rapid.T) (text string, want map[string]float64) {
	a, b := float64(rapid.IntRange(11, 99).Draw(t, "a"))/8, float64(rapid.IntRange(11, 99).Draw(t, "b"))/8
	k := rapid.IntRange(2, 5).Draw(t, "k")
	v := 0.4 + a*0.125*math.Pow(0.7, float64(k))
	return fmt.Sprintf(testkit.Pick(t, ruleForms...), fmt.Sprint(a), k, fmt.Sprint(b)), rounded(0.7+b*0.125*v, v)
}

var anyToken = regexp.MustCompile(`\d+\.\d+|\w+|\*\*|[-+*/^=()\[\]{}]`)

// mutated inserts, deletes or changes one token in one of the lines that are accepted.
func mutated(t *rapid.T, text string, accept func(line string) bool) string {
	lines := strings.Split(text, "\n")
	at := rapid.IntRange(0, len(lines)-1).Filter(func(i int) bool { return accept(lines[i]) }).Draw(t, "line")
	line := lines[at]
	span := testkit.Pick(t, anyToken.FindAllStringIndex(line, -1)...)
	other := rapid.SampledFrom([]string{"7", "q", "/", "-", "(", "]"}).Filter(func(s string) bool { return s != line[span[0]:span[1]] }).Draw(t, "token")
	lines[at] = line[:span[0]] + testkit.Pick(t, "", other, other+" "+line[span[0]:span[1]]) + line[span[1]:]
	return strings.Join(lines, "\n")
}

func TestEveryTokenOfARuleCounts(t *testing.T) {
	testkit.Property(t, 1500, func(t *rapid.T) {
		text, want := drawRule(t)
		got, warnings, err := stepOf(text)
		testkit.Equal(t, text, fmt.Sprint(want, 0, nil), fmt.Sprint(got, len(warnings), err))

		changed := mutated(t, text, func(line string) bool { return strings.Contains(line, "*h") })
		got, warnings, err = stepOf(changed)
		// A sign of multiplication may be left out, as may the star of a pointer and the word return.
		bare := strings.NewReplacer("*", "", " ", "", "return", "")
		if err == nil && warnings == nil && fmt.Sprint(got) == fmt.Sprint(want) && bare.Replace(changed) != bare.Replace(text) {
			t.Fatalf("%q is read as %q is", changed, text)
		}
	})
}

func TestTheOrderOfARecurrenceDoesNotMatter(t *testing.T) {
	lines := []string{
		"g_n = f'(y_n)", "y_n = x_n + (x_n - x_{n-1})/3", "w = (v_n + v_{n+1})/2", "v_{n+1} = v_n - h*g_n - h*w", "x_{n+1} = y_n + h*w",
	}
	// The state starts as 0.7, 0.4, 0.1 in the order x, x_old, v.
	y := 0.7 + 0.3/3
	v := (0.1*(1-0.0625) - 0.125*y*y*y) / 1.0625
	testkit.Property(t, 40, func(t *rapid.T) {
		text := strings.Join(rapid.Permutation(lines).Draw(t, "lines"), "\n")
		r := testkit.Must(Parse(text, Options{Settings: []string{"f(x)=x^4/4"}, State: []string{"x", "x_old", "v"}}))
		z := []float64{0.7, 0.4, 0.1}
		testkit.Equal(t, "error", nil, testkit.Must(r.Stepper(0.125, 1))(z))
		testkit.Equal(t, text, rounded(y+0.0625*(0.1+v), v), rounded(z[0], z[2]))
		testkit.Equal(t, "the state", []string{"v", "x", "x_old"}, slices.Sorted(slices.Values(testkit.Must(Parse(text, Options{})).State())))
	})
}

func FuzzParse(f *testing.F) {
	for _, form := range ruleForms {
		f.Add(fmt.Sprintf(form, "0.5", 3, "2"))
	}
	for _, form := range tableauForms {
		f.Add(form([][]string{{"0"}, {"1/2", "1/2"}}, []string{"0.25", "0.75"}))
	}
	f.Add("i.addComputePerDof('v', 'v+dt*f/m+gaussian; m=2')")
	f.Fuzz(func(t *testing.T, text string) {
		if len(text) > 200 {
			t.Skip()
		}
		if r, err := Parse(text, Options{}); err == nil && len(r.State()) == 0 {
			t.Errorf("%q has no state", text)
		}
		if tableau, err := ParseTableau(text); err == nil && tableau.Stages() == 0 {
			t.Errorf("%q has no stage", text)
		}
	})
}
