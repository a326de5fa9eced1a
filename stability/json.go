package stability

import (
	"encoding/json"
	"math"

	"github.com/bchcalc/bchcalc/internal/floating/program"
)

// finite returns nil, which is null in JSON, for a number that JSON lacks.
func finite(number float64) *float64 {
	if !program.IsFinite(number) {
		return nil
	}
	return &number
}

// MarshalJSON writes an infinite end as null.
func (r Range) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct{ Low, High *float64 }{finite(r.Low), finite(r.High)})
}

// UnmarshalJSON reads what MarshalJSON writes.
func (r *Range) UnmarshalJSON(data []byte) error {
	type plain Range
	*r = Range{High: math.Inf(1)} // null leaves a number as it is
	return json.Unmarshal(data, (*plain)(r))
}

// MarshalJSON writes an infinite step as null.
func (l Limit) MarshalJSON() ([]byte, error) {
	type plain Limit
	return json.Marshal(struct {
		Threshold, Horizon, Exponential *float64
		plain
	}{finite(l.Threshold), finite(l.Horizon), finite(l.Exponential), plain(l)})
}

// UnmarshalJSON reads what MarshalJSON writes.
func (l *Limit) UnmarshalJSON(data []byte) error {
	type plain Limit
	*l = Limit{Threshold: math.Inf(1), Horizon: math.Inf(1), Exponential: math.Inf(1)}
	err := json.Unmarshal(data, (*plain)(l))
	if l.Growth == 0 {
		l.Exponential = 0
	}
	return err
}

// MarshalJSON writes a missing radius of Polyak's as null.
func (b Best) MarshalJSON() ([]byte, error) {
	type plain Best
	return json.Marshal(struct {
		plain
		Polyak *float64
	}{plain(b), finite(b.Polyak)})
}

// UnmarshalJSON reads what MarshalJSON writes.
func (b *Best) UnmarshalJSON(data []byte) error {
	type plain Best
	*b = Best{Polyak: math.NaN()}
	return json.Unmarshal(data, (*plain)(b))
}
