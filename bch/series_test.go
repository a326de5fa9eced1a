package bch_test

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/internal/testkit/reference"
)

var (
	ctx   = context.Background()
	bases = []bch.Basis{bch.Lyndon, bch.Hall, bch.RightNormed, bch.Words}
)

const plainBCH = "log(exp(A)*exp(B))"

func table(ctx context.Context, expression string, degree int, basis bch.Basis) []byte {
	var text bytes.Buffer
	if err := Must(Must(bch.Parse(expression)).Expand(ctx, degree, basis)).WriteTable(ctx, &text); err != nil {
		panic(err)
	}
	return text.Bytes()
}

func TestTablesMatchThePeer(t *testing.T) {
	for _, c := range Cases[struct {
		Expression, SHA256 string
		Basis              bch.Basis
		Degree, Rows       int
	}](t, "series.json") {
		if c.Degree > 22 {
			continue // the benchmark checks it
		}
		text, what := table(ctx, c.Expression, c.Degree, c.Basis), fmt.Sprint(c.Expression, c.Degree, c.Basis)
		Equal(t, "rows of "+what, c.Rows, bytes.Count(text, []byte("\n")))
		Equal(t, what, c.SHA256, fmt.Sprintf("%x", sha256.Sum256(text)))
	}
}

// Goldberg's formula and the rule for even degrees serve BCH and its conjugates alone; a factor exp(0·B) avoids them.
func TestTheShortcutsOfPlainBCH(t *testing.T) {
	for _, product := range []string{"exp(A)*exp(B)", "exp(A/2)*exp(B)*exp(A/2)", "exp(A/3)*exp(B)*exp(2A/3)", "exp(1001A)*exp(B)*exp(-1000A)"} {
		for _, basis := range bases {
			for _, degree := range []int{1, 2, 3, 11, 12} {
				Equal(t, fmt.Sprint(product, basis, degree), string(table(ctx, "log("+product+"*exp(0*B)*exp(0*B))", degree, basis)), string(table(ctx, "log("+product+")", degree, basis)))
			}
		}
	}
}

// The digest is that of the table of Hofstätter's program.
func TestRightNormedDegree19(t *testing.T) {
	const want = "e03a0f3f33c6615bce3103c91a4f087696c11e6fdb79b8eacbf2062d0b1d49a5"
	Equal(t, "digest", want, fmt.Sprintf("%x", sha256.Sum256(table(ctx, plainBCH, 19, bch.RightNormed))))
}

func TestATightBudgetGivesTheSameTable(t *testing.T) {
	// The least budget that is accepted holds one multidegree at a time.
	for budget := 4e6; ; budget *= 1.02 {
		tight := limit.WithMemory(ctx, budget)
		if _, err := Must(bch.Parse(plainBCH)).Expand(tight, 19, bch.Lyndon); err == nil {
			Equal(t, "table", sha256.Sum256(table(ctx, plainBCH, 19, bch.Lyndon)), sha256.Sum256(table(tight, plainBCH, 19, bch.Lyndon)))
			return
		}
	}
}

// words multiplies the commutators of one degree, or of all for 0, out.
func words(s *bch.Series, basis bch.Basis, only int) reference.Series {
	var expand func(index int) reference.Series
	expand = func(index int) reference.Series {
		left, right, ok := s.Factors(index)
		if !ok {
			return reference.Series{s.Member(index): ring.Int(1)}
		}
		if basis == bch.Words {
			return expand(left).Times(expand(right), s.Degree())
		}
		return expand(left).Commutator(expand(right), s.Degree())
	}
	sum := reference.Series{}
	for degree := 1; degree <= s.Degree(); degree++ {
		for term := range s.Terms(degree) {
			if only == 0 || only == degree {
				sum = sum.Plus(bridge.Poly(term.Coefficient), expand(term.Index))
			}
		}
	}
	return sum
}

func sameSeries(t Reporter, what string, want, got reference.Series) {
	t.Helper()
	for word, difference := range want.Plus(ring.Int(-1), got) {
		if err := algebra.Compare(bridge.Expr(difference), algebra.Expr{}); err != nil {
			t.Errorf("%s: the word %s: %v", what, word, err)
		}
	}
}

func TestExpOfEveryBasisIsTheProduct(t *testing.T) {
	Property(t, 25, func(t *rapid.T) {
		terms := Pick(t, []string{"A", "B"}, []string{"B", "C", "A"}, []string{"A", "B", "C", "D"})
		degree := 8 - len(terms)
		stages := Must(Must(scheme.Parse(StageList(t, terms...))).Stages(terms))
		var flows []reference.Flow
		for _, s := range stages {
			flows = append(flows, reference.Flow{Letter: s.Term[0], Weight: bridge.Poly(s.Weight)})
		}
		product := reference.Step(flows, degree)
		logarithm := product.Log(degree)
		for _, basis := range bases {
			sameSeries(t, string(basis), logarithm, words(Must(Must(bch.Log(stages)).Expand(ctx, degree, basis)), basis, 0))
		}
		sameSeries(t, "exp", product, words(Must(Must(bch.Log(stages)).Expand(ctx, degree, bch.Lyndon)), bch.Lyndon, 0).Exp(degree))
	})
}

