package algebra_test

import (
	"errors"
	"fmt"

	"github.com/bchcalc/bchcalc/algebra"
)

func ExampleExpr_Diff() {
	beta, _ := algebra.Parse("0.6 + 0.3 tanh(x^2)")
	fmt.Println(beta.Diff("x"))
	// Output: -3*x*tanh(x^2)^2/5 + 3*x/5 <nil>
}

func ExampleExpr_Components() {
	e, _ := algebra.Parse("p·∇f")
	fmt.Println(e.Components(2))
	// Output: p1*diff(f(x1, x2), x1) + p2*diff(f(x1, x2), x2) <nil>
}

func ExampleCompare() {
	left, _ := algebra.Parse("sin(x)^2 + cos(x)^2")
	right, _ := algebra.Parse("1")
	fmt.Println(algebra.Compare(left, right))
	// Output: <nil>
}

func ExampleExpr_Compile() {
	e, _ := algebra.Parse("f''(p,p) + gamma*s")
	e, _ = e.Set("f(x)=x^4/4", "gamma=1/2")
	f, _ := e.Compile("x", "p", "s")
	fmt.Println(e, "=", f(2, 1, 4))
	// Output: 3*p^2*x^2 + s/2 = 14
}

func ExampleTerm_Factors() {
	e, _ := algebra.Parse("3*a^2*f'(x)/sqrt(1+x)")
	fmt.Println(e.Symbols(), e.Functions(), e.Terms()[0].Factors())
	// Output: [a x] [f] [{a 2/1} {x + 1 -1/2} {f'(x) 1/1}]
}

func ExampleInputError() {
	_, err := algebra.Parse("x +\n2 * )")
	if input, ok := errors.AsType[algebra.InputError](err); ok {
		fmt.Println(input.Position())
	}
	// Output: 2 5
}
