package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/method"
	"github.com/bchcalc/bchcalc/numeric"
)

// Setup is a concrete problem, as a report states it.
type Setup struct {
	System   *bracket.System
	Scheme   scheme.Scheme
	Defaults []string // the settings that were chosen for what the user left unset
}

func (s Setup) write(w io.Writer, start numeric.State, remark func(bracket.Term) string) {
	writeScheme(w, s.Scheme, splitting.Bind(s.System, s.Scheme).Stages)
	writeTerms(w, s.System, remark)
	writeDefaults(w, s.Defaults)
	var values []string
	flat := flow.State[float64](start).Flat()
	for i, name := range s.System.Coordinates() {
		values = append(values, fmt.Sprintf("%s=%g", name, flat[i]))
	}
	field(w, "Start", cmp.Or(shortList(values), "a random state"))
}

func writeDefaults(w io.Writer, defaults []string) {
	if defaults != nil {
		field(w, "Defaults", strings.Join(defaults, "; ")+" (--set chooses others)")
	}
}

// assumed lists the names that were given defaults.
func (s Setup) assumed() assumedJSON {
	a := assumedIn(nil)
	for _, setting := range s.Defaults {
		left, _, _ := strings.Cut(setting, "=")
		if name, _, isFunction := strings.Cut(left, "("); isFunction {
			a.Functions = append(a.Functions, name)
		} else {
			a.Parameters = append(a.Parameters, name)
		}
	}
	return a
}

// schemeLine echoes the stages as they were understood, where they are few enough to read.
func schemeLine(s scheme.Scheme, stages []scheme.Stage) string {
	list, name := weights.List(stages), s.String()
	if len(name) > width {
		name = ""
	}
	enter, _, _, isProcessed := s.Parts(s.Terms())
	switch {
	case isProcessed:
		const parts = "%s: a processor of %d flows comes before the step, and is undone after it"
		return fmt.Sprintf(parts, cmp.Or(name, "the improved scheme"), len(enter))
	case len(list) > 2*width:
		return strings.TrimPrefix(fmt.Sprintf("%s: %d flows", name, len(stages)), ": ")
	case s.Sweeps() && name != "":
		list = name + " = " + list
	}
	return list + ", applied left to right"
}

// DimensionNote says for which dimension a result holds.
func DimensionNote(space bracket.Space) string {
	note := "in any dimension"
	if space.Dim > 0 {
		note = fmt.Sprintf("in dimension %d", space.Dim)
	}
	if space.Lifted {
		note += ", with the time t lifted to a coordinate with momentum p_t"
	}
	return note
}

// writeScheme echoes the stages, and says how a file was read.
func writeScheme(w io.Writer, s scheme.Scheme, stages []scheme.Stage) {
	field(w, "Scheme", schemeLine(s, stages))
	if s.Reading() != "" {
		field(w, "", "read as "+s.Reading())
	}
}

// writeTerms echoes the terms as they were understood, each with a remark.
func writeTerms(w io.Writer, system *bracket.System, remark func(bracket.Term) string) {
	writeDefinitions(w, system, remark)
	writeAssumed(w, assumedIn(system))
}

func writeDefinitions(w io.Writer, system *bracket.System, remark func(bracket.Term) string) {
	own := layoutOf(system)
	var rows [][]string
	label := "Terms    " // with the gap between columns, as wide as the margin of a field
	for _, t := range own.terms(system) {
		rows = append(rows, []string{label, own.definition(system, printerFor(system), t), remark(t)})
		label = ""
	}
	table(w, "", rows)
	field(w, "", own.note(system))
}

func writeAssumed(w io.Writer, names assumedJSON) {
	if assumed := names.String(); assumed != "" {
		field(w, "Assumed", assumed)
	}
}

// assumedJSON holds the names to which the reader gave a meaning of its own.
type assumedJSON struct {
	Parameters []string `json:"parameters"`
	Functions  []string `json:"functions"`
}

// assumedIn takes the names from a system, which may be nil, and from the weights.
func assumedIn(system *bracket.System, stages ...scheme.Stage) assumedJSON {
	var a assumedJSON
	if system != nil {
		a = assumedJSON{system.Parameters(), system.Functions()}
	}
	for _, stage := range stages {
		for _, name := range stage.Weight.Symbols() {
			if name != "h" {
				a.Parameters = append(a.Parameters, name)
			}
		}
	}
	parameters := slices.Compact(slices.Sorted(slices.Values(a.Parameters)))
	return assumedJSON{orEmpty(parameters), orEmpty(a.Functions)}
}

func (a assumedJSON) String() string {
	var parts []string
	if len(a.Parameters) > 0 {
		parts = append(parts, "constant parameters: "+shortList(a.Parameters))
	}
	if len(a.Functions) > 0 {
		parts = append(parts, "unknown functions: "+shortList(a.Functions))
	}
	return strings.Join(parts, "; ")
}

func noRemark(bracket.Term) string { return "" }

// writeMethod says how a method was read.
func writeMethod(w io.Writer, m method.Method) {
	switch m := m.(type) {
	case method.Scheme:
		writeScheme(w, m.Scheme, splitting.Bind(m.System, m.Scheme).Stages)
		writeDefinitions(w, m.System, noRemark)
		writeAssumed(w, assumedBy(m))
	case method.Rule:
		writeRule(w, m.Rule)
	case method.Tableau:
		stages := stagesInWords(m.Tableau.Stages())
		if m.System == nil {
			field(w, "Tableau", stages+", on x′ = F(x)")
		} else {
			field(w, "Tableau", stages+", on the sum of the terms")
			writeDefinitions(w, m.System, noRemark)
		}
		writeAssumed(w, assumedBy(m))
	}
}

// assumedBy lists the names that were taken for constants and for unknown functions.
func assumedBy(m method.Method) assumedJSON {
	switch m := m.(type) {
	case method.Scheme:
		return assumedIn(m.System, splitting.Bind(m.System, m.Scheme).Stages...)
	case method.Tableau:
		return ruleAssumed(m.Rule.Rule)
	default:
		return ruleAssumed(m.(method.Rule).Rule)
	}
}
