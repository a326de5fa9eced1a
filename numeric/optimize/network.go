package optimize

import (
	"maps"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// forNetworks holds hyperparameters that train a small network. docs/learning.md has the experiments behind them.
var forNetworks = map[string]map[string]float64{
	"c-hb":             {"step": 0.15, "gamma": 0.7},
	"c-nag":            {"step": 0.1, "r": 3, "k0": 3},
	"c-sgd":            {"step": 0.15, "gamma": 0.7, "r": 0},
	"c-sgd-nag":        {"step": 0.15, "gamma": 0.7, "r": 0},
	"c-sgd-lf":         {"step": 0.15, "gamma": 0.7, "r": 0},
	"c-adam":           {"step": 0.03, "gamma": 8, "r": 0, "epsilon": 1e-8},
	"c-adam-scheduled": {"step": 0.03, "gamma": 8, "beta_min": 2, "epsilon": 1e-8},
	"c-adam-adaptive":  {"step": 0.03, "floor": 8, "epsilon": 1e-8},
}

// ForNetworks returns the method with defaults that train a small neural network,
// for the Parameters that it does not give.
func (m *Method) ForNetworks() (_ *Method, err error) {
	defer ring.Begin().End(&err)
	defaults, ok := forNetworks[m.family().name]
	if !ok {
		known := strings.Join(slices.Sorted(maps.Keys(forNetworks)), ", ")
		fault.Raisef("%s has no defaults for networks; these have: %s", m.Name, known)
	}
	suited := *m
	suited.Parameters = maps.Collect(maps.All(m.Parameters))
	for name, value := range defaults {
		if !m.isGiven(name) && (m.Damping == "" || name == "step" || name == "epsilon") {
			suited.Parameters[name] = value
		}
	}
	return &suited, nil
}
