package commands

import (
	"errors"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/method"
	"github.com/bchcalc/bchcalc/rule"
)

type checkFlags struct {
	*problemFlags
	rules, tableaux, schemes []string
	order                    int
	format                   *choice
}

func (a *app) checkCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "check ['LEFT = RIGHT']",
		Short: "Prove or refute an identity, or compare two methods",
		Long: `Prove or refute an identity. It may hold brackets {A,B}, and ddt(E, H) for the time
derivative of E along the flow of H. Once a term is given by a flag, the identity may
name the terms and their sum H, and ddt(E) follows that H.

Given two methods, by --rule, --tableau or --scheme, find whether they move their
common variables alike.`,
		Example: `  bchcalc check '{gamma*s, G(x,p)} = gamma*(p*diff(G(x,p),p) - G(x,p))'
  bchcalc check 'ddt(|p|^2/2 + f(x)) = -gamma*|p|^2' --damping='gamma*s'
  bchcalc check --rule momentum --rule "v = mu*v - h*∇f(x); x = x + v"
  bchcalc check --rule velocity-verlet --scheme strang`,
	}
	c := &checkFlags{problemFlags: a.newProblemFlags(command).withTerms().withKinds().withRuleOptions()}
	flags := command.Flags()
	flags.StringArrayVar(&c.rules, "rule", nil,
		"compare the method of these `LINES`, of @FILE, or of this name; may be repeated")
	flags.StringArrayVar(&c.tableaux, "tableau", nil,
		"compare this Runge–Kutta method, by `NAME` or file; may be repeated")
	flags.StringArrayVar(&c.schemes, "scheme", nil, "compare this `SCHEME` on the terms; may be repeated")
	flags.IntVar(&c.order, "order", 0,
		"look for a difference through h^`N` (default: two powers beyond the first correction)")
	c.format = addFormat[report.Proof](command)
	command.Args = func(command *cobra.Command, args []string) error {
		if c.given("rule", "tableau", "scheme") {
			return nil
		}
		return takes(1, 1, "one identity, or two methods")(command, args)
	}
	command.RunE = a.action(func(w io.Writer, args []string) {
		if c.given("rule", "tableau", "scheme") {
			c.compare(w, args)
		} else {
			c.prove(w, args[0])
		}
	})
	return command
}

func (c *checkFlags) prove(w io.Writer, arg string) {
	if c.given("order", "step-name", "state") {
		fault.Raisef("--order, --step-name and --state are for comparing two methods")
	}
	proof, err := c.kind().check(c.problemFlags, c.text(arg))
	if !errors.As(err, &proof.Mismatch) {
		fault.Check(err)
	}
	c.warnOfUnusedSettings(append(c.termDefinitions(), arg)...)
	report.Write(c.ctx, w, c.format.value, proof)
	if proof.Mismatch != nil {
		failf("the identity is not proved")
	}
}

// compare finds whether two methods are alike. Its arguments are schemes.
func (c *checkFlags) compare(w io.Writer, args []string) {
	schemes := slices.Concat(c.schemes, args)
	if count := len(c.rules) + len(c.tableaux) + len(schemes); count != 2 || c.order < 0 {
		fault.Raisef("check compares two methods, through an order that is not negative, and %d are given", count)
	}
	methods := c.readMethods(schemes)
	comparison := fault.Must(method.Compare(c.ctx, methods[0], methods[1], c.order))
	result := report.Comparison{First: methods[0], Second: methods[1], Comparison: comparison}
	report.Write(c.ctx, w, c.format.value, result)
	if comparison.Status != method.Proved {
		failf("the two methods are not proved alike")
	}
}

// readMethods returns the rules first, then the tableaux, and then these schemes.
func (c *checkFlags) readMethods(schemes []string) (methods []method.Method) {
	var rules []*rule.Rule
	for _, text := range c.rules {
		rules = append(rules, c.readRule(text, c.dim, c.definitions(c.settings)))
	}
	if rules != nil {
		c.dampLike(rules...)
	}
	for _, r := range rules {
		if c.hasTerms() {
			r = fault.Must(r.For(c.wholeSystem(0)))
		}
		c.warnOfRule(r)
		methods = append(methods, method.Rule{Rule: r})
	}
	for _, text := range c.tableaux {
		methods = append(methods, c.tableauMethod(text, 0))
	}
	for _, text := range schemes {
		s := c.parseScheme(text, nil)
		methods = append(methods, method.Scheme{System: c.readSystem(s, 0), Scheme: s})
	}
	return methods
}
