package limit

import (
	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// CheckFieldDegree raises an error if the roots in some weights span a field of a degree above the limit.
func CheckFieldDegree(degree float64) {
	if degree > FieldDegree {
		fault.Raisef("the roots in the weights span a field above the limit of degree %d; give the weights as decimals",
			FieldDegree)
	}
}
