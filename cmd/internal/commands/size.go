package commands

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/pattern"
)

var memorySize = pattern.New(`^(\d+\.?\d*) ?(?:([KMGT])I?)?B?$`)

// parseSize reads the value of --max-memory.
func parseSize(text string) (bytes float64, err error) {
	const least, most = 1 << 20, 1 << 60
	if match := memorySize().FindStringSubmatch(strings.ToUpper(text)); match != nil {
		bytes, err = strconv.ParseFloat(match[1], 64)
		if match[2] != "" {
			prefix := 1 + strings.Index("KMGT", match[2]) // each is 2¹⁰ times the one before
			bytes = math.Ldexp(bytes, 10*prefix)
		}
	}
	if err != nil || bytes < least || bytes > most {
		return 0, fmt.Errorf("--max-memory takes a size of at least 1MB with its unit, such as 500MB or 2GB, not %q",
			text)
	}
	return bytes, nil
}
