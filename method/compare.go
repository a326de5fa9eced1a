package method

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/mechanics/equation"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/rule"
)

// Status is the outcome of a comparison.
type Status string

// The outcomes.
const (
	Proved    Status = "proved"
	False     Status = "false"
	Undecided Status = "undecided"
)

// Comparison says whether two methods move their common variables alike.
type Comparison struct {
	Status Status
	// Variables pairs each variable of the first method with the one of the second to which it was compared.
	Variables [][2]string
	// Dim is the dimension in which they were compared, or 0 for every one.
	Dim int
	// Power is, for False, the first power of h at which the modified equations differ.
	// For Undecided it is the last through which they agree, which is −1 if not even h⁰ could be decided.
	Power int
	// Residual is, for False, the first method's velocity of Coordinate at that power, less the second's.
	Coordinate string
	Residual   algebra.Expr
	// Substitution is, for Proved, how the further variables of one method follow from the other's, as in "v = -h*b".
	Substitution []string
}

// Compare looks for a difference in the modified equations through h^order, and then for a
// proof that the steps are equal.
// With the order 0 it goes two powers beyond the first correction. A tableau with no system takes the other's equation.
func Compare(ctx context.Context, a, b Method, order int) (c Comparison, err error) {
	defer ring.Begin().End(&err)
	a, b = inPairs(a), inPairs(b)
	a, b = onOneEquation(ctx, a, b), onOneEquation(ctx, b, a)
	c.Dim = max(a.Dim(), b.Dim())
	if a.Dim() == 0 && c.Dim > 0 {
		a = fault.Must(a.With(c.Dim))
	} else if b.Dim() == 0 && c.Dim > 0 {
		b = fault.Must(b.With(c.Dim))
	}
	first, _ := a.equation(ctx, 0)
	second, _ := b.equation(ctx, 0)
	c.Variables = commonVariables(first, second)
	if isSameProgram(a, b) {
		c.Status = Proved
		return c, nil
	}
	c.findDifference(ctx, a, b, order)

	// Variables with different names need not mean the same, so those may follow from the others too.
	namesakes := slices.DeleteFunc(slices.Clone(c.Variables), func(pair [2]string) bool { return pair[0] != pair[1] })
	if c.Status != False {
		c.prove(a, b, c.Variables)
	}
	if c.Status != Proved && len(namesakes) > 0 && len(namesakes) < len(c.Variables) {
		c.prove(a, b, namesakes)
	}
	if c.Status == False && len(first.Coordinates) == len(second.Coordinates) && first.IsMatchedByGuess(second) {
		c.withdraw(first, second)
	}
	return c, ctx.Err()
}

// withdraw takes back a difference between variables that were matched only by their order.
func (c *Comparison) withdraw(first, second equation.Equation) {
	if c.Power == 0 {
		fault.Raisef("if the variables %s of one method are the %s of the other, the two solve different equations; "+
			"give them the same names", strings.Join(first.Coordinates, ", "), strings.Join(second.Coordinates, ", "))
	}
	*c = Comparison{Status: Undecided, Variables: c.Variables, Dim: c.Dim, Power: c.Power - 1}
}

// inPairs orders the state of a rule as a system's is, so that variables with different names can be matched.
func inPairs(m Method) Method {
	if r, isRule := m.(Rule); isRule {
		return Rule{fault.Must(r.Rule.InPairs())}
	}
	return m
}

// commonVariables pairs the coordinates of two equations. If one has more, the other's must all be among them by name.
func commonVariables(first, second equation.Equation) (pairs [][2]string) {
	if len(first.Coordinates) == len(second.Coordinates) {
		for i, partner := range second.Partners(first.Coordinates) {
			pairs = append(pairs, [2]string{first.Coordinates[i], second.Coordinates[partner]})
		}
		return pairs
	}
	fewer, more := first, second
	if len(fewer.Coordinates) > len(more.Coordinates) {
		fewer, more = more, fewer
	}
	for i, name := range fewer.Coordinates {
		if at := slices.Index(more.Coordinates, name); at < 0 || more.IsVector && at != i {
			fault.Raisef("as h goes to 0 one method moves %s and the other %s, "+
				"so they solve different kinds of equations",
				strings.Join(first.Coordinates, ", "), strings.Join(second.Coordinates, ", "))
		}
		pairs = append(pairs, [2]string{name, name})
	}
	return pairs
}

