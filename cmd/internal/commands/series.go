package commands

import (
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
)

func (a *app) seriesCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "series [EXPR | SCHEME]",
		Short: "Expand a product of exponentials as a Lie series",
		Example: `  bchcalc series 'log(exp(A)*exp(B))' --degree 22 --format table --output bch22.tsv
  bchcalc series strang --degree 5 --basis right-normed
  bchcalc series 'log(exp(A)*exp(B))' --coefficient '[A,[A,B]]'
  bchcalc series 'exp(A+B)' --zassenhaus --degree 4`,
		Args: takes(0, 1, "one expression or scheme"),
	}
	p := a.newProblemFlags(command).withScheme()
	degree := command.Flags().Int("degree", 5, "expand through degree `N`")
	member := command.Flags().String("coefficient", "", "give only the coefficient of this `MEMBER`: a commutator of the basis, or a word such as AAB")
	zassenhaus := command.Flags().Bool("zassenhaus", false, "give the exponents C2, C3, … of exp(A) exp(B) exp(C2) exp(C3) …")
	basis := addChoice(command, "basis", "the basis", string(bch.Lyndon), string(bch.Hall), string(bch.RightNormed), string(bch.Words))
	format := addFormat[report.Series](command)

	command.RunE = a.action(func(w io.Writer, args []string) {
		if len(args) == 0 && !p.given("scheme", "scheme-file") {
			args = []string{"log(exp(A)*exp(B))"}
			if *zassenhaus {
				args = []string{"exp(A+B)"}
			}
		}
		expression := p.readExpression(args)
		p.warnOfUnusedSettings(append(args, p.scheme)...)
		if *zassenhaus {
			expression = fault.Must(expression.Zassenhaus())
		}
		if p.given("coefficient") {
			if !p.given("basis") && !strings.Contains(*member, "[") {
				basis.value = string(bch.Words)
			}
			if !slices.Contains(report.FormatsOf[report.Formula](), format.value) {
				format.value = "text"
			}
			report.Write(a.ctx, w, format.value, report.Formula{Value: fault.Must(expression.Coefficient(a.ctx, *member, bch.Basis(basis.value)))})
			return
		}
		if *degree >= 12 {
			a.front.ExpectLargeHeap(a.ctx)
		}
		s := report.Series{Basis: bch.Basis(basis.value), Zassenhaus: *zassenhaus}
		s.Series = fault.Must(expression.Expand(a.ctx, *degree, s.Basis))
		report.Write(a.ctx, w, format.value, s)
	})
	return command
}

var (
	seriesSyntax       = pattern.New(`(?i)\b(exp|log|ln)\b|\[`)
	imaginaryGenerator = pattern.New(`(^|[^\w\\])[Ii]\b`)
	oneWord            = pattern.New(`^\pL[\pL\d_-]{3,}$`)
)

// readExpression takes the argument as a scheme if it reads as one and holds no exp, log or commutator.
func (p *problemFlags) readExpression(args []string) *bch.Expression {
	if len(args) == 1 && !p.given("scheme", "scheme-file") {
		text := p.text(args[0])
		s, err := scheme.Reader{Settings: p.weightSettings(nil), Share: p.share}.Parse(text)
		if err == nil {
			_, err = s.Stages(p.genericTerms(s))
		}
		// A series has no weight after a commutator.
		isStageList := err == nil && strings.Contains(text, "](") &&
			!seriesSyntax().MatchString(strings.ReplaceAll(text, "[", ""))
		if seriesSyntax().MatchString(text) && !isStageList || err != nil && !oneWord().MatchString(text) {
			if !p.complex && imaginaryGenerator().MatchString(text) {
				p.console.warn("I is read as a generator, and i as a parameter; --complex makes them the imaginary unit")
			}
			return fault.Must(bch.Parse(text, p.weightSettings(nil)...))
		}
	}
	s := p.readScheme(args)
	if s.Reading() != "" {
		p.console.note("the scheme is read as " + s.Reading())
	}
	return fault.Must(bch.Log(p.stages(s, p.genericTerms(s))))
}
