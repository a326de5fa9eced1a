package optimize

import (
	"maps"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/damping"
)

// aliases holds the names of tab:implemented_algos. Its beta_tau is gamma times the step.
var aliases = map[string]string{
	"tau": "step", "beta": "gamma", "beta_contact": "gamma", "beta_tau": "gamma",
	"beta_floor": "floor", "beta_gain": "gain", "f_scale": "scale", "f_ref": "ref",
	"q": "power", "k_0": "k0", "beta_2": "beta2", "eps": "epsilon",
}

func (m *Method) ownParameters() []string {
	if m.Damping == "" {
		return nil
	}
	return damping.Parse(m.Damping).Parameters()
}

// canonical returns our name for a parameter. Those of a user's own damping have no aliases.
func (m *Method) canonical(name string) string {
	if ours, ok := aliases[name]; ok && !slices.Contains(m.ownParameters(), name) {
		return ours
	}
	return name
}

func (m *Method) isGiven(name string) bool {
	for typed := range m.Parameters {
		if m.canonical(typed) == name {
			return true
		}
	}
	return false
}

// parameters returns those of the family or, with a user's own damping, those that it still needs.
func (m *Method) parameters(s scales) []parameter {
	list := m.family().parameters(s)
	if m.Damping == "" {
		return list
	}
	return slices.DeleteFunc(list, func(p parameter) bool {
		return !slices.Contains([]string{"step", "beta2", "epsilon", "memory"}, p.name)
	})
}

// defaults are the tuned values for a built-in problem, and otherwise follow from the scales.
func (m *Method) defaults(p Problem, s scales) map[string]float64 {
	values := map[string]float64{}
	for _, parameter := range m.parameters(s) {
		values[parameter.name] = parameter.value
	}
	if found := tuned[p.Name][m.Name]; found != nil && m.Scheme == nil && m.Damping == "" && isBuiltin(p) {
		safeStep := values["step"]
		maps.Copy(values, found)
		// The tuned step is near the limit of stability, which another start or dimension moves.
		if usual, err := Builtin(p.Name, 0); err != nil || !slices.Equal(usual.Start, p.Start) {
			values["step"] = min(values["step"], safeStep)
		}
	}
	return values
}

// values returns every parameter: those that were given, checked, and the defaults of the rest.
func (m *Method) values(p Problem, s scales) map[string]float64 {
	values, own := m.defaults(p, s), m.ownParameters()
	known, typedAs := append(slices.Sorted(maps.Keys(values)), own...), map[string]string{}
	for _, typed := range slices.Sorted(maps.Keys(m.Parameters)) {
		name, v := m.canonical(typed), m.Parameters[typed]
		switch {
		case !slices.Contains(known, name):
			fault.Raisef("the method %s has no parameter %q%s", m.Name, typed, fault.Choices(typed, known))
		case typedAs[name] != "":
			fault.Raisef("%s and %s are the same parameter; give one", typedAs[name], typed)
		case !program.IsFinite(v) || !slices.Contains(own, name) && !isAllowed(name, v):
			fault.Raisef("the parameter %s cannot be %v", typed, v)
		}
		values[name], typedAs[name] = v, typed
	}
	if typedAs["gamma"] == "beta_tau" {
		values["gamma"] /= values["step"]
	}
	for _, name := range own {
		if typedAs[name] == "" {
			fault.Raisef("the damping holds %s, which needs a value as a parameter", name)
		}
	}
	return values
}

func isAllowed(name string, v float64) bool {
	switch name {
	case "friction":
		return 0 <= v && v <= 1
	case "inverse":
		return v == 0 || v == 1
	}
	return damping.RangeOf(name).Contains(v)
}
