package commands

import (
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/method"
	"github.com/bchcalc/bchcalc/numeric"
	"github.com/bchcalc/bchcalc/sampled"
	"github.com/bchcalc/bchcalc/stability"
	"github.com/bchcalc/bchcalc/verify"
)

// verifyLargeSteps runs the checks of stability and, with noise on a potential that is not quadratic, those of the bias.
// Each of the two is left out where only the other applies.
func (r *verifyFlags) verifyLargeSteps(args []string) (report.Result, *verify.Report) {
	if r.given("order", "claim", "expect-order", "shear", "time", "steps") {
		fault.Raisef("with --curvature, --temperature or --noise, " +
			"verify checks the stability limit, the covariance and the bias, and no orders of a run")
	}
	result := report.NoiseVerification{Report: &verify.Report{}}
	linearErr := fault.Try(func() { result.Linearised = r.linearise(args) })
	isQuadratic := false
	if linearErr == nil {
		_, _, isOpaque := result.Linear.Curvatures()
		isQuadratic = result.Linear.IsExact() && !isOpaque
		linearErr = fault.Try(func() { result.Report = r.verifyLinear(result.Linear) })
	}
	if linearErr == nil && isQuadratic || r.given("curvature") || r.ctx.Err() != nil {
		fault.Check(linearErr)
		return result, result.Report
	}
	if linearErr != nil {
		result.Linear = nil
	}
	var bias *verify.Report
	if err := fault.Try(func() { bias = r.verifyBias(args, &result) }); err != nil && linearErr != nil {
		fault.Raise(err)
	} else if err != nil {
		fault.Check(r.ctx.Err())
		r.console.note("the bias is not measured: " + err.Error())
		return result, result.Report
	}
	result.HasBias, result.Report.Checks = true, append(result.Report.Checks, bias.Checks...)
	return result, result.Report
}

func (r *verifyFlags) verifyLinear(linear *stability.Linear) *verify.Report {
	for _, warning := range linear.Warnings() {
		r.console.warn(warning)
	}
	return withHint(verify.RunLinear(r.ctx, linear, r.opts, r.seed))
}

// verifyBias notes in the result which problem it has run.
func (r *verifyFlags) verifyBias(args []string, result *report.NoiseVerification) *verify.Report {
	given := r.runnable(args)
	m, defaults := r.withDefaultForce(r.improved(given))
	m, others := r.completed(m, args, method.Concrete)
	defaults = append(defaults, others...)
	for _, name := range r.exactTemperature(defaults...).Symbols() {
		defaults = append(defaults, name+"=1")
	}
	opts, temperature := r.opts, r.exactTemperature(defaults...)
	if r.given("x0") {
		opts.Start = &numeric.State{X: r.numbersFor("x0", r.x0, m.Dim())}
	}
	var bias *verify.Report
	if s, isScheme := m.(method.Scheme); isScheme {
		bias = fault.Must(verify.RunSampled(r.ctx, s.System, s.Scheme, temperature, opts, r.seed))
	} else {
		r.refuseTermsBesideNoise()
		bias = fault.Must(verify.RunSampledRule(r.ctx, ruleOf(m), temperature, opts, r.seed))
	}
	result.Method, result.Defaults = given, defaults
	return bias
}

// withDefaultForce gives an unknown force of a rule the slope of the default potential, with the sign that restores.
func (r *verifyFlags) withDefaultForce(m method.Method) (_ method.Method, settings []string) {
	if ruleOf(m) == nil {
		return m, nil
	}
	series, err := sampled.OfRule(r.ctx, ruleOf(m), sampled.Options{Order: new(0)})
	var setting string
	isNegative := func(e algebra.Expr) bool { return strings.HasPrefix(e.String(), "-") }
	switch {
	case err != nil || len(ruleOf(m).Functions()) != 1 || m.Dim() > 1:
		return m, nil
	case series.Force != nil && isNegative(series.Force.Formula):
		setting = series.Force.Name + "(x)=-x^3-x"
	case series.Force != nil:
		setting = series.Force.Name + "(x)=x^3+x"
	case series.Factor != nil && isNegative(*series.Factor): // a log density
		setting = ruleOf(m).Functions()[0] + "(x)=-x^4/4-x^2/2"
	default:
		return m, nil
	}
	return fault.Must(m.With(0, setting)), []string{setting}
}
