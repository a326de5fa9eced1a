package algebra_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// The right sides are worked by hand.
func TestReadsAsAMathematicianDoes(t *testing.T) {
	for typed, plain := range map[string]string{
		`p·∇|x|^2`: "2*p·x", `∂_x x^2`: "2*x", `√x²`: "sqrt(x^2)", `\sqrt{x}^2`: "x", `∂1f(x)^2`: "f'(x)^2",
		`\frac{1}{2}\|p\|_2^2`: "|p|^2/2", `\|p\|^2_2`: "|p|^2", `‖p‖₂²`: "|p|^2", `\lVert p\rVert^{2}_{2}`: "|p|^2",
		`\omega^2_0 x`: "omega_0^2*x", `x^{2}_{1}`: "x1^2", `ω²₀`: "omega0^2", `\omega_0x`: "omega_0*x", `p_\theta^2`: "p_theta^2",
		`\qty{x,p}_c`: "1", `\log_{10}(x)`: "log(x)/log(10)", `\log_2 x`: "log(x)/log(2)", `log10(x)`: "log(x)/log(10)",
		`1_000`: "1000", `1½`: "3/2", `0.5_dp*x`: "x/2", `0.123\,456`: "0.123456",
		`\beta^2(x) s`: "beta(x)^2*s", `f²(x)`: "f(x)^2", `\omega^2(x-1)`: "omega^2*(x-1)", `x^n(1-\tfrac12 x)`: "x^n*(1-x/2)",
		`\frac{\mathrm{d}}{\mathrm{d}x} f(x)`: "f'(x)", `\frac{\partial f}{\partial x}`: "diff(f(x),x)", `\frac{d^2f}{dx^2} x`: "x*f''(x)",
		`d/dx f(x)`: "diff(f(x),x)", `x*df/dx`: "x*f'(x)", `x ∂²g(x,s)/∂x∂s`: "x*diff(g(x,s),x,s)", `\frac{{\rm d}}{{\rm d}t} t^2`: "2*t", `\frac{d}{2}`: "d/2",
		`\tfrac12 x^TAx`: "x·A·x/2", `x^TAx`: "x·A·x", `x.T @ A @ x`: "x·A·x", `p^\top B_\text{LBFGS}^{-1} p`: "p·B_LBFGS_inv·p", `\langle p,x\rangle`: "p·x",
		`x^\star`: "x_star", `x^*_1 - x_1^{*}`: "0", `\hat v`: "v_hat", `\hat{v}_t - \hat{v_t}`: "0", `v̂ x̄`: "v_hat*x_bar", `\vec p\cdot\vec{x}`: "p·x",
		`\sum_{i=1}^{3} x_i^2`: "x1^2+x2^2+x3^2", `\sum_{i=1}^2 i (x_{i+1}-x_i) + s`: "2*x3-x2-x1+s", `\prod_{k=1}^2 x_k`: "x1*x2",
		`\sum_{i=1}^2\sum_{j=1}^i a_{ij}x_j`: "a_1_1*x1+a_2_1*x1+a_2_2*x2",
		`np.square(x)/2`:                     "x^2/2", `max(1,2,x*0)`: "2", `min(-1,3)`: "-1", `np.clip(5,0,2)`: "2", `Math.sin(x)`: "sin(x)", `np.e`: "exp(1)", `\max\{0,-3\}`: "0",
	} {
		if got, _, err := bracket.Evaluate(typed); err != nil {
			t.Errorf("%s: %v", typed, err)
		} else {
			want, _, _ := bracket.Evaluate(plain)
			want1, got1 := want.String(), got.String()
			if want1 != got1 && strings.Contains(plain, "diff") {
				want, _, _ = bracket.Evaluate(plain, bracket.Dim(1))
				got, _, _ = bracket.Evaluate(typed, bracket.Dim(1))
			}
			Equal(t, typed, want.String(), got.String())
		}
	}
	for typed, says := range map[string]string{
		`\|x\|_1`: "only the Euclidean norm", `\|p\|_M^2`: "p·M·p", `(x+1)_0`: "subscript belongs to a name", `\sum_i x_i`: "needs its range",
		`\sum_{i=1}^{n} x_i`: "n is neither", `np.sum(x**2)`: "not supported", `torch.foo(x)`: "not supported", `np.inf`: "not supported",
		`\dot x^2`: "needs a flow", `\epsilon + \varepsilon`: "two forms", `\mathcal{E} - E`: "two forms", `\frac{d^2 f}{dx}`: "order 2 above and 1 below",
		`1_00`: "subscript", `max(x)`: "takes 2 arguments", `h^2 + O(h^4)`: "remainder",
	} {
		_, err := algebra.Parse(typed)
		Fails(t, typed, err, says)
	}
}

// A formula is a tree that writes itself, with no help from the product's printers.
type formula struct {
	op   string // a name or a digit for a leaf
	args []formula
}

func drawFormula(t *rapid.T, depth int) formula {
	if depth == 0 {
		return formula{op: Pick(t, "x1", "p2", "s", "k", "m", "gamma", "omega_0", "2", "3", "10")}
	}
	sub := func() formula { return drawFormula(t, rapid.IntRange(0, depth-1).Draw(t, "depth")) }
	switch op := Pick(t, "+", "-", "*", "*", "*", "/", "^", "sqrt", "sin", "exp", "beta", "d"); op {
	case "+", "-", "*", "/":
		return formula{op, []formula{sub(), sub()}}
	case "beta":
		return formula{op, []formula{{op: "s"}}}
	default:
		return formula{op, []formula{sub()}}
	}
}

