package damping

// Parameters are what the laws read. Each field is the hyperparameter of that name, in snake case.
type Parameters struct {
	Step, Gamma, R, K0                float64
	Floor, Gain, Power, Scale, Ref, C float64
	BetaMin, Horizon, Clip, Inverse   float64
	// Speed is no hyperparameter: the run sets it to the mean of p·M⁻¹p where the iteration begins.
	Speed float64
}

// NewParameters takes the hyperparameters by name. Those that a method lacks are 0, and its law does not read them.
func NewParameters(v map[string]float64) Parameters {
	return Parameters{
		Step: v["step"], Gamma: v["gamma"], R: v["r"], K0: v["k0"],
		Floor: v["floor"], Gain: v["gain"], Power: v["power"], Scale: v["scale"], Ref: v["ref"], C: v["c"],
		BetaMin: v["beta_min"], Horizon: v["horizon"], Clip: v["clip"], Inverse: v["inverse"],
	}
}

// Range is the set of values that a hyperparameter may have.
type Range int

// The ranges.
const (
	NotNegative Range = iota
	Positive
	BelowOne // and not negative
	Finite
)

// RangeOf returns the range of a hyperparameter of a built-in method.
func RangeOf(name string) Range {
	switch name {
	case "ref", "s0":
		return Finite
	case "step", "scale", "power", "k0", "epsilon", "memory", "horizon", "clip":
		return Positive
	case "beta2":
		return BelowOne
	}
	return NotNegative
}

// Contains reports whether a finite number lies in the range.
func (r Range) Contains(v float64) bool {
	switch r {
	case Finite:
		return true
	case Positive:
		return v > 0
	case BelowOne:
		return 0 <= v && v < 1
	}
	return v >= 0
}