func TestZassenhausFactorsMultiplyBack(t *testing.T) {
	const degree = 7
	letter := func(name string, n int) reference.Series { return reference.Series{name: ring.Int(n)} }
	series := Must(Must(Must(bch.Parse("exp(2*A+B-C)")).Zassenhaus()).Expand(ctx, degree, bch.Hall))
	product := letter("A", 2).Exp(degree).Times(letter("B", 1).Exp(degree), degree).Times(letter("C", -1).Exp(degree), degree)
	for n := 2; n <= degree; n++ {
		product = product.Times(words(series, bch.Hall, n).Exp(degree), degree)
	}
	sameSeries(t, "product", reference.Series{"A": ring.Int(2), "B": ring.Int(1), "C": ring.Int(-1)}.Exp(degree), product)
}

func TestOneCoefficientAlone(t *testing.T) {
	for _, text := range []string{plainBCH, "log(exp(A/3)*exp(a*B+[A,B])*exp(C))"} {
		e := Must(bch.Parse(text))
		for _, basis := range bases {
			series := Must(e.Expand(ctx, 10-2*len(e.Generators()), basis))
			for degree := 1; degree <= series.Degree(); degree++ {
				for term := range series.Terms(degree) {
					Equal(t, series.Member(term.Index), term.Coefficient, Must(e.Coefficient(ctx, series.Member(term.Index), basis)))
				}
			}
		}
	}
	// The word A^n B has the coefficient B_n/n!, with the Bernoulli number B_30 = 8615841276005/14322.
	want := new(big.Rat).SetFrac(big.NewInt(8615841276005), new(big.Int).Mul(big.NewInt(14322), new(big.Int).MulRange(1, 30)))
	Equal(t, "A^30 B", want.String(), Must(Must(bch.Parse(plainBCH)).Coefficient(ctx, strings.Repeat("A", 30)+"B", bch.Words)).String())
	_, err := Must(bch.Parse(plainBCH)).Coefficient(ctx, "[B,A]", bch.Lyndon)
	Fails(t, "[B,A]", err, "no member of the lyndon basis")
}

func TestLieElementsInDisguise(t *testing.T) {
	for text, same := range map[string]string{
		"A*B-B*A": "[A,B]", "exp(A)*B*exp(-A)": "B+[A,B]+[A,[A,B]]/2+[A,[A,[A,B]]]/6", "log(Id+(exp(A)*exp(B)-Id))": plainBCH,
		"log(e^x e^y)": plainBCH, "log(exp(0.5*A)^2*exp(B))": plainBCH, "log(exp(a)*exp(b))": plainBCH,
	} {
		Equal(t, text, string(table(ctx, same, 4, bch.Lyndon)), string(table(ctx, text, 4, bch.Lyndon)))
	}
}

func TestBadSeries(t *testing.T) {
	for text, says := range map[string]string{
		"A*B": "not a Lie element: its part of degree 2", "exp(A)": "not a Lie element", "log(1+A)": "not a Lie element", "log(exp(A)+exp(B))": "must start with 1",
		"log(A)": "must start with 1", "exp(1+A)": "no constant term", "A/B": "cannot divide", "sin(A)": "only exp and log", "2": "no generator",
	} {
		e, err := bch.Parse(text)
		if err == nil {
			_, err = e.Expand(ctx, 4, bch.Lyndon)
		}
		Fails(t, text, err, says)
	}
	for degree, says := range map[int]string{90: "needs an estimated", 40: "needs an estimated", 0: "at least 1", 1 << 40: "needs an estimated"} {
		_, err := Must(bch.Parse(plainBCH)).Expand(ctx, degree, bch.Lyndon)
		Fails(t, fmt.Sprint("degree ", degree), err, says)
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{plainBCH, "log(exp(1/6*B+a*[B,[A,B]])*exp(A)^2)", "Id*A-Zero+A*B"} {
		f.Add(seed, uint8(3))
	}
	f.Fuzz(func(t *testing.T, text string, basis uint8) {
		e, err := bch.Parse(text)
		if err != nil || len(text) > 80 || len(e.Generators()) > 5 {
			return
		}
		if series, err := e.Expand(ctx, 3, bases[basis%4]); err == nil {
			sameSeries(t, text, words(Must(e.Expand(ctx, 3, bch.Words)), bch.Words, 0), words(series, bases[basis%4], 0))
		}
	})
}

func ExampleExpression_Expand() {
	e, _ := bch.Parse("log(exp(A)*exp(B))")
	series, _ := e.Expand(context.Background(), 3, bch.Lyndon)
	for term := range series.Terms(3) {
		fmt.Println(term.Coefficient, series.Member(term.Index))
	}
	// Output:
	// 1/12 [A,[A,B]]
	// 1/12 [[A,B],B]
}
