package rule

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/base/sealed"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/rule/internal/lines"
)

// Options says how a rule is read. The zero value guesses everything.
type Options struct {
	// Settings give parameters and functions values, as in "mu=0.9" or "f(x)=x^4/4".
	Settings []string
	// StepName is the rule's name for the step. The default is h or, if there is none, dt, lr or the like.
	StepName string
	// State lists the variables that are kept from step to step.
	// The default is those that are read before they are assigned.
	State []string
	// Noise names independent standard normal numbers, which are drawn anew in each step.
	Noise []string
	// Dim is the number of components of each variable, and of each constant vector.
	// With 0 the rule holds in every dimension if it can.
	Dim int
}

// Rule is one step of a method, as a list of assignments. It is immutable.
type Rule struct {
	statements
	program *update.Program
	typed   *update.Program // with no sum multiplied out
	pin     *ring.Pin
	again   func(Options) (*Rule, error)
	// inPairs, if set, does so for InPairs.
	inPairs func(Options) (*Rule, error)
	options Options

	// equation, if set, is what the rule should solve, and tableau what it was made from.
	equation *bracket.System
	tableau  *Tableau

	// onField returns the rule of a tableau, not yet sealed, with something added to each velocity.
	onField func(excess ring.Vector) *Rule
	// slack holds how far each long decimal may be from its true value, and moved gives the program with them moved.
	slack []float64
	moved func(moves []*big.Rat) *update.Program
	// noted holds the long decimals of a text, and balance, if set, says which of them follow from the others.
	noted   longDecimals
	balance *balance

	dim            int    // 0 for every dimension
	improvedTo     int    // the order that its modifying field gives it, or 0
	hasOwnDim      bool   // its text or its first options fix the dimension
	biasCorrection string // one that was taken for its limit
	warnings       []string
}

type statements = sealed.Box[update.Definition]

// Parse reads assignments, a recurrence with indices, a function that makes one step, or the name of a common rule.
func Parse(text string, opts Options) (*Rule, error) { return parse(text, opts, false) }

func parse(text string, opts Options, isInPairs bool) (r *Rule, err error) {
	defer ring.Begin().End(&err)
	if known, ok := named[strings.ToLower(strings.TrimSpace(text))]; ok {
		text = known
	} else if !strings.ContainsAny(text, `=←\(`) && !strings.Contains(text, "<-") {
		choices := fault.Choices(strings.TrimSpace(text), Names())
		fault.Raisef("a rule is assignments, as in x = x - h*f'(x), or a name%s", choices)
	}
	reader.Labelled("rule", func() {
		step := lines.Read(text, opts.StepName, opts.Noise)
		r = read(step, opts, false, longDecimals{})
		refuseSetStep(r.program, opts.Settings)
		refuseMatrices(r.program, opts.Settings)
		r.typed = read(step, opts, true, longDecimals{}).program
		readWith := func(d longDecimals) *update.Program { return read(step, opts, false, d).program }
		r.balanceWeights(readWith)
		if opts.State == nil && isInPairs {
			r.program.State, _ = pairedState(r.program)
		} else if opts.State == nil {
			r.program.State = correctedState(r.program)
		}
		r.typed.State = inOrderOf(r.program.State, r.typed.State)
		r.moved = func(moves []*big.Rat) *update.Program {
			p := readWith(longDecimals{moves: r.balance.completed(moves)})
			p.State = inOrderOf(r.program.State, p.State)
			return p
		}
	})
	r.again = func(opts Options) (*Rule, error) { return parse(text, opts, isInPairs) }
	r.inPairs = func(opts Options) (*Rule, error) { return parse(text, opts, true) }
	r.hasOwnDim = r.hasOwnDim || opts.Dim > 0
	return r.sealed(), nil
}

// refuseSetStep finds a setting that has replaced the step, after which no verdict on steps would mean anything.
func refuseSetStep(p *update.Program, settings []string) {
	setsStep := func(setting string) bool { return reader.SetName(setting) == contact.Step.Name }
	holdsStep := func(v ring.Poly) bool { return v.DependsOn(contact.Step) }
	if slices.ContainsFunc(settings, setsStep) && !slices.ContainsFunc(p.Polys(), holdsStep) {
		fault.Raisef("h is the step, and no parameter to set; give it as the step of the run")
	}
}

var matrixEntry = pattern.New(`^(\pL\w*?)_\d+_\d+$`)

// refuseMatrices finds the entries of what the rule reads as a number.
func refuseMatrices(p *update.Program, settings []string) {
	for _, setting := range settings {
		entry := matrixEntry().FindStringSubmatch(reader.SetName(setting))
		isMeant := func(g *ring.Gen) bool { return p.Names.Outer(g.Name) == entry[1] }
		if entry != nil && slices.ContainsFunc(p.Unknowns(), isMeant) {
			fault.Raisef("%s is set, but a rule has no matrices and reads %s as a number; "+
				"write a line for each component", entry[0], entry[1])
		}
	}
}

// inOrderOf sorts the state of another reading of a rule. A variable that only this reading keeps stands last.
func inOrderOf(model, state []*ring.Gen) []*ring.Gen {
	place := placesOf(slices.Concat(model, state))
	return slices.SortedFunc(slices.Values(state), func(a, b *ring.Gen) int { return place[a] - place[b] })
}

