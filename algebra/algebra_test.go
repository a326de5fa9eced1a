package algebra_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func warningsOf(text string) (warnings []string) {
	_, _, _ = bracket.Evaluate(text, bracket.OnWarning(func(w string) { warnings = append(warnings, w) }))
	return warnings
}

func TestSpellingsAgree(t *testing.T) {
	for plain, spellings := range map[string][]string{
		"beta(x)*s":             {"beta(x)s", "β(x)·s", "β(x) ⋅ s", `\beta(x)\,s`, `$\beta\left(x\right) s$`, `\[Beta][x] s`, "𝛽(𝑥)𝑠"},
		"gamma*s^2/2":           {"(γ/2)s²", `\frac{\gamma}{2} s^{2}`, `\tfrac12\gamma s^2`, "Rational(1,2)*gamma*s**2", "½γs²", ".5*gamma*s^2", "5E-1 gamma s^2", "5*^-1 gamma s^2", "S(1)/2*gamma*pow(s,2)"},
		"alpha*s*|p|^2":         {"α‖p‖²s", `\alpha\|p\|^2 s`, "alpha*||p||^2*s", "alpha*dot(p,p)*s", "alpha*(p@p)*s", `\alpha s\,p^\top p`, "alpha s np.linalg.norm(p)**2", "alpha s p.p"},
		"2*x - 1":               {"2×x − 1", "2x\u00a0–\u202f1", "\ufeff2 x\n - 1"},
		"cos(2*omega*t)":        {`\cos 2\omega t`, "cos 2ω t"},
		"sin(2*x)*cos(omega*t)": {`\sin 2x \cos\omega t`, `\cos\omega t \sin 2x`},
		"tanh(x)^2":             {"Tanh[x]^2", "np.tanh(x)**2", `\tanh^2 x`, "tanh²(x)", `\operatorname{tanh}(x)^{2}`},
		"f''(x)":                {"diff(f(x), (x, 2))", "diff(f(x), x, x)", "Derivative(f(x), x, 2)", "D[f[x], {x, 2}]", "Derivative[2][f][x]", "f″(x)", `f^{\prime\prime}(x)`, "f^(2)(x)", "∂1∂1f(x)"},
		"x1*p2":                 {"x_1 p_{2}", "x₁p₂"},
		"sqrt(1+x^2)":           {`\sqrt{1+x^{2}}`, "√(1+x²)", "(1+x^2)^0.5", "math.sqrt(1+x**2)", "Sqrt[1+x^2]"},
		"p·M·p":                 {"p^T M p", `p^{\top} M p`, "pᵀM p", "p·(M·p)"},
		"p·∇f":                  {"dot(p, grad(f(x)))", `p\cdot\nabla f(x)`, "f'(x)[p]", "p·diff(f(x), x)"},
		"exp(-x)/x":             {"x^-1 exp(-x)", "x⁻¹ Exp[-x]"},
	} {
		for _, spelling := range spellings {
			got, err := algebra.Parse(spelling)
			if err != nil {
				t.Errorf("%q: %v", spelling, err)
			}
			Equal(t, spelling, Must(algebra.Parse(plain)).String(), got.String())
			Equal(t, "warnings of "+spelling, nil, warningsOf(spelling))
		}
	}
}

// The expected forms are worked by hand.
func TestNormalForms(t *testing.T) {
	for text, want := range map[string]string{
		"0.1+0.2":                       "3/10",
		"2^(1/3)*4^(1/3)":               "2",
		"1/(2-2^(1/3))":                 "2^(2/3)/6 + 2^(1/3)/3 + 2/3",
		"sqrt(8)/sqrt(2)":               "2",
		"(sqrt(2)+sqrt(3))^2":           "2*sqrt(2)*sqrt(3) + 5",
		"sqrt(1+x^2)^2":                 "x^2 + 1",
		"1/(1+x)^2":                     "1/(x + 1)^2",
		"-2^2 + 2^3^2":                  "508",
		"diff(1/(1+x^2), x)":            "-2*x/(x^2 + 1)^2",
		"diff(sqrt(m^2+p^2), p)":        "p/sqrt(m^2 + p^2)",
		"diff(g(x^2), x)":               "2*x*g'(x^2)",
		"diff(g(x1*x2, x1), x1)":        "x2*∂1 g(x1*x2, x1) + ∂2 g(x1*x2, x1)",
		"p·∇(|∇f|^2/2)":                 "f''(p,∇f)",
		"p·∇(f''(p,p))":                 "f'''(p,p,p)",
		"9223372036854775807*2 + 2":     "18446744073709551616",
		"(x-1)*(x+1) - x^2":             "-1",
		"f''(p,p)/12 - β f'(p) + |∇β|²": "-beta(x)*p·∇f + |∇beta|^2 + f''(p,p)/12",
	} {
		Equal(t, text, want, Must(algebra.Parse(text)).String())
	}
}

