package rule

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/base/textfile"
	"github.com/bchcalc/bchcalc/internal/mechanics/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/value"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Tableau is a Runge–Kutta method. It is immutable.
type Tableau struct {
	// rows holds those of A, and then b. Slack is how far each entry may be from the true one.
	rows     [][]ring.Poly
	slack    [][]float64
	pin      *ring.Pin
	warnings []string
}

var tableaux = map[string]string{
	"euler":             "0 | 0\n| 1",
	"implicit-euler":    "1 | 1\n| 1",
	"midpoint":          "0 |\n1/2 | 1/2\n| 0 1",
	"implicit-midpoint": "1/2 | 1/2\n| 1",
	"heun":              "0 |\n1 | 1\n| 1/2 1/2",
	"trapezoid":         "0 | 0 0\n1 | 1/2 1/2\n| 1/2 1/2",
	"ralston":           "0 |\n2/3 | 2/3\n| 1/4 3/4",
	"kutta3":            "0 |\n1/2 | 1/2\n1 | -1 2\n| 1/6 2/3 1/6",
	"ssprk3":            "0 |\n1 | 1\n1/2 | 1/4 1/4\n| 1/6 1/6 2/3",
	"radau3":            "1/3 | 5/12 -1/12\n1 | 3/4 1/4\n| 3/4 1/4",
	"rk4":               "0 |\n1/2 | 1/2\n1/2 | 0 1/2\n1 | 0 0 1\n| 1/6 1/3 1/3 1/6",
	"rk38":              "0 |\n1/3 | 1/3\n2/3 | -1/3 1\n1 | 1 -1 1\n| 1/8 3/8 3/8 1/8",
	"gauss4":            "1/2-sqrt(3)/6 | 1/4 1/4-sqrt(3)/6\n1/2+sqrt(3)/6 | 1/4+sqrt(3)/6 1/4\n| 1/2 1/2",
	"dopri5": "0 |\n1/5 | 1/5\n3/10 | 3/40 9/40\n4/5 | 44/45 -56/15 32/9\n8/9 | 19372/6561 -25360/2187 64448/6561 -212/729\n" +
		"1 | 9017/3168 -355/33 46732/5247 49/176 -5103/18656\n| 35/384 0 500/1113 125/192 -2187/6784 11/84",
}

// TableauNames lists the methods that ParseTableau knows.
func TableauNames() []string { return slices.Sorted(maps.Keys(tableaux)) }

var (
	rulerLine  = pattern.New(`^[\s\-+_=|─┼]*$`)
	arrayStart = pattern.New(`\b([AaBbCc])\s*(?:\[\w*\])*\s*(?:=|<-)[^\[{=\n]*[\[{]`)
	innerRow   = pattern.New(`[\[{]([^\[\]{}]*)[\]}]`)
	looseSign  = pattern.New(`\s*([*/^])\s*|\s+([-+])\s+`)
)

// ParseTableau reads the name of a method, the rows "c | a a" and then "| b b", or arrays named A and b.
func ParseTableau(text string, settings ...string) (t *Tableau, err error) {
	defer ring.Begin().End(&err)
	if known, ok := tableaux[strings.ToLower(strings.TrimSpace(text))]; ok {
		text = known
	}
	t = new(Tableau)
	reader.Labelled("tableau", func() {
		text = fault.Must(textfile.WithoutComments(text))
		var cells [][]string
		var nodes []string
		if arrayStart().MatchString(text) {
			cells, nodes = fromArrays(text)
		} else {
			cells, nodes = t.fromRows(text)
		}
		t.read(cells, nodes, reader.NewForWeights(settings, nil))
	})
	t.pin = ring.NewPin(slices.Concat(t.rows...)...)
	return t, nil
}

func cellsOf(row string) (cells []string) {
	row = looseSign().ReplaceAllString(row, "$1$2")
	return list.Map(cut(fault.Place{Source: row, End: len(row)}, ", \t&\n"), textOf)
}

func (t *Tableau) fromRows(text string) (cells [][]string, nodes []string) {
	hasWeights := false
	for line := range strings.Lines(strings.NewReplacer("│", "|", ";", "\n").Replace(text)) {
		node, row, hasBar := strings.Cut(line, "|")
		node = strings.TrimSpace(node)
		switch {
		case rulerLine().MatchString(line):
		case !hasBar:
			fault.Raisef("%q is no row; write c | a a for each stage and then | b b, or arrays named A and b, or a name%s",
				strings.TrimSpace(line), fault.Choices(strings.TrimSpace(line), TableauNames()))
		case hasWeights && node == "":
			t.warnings = append(t.warnings, "only the first row of weights is read, and the embedded method is left out")
		case hasWeights:
			fault.Raisef("the stage %q stands below the weights", strings.TrimSpace(line))
		default:
			cells, hasWeights = append(cells, cellsOf(row)), node == ""
			nodes = append(nodes, node)
		}
	}
	if !hasWeights {
		fault.Raisef("the last row holds the weights, and has nothing before its bar")
	}
	return cells, nodes[:len(nodes)-1]
}

