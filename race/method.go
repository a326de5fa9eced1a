package race

import (
	"context"
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/design"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/mechanics/trial"
)

// Kind says how a method is given.
type Kind string

// The kinds of methods.
const (
	Scheme  Kind = "scheme"
	Tableau Kind = "tableau"
	Rule    Kind = "rule"
)

// Method is something that can run in a race. OfScheme, OfTableau and OfRule make one.
type Method struct {
	// Name stands for it in the results.
	Name string

	// enter binds it to a system: once or, for a scheme, in each distinct nesting, with the system's own first.
	enter func(ctx context.Context, trials *trial.System) []*contender
}

// contender is a method on the system, with its last run that missed the tolerance and its shortest that met it.
type contender struct {
	trial.Entrant
	kind   Kind
	stages int
	rule   *ruleEntry

	missed, met     int // steps; 0 if there is no such run
	missedBy, error float64
	isStalled       bool // more steps have not lessened a small error
}

func newContender(kind Kind, e trial.Entrant, stages int) *contender {
	return &contender{Entrant: e, kind: kind, stages: stages, missedBy: math.Inf(1)}
}

// OfScheme returns a scheme as a method. Its weights must be real.
func OfScheme(s scheme.Scheme) Method {
	return Method{s.String(), func(_ context.Context, trials *trial.System) (field []*contender) {
		stages := design.StageCount(splitting.Bind(trials.System, s).Kernel)
		for _, e := range trials.Entrants(s) {
			field = append(field, newContender(Scheme, e, stages))
		}
		return field
	}}
}

func isScheme(name string) bool {
	return slices.ContainsFunc(scheme.Catalogue(), func(entry scheme.Entry) bool {
		return entry.Name == name || slices.Contains(entry.Aliases, name)
	})
}
