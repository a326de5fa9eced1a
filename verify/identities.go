package verify

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/modified"
)

// Identity is a statement of the paper, derived anew.
type Identity struct {
	Name      string
	Source    string // its label in the paper
	Statement string
	// Derived is the value of its left side, where that says more than the statement.
	Derived string
	// Err is nil if the statement was proved, in every dimension.
	Err error
}

// Identities derives the identities of Appendix C, of the Lyapunov appendix and of the lift.
func Identities(ctx context.Context) (identities []Identity, err error) {
	defer ring.Begin().End(&err)
	for _, f := range formulas {
		fault.Check(ctx.Err())
		identities = append(identities, f.derive())
	}
	return append(identities, seriesIdentities(ctx)...), nil
}

// formula is an identity in the grammar of bracket.Check.
type formula struct {
	name, source, statement string
	where                   []string
	show                    bool
}

var (
	anyTerms   = []string{"A=a(x,p,s)", "B=b(x,p,s)", "C=c(x,p,s)"}
	stateBased = "H=|p|^2/2+f(x)+beta(x)*s"
	lifted     = []string{"H=|p|^2/2+f(x)+p_t+beta(t)*s"}
)

// The minimiser is at 0, and f is 0 there.
var formulas = []formula{
	{"bracket formula", "eq:cjbracket", "{A,B} = ∇_x A·∇_p B - ∇_p A·∇_x B + A ∂_s B - B ∂_s A + p·(∂_s A ∇_p B - ∂_s B ∇_p A)", anyTerms[:2], false},
	{"antisymmetry", "app:bch", "{A,B} = -{B,A}", anyTerms[:2], false},
	{"Jacobi", "app:bch", "{A,{B,C}} + {B,{C,A}} + {C,{A,B}} = 0", anyTerms, false},
	{"X_{A,B} = -[X_A,X_B]", "app:bch", "ddt(C,{A,B}) = ddt(ddt(C,A),B) - ddt(ddt(C,B),A)", anyTerms, false},
	{"not a derivation", "eq:cjbracket", "{A,1} = -∂_s A", anyTerms[:1], false},
	{"constant damping", "ex:strang_bch", "{gamma*s, G(x,p)} = gamma*(p·∇_p G(x,p) - G(x,p))", nil, true},
	{"strict terms are closed", "ex:strang_bch", "diff({F(x,p), G(x,p)}, s) = 0", nil, false},
	{"decay of H", "eq:Hdot", "ddt(A,A) = -A ∂_s A", anyTerms[:1], false},
	{"mechanical energy", "app:lyapunov", "ddt(|p|^2/2+f(x)) = -gamma*|p|^2", []string{"H=|p|^2/2+f(x)+gamma*s"}, true},
	{"quadratic certificate", "app:lyapunov", "ddt(E) = -gamma*E",
		[]string{"H=|p|^2/2+x·M·x/2+gamma*s", "E=|p+gamma*x/2|^2/2+(x·M·x-gamma^2*|x|^2/4)/2"}, true},
	{"Su-Boyd-Candès", "app:lyapunov", "ddt(E) = -(r-1)*t*(x·∇f - f(x)) - (r-3)*t*f(x)",
		[]string{"H=|p|^2/2+f(x)+p_t+r*s/t", "E=t^2*f(x)+|(r-1)*x+t*p|^2/2"}, true},
	{"Wibisono-Wilson-Jordan", "app:lyapunov", "ddt(E) + sqrt(mu)*E = -sqrt(mu)*(x·∇f - f(x) - mu*|x|^2/2) - sqrt(mu)*|p|^2/2",
		[]string{"H=|p|^2/2+f(x)+2*sqrt(mu)*s", "E=f(x)+|p+sqrt(mu)*x|^2/2"}, false},
	{"Bregman certificate", "eq:lyap_master_id", "ddt(E) = -sigma*x·∇f - (beta(x)-sigma)*w·p - s*w·∇beta + rho*s*(|p|^2/2-f(x)) - rho*beta(x)*s^2",
		[]string{stateBased, "w=p+sigma*x", "E=|w|^2/2+f(x)+rho*s^2/2"}, false},
	{"lift: θ is time", "prop:lift", "ddt(t) = 1", lifted, false},
	{"lift: x'' + βx' + ∇f = 0", "prop:lift", "ddt(ddt(g(x))) = g''(p,p) - (beta(t)*p + ∇f)·∇g", lifted, false},
	{"lift: π", "prop:lift", "ddt(p_t) = -beta'(t)*s - beta(t)*p_t", lifted, true},
	{"lift: the rate", "prop:lift", "ddt(H) = -beta(t)*H", lifted, false},
}

