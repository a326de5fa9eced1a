package method_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/method"
	"github.com/bchcalc/bchcalc/rule"
)

func ExampleCompare() {
	pytorch, _ := rule.Parse("b = mu*b + ∇f(x); x = x - h*b", rule.Options{})
	polyak, _ := rule.Parse("v = mu*v - h*∇f(x); x = x + v", rule.Options{})
	c, _ := method.Compare(context.Background(), method.Rule{Rule: pytorch}, method.Rule{Rule: polyak}, 0)
	fmt.Println(c.Status, c.Substitution)
	// Output: proved [v = -b*h]
}

// read takes "scheme: …", "tableau: …" or a rule. A scheme acts on |p|²/2 + f(x).
func read(text string) method.Method {
	if stages, ok := strings.CutPrefix(text, "scheme: "); ok {
		return method.Scheme{System: Must(bracket.Master("|p|^2/2", "f(x)", "0")), Scheme: Must(scheme.Parse(stages))}
	}
	if rows, ok := strings.CutPrefix(text, "tableau: "); ok {
		return Must(method.OfTableau(Must(rule.ParseTableau(rows)), nil))
	}
	return method.Rule{Rule: Must(rule.Parse(text, rule.Options{}))}
}

func TestPairsThatTheLiteratureRelates(t *testing.T) {
	for _, c := range [][3]string{
		{"momentum", "x_{k+1} = x_k - h*∇f(x_k) + mu*(x_k - x_{k-1})", "proved 0"},
		{"v = mu*v + ∇f(x); x -= h*v", "v = mu*v - h*∇f(x); x += v", "proved 0"},
		{"momentum", "nesterov", "false 1"},
		{"nesterov", "y_k = x_k + mu*(x_k - x_{k-1}); x_{k+1} = y_k - h*∇f(y_k)", "proved 0"},
		{"momentum", "b = mu*b + (1-mu)*∇f(x); x = x - h*b", "false 0"},
		{"gd", "proximal", "false 1"},
		{"adam", "adam", "proved 0"},
		{"velocity-verlet", "scheme: strang", "proved 0"},
		{"velocity-verlet", "scheme: K(1/2) V K(1/2)", "false 2"},
		{"scheme: yoshida4", "scheme: forest-ruth", "proved 0"},
		{"symplectic-euler", "v = v - h*∇f(x); x = x + h*v", "proved 0"},
		{"velocity-verlet", "w = w - h*∇f(x); x = x + h*w", "proved 0"}, // the leapfrog's velocity lies half a step behind
		{"euler", "tableau: euler", "proved 0"},
		{"tableau: heun", "k = F(x); x = x + h*(k + F(x + h*k))/2", "proved 0"},
		{"gd", "heavy-ball", "false 0"},
		{"E = E + h*f(x); x = x - h*f'(x)", "x = x - h*f'(x)", "proved 0"},
		{"tableau: rk4", "tableau: rk38", "false 4"},
		{"tableau: implicit-midpoint", "implicit-midpoint", "undecided 4"},
		{"x = x - h*f'(x)", "x = x - h*f'(x) + h^9*x", "undecided 3"},
	} {
		for _, pair := range [][2]string{{c[0], c[1]}, {c[1], c[0]}} {
			got, err := method.Compare(t.Context(), read(pair[0]), read(pair[1]), 0)
			Equal(t, pair[0]+" against "+pair[1], c[2]+" <nil>", fmt.Sprint(got.Status, " ", got.Power, " ", err))
		}
	}
	_, err := method.Compare(t.Context(), read("y = y - h*f'(y)"), read("heavy-ball"), 0)
	Fails(t, "a first-order equation against a second-order one", err, "different kinds of equations")
}
