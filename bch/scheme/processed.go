package scheme

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Processed returns the scheme that applies the processor, then the kernel, and then undoes the processor.
// Between two steps the ends cancel, so runs and code apply them only at the start and at each output.
// The processor may be empty.
func Processed(name string, kernel, processor []Stage) (s Scheme, err error) {
	defer ring.Begin().End(&err)
	s = fault.Must(New(kernel))
	if len(processor) > 0 {
		entering := fault.Must(New(processor)).items
		leaving := scaled(entering, weight{value: ring.Int(-1)})
		slices.Reverse(leaving)
		s.items = slices.Concat(entering, s.items, leaving)
	}
	s.name, s.isProcessed, s.entering = name, true, len(processor)
	return s.pinned(), nil
}

// Parts returns the stages that enter the processed coordinates, those of a step in them, and those that leave them.
// Unless the scheme is from Processed, ok is false.
func (s Scheme) Parts(terms []string, skip ...string) (enter, kernel, leave []Stage, ok bool) {
	if !s.isProcessed {
		return nil, nil, nil, false
	}
	stagesOf := func(items []item) []Stage {
		stages, _ := Scheme{items: items, pin: s.pin}.Stages(terms, skip...) // Stages of the whole reports the errors
		return stages
	}
	leaving := len(s.items) - s.entering
	return stagesOf(s.items[:s.entering]), stagesOf(s.items[s.entering:leaving]), stagesOf(s.items[leaving:]), true
}
