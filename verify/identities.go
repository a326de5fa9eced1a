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
	{
		name: "bracket formula", source: "eq:cjbracket",
		statement: "{A,B} = ∇_x A·∇_p B - ∇_p A·∇_x B + A ∂_s B - B ∂_s A + p·(∂_s A ∇_p B - ∂_s B ∇_p A)",
		where:     anyTerms[:2],
	},
	{
		name: "antisymmetry", source: "app:bch",
		statement: "{A,B} = -{B,A}",
		where:     anyTerms[:2],
	},
	{
		name: "Jacobi", source: "app:bch",
		statement: "{A,{B,C}} + {B,{C,A}} + {C,{A,B}} = 0",
		where:     anyTerms,
	},
	{
		name: "X_{A,B} = -[X_A,X_B]", source: "app:bch",
		statement: "ddt(C,{A,B}) = ddt(ddt(C,A),B) - ddt(ddt(C,B),A)",
		where:     anyTerms,
	},
	{
		name: "not a derivation", source: "eq:cjbracket",
		statement: "{A,1} = -∂_s A",
		where:     anyTerms[:1],
	},
	{
		name: "constant damping", source: "ex:strang_bch", show: true,
		statement: "{gamma*s, G(x,p)} = gamma*(p·∇_p G(x,p) - G(x,p))",
	},
	{
		name: "strict terms are closed", source: "ex:strang_bch",
		statement: "diff({F(x,p), G(x,p)}, s) = 0",
	},
	{
		name: "decay of H", source: "eq:Hdot",
		statement: "ddt(A,A) = -A ∂_s A",
		where:     anyTerms[:1],
	},
	{
		name: "mechanical energy", source: "app:lyapunov", show: true,
		statement: "ddt(|p|^2/2+f(x)) = -gamma*|p|^2",
		where:     []string{"H=|p|^2/2+f(x)+gamma*s"},
	},
	{
		name: "quadratic certificate", source: "app:lyapunov", show: true,
		statement: "ddt(E) = -gamma*E",
		where:     []string{"H=|p|^2/2+x·M·x/2+gamma*s", "E=|p+gamma*x/2|^2/2+(x·M·x-gamma^2*|x|^2/4)/2"},
	},
	{
		name: "Su-Boyd-Candès", source: "app:lyapunov", show: true,
		statement: "ddt(E) = -(r-1)*t*(x·∇f - f(x)) - (r-3)*t*f(x)",
		where:     []string{"H=|p|^2/2+f(x)+p_t+r*s/t", "E=t^2*f(x)+|(r-1)*x+t*p|^2/2"},
	},
	{
		name: "Wibisono-Wilson-Jordan", source: "app:lyapunov",
		statement: "ddt(E) + sqrt(mu)*E = -sqrt(mu)*(x·∇f - f(x) - mu*|x|^2/2) - sqrt(mu)*|p|^2/2",
		where:     []string{"H=|p|^2/2+f(x)+2*sqrt(mu)*s", "E=f(x)+|p+sqrt(mu)*x|^2/2"},
	},
	{
		name: "Bregman certificate", source: "eq:lyap_master_id",
		statement: "ddt(E) = -sigma*x·∇f - (beta(x)-sigma)*w·p - s*w·∇beta" +
			" + rho*s*(|p|^2/2-f(x)) - rho*beta(x)*s^2",
		where: []string{stateBased, "w=p+sigma*x", "E=|w|^2/2+f(x)+rho*s^2/2"},
	},
	{
		name: "lift: θ is time", source: "prop:lift",
		statement: "ddt(t) = 1",
		where:     lifted,
	},
	{
		name: "lift: x'' + βx' + ∇f = 0", source: "prop:lift",
		statement: "ddt(ddt(g(x))) = g''(p,p) - (beta(t)*p + ∇f)·∇g",
		where:     lifted,
	},
	{
		name: "lift: π", source: "prop:lift", show: true,
		statement: "ddt(p_t) = -beta'(t)*s - beta(t)*p_t",
		where:     lifted,
	},
	{
		name: "lift: the rate", source: "prop:lift",
		statement: "ddt(H) = -beta(t)*H",
		where:     lifted,
	},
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
	if f.show {
		left, _, _ := strings.Cut(f.statement, "=")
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
	strang := derive("beta(x)*s", scheme.Strang(), 5)
	jump := derive("beta(x)*s", scheme.Yoshida4(), 3)
	constant := derive("gamma*s", scheme.Strang(), 4)
	exactness := fault.Must(constant.Exactness(ctx))
	gamma := fault.Must(algebra.Parse("gamma"))
	constantErr := errors.Join(algebra.Compare(constant.Rate(0), gamma), vanish(constant.Rate, 1, 2, 3, 4))
	if exactness.Verdict != modified.AllOrders {
		constantErr = errors.Join(constantErr, errors.New("no proof to all orders was found"))
	}
	return []Identity{
		{
			Name: "Strang's modified Hamiltonian", Source: "eq:strang_modH",
			Statement: "the h² term of H̃ is " + correction + ", where K=T(p), V=f(x), D=beta(x)*s",
			Derived:   strang.Hamiltonian(2).String(),
			Err:       algebra.Compare(strang.Hamiltonian(2), expected),
		},
		{
			Name: "exact constant rate", Source: "ex:strang_bch",
			Statement: "∂sH̃ = gamma to all orders, where D=gamma*s",
			Derived:   exactness.Proof,
			Err:       constantErr,
		},
		{
			Name: "symmetric schemes", Source: "lem:contact_bch",
			Statement: "H̃ has no term in h, h³ or h⁵ for Strang, nor in h or h³ for the triple jump",
			Err:       errors.Join(vanish(strang.Hamiltonian, 1, 3, 5), vanish(jump.Hamiltonian, 1, 3)),
		},
		{
			Name: "the rate to the order of the scheme", Source: "lem:mod_conformal",
			Statement: "∂sH̃ = ∂sH + O(h²) for Strang, and ∂sH + O(h⁴) for the triple jump",
			Derived:   fmt.Sprintf("%v + h^2*(%v) + O(h^4) for Strang", strang.Rate(0), strang.Rate(2)),
			Err:       errors.Join(vanish(strang.Rate, 1), vanish(jump.Rate, 1, 2, 3)),
		},
		{
			Name: "triple jump", Source: "eq:yoshida",
			Statement: "the h² term of H̃ is exactly 0",
			Derived:   jump.Hamiltonian(2).String(),
			Err:       vanish(jump.Hamiltonian, 2),
		},
	}
}