// notation holds a format for each operation and a spelling for each name.
type notation struct {
	formats map[string][]string
	group   string
}

var notations = map[string]notation{
	"plain": {map[string][]string{"*": {"%s*%s", "%s %s"}, "^": {"%s^2"}, "sqrt": {"sqrt(%s)"}, "sin": {"sin(%s)"}, "exp": {"exp(%s)"}, "beta": {"beta(%s)"}, "d": {"diff(%s, s)"}}, "(%s)"},
	"Unicode": {map[string][]string{"*": {"%s·%s", "%s %s", "%s×%s"}, "-": {"%s − %s"}, "^": {"%s²"}, "sqrt": {"√%s"}, "sin": {"sin(%s)"}, "exp": {"exp(%s)"},
		"beta": {"β(%s)"}, "d": {"∂_s %s", "∂%s/∂s"}, "x1": {"x₁"}, "p2": {"p₂"}, "gamma": {"γ"}, "omega_0": {"ω_0"}}, "(%s)"},
	"LaTeX": {map[string][]string{"*": {"%s %s", `%s\,%s`, `%s\cdot %s`, "%s%s"}, "/": {`\frac{%s}{%s}`, `\dfrac{%s}{%s}`}, "^": {"%s^2", "%s^{2}"}, "sqrt": {`\sqrt{%s}`},
		"sin": {`\sin\left(%s\right)`, `\sin(%s)`}, "exp": {`e^{%s}`, `\exp\bigl(%s\bigr)`}, "beta": {`\beta(%s)`}, "d": {`\partial_s %s`, `\frac{\partial}{\partial s}%s`, `\frac{\partial %s}{\partial s}`},
		"x1": {"x_1", "x_{1}"}, "p2": {"p_2"}, "gamma": {`\gamma `}, "omega_0": {`\omega_0`, `\omega_{0}`}}, `\left(%s\right)`},
	"Python": {map[string][]string{"^": {"%s**2", "np.square(%s)", "pow(%s, 2)"}, "sqrt": {"math.sqrt(%s)"}, "sin": {"np.sin(%s)"}, "exp": {"torch.exp(%s)"}, "beta": {"beta(%s)"},
		"d": {"sp.diff(%s, s)", "Derivative(%s, s)"}}, "(%s)"},
	"Mathematica": {map[string][]string{"*": {"%s %s", "%s*%s"}, "^": {"%s^2", "Power[%s, 2]"}, "sqrt": {"Sqrt[%s]"}, "sin": {"Sin[%s]"}, "exp": {"Exp[%s]"}, "beta": {`\[Beta][%s]`},
		"d": {"D[1*%s, s]"}, "gamma": {`\[Gamma]`}}, "(%s)"},
}

// explicit has every operator and every bracket.
var explicit = notation{map[string][]string{"^": {"(%s)^2"}, "sqrt": {"sqrt(%s)"}, "sin": {"sin(%s)"}, "exp": {"exp(%s)"}, "beta": {"beta(%s)"}, "d": {"diff(%s, s)"}}, "(%s)"}

func (f formula) write(t *rapid.T, n notation, everyBracket bool) string {
	format := f.op
	if len(f.args) == 2 {
		format = "%s" + f.op + "%s"
	}
	if choices := n.formats[f.op]; choices != nil {
		format = Pick(t, choices...)
	}
	var args []any
	for i, arg := range f.args {
		text := arg.write(t, n, everyBracket)
		isLeaf, isSum := arg.args == nil, arg.op == "+" || arg.op == "-"
		isFactor := isLeaf || arg.op == "^" || arg.op == "sin" || arg.op == "beta"
		needsBrackets := f.op == "*" && (isSum || i == 1 && arg.op == "/" || arg.op == "d" || arg.op == "sqrt") || f.op == "-" && i == 1 && isSum ||
			(f.op == "/" || f.op == "sqrt" || f.op == "d") && !isFactor || f.op == "^" && !isLeaf
		if everyBracket && !isLeaf || needsBrackets || f.op == "*" && i == 1 && text[0] >= '0' && text[0] <= '9' {
			text = fmt.Sprintf(n.group, text)
		}
		args = append(args, text)
	}
	return fmt.Sprintf(format, args...)
}

func TestEveryNotationReadsBackEqualOrFlagged(t *testing.T) {
	read, cases := 0, 0
	Property(t, 4000, func(t *rapid.T) {
		f := drawFormula(t, 3)
		want, _, err := bracket.Evaluate(f.write(t, explicit, true), bracket.Dim(2))
		if err != nil {
			return // a division by zero, or a root of a negative number
		}
		name := Pick(t, "plain", "Unicode", "LaTeX", "LaTeX", "Python", "Mathematica")
		text, flagged := f.write(t, notations[name], false), false
		if name == "LaTeX" {
			text = "$" + text + "$"
		}
		got, _, err := bracket.Evaluate(text, bracket.Dim(2), bracket.OnWarning(func(string) { flagged = true }))
		cases++
		switch {
		case err == nil && algebra.Compare(want, got) == nil:
			read++
		case err == nil && !flagged:
			t.Fatalf("%s reads as %v, and means %v", text, got, want)
		}
	})
	if read < cases*9/10 {
		t.Errorf("only %d of %d formulas were read", read, cases)
	}
}
