package commands

import (
	"io"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/cli/report"
	"github.com/bchcalc/bchcalc/verify"
)

// method is what the commands do with one sort of method: a scheme on a system, or an update rule.
type method interface {
	derive(f *modifiedFlags, args []string, format report.Format) report.Result
	audit(f *orderFlags, w io.Writer, args []string)
	run(f *orbitFlags, w io.Writer, args []string)
	export(f *orbitFlags, args []string) report.Stepper
	verify(f *verifyFlags, args []string) (report.Result, *verify.Report)
	linearise(f *runFlags, args []string) report.Linearised
}

func (p *problemFlags) method() method {
	if p.given("rule", "tableau") {
		return ruleMethod{}
	}
	if p.given("step-name", "state", "noise") {
		fault.Raisef("--step-name, --state and --noise are for --rule")
	}
	return schemeMethod{}
}

type schemeMethod struct{}

func (schemeMethod) derive(f *modifiedFlags, args []string, format report.Format) report.Result {
	return f.derive(args, format)
}
func (schemeMethod) audit(f *orderFlags, w io.Writer, args []string) { f.audit(w, args) }
func (schemeMethod) run(f *orbitFlags, w io.Writer, args []string)   { f.run(w, args) }
func (schemeMethod) verify(f *verifyFlags, args []string) (report.Result, *verify.Report) {
	return f.verify(args)
}

func (schemeMethod) export(f *orbitFlags, args []string) report.Stepper {
	return f.kind().export(f, args)
}
