package commands

import (
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/design"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/modified"
)

type orderFlags struct {
	*problemFlags
	expectedOrders
	tolerance    float64
	small        string
	magnus       string
	norm, format *choice
}

// expectedOrders is the flag N or N,M, in which M is the order of an embedded method.
type expectedOrders struct{ expected, expectedEmbedded int }

const noEmbeddedMethod = "a second expected order is for a tableau on its own with a second row of weights"

func (e *expectedOrders) String() string { return strconv.Itoa(e.expected) }
func (e *expectedOrders) Type() string   { return "int" }

func (e *expectedOrders) Set(text string) (err error) {
	first, second, isPair := strings.Cut(text, ",")
	e.expected, err = strconv.Atoi(first)
	if isPair && err == nil {
		e.expectedEmbedded, err = strconv.Atoi(strings.TrimSpace(second))
	}
	return err
}

func (a *app) orderCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "order SCHEME",
		Short: "Audit a scheme: its true order, and the conditions that limit it",
		Example: `  bchcalc order yoshida6
  bchcalc order --scheme-file weights.csv --expect-order 4
  bchcalc order 'V(a) K(1/2) V(1-2a) K(1/2) V(a)'
  bchcalc order rkn6b --damping=0`,
		Args: takes(0, 1, "one scheme"),
	}
	p := &orderFlags{problemFlags: a.newProblemFlags(command).withTerms().withKinds().withScheme().withRules()}
	flags := command.Flags()
	flags.Float64Var(&p.tolerance, "tolerance", 0,
		"the largest residual `R` that counts as zero (default: from the digits of the weights)")
	flags.Var(&p.expectedOrders, "expect-order",
		"exit with 1 below order `N`, and list the conditions up to it; 5,4 for an embedded pair")
	flags.StringVar(&p.small, "small", "", "the small `TERM` for the generalised order (default: the second of two)")
	flags.StringVar(&p.magnus, "magnus", "", "audit the commutator-free Magnus scheme in `FILE`, with the arrays c and A")
	p.norm, p.format = addNorm(command), addFormat[*report.Order](command)
	command.RunE = a.action(func(w io.Writer, args []string) {
		hasMethod := len(args) > 0 || p.given("scheme", "scheme-file", "rule", "tableau", "magnus")
		if !hasMethod || p.expected < 0 {
			fault.Raisef("order takes a scheme, and an expected order that is not negative, as in:\n%s",
				command.Example)
		}
		switch {
		case p.given("magnus"):
			p.auditCommutatorFree(w, args)
		case p.isScheme():
			p.audit(w, args)
		default:
			p.auditRule(w, p.readMethod(args, nil))
		}
	})
	return command
}

func (p *orderFlags) audit(w io.Writer, args []string) {
	if p.expectedEmbedded != 0 {
		fault.Raisef(noEmbeddedMethod)
	}
	o := &report.Order{Scheme: p.readScheme(args), Expected: p.expected}
	audit := bch.Audit{Terms: p.genericTerms(o.Scheme)}
	if p.given("tolerance") {
		audit.Tolerance = &p.tolerance
	}
	var onTerms *modified.TermsAudit
	if p.hasTerms() {
		o.System = p.readSystem(o.Scheme, 0)
		sp := p.bind(o.System, o.Scheme, args)
		onTerms = fault.Must(modified.Audit(p.ctx, o.System, o.Scheme, audit.Tolerance))
		audit, o.Stages = onTerms.General, sp.Stages
		o.Accuracy, o.Symmetric = onTerms.Accuracy, onTerms.Symmetric
		o.OnTerms, o.TermsAtLeast, o.TermsDoubtful = onTerms.Order, onTerms.AtLeast, onTerms.TooFewDigits
		if sp.HoldsStep() {
			o.Graded = audit.Stages
		}
	} else {
		o.Stages = p.stages(o.Scheme, audit.Terms)
		audit.Stages, o.Symmetric = o.Stages, bch.Symmetric(o.Stages)
		p.warnOfUnusedSettings(append(args, p.scheme)...)
		o.Accuracy = fault.Must(audit.Order(p.ctx))
	}
	o.Small = p.small
	p.examine(o, audit)
	if o.Slip == nil && o.Missed() && onTerms != nil && o.Accuracy.Order > 0 {
		o.Slip = fault.Must(onTerms.FindSlip(p.ctx, o.Expected))
	}
	p.rate(o, audit, design.Norm(p.norm.value))
	report.Write(p.ctx, w, p.format.value, o)
	if o.Missed() && (o.Accuracy.TooFewDigits || o.TermsDoubtful) && o.Slip == nil {
		failf("the weights have too few digits to confirm the order %d", p.expected)
	}
	if o.Missed() {
		failf("the order is %d, and %d was expected", max(o.Accuracy.Order, o.OnTerms), p.expected)
	}
}

// examine adds what else there is to say of a scheme whose order is known.
func (a *app) examine(o *report.Order, audit bch.Audit) {
	accuracy, isSymbolic := o.Accuracy, math.IsNaN(o.Accuracy.Norm)
	if isSymbolic && accuracy.Leading == nil {
		return
	}
	isCertain := !isSymbolic && accuracy.Order > 0 && !accuracy.AtLeast && !accuracy.TooFewDigits
	if o.Small == "" && len(audit.Terms) == 2 && isCertain {
		o.Small = audit.Terms[1]
	}
	if o.Small != "" {
		o.Generalised = fault.Must(audit.GeneralisedOrder(a.ctx, o.Small))
	}
	if isSymbolic || o.Missed() && !accuracy.TooFewDigits {
		o.Conditions = fault.Must(audit.Conditions(a.ctx, max(o.Expected, accuracy.Order+1)))
	}
	o.Processor = fault.Must(audit.Processor(a.ctx, accuracy))
	isNamed := o.Scheme.Sweeps() && oneWord().MatchString(o.Scheme.String()) && o.Scheme.Reading() == ""
	if !isSymbolic && !isNamed {
		o.Catalogue = fault.Must(audit.Catalogue(max(accuracy.Order, accuracy.AtMost)))
		// The weights may hold a slip if they miss the order expected or, with none, gain nothing from the terms.
		maySlip := o.Missed() || o.Expected == 0 && o.OnTerms <= accuracy.Order
		if o.Catalogue == "" && audit.Tolerance == nil && maySlip {
			o.Slip = fault.Must(audit.FindSlip(a.ctx, o.Expected))
		}
	}
}

// rate adds the efficiency, where the order is certain and the leading error is small enough to list.
func (a *app) rate(o *report.Order, audit bch.Audit, norm design.Norm) {
	const mostWords, highestOnTerms = 20_000, 6
	order := max(o.Accuracy.Order, o.OnTerms)
	isDoubtful := o.Accuracy.AtLeast || o.Accuracy.TooFewDigits || o.TermsAtLeast || o.TermsDoubtful
	words := math.Pow(float64(len(audit.Terms)), float64(order+1)) // those of the leading error
	if order == 0 || isDoubtful || math.IsNaN(o.Accuracy.Norm) || words > mostWords {
		return
	}
	if o.System != nil && order > highestOnTerms {
		return // the brackets of the terms would take longer than the audit
	}
	efficiency, err := design.Efficiency(work.Quiet(a.ctx), audit.Stages, order, norm, o.System)
	fault.Check(a.ctx.Err())
	if err != nil && norm != design.Lyndon {
		a.console.warn("no efficiency: " + err.Error())
	}
	if err == nil && !math.IsInf(efficiency, 0) {
		o.Efficiency, o.Norm = efficiency, norm
	}
}
