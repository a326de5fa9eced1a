package method

import (
	"context"
	"errors"

	"github.com/bchcalc/bchcalc/improve"
)

// ErrNoProcessor is why a rule or a tableau cannot be processed.
var ErrNoProcessor = errors.New("a processor is made of the flows of a splitting, and a rule or a tableau has none")

// Improve returns a method of a higher order: a scheme with corrections and a processor, or a rule or a tableau
// on its modifying field. Those two are then in components. Packages improve and rule say what the parts are.
func Improve(ctx context.Context, m Method, opts improve.Options) (Method, error) {
	if err := opts.Check(); err != nil {
		return nil, err
	}
	if s, isScheme := m.(Scheme); isScheme {
		result, err := improve.Scheme(ctx, s.System, s.Scheme, opts)
		if err != nil {
			return nil, err
		}
		s.Scheme = result.Scheme
		return s, nil
	}
	if opts.Process > opts.Order {
		return nil, ErrNoProcessor
	}
	tableau, isTableau := m.(Tableau)
	if !isTableau {
		tableau.Rule = m.(Rule)
	}
	improved, err := tableau.Rule.Rule.Improved(ctx, opts.Order)
	if err != nil {
		return nil, err
	}
	if tableau.Rule.Rule = improved; tableau.System == nil { // it no longer stands for the tableau on every equation
		return tableau.Rule, nil
	}
	return tableau, nil
}
