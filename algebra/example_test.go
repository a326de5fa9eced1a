package algebra_test

import (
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
