package kernel

import (
	"embed"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

//go:embed precision.go conic.go kepler.go exponential.go linear.go text
var files embed.FS

// The files that each flow needs, in the order of their use.
var (
	KeplerFiles = []string{"precision", "conic", "kepler"}
	LinearFiles = []string{"precision", "exponential", "linear"}
)

// Text returns the declarations of a file in "c", "go" or "python". They need the language's library math.
func Text(file, language string) string {
	paths := map[string]string{"c": "text/" + file + ".c", "go": file + ".go", "python": "text/" + file + ".py"}
	// The first line names the package, or says that the file is generated.
	_, text, _ := strings.Cut(string(fault.Must(files.ReadFile(paths[language]))), "\n")
	return strings.TrimPrefix(text, "\nimport \"math\"\n")
}
