package commands

import (
	"io"
	"slices"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/general"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
	"github.com/bchcalc/bchcalc/method"
	"github.com/bchcalc/bchcalc/sampled"
)

func (p *problemFlags) withTemperature() *problemFlags {
	flags := p.command.Flags()
	flags.StringVar(&p.temperature, "temperature", "",
		"make each stage of the friction γs the exact Langevin step at the temperature `T`")
	flags.StringVar(&p.noise, "noise", "",
		"the `NAMES` in a rule that are standard normal numbers, drawn anew in each step")
	return p
}

func hasNoise(m method.Method) bool {
	return ruleOf(m) != nil && update.Open(ruleOf(m)).Exact.Noise != nil
}

// exactTemperature reads the flag, to which the settings apply.
func (p *problemFlags) exactTemperature(more ...string) (temperature algebra.Expr) {
	if !p.given("temperature") {
		return temperature
	}
	names := syntax.Names(p.temperature)
	// The other settings may be lists, or hold coordinates.
	var settings []string
	for all := append(p.definitions(p.settings), more...); len(names) > 0; names = names[1:] {
		if i := slices.IndexFunc(all, func(s string) bool { return reader.SetName(s) == names[0] }); i >= 0 {
			settings, names = append(settings, all[i]), append(names, syntax.Names(all[i])...)
			all = slices.Delete(all, i, i+1)
		}
	}
	reader.Labelled("--temperature", func() { temperature = fault.Must(algebra.Parse(p.temperature, settings...)) })
	return temperature
}

// degrees returns the temperature as a number.
func (p *problemFlags) degrees() float64 {
	degrees, ok := rounding.Value(bridge.Poly(p.exactTemperature()))
	if !ok || degrees < 0 {
		fault.Raisef("--temperature is %v, and a run needs a number that is not negative", p.exactTemperature())
	}
	return degrees
}

func (p *problemFlags) warnOfBath(system *bracket.System, s scheme.Scheme) {
	for _, warning := range flow.BathOf(splitting.Bind(system, s)).Warnings {
		p.console.warn(warning)
	}
}

func (p *problemFlags) refuseTermsBesideNoise() {
	if p.hasTerms() {
		fault.Raisef("a rule with noise takes no terms; give its potential as --set 'f(x)=…'")
	}
}

// deriveSampled gives the potential that a method with noise samples.
func (f *modifiedFlags) deriveSampled(m method.Method, args []string, format report.Format) report.Sampled {
	f.refuseSigma()
	f.refuseBudget()
	result := report.Sampled{Method: m}
	opts := sampled.Options{Temperature: f.exactTemperature()}
	if f.given("order") {
		opts.Order = &f.order
	}
	if m.Dim() == 0 && (format.NeedsComponents || f.components) {
		m = fault.Must(m.With(1))
		result.Method = m
	}
	switch m := m.(type) {
	case method.Scheme:
		f.bind(m.System, m.Scheme, args)
		const fewSummands = 40 // beyond which |∇V|² takes long to multiply out
		if format.Name == "json" && !f.components && ring.Summands(splitting.Whole(m.System)) > fewSummands {
			f.console.note("the sums are long, so this is the general formula; --components writes it out")
			f.general = true
		}
		if result.Form = f.generalForm(m.System, format); result.Form != nil {
			m.System = result.Form.System
		}
		result.Series = fault.Must(sampled.OfScheme(f.ctx, m.System, m.Scheme, opts))
		isKinked := func(n general.Named) bool { return ring.HasKink(n.Formula) }
		if result.Form != nil && slices.ContainsFunc(result.Form.Named, isKinked) {
			result.Series.HasKink, result.Series.Cure = true, nil
		}
	case method.Rule:
		f.refuseTermsBesideNoise()
		result.Series = fault.Must(sampled.OfRule(f.ctx, m.Rule, opts))
	}
	if stop := result.StopInWords(); stop != "" && f.given("order") && !format.IsReport {
		f.console.warn(stop)
	}
	return result
}

// usualWords are the Langevin splittings that are compared unless others are named.
var usualWords = []string{"BAOAB", "BAOA", "ABOBA", "OBABO", "OABAO", "BAO", "BOAOB"}

func (s *schemesFlags) compareSamplers(w io.Writer, names []string) {
	if s.given(chosenByRace...) || s.given("rule", "tableau", "tolerance", "plot", "time", "x0", "p0") || s.isImproved() {
		fault.Raisef("with --temperature, schemes takes only terms and the schemes to compare, as arguments")
	}
	if len(names) == 0 {
		names = usualWords
	}
	var samplers report.Samplers
	for i, name := range names {
		f, own := modifiedFlags{problemFlags: s.problemFlags}, names[i:i+1]
		reader.Labelled(name, func() {
			samplers = append(samplers, f.deriveSampled(s.readMethod(own, nil), own, report.Named(s.format.value)))
		})
		samplers[i].Name = name
	}
	report.Write(s.ctx, w, s.format.value, samplers)
}
