package magnus

import (
	"context"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Term is a bracket of the derivatives of A, such as [A,A'], with its coefficient.
type Term struct {
	Bracket     string
	Coefficient algebra.Expr
}

// General returns, by powers of h, the constant Z for which exp(hZ) solves U′ = A(t)·U from t to t + h.
//
// With [X,D] = X′ that is the logarithm of exp(−hD)·exp(h(D + A)). In Lyndon's basis D stands only in
// [[A,D],…,D], which is a derivative of A.
func General(ctx context.Context, order int) (byPower [][]Term, err error) {
	defer ring.Begin().End(&err)
	checkOrder(order)
	series := fault.Must(fault.Must(bch.Parse("log(exp(-D)*exp(D+A))")).Expand(ctx, order+1, bch.Lyndon))
	const memberD = 1
	var spell func(member, derivatives int) string
	spell = func(member, derivatives int) string {
		switch left, right, isBracket := series.Factors(member); {
		case isBracket && right == memberD:
			return spell(left, derivatives+1)
		case isBracket:
			return "[" + spell(left, 0) + "," + spell(right, 0) + "]"
		case derivatives > mostPrimes:
			return "A^(" + strconv.Itoa(derivatives) + ")"
		}
		return "A" + strings.Repeat("'", derivatives)
	}
	byPower = make([][]Term, order+1)
	for k := range byPower {
		for term := range series.Terms(k + 1) {
			byPower[k] = append(byPower[k], Term{spell(term.Index, 0), term.Coefficient})
		}
	}
	return byPower, nil
}

const mostPrimes = 3
