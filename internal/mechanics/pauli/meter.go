package pauli

import (
	"context"
	"errors"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// ErrTooLarge is raised where a bound would take more work than it was allowed.
var ErrTooLarge = errors.New("the bound would take too long")

// Meter limits work. Its unit is one test of whether two strings commute, about two nanoseconds.
type Meter struct {
	ctx          context.Context
	spent, limit float64
	checked      float64
}

func (m *Meter) spend(units float64) {
	const betweenChecks = 1e6 // for cancellation
	m.spent += units
	if m.spent > m.limit {
		fault.Raise(ErrTooLarge)
	}
	if m.spent > m.checked+betweenChecks {
		m.checked = m.spent
		fault.Check(m.ctx.Err())
	}
}

// What other work costs, in the units of a Meter.
const (
	scanCost     = 2  // to start a search through all strings
	lookupCost   = 60 // of a search by the index
	productCost  = 50 // to multiply two strings and add the product to a sum
	additionCost = 40 // to add a string to a sum
)

// Usual is the work that a bound may take unasked, about two seconds, and Most that which it may take at all.
const Usual, Most = 1e9, 5e9