func TestAlgebraicDivisorsAreCleared(t *testing.T) {
	check := func(divisor string) {
		inverse := Must(algebra.Parse("1/(" + divisor + ")"))
		Equal(t, divisor+" times its inverse", "1", Must(inverse.Mul(Must(algebra.Parse(divisor)))).String())
	}
	for _, divisor := range []string{"1012^2.12+2^2.1", "2^(1/3)+3^(1/5)+5^(1/7)", "1+2^0.123", "2-2^(1/101)"} {
		check(divisor)
	}
	Property(t, 100, func(t *rapid.T) {
		divisor := Pick(t, "1", "2/7", "-11")
		for range 3 {
			divisor += Pick(t, " + ", " - 3*", " + 2/5*") + Pick(t, "2^(1/4)", "2^(5/6)", "6^(1/3)", "sqrt(3)", "sqrt(1+sqrt(2))", "(2+sqrt(1+sqrt(2)))^(1/3)")
		}
		check(divisor)
	})
}

func TestSettings(t *testing.T) {
	for _, c := range [][]string{
		{"x^3 + 3*x^2", "f'(x) + f''(x)", "f(x)=x^4/4"},
		{"2*s", "gamma*s", "gamma=2*a", "a=1"},
		{"|p|^2", "f''(p,p)", "f(x)=|x|^2/2"},
		{"x1^2/2 + x2^2/2", "f(x1,x2)", "f(x)=|x|^2/2"},
		{"2*x^3", "g'(x^3)", "g(u)=u^2"},
		{"x^2", "x^q", "q=2"},
	} {
		Equal(t, c[1], c[0], Must(algebra.Parse(c[1], c[2:]...)).String())
	}
	for says, settings := range map[string][]string{"in terms of itself": {"a=b", "b=a"}, "set twice": {"a=1", "a=2"}, "built in": {"x=1"}, `expected "="`: {"a"}} {
		_, err := algebra.Parse("a", settings...)
		Fails(t, fmt.Sprint(settings), err, says)
	}
}

func TestAmbiguousInputIsNeverSilent(t *testing.T) {
	for text, says := range map[string]string{
		"1/2s": "read as (…/2)*s", "xp": "write x*p", "gammas": "write gamma*s", "gamma(x+1)": "unknown function",
		"tahn(x)": "did you mean tanh?", "beta(0,5*x)": "comma", "f (x)": "not as a function", "x(1)": "components", "e^x": "read as exp", "sin x y": "times what follows",
		`v\cos\theta\, t`: "times what follows",
	} {
		Fails(t, text, errors.New(strings.Join(warningsOf(text), "\n")), says)
	}
}

