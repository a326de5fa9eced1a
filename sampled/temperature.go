package sampled

import (
	"regexp"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/value"
)

// potential is a sum of unknown functions, with the temperature at which a rule samples it.
type potential struct {
	functions   []*ring.Gen
	temperature ring.Poly
}

func (r reading) potential(dim ring.Dim) (p potential, ok bool) {
	_ = fault.Try(func() {
		d := newDensity(r.in(dim))
		functions, _ := d.functionsOf(d.exponent[0])
		sum := ring.Sum(list.Map(functions, (*ring.Gen).Poly)...)
		if p.temperature, ok = ratio(sum, d.exponent[0], d.holdsPosition); ok && functions != nil {
			p.functions = functions
		}
	})
	return p, p.functions != nil
}

// The customary names of a temperature, of Boltzmann's constant, and of an inverse temperature.
var (
	temperatureName = pattern.New(`^(T|(?i:k_?b?_?t|temp|temperature))$`)
	boltzmannName   = pattern.New(`^(?i:k_?b?|boltz\w*)$`)
	inverseName     = pattern.New(`^beta$`)
)

// temperature is the one that the rule names. Without one it is the rule's own: that at which it samples its
// potential, or else the diffusion, as in x = x + h·force + √(2hT)·ξ.
func (r reading) temperature(leading *density, own potential, names *value.Names) (_ ring.Poly, isOwn bool) {
	var named string
	_ = fault.Try(func() { named = r.without(r.definition.Settings).namedTemperature(ring.Dim(len(leading.positions))) })
	switch {
	case named != "":
		isFunction := func(setting string) bool { return !isParameter(setting) }
		settings := slices.DeleteFunc(slices.Clone(r.definition.Settings), isFunction)
		return flow.Temperature(names, fault.Must(algebra.Parse(named, settings...))), false
	case own.functions != nil && isNegative(own.temperature): // the function is a log density
		return own.temperature.Neg(), true
	case own.functions != nil:
		return own.temperature, true
	case leading.diffusionVaries() || !leading.isOverdamped(), slices.ContainsFunc(leading.exponent[0].Gens(), isUnknown):
		return ring.Int(1), true
	}
	return leading.diffusion[0][0], true
}

// namedTemperature returns a formula such as kB*T or 1/beta, or "". A k or a beta counts only if the rule's own
// temperature goes with it as it should, since those letters have other uses.
func (r reading) namedTemperature(dim ring.Dim) (formula string) {
	p := r.program(dim)
	own, _ := r.potential(dim)
	find := func(name *regexp.Regexp, power int) string {
		for _, g := range p.Unknowns() {
			scaled := own.temperature.Mul(g.Poly().Pow(-power))
			fits := power == 0 || own.functions != nil && !scaled.DependsOn(g)
			if outer := p.Names.Outer(g.Name); g.Kind == ring.KindSymbol && name.MatchString(outer) && fits {
				return outer
			}
		}
		return ""
	}
	if formula = find(temperatureName(), 0); formula != "" {
		return strings.TrimSuffix(formula+"*"+find(boltzmannName(), 1), "*")
	} else if inverse := find(inverseName(), -1); inverse != "" {
		return "1/" + inverse
	}
	return ""
}
