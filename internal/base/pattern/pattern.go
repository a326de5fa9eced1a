package pattern

import (
	"regexp"
	"sync"
)

// Lazy returns a compiled expression.
type Lazy func() *regexp.Regexp

// New takes an expression that must be valid.
func New(expression string) Lazy {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