func TestBadInput(t *testing.T) {
	for text, says := range map[string]string{
		"x + * 2": "column 5: expected a number", "(x": `expected ")"`, "": "before the end", "2 3": "operator is missing", "1.2.3": "malformed",
		"0,5": "decimal with a point", "(0,5)*s": "decimal with a point", "x ; y": "unexpected character", `\gama`: "did you mean gamma?", "x[1]": "components",
		"1/0": "column 3: division by zero", "x/(x-x)": "division by zero", "1/(sin(x)^2+cos(x)^2-1)": "division by zero", "0^-1": "division by zero",
		"sqrt(-1)": "not real", "sqrt(1-sqrt(2))": "not real", "log(0)": "not real", "gamma(x+1)+gamma": "both as a parameter and as a function",
		"f(x)+f(x,s)": "arguments", "M*s+p·M·p": "both as a scalar and as a matrix", "1+\n2+\n)": "line 3, column 1",
		"1/(1+2^(1/9973))": "clearing the roots", "1/(1e-900+2^(1/30)+sqrt(3))": "clearing the roots", "1/(sqrt(3+2*sqrt(2))+1+sqrt(2))": "hidden simpler form",
		"x.A xx.A x220": "expansion exceeds the limit",
		"9^9^9^9":       "exponent exceeds the limit", "(x+p+s+a+b)^5000": "expansion exceeds the limit", "(2^9999)^9999": "number exceeds the limit",
		"1e99999": "exponent exceeds the limit", "((a^9999)^9999)^9999": "exponent exceeds the limit", "diff(f(x),x,5000)": "order of a derivative",
		strings.Repeat("(", 50_000) + "x" + strings.Repeat(")", 50_000): "nesting exceeds the limit",
		strings.Repeat("√", 50_000) + "x":                               "nesting exceeds the limit",
		strings.Repeat("x^", 50_000) + "x":                              "nesting exceeds the limit",
	} {
		_, err := algebra.Parse(text)
		Fails(t, fmt.Sprintf("%.30q", text), err, says)
	}
}

func TestCompare(t *testing.T) {
	outcome := func(identity string) string {
		left, right, _ := strings.Cut(identity, "=")
		var mismatch *algebra.Mismatch
		if !errors.As(algebra.Compare(Must(algebra.Parse(left)), Must(algebra.Parse(right))), &mismatch) {
			return "true"
		}
		return map[bool]string{true: "undecided", false: "false"}[mismatch.Witness == ""]
	}
	for want, identities := range map[string][]string{
		"true": {
			"sin(x)^2+cos(x)^2 = 1", "exp(a)*exp(b) = exp(a+b)", "(1+x^2)/(1+x^2) = 1", "(1+x^2)/sqrt(1+x^2) = sqrt(1+x^2)",
			"tanh(x) = sinh(x)/cosh(x)", "sin(2*x) = 2*sin(x)*cos(x)", "1/(1-x) + 1/(x-1) = 0", "exp(x/2)^2 = exp(x)", "log(6) = log(2)+log(3)",
			"cos(x+pi) = -cos(x)", "1/(x+1) - 1/(x+2) = 1/(x^2+3*x+2)", "tan(x)^2 + 1 = sec(x)^2", "x^a*x = x^(a+1)",
		},
		"false": {
			"sin(x)^2 = cos(x)^2", "sqrt(x^2) = x", "exp(a)+exp(b) = exp(a+b)", "f(x) = f(-x)", "x = x + 1e-60", "pi = 3.141592653589793238462643",
			"|p|^2*|∇f|^2 = (p·∇f)^2", "f'(x) = 0", "atan(x) = x", "sqrt(x*y) = x*y",
		},
		// These are true, by relations that the test does not know. It must not call them false.
		"undecided": {"sqrt(3+2*sqrt(2)) = 1+sqrt(2)", "atan(1) = pi/4", "log(x*y) = log(x)+log(y)"},
	} {
		for _, identity := range identities {
			Equal(t, identity, want, outcome(identity))
		}
	}
	if got := outcome("f(sin(x)^2+cos(x)^2) = f(1)"); got == "false" {
		t.Error("an opaque function got two values at one point")
	}
}

func roundTrip(t Reporter, e algebra.Expr) {
	for _, notation := range []render.Notation{render.Plain, render.Grammar, render.Pretty, render.LaTeX} {
		text := render.Printer{Notation: notation}.String(bridge.Poly(e))
		if back, err := algebra.Parse(text); err != nil || !back.Equal(e) {
			t.Errorf("%s reads back as %v, %v", text, back, err)
		}
	}
}

