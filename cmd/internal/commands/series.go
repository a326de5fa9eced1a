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

type seriesFlags struct {
	*problemFlags
	degree        int
	member        string
	zassenhaus    bool
	basis, format *choice
}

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
	s := &seriesFlags{problemFlags: a.newProblemFlags(command).withScheme()}
	flags := command.Flags()
	flags.IntVar(&s.degree, "degree", 5, "expand through degree `N`")
	flags.StringVar(&s.member, "coefficient", "",
		"give only the coefficient of this `MEMBER`: a commutator of the basis, or a word such as AAB")
	flags.BoolVar(&s.zassenhaus, "zassenhaus", false, "give the exponents C2, C3, … of exp(A) exp(B) exp(C2) exp(C3) …")
	s.basis = addChoice(command, "basis", "the basis",
		string(bch.Lyndon), string(bch.Hall), string(bch.RightNormed), string(bch.Words))
	s.format = addFormat[report.Series](command)
	command.RunE = a.action(func(w io.Writer, args []string) {
		expression := s.expression(args)
		if s.given("coefficient") {
			s.writeCoefficient(w, expression)
		} else {
			s.writeSeries(w, expression)
		}
	})
	return command
}

// expression returns what is to be expanded. The default is the classical series of each kind.
func (s *seriesFlags) expression(args []string) *bch.Expression {
	if len(args) == 0 && !s.given("scheme", "scheme-file") {
		args = []string{"log(exp(A)*exp(B))"}
		if s.zassenhaus {
			args = []string{"exp(A+B)"}
		}
	}
	expression := s.readExpression(args)
	s.warnOfUnusedSettings(append(args, s.scheme)...)
	if s.zassenhaus {
		return fault.Must(expression.Zassenhaus())
	}
	return expression
}

func (s *seriesFlags) writeCoefficient(w io.Writer, expression *bch.Expression) {
	basis, format := bch.Basis(s.basis.value), s.format.value
	if !s.given("basis") && !strings.Contains(s.member, "[") {
		basis = bch.Words
	}
	if !slices.Contains(report.FormatsOf[report.Formula](), format) {
		format = "text"
	}
	coefficient := fault.Must(expression.Coefficient(s.ctx, s.member, basis))
	report.Write(s.ctx, w, format, report.Formula{Value: coefficient})
}

func (s *seriesFlags) writeSeries(w io.Writer, expression *bch.Expression) {
	const largeDegree = 12
	if s.degree >= largeDegree {
		s.front.ExpectLargeHeap(s.ctx)
	}
	result := report.Series{Basis: bch.Basis(s.basis.value), Zassenhaus: s.zassenhaus}
	result.Series = fault.Must(expression.Expand(s.ctx, s.degree, result.Basis))
	report.Write(s.ctx, w, s.format.value, result)
}

var (
	seriesSyntax       = pattern.New(`(?i)\b(exp|log|ln)\b|\[`)
	imaginaryGenerator = pattern.New(`(^|[^\w\\])[Ii]\b`)
	oneWord            = pattern.New(`^\pL[\pL\d_-]{3,}$`)
)

// isFormula is false for a text that reads as a scheme and holds no exp, log or commutator.
// A lone word is taken for the name of a scheme, so that a misspelt one gets that error.
func (p *problemFlags) isFormula(text string) bool {
	s, err := scheme.Reader{Settings: p.weightSettings(nil), Share: p.share}.Parse(text)
	if err == nil {
		_, err = s.Stages(p.genericTerms(s))
	}
	// A series has no weight after a commutator.
	isStageList := err == nil && strings.Contains(text, "](") &&
		!seriesSyntax().MatchString(strings.ReplaceAll(text, "[", ""))
	return seriesSyntax().MatchString(text) && !isStageList || err != nil && !oneWord().MatchString(text)
}

// readExpression returns the formula that is given, or the logarithm of the scheme.
func (p *problemFlags) readExpression(args []string) *bch.Expression {
	if len(args) == 1 && !p.given("scheme", "scheme-file") && p.isFormula(p.text(args[0])) {
		text := p.text(args[0])
		if !p.complex && imaginaryGenerator().MatchString(text) {
			p.console.warn("I is read as a generator, and i as a parameter; --complex makes them the imaginary unit")
		}
		return fault.Must(bch.Parse(text, p.weightSettings(nil)...))
	}
	s := p.readScheme(args)
	if s.Reading() != "" {
		p.console.note("the scheme is read as " + s.Reading())
	}
	return fault.Must(bch.Log(p.stages(s, p.genericTerms(s))))
}
