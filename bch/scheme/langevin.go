package scheme

import (
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/pattern"
)

var langevinLetters = pattern.New(`^(?:[BAO ]+|[VRO ]+)$`)

// Langevin reads the usual letters of a Langevin splitting, such as BAOAB or "V R O R V". B or V is the kick V, A or R
// the drift K, and O the friction D. A letter that stands k times takes 1/k each time. For other text, ok is false.
func Langevin(letters string) (s Scheme, ok bool) {
	if strings.Trim(letters, "bao") == "" {
		letters = strings.ToUpper(letters)
	}
	stages := strings.NewReplacer("B", "V ", "V", "V ", "A", "K ", "R", "K ", "O", "D ").Replace(letters)
	hasAllTerms := strings.Contains(stages, "V") && strings.Contains(stages, "K") && strings.Contains(stages, "D")
	if !langevinLetters().MatchString(letters) || !hasAllTerms {
		return Scheme{}, false
	}
	s, err := Reader{Share: true}.Parse(stages)
	s.name = letters
	return s, err == nil
}