// onOneEquation puts a tableau that has no system on the equation that the other method solves.
func onOneEquation(ctx context.Context, m, other Method) Method {
	tableau, isTableau := m.(Tableau)
	if !isTableau || !tableau.isGeneral() || isGeneralTableau(other) {
		return m
	}
	limit, _ := inComponents(other).equation(ctx, 0)
	var equations []string
	for i, name := range limit.Coordinates {
		equations = append(equations, fmt.Sprintf("%s' = %v", name, limit.Publish(limit.Field[0][i])))
	}
	system := fault.Must(bracket.NewFields([]string{"F: " + strings.Join(equations, "; ")}))
	return fault.Must(OfTableau(tableau.Tableau, system))
}

func isGeneralTableau(m Method) bool {
	tableau, ok := m.(Tableau)
	return ok && tableau.isGeneral()
}

// findDifference goes up in the powers of h, since most pairs differ early and a low power is cheap.
func (c *Comparison) findDifference(ctx context.Context, a, b Method, order int) {
	const beyondCorrection, highest = 2, 10
	last := order
	if order == 0 {
		last = highest
	}
	for c.Status, c.Power = Undecided, 0; ; c.Power++ {
		first, second, changes := equationsOf(ctx, a, b, c.Power)
		isCorrection := false
		for i, velocity := range first.Field[c.Power] {
			difference := velocity.Sub(second.Field[c.Power][i])
			changed := equation.ChangesAt(changes, c.Power, i)
			switch {
			case !equation.Judge(difference, changed).IsSignificant:
			case equation.IsPlainlyNotZero(difference):
				c.Status, c.Coordinate, c.Residual = False, first.Coordinates[i], first.Publish(difference)
				return
			default:
				c.Power--
				return
			}
			isCorrection = isCorrection || c.Power > 0 && equation.Judge(velocity, changed).IsSignificant
		}
		if order == 0 && isCorrection {
			last = min(last, c.Power+beyondCorrection)
		}
		if c.Power >= last {
			return
		}
	}
}

// equationsOf returns both equations in their common coordinates, with the names of the first,
// and what the rounding of their decimals can change in either.
func equationsOf(ctx context.Context, a, b Method, order int) (_, _ equation.Equation, changes []equation.Equation) {
	derive := func(m Method) (equation.Equation, func() []equation.Equation) { return m.equation(ctx, order) }
	if isGeneralTableau(a) && isGeneralTableau(b) {
		derive = func(m Method) (equation.Equation, func() []equation.Equation) {
			return m.(Tableau).byTrees(ctx, order)
		}
	}
	first, ofFirst := derive(a)
	second, ofSecond := derive(b)
	common := first.Coordinates
	if len(common) > len(second.Coordinates) {
		common = second.Coordinates
	}
	inCommon := func(e equation.Equation) equation.Equation { return e.In(common) }
	return inCommon(first), inCommon(second), list.Map(slices.Concat(ofFirst(), ofSecond()), inCommon)
}

// byTrees is the equation of a tableau with a symbol for each tree, since one dimension cannot tell all trees apart.
func (t Tableau) byTrees(ctx context.Context, order int) (equation.Equation, func() []equation.Equation) {
	ofTerms := func(byPower [][]rule.TreeTerm) equation.Equation {
		e := equation.Equation{Coordinates: t.Rule.Rule.State()}
		for _, terms := range byPower {
			var sum ring.Builder
			for _, term := range terms {
				sum.Add(bridge.Poly(term.Coefficient).Mul(ring.Var(term.Tree)))
			}
			e.Field = append(e.Field, []ring.Poly{sum.Poly()})
		}
		return e
	}
	rounding := func() []equation.Equation { return list.Map(fault.Must(t.Tableau.Rounding(ctx, order)), ofTerms) }
	return ofTerms(fault.Must(t.Tableau.Series(ctx, order))), rounding
}

// prove looks for a proof in both directions. What outgrows a limit stays unproved.
func (c *Comparison) prove(a, b Method, common [][2]string) {
	var turned [][2]string
	for _, pair := range common {
		turned = append(turned, [2]string{pair[1], pair[0]})
	}
	var substitution []string
	isProved := false
	_ = fault.Try(func() {
		first, second := a.formulas(), b.formulas()
		if first == nil || second == nil {
			return
		}
		substitution, isProved = first.contains(second, common)
		if !isProved {
			substitution, isProved = second.contains(first, turned)
		}
	})
	if isProved {
		*c = Comparison{Status: Proved, Variables: common, Dim: c.Dim, Substitution: substitution}
	}
}