func (r *Rule) sealed() *Rule {
	polys := slices.Concat(r.program.Polys(), r.typed.Polys())
	for _, g := range r.program.Inputs() {
		polys = append(polys, g.Poly())
	}
	if r.balance != nil {
		polys = append(polys, r.balance.polys()...)
	}
	r.pin = ring.NewPin(polys...)
	definition := update.Definition{Exact: r.program, Typed: r.typed, BiasCorrection: r.biasCorrection, Pin: r.pin}
	definition.Slack, definition.Moved = r.slack, r.moved
	definition.Settings, definition.Without = r.options.Settings, r.without
	sealed.Fill(&r.statements, definition)
	return r
}

func (r *Rule) without(dim int, names ...string) update.Definition {
	opts := r.options
	isNamed := func(setting string) bool { return slices.Contains(names, reader.SetName(setting)) }
	opts.Settings = slices.DeleteFunc(slices.Clone(opts.Settings), isNamed)
	if !r.hasOwnDim && dim != 0 {
		opts.Dim = dim
	}
	return update.Open(fault.Must(r.again(opts)))
}

// With returns the same rule with more settings, and in this dimension unless that is 0.
// A rule whose text or options fix its dimension keeps it if asked for 1, and refuses any other.
func (r *Rule) With(dim int, settings ...string) (*Rule, error) {
	opts := r.options
	opts.Settings = slices.Concat(opts.Settings, settings)
	if r.hasOwnDim && dim > 1 && dim != r.dim {
		return nil, fmt.Errorf("the rule has the dimension %d, and cannot take %d", r.dim, dim)
	} else if !r.hasOwnDim && dim != 0 {
		opts.Dim = dim
	}
	other, err := r.again(opts)
	if err != nil {
		return nil, err
	}
	other.hasOwnDim = r.hasOwnDim
	if r.equation != nil {
		if other.equation, err = systemWith(r.equation, other.dim, settings); err != nil {
			return nil, err
		}
	}
	return other, nil
}

var named = map[string]string{
	"gd":                "x = x - h*∇f(x)",
	"gradient-descent":  "x = x - h*∇f(x)",
	"proximal":          "y = x - h*∇f(y); x = y",
	"momentum":          "b = mu*b + ∇f(x); x = x - h*b",
	"heavy-ball":        "p = (1 - gamma*h)*p - h*∇f(x); x = x + h*p",
	"nesterov":          "v = mu*v - h*∇f(x + mu*v); x = x + v",
	"rmsprop":           "g = ∇f(x); v = b2*v + (1-b2)*g^2; x = x - h*g/sqrt(v + eps)",
	"adam":              "g = ∇f(x); m = b1*m + (1-b1)*g; v = b2*v + (1-b2)*g^2; x = x - h*m/sqrt(v + eps)",
	"euler":             "a = -∇f(x); x = x + h*p; p = p + h*a",
	"symplectic-euler":  "p = p - h*∇f(x); x = x + h*p",
	"velocity-verlet":   "a = -∇f(x); x = x + h*p + h^2*a/2; p = p + h*(a - ∇f(x))/2",
	"implicit-midpoint": "X, P = x + h*(p + P)/2, p - h*∇f((x + X)/2); x = X; p = P",
}

// Names lists the common rules that Parse knows.
func Names() []string { return slices.Sorted(maps.Keys(named)) }

func (r *Rule) outer(gens []*ring.Gen) (names []string) {
	for _, g := range gens {
		names = append(names, r.program.Names.Outer(g.Name))
	}
	return names
}

// Statements returns the assignments as they were read. An implicit one ends in "(implicit)".
func (r *Rule) Statements() (texts []string) {
	for _, s := range r.program.Statements {
		if s.IsImplicit {
			s.Text += " (implicit)"
		}
		texts = append(texts, s.Text)
	}
	return texts
}

// State returns the variables that are kept from step to step, in components. Positions go first.
func (r *Rule) State() []string { return r.outer(r.program.State) }

// Temporaries returns the other variables that are assigned.
func (r *Rule) Temporaries() []string { return r.outer(r.program.Variables()[len(r.program.State):]) }

// Parameters returns the names that were taken for constants.
func (r *Rule) Parameters() []string { return r.unknowns(ring.KindSymbol) }

// Functions returns the names that were taken for unknown functions.
func (r *Rule) Functions() []string { return r.unknowns(ring.KindJet) }

func (r *Rule) unknowns(kind ring.Kind) []string {
	defer ring.Begin().End(nil)
	r.pin.Hold()
	return r.outer(slices.DeleteFunc(r.program.Unknowns(), func(g *ring.Gen) bool { return g.Kind != kind }))
}

// Dim is the number of components of each variable, or 0 for a rule that holds in every dimension.
func (r *Rule) Dim() int { return r.dim }

// Warnings names each reading that was chosen where there were two.
func (r *Rule) Warnings() []string { return slices.Clone(r.warnings) }

// Stepper returns the function that advances a State in place by one step. The seed fixes the noise.
// The rule must have no parameter or function left unset. The function is for one goroutine.
func (r *Rule) Stepper(step float64, seed uint64) (_ func(z []float64) error, err error) {
	defer ring.Begin().End(&err)
	stepper := update.NewStepper(update.Open(r).Runnable(), program.Float64{}, step)
	stepper.Draw = flow.Normal(seed)
	return func(z []float64) error {
		if len(z) != len(r.program.State) {
			variables := strings.Join(r.State(), ", ")
			return fmt.Errorf("the state has %d numbers, and the rule has the variables %s", len(z), variables)
		}
		return stepper.Step(z)
	}, nil
}