func TestPrintThenParseIsTheIdentity(t *testing.T) {
	more := []string{"f''(x)", "f^(5)(x)", "diff(g(x,s),s,x)", "u(x*s,p)", "sqrt(x)", "2^(1/3)", "(1+x)^(-2/3)", "(1/(1+1/s))", "log(2+x)", "atan(p)", "pi", "gamma_0", "a1", "beta2", "long_name_1", "p_t", "lambda"}
	Property(t, 150, func(t *rapid.T) {
		factors := Pick(t, append(more, ScalarFactors...), VectorFactors)
		a, b, c := Sum(t, 2, factors...), Sum(t, 2, factors...), Sum(t, 1, factors...)
		e, _, err := bracket.Evaluate(Pick(t, a, "{"+a+", "+b+"}", "{"+c+", {"+c+", "+b+"}}"))
		if err != nil {
			t.Fatal(err)
		}
		roundTrip(t, e)
	})
}

// A matrix in hundreds of dimensions is seconds of honest work, which the fuzzer takes for a hang.
var highComponent = regexp.MustCompile(`[xp]_?\d{3}`)

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"β(x)·s", `\frac{\gamma}{2} s^{2}`, "diff(f(x),(x,2))", "f''(p,f''(p,·))", "p·M·p", "1/(2-2^(1/3))", "Tanh[x]^-2", "∂1∂2 A(x,p,s)[p,∇f]", "|x|^3 1e-3", `\mathit{a\_b}^{\top}`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if len(text) > 200 || highComponent.MatchString(text) {
			t.Skip()
		}
		e, err := algebra.Parse(text)
		if err != nil {
			Equal(t, "the error is empty", false, err.Error() == "")
			return
		}
		// What prints may exceed a limit on input, but it must never read as something else.
		if back, err := algebra.Parse(e.String()); err == nil && !back.Equal(e) || err != nil && !strings.Contains(err.Error(), "limit") && !strings.Contains(err.Error(), "up to") {
			t.Errorf("%q prints as %v, which reads back as %v, %v", text, e, back, err)
		}
	})
}

// The cost of a sum must grow no faster than its length.
func BenchmarkParseSum(b *testing.B) {
	for _, n := range []int{1_000, 10_000, 100_000} {
		var text strings.Builder
		for i := range n {
			fmt.Fprintf(&text, "+%d*x^%d*p^%d*f(x)", i+1, i%300, i/300)
		}
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				Must(algebra.Parse(text.String()))
			}
		})
	}
}

func TestSumsNeverPanicOrMixDimensions(t *testing.T) {
	a, b := Must(algebra.Parse("1/(3^10000)^60")), Must(algebra.Parse("1/(5^10000)^40"))
	Equal(t, "a + b - b", true, a.Add(b).Sub(b).Equal(a))
	Equal(t, "a = b", false, algebra.Compare(a, b) == nil)

	norm := Must(algebra.Parse("|p|^2"))
	Equal(t, "with a scalar p", "p^3 + p^2", norm.Add(Must(algebra.Parse("p^3"))).String())
	Equal(t, "with components", "p1^2*p2 + p2^3", Must(norm.Mul(Must(algebra.Parse("p2")))).String())

	_, err := Must(algebra.Parse("f(x)")).Substitute("f", norm)
	Fails(t, "a function", err, "f is a function")
}

func TestJSONKeepsEveryKindOfExpression(t *testing.T) {
	stage := Must(Must(scheme.Parse("A(1/2+sqrt(-3))")).Stages([]string{"A"}))[0]
	component := Must(Must(algebra.Parse("x1^2*x2")).Diff("x2"))
	for _, e := range []algebra.Expr{{}, stage.Weight, component, Must(algebra.Parse("f''(p,∇f)/|x|^3"))} {
		var back algebra.Expr
		Equal(t, "error", nil, json.Unmarshal(Must(json.Marshal(e)), &back))
		Equal(t, e.String(), e, back)
	}
}

func TestEvaluationNamesWhatIsMissing(t *testing.T) {
	e := Must(algebra.Parse("a*f(x)"))
	_, err := e.Evaluate(map[string]float64{"a": 2, "x": 3})
	Fails(t, "function", err, "f(x) has no value")
	_, err = e.Set("g(x)=x")
	Fails(t, "setting", err, "holds no g")
	Equal(t, "value", 18, Must(Must(e.Set("f(u)=u^2")).Evaluate(map[string]float64{"a": 2, "x": 3})))
}
