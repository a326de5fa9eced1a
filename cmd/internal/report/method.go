package report

import (
	"fmt"
	"io"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/method"
)

// writeMethod opens a report with how its method was read.
func writeMethod(w io.Writer, m method.Method) {
	switch m := m.(type) {
	case method.Scheme:
		writeScheme(w, m.Scheme, splitting.Bind(m.System, m.Scheme).Stages)
		writeDefinitions(w, m.System, func(bracket.Term) string { return "" })
		writeAssumed(w, assumedBy(m))
	case method.Rule:
		writeRule(w, m.Rule)
	case method.Tableau:
		stages := fmt.Sprint(m.Tableau.Stages(), " stages")
		if m.Tableau.Stages() == 1 {
			stages = "1 stage"
		}
		if m.System == nil {
			field(w, "Tableau", stages+", on x′ = F(x)")
		} else {
			field(w, "Tableau", stages+", on the sum of the terms")
			writeDefinitions(w, m.System, func(bracket.Term) string { return "" })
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
