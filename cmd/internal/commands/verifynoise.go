package commands

import (
	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/method"
	"github.com/bchcalc/bchcalc/numeric"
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
	m, defaults := r.completed(r.improved(given), args, method.Concrete)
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