func fromArrays(text string) (cells [][]string, nodes []string) {
	arrays := map[string]string{}
	for _, match := range arrayStart().FindAllStringSubmatchIndex(text, -1) {
		name, end := strings.ToLower(text[match[2]:match[3]]), match[1]
		for depth := 1; depth > 0; end++ {
			if end == len(text) {
				fault.Raisef("the array %s is never closed", name)
			}
			depth += strings.Count("[{", text[end:end+1]) - strings.Count("]}", text[end:end+1])
		}
		if arrays[name] != "" {
			fault.Raisef("%s is assigned twice; give one method", name)
		}
		arrays[name] = text[match[1] : end-1]
	}
	if arrays["a"] == "" || arrays["b"] == "" {
		fault.Raisef("a tableau needs the arrays A and b")
	}
	for _, row := range innerRow().FindAllStringSubmatch(arrays["a"], -1) {
		cells = append(cells, cellsOf(row[1]))
	}
	if cells == nil {
		cells = list.Map(cut(fault.Place{Source: arrays["a"], End: len(arrays["a"])}, ";\n"), func(row fault.Place) []string { return cellsOf(textOf(row)) })
	}
	flat := strings.NewReplacer(";", ",", "[", "", "]", "")
	return append(cells, cellsOf(flat.Replace(arrays["b"]))), cellsOf(flat.Replace(arrays["c"]))
}

// read fills short rows with zeros. The nodes only serve as a check, since the equation does not hold the time.
func (t *Tableau) read(cells [][]string, nodes []string, r *reader.Reader) {
	const fewestRounded, mostStages = 4, 100
	stages := len(cells) - 1
	if stages < 1 || stages > mostStages || len(cells[stages]) != stages || nodes != nil && len(nodes) != stages {
		fault.Raisef("A has %d rows, b has %d entries, and c has %d; a tableau has 1 to %d stages", stages, len(cells[stages]), len(nodes), mostStages)
	}
	entry := func(cell string) (value ring.Poly, slack float64) {
		node := r.Parse("", cell).Node
		for _, literal := range r.Literals(node) {
			if literal.Digits >= fewestRounded {
				slack += max(math.Pow10(-literal.Places), 2e-16)
			}
		}
		return r.Parameter(node), slack
	}
	for i, row := range cells {
		if len(row) > stages {
			fault.Raisef("row %d has %d entries, and there are %d stages", i+1, len(row), stages)
		}
		t.rows, t.slack = append(t.rows, make([]ring.Poly, stages)), append(t.slack, make([]float64, stages))
		allowed := 0.0
		for j, cell := range row {
			t.rows[i][j], t.slack[i][j] = entry(cell)
			allowed += t.slack[i][j]
		}
		if i < len(nodes) {
			node, slack := entry(nodes[i])
			if miss := ring.Sum(t.rows[i]...).Sub(node); !zero.Proved(miss) && zero.Size(miss) > allowed+slack {
				t.warnings = append(t.warnings, fmt.Sprintf("row %d sums to %s, and its node is %s", i+1, render.Printer{Decimals: true}.String(miss.Add(node)), nodes[i]))
			}
		}
	}
	t.warnings = append(t.warnings, r.Warnings()...)
}

// Stages is their number.
func (t *Tableau) Stages() int { return len(t.rows) - 1 }

// Warnings names what looks like a slip.
func (t *Tableau) Warnings() []string { return slices.Clone(t.warnings) }

// On returns the method as a rule on the sum of a system's terms, which must have components. For nil it is that on x′ = F(x) in one dimension.
func (t *Tableau) On(system *bracket.System, settings ...string) (_ *Rule, err error) {
	defer ring.Begin().End(&err)
	t.pin.Hold()
	if system == nil {
		system = fault.Must(bracket.NewFields([]string{"A: x' = F(x)"}))
	}
	set := fault.Must(system.With(bracket.Set(settings...)))
	space, sp := flow.NewSpace(set), splitting.Bind(set, scheme.LieTrotter())
	state, names := sp.Structure.Coordinates(), set.Coordinates()
	if !slices.ContainsFunc(sp.Terms, func(term ring.Poly) bool { return term.DependsOn(contact.S) }) && state[len(state)-1] == contact.S {
		state, names = state[:len(state)-1], names[:len(names)-1] // no velocity holds s
	}
	r := &Rule{dim: 1, uncertainty: slices.Max(slices.Concat(t.slack...)), warnings: t.warnings}
	r.program = t.program(state, space.Field(sp.Hamiltonian())[:len(state)], names, sp.Spelling)
	r.typed = t.program(state, space.Field(sp.TypedHamiltonian())[:len(state)], names, sp.Spelling)
	r.options.Settings = settings
	r.again = func(opts Options) (*Rule, error) { return t.On(system, opts.Settings...) }
	return r.sealed(), nil
}

// program takes the stage values for temporaries. Those of an implicit method are one statement.
func (t *Tableau) program(state []*ring.Gen, velocities []ring.Poly, names []string, spelling *value.Names) *update.Program {
	p := &update.Program{State: state, Names: spelling}
	stages, slopes, isImplicit := make([][]*ring.Gen, t.Stages()), make([]ring.Vector, t.Stages()), false
	for i := range stages {
		stages[i] = list.Map(names, func(name string) *ring.Gen { return ring.Symbol(fmt.Sprintf("%s_stage%d", name, i+1)) })
		slopes[i] = ring.Vector(velocities).Map(substitution(state, list.Map(stages[i], (*ring.Gen).Poly)))
		isImplicit = isImplicit || !powers(t.rows[i][i:]).isZero()
	}
	for i, row := range t.rows {
		s := update.Statement{Targets: state, Values: list.Map(state, (*ring.Gen).Poly), Text: "the step"}
		for j, weight := range row {
			s.Values = ring.Vector(s.Values).Add(slopes[j].Scale(weight.Mul(contact.Step.Poly())))
		}
		if i < t.Stages() {
			s.Targets, s.Text, s.IsImplicit = stages[i], fmt.Sprint("stage ", i+1), isImplicit
		}
		if s.IsImplicit && i > 0 {
			all := &p.Statements[0]
			all.Targets, all.Values, all.Text = slices.Concat(all.Targets, s.Targets), slices.Concat(all.Values, s.Values), "the stages"
		} else {
			p.Statements = append(p.Statements, s)
		}
	}
	return p
}