func (f formula) derive() Identity {
	identity := Identity{Name: f.name, Source: f.source, Statement: f.statement}
	if f.where != nil {
		identity.Statement += ", where " + strings.Join(f.where, ", ")
	}
	space, err := bracket.Check(f.statement, bracket.Set(f.where...))
	identity.Err = err
	if err == nil && space.Dim != 0 {
		identity.Err = errors.New("proved in one dimension only")
	}
	if left, _, _ := strings.Cut(f.statement, "="); f.show {
		value, _, _ := bracket.Evaluate(left, bracket.Set(f.where...)) // Check has reported any error
		identity.Derived = value.String()
	}
	return identity
}

func seriesIdentities(ctx context.Context) []Identity {
	derive := func(damping string, s scheme.Scheme, order int) *modified.Series {
		return fault.Must(modified.Derive(ctx, fault.Must(bracket.Master("T(p)", "f(x)", damping)), s, order))
	}
	vanish := func(coefficient func(int) algebra.Expr, powers ...int) error {
		for _, k := range powers {
			if err := algebra.Compare(coefficient(k), algebra.Expr{}); err != nil {
				return fmt.Errorf("at h^%d: %w", k, err)
			}
		}
		return nil
	}
	const correction = "-{V,{V,K}}/24 + {K,{K,V}}/12 - {D,{D,K+V}}/24 + {K+V,{K+V,D}}/12"
	expected, _, err := bracket.Evaluate(correction, bracket.Set("K=T(p)", "V=f(x)", "D=beta(x)*s"))
	fault.Check(err)
	strang, jump, constant := derive("beta(x)*s", scheme.Strang(), 5), derive("beta(x)*s", scheme.Yoshida4(), 3), derive("gamma*s", scheme.Strang(), 4)
	exactness := fault.Must(constant.Exactness(ctx))
	constantErr := errors.Join(algebra.Compare(constant.Rate(0), fault.Must(algebra.Parse("gamma"))), vanish(constant.Rate, 1, 2, 3, 4))
	if exactness.Verdict != modified.AllOrders {
		constantErr = errors.Join(constantErr, errors.New("no proof to all orders was found"))
	}
	return []Identity{
		{"Strang's modified Hamiltonian", "eq:strang_modH", "the h² term of H̃ is " + correction + ", where K=T(p), V=f(x), D=beta(x)*s",
			strang.Hamiltonian(2).String(), algebra.Compare(strang.Hamiltonian(2), expected)},
		{"exact constant rate", "ex:strang_bch", "∂sH̃ = gamma to all orders, where D=gamma*s", exactness.Proof, constantErr},
		{"symmetric schemes", "lem:contact_bch", "H̃ has no term in h, h³ or h⁵ for Strang, nor in h or h³ for the triple jump",
			"", errors.Join(vanish(strang.Hamiltonian, 1, 3, 5), vanish(jump.Hamiltonian, 1, 3))},
		{"the rate to the order of the scheme", "lem:mod_conformal", "∂sH̃ = ∂sH + O(h²) for Strang, and ∂sH + O(h⁴) for the triple jump",
			fmt.Sprintf("%v + h^2*(%v) + O(h^4) for Strang", strang.Rate(0), strang.Rate(2)), errors.Join(vanish(strang.Rate, 1), vanish(jump.Rate, 1, 2, 3))},
		{"triple jump", "eq:yoshida", "the h² term of H̃ is exactly 0", jump.Hamiltonian(2).String(), vanish(jump.Hamiltonian, 2)},
	}
}
