package option

import "strings"

// The options, as a Go caller gives them.
const (
	Coordinates = "bracket.Positions and bracket.Momenta"
	Particles   = "bracket.Particles"
	Set         = "bracket.Set"
	Mirror      = "scheme.Reader.Mirror"
	Share       = "scheme.Reader.Share"
	Dim         = "rule.Options.Dim"
	State       = "rule.Options.State"
	StepName    = "rule.Options.StepName"
	Minimum     = "verify.CertifyOptions.Minimum"
	Noise       = "packages sampled and stability take a temperature and noise"
	NoDamping   = `the damping "0"`
	Friction    = `the damping "gamma*s"`
	// ImaginaryUnit has no option in Go, where the caller can rewrite the text.
	ImaginaryUnit = "for the imaginary unit write 1i or sqrt(-1)"
)

var flags = strings.NewReplacer(
	Coordinates, "--positions and --momenta",
	Particles, "--particles",
	Set, "--set",
	Mirror, "--mirror",
	Share, "--share",
	Dim, "--dim",
	StepName, "--step-name",
	State, "--state",
	Minimum, "--minimum",
	Noise, "the commands modified and stability take --temperature and --noise",
	NoDamping, "--damping=0",
	Friction, "--damping 'gamma*s'",
	ImaginaryUnit, ImaginaryUnit+", or give --complex",
)

// AsFlags rewrites a message for the user of the command line.
func AsFlags(message string) string { return flags.Replace(message) }
