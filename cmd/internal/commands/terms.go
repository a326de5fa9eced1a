package commands

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
)

func (p *problemFlags) withTerms() *problemFlags {
	flags := p.command.Flags()
	flags.StringVar(&p.kinetic, "kinetic", "|p|^2/2", "the term K, an `EXPR`; 0 drops it")
	flags.StringVar(&p.potential, "potential", "f(x)", "the term V, an `EXPR`")
	flags.StringVar(&p.damping, "damping", "gamma*s", "the term D, an `EXPR`")
	flags.StringArrayVar(&p.terms, "term", nil,
		"a term as `NAME=EXPR`, in place of K, V and D; repeat it, the outermost first")
	flags.StringVar(&p.hamiltonian, "hamiltonian", "", "the whole H, an `EXPR`, to be sorted into K, V and D")
	flags.StringVar(&p.positions, "positions", "", "your `NAMES` for x, such as theta or x,y")
	flags.StringVar(&p.momenta, "momenta", "", "your `NAMES` for p, such as L or p_x,p_y")
	flags.IntVar(&p.dim, "dim", 0,
		"the number `N` of components, of each particle if there are any (default: any, if the terms allow it)")
	flags.IntVar(&p.particles, "particles", 0,
		"the number `N` of particles, whose positions and momenta are x_i and p_i")
	return p.withBodies()
}

func (p *problemFlags) hasTerms() bool {
	return p.given("kinetic", "potential", "damping", "term", "hamiltonian", "bodies") || p.kind().flag != ""
}

// termDefinitions returns each term as NAME=EXPR, the outermost first.
func (p *problemFlags) termDefinitions(formulas ...string) []string {
	switch {
	case p.given("dim") && p.dim < 1:
		fault.Raisef("--dim must be at least 1, not %d", p.dim)
	case p.given("particles") && p.particles < 1:
		fault.Raisef("--particles must be at least 1, not %d", p.particles)
	case p.given("hamiltonian") && p.given("kinetic", "potential", "damping", "term"):
		fault.Raisef("--hamiltonian gives all terms, " +
			"so --kinetic, --potential, --damping and --term cannot stand beside it")
	case p.given("hamiltonian"):
		return []string{p.text(p.hamiltonian)}
	case p.terms != nil && p.given("kinetic", "potential", "damping"):
		fault.Raisef("--term replaces --kinetic, --potential and --damping; give all terms in one of the two ways")
	case p.terms != nil:
		return p.definitions(p.terms)
	}
	positions, momenta := p.coordinateNames(formulas)
	kinetic, potential := defaultTerms(positions, momenta)
	damping, hasMasses := p.text(p.damping), slices.ContainsFunc(p.settings, setsMass)
	if p.bodies != nil {
		momentum := "p"
		if len(momenta) > 0 {
			momentum = momenta[0]
		}
		kinetic = `\sum_i |` + momentum + `_i|^2/(2 m_i)`
	}
	if p.bodies != nil && !p.given("damping", "temperature") {
		p.console.note("the bodies move without damping; --damping adds one")
		damping = "0"
	}
	if p.given("kinetic") {
		kinetic = p.text(p.kinetic)
	} else if p.bodies == nil && p.given("particles") && p.given("potential") && hasMasses {
		p.console.warn(`the kinetic term has unit masses; for the masses m, give --kinetic '\sum_i |p_i|^2/(2 m_i)'`)
	}
	if p.given("potential") {
		potential = p.text(p.potential)
	}
	return []string{"D=" + damping, "V=" + potential, "K=" + kinetic}
}

func (p *problemFlags) newSystem(terms []string, opts []bracket.Option) (*bracket.System, error) {
	if p.given("hamiltonian") {
		return bracket.Split(terms[0], p.withTime(opts...)...)
	}
	return bracket.New(terms, p.withTime(opts...)...)
}

// readSystem reads the terms in dim components, or in those of --dim for 0.
func (p *problemFlags) readSystem(s scheme.Scheme, dim int, extra ...string) *bracket.System {
	return fault.Must(p.kind().read(p, s, dim, extra).Nest(p.nesting()...))
}

func (p *problemFlags) nesting() []string { return nameList("nest", p.nest) }

// typedTerms returns the expressions of the terms that the user gave, without the defaults.
func (p *problemFlags) typedTerms() (texts []string) {
	for _, flag := range []string{"kinetic", "potential", "damping", "hamiltonian"} {
		if p.given(flag) {
			texts = append(texts, p.text(p.command.Flag(flag).Value.String()))
		}
	}
	for _, term := range p.definitions(p.terms) {
		_, text, _ := strings.Cut(term, "=")
		texts = append(texts, text)
	}
	return texts
}

// defaultTerms returns K and V in the user's coordinates.
func defaultTerms(positions, momenta []string) (kinetic, potential string) {
	kinetic, potential = "|p|^2/2", "f(x)"
	if positions != nil {
		potential = "f(" + strings.Join(positions, ",") + ")"
	}
	if len(momenta) == 1 {
		kinetic = "|" + momenta[0] + "|^2/2"
	} else if momenta != nil {
		kinetic = "(" + strings.Join(momenta, "^2+") + "^2)/2"
	}
	return kinetic, potential
}
