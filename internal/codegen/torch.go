//go:build !js

package codegen

import (
	_ "embed"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/template"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/mechanics/damping"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

//go:embed torch.py.tmpl
var torchSource string

// torchMethod says how the template advances D. A rate is Python for β and its slope by the loss.
type torchMethod struct {
	Flow, Rate                     string
	NeedsLoss, HasMetric, TakesTwo bool
}

const (
	scheduledRate = `return g["gamma"] + g["r"] / (k * g["lr"] + 1), 0.0`
	gapRate       = `rho = (loss - g["ref"]) / g["scale"]
    shape = min(1.0, max(0.0, rho)) ** g["power"]
    slope = g["gain"] * g["power"] * shape / (rho * g["scale"]) if 0 < rho < 1 else 0.0
    `
)

var torchMethods = map[string]torchMethod{
	"c-hb":    {Rate: `return g["gamma"], 0.0`},
	"c-nag":   {Rate: `return g["r"] / g["lr"] / (k + g["k0"]), 0.0`},
	"c-adapt": {NeedsLoss: true, Rate: gapRate + `return g["floor"] + g["gain"] * shape, slope`},
	"c-invgrad": {NeedsLoss: true, Rate: gapRate + `inverse = 1 / (1 + g["c"] * shape)
    return g["floor"] + g["gain"] * inverse, -g["c"] * inverse**2 * slope`},
	"c-selfreg":  {NeedsLoss: true, Flow: "action"},
	"c-transfer": {NeedsLoss: true, Flow: "transfer"},
	"c-sgd":      {Rate: scheduledRate},
	"c-sgd-nag":  {Rate: scheduledRate},
	"c-sgd-lf":   {Rate: scheduledRate, TakesTwo: true},
	"c-adam":     {Rate: scheduledRate, HasMetric: true},
	"c-adam-scheduled": {HasMetric: true, Rate: `left = (1 + math.cos(math.pi * min(1.0, k / g["horizon"]))) / 2
    return g["beta_min"] + (g["gamma"] - g["beta_min"]) * left, 0.0`},
	"c-adam-adaptive": {HasMetric: true, Flow: "adaptive", Rate: `shape = min(g["clip"], g["speed"]) ** g["power"]
    return g["floor"] + g["gain"] * (1 / (1 + shape) if g["inverse"] else shape), 0.0`},
}

// torchKeys are those that the template keeps in a parameter group, or takes as arguments.
const torchKeys = "lr weight_decay params self defaults iteration action speed previous"

// torchLimit is the range of a hyperparameter, as a test in Python and in words.
type torchLimit struct{ Name, Test, Words string }

func limitOf(name string) torchLimit {
	value := fmt.Sprintf("g[%q]", name)
	switch name {
	case "ref", "s0":
		return torchLimit{name, "abs(" + value + `) < float("inf")`, "must be finite"}
	case "scale", "power", "k0", "epsilon", "horizon", "clip":
		return torchLimit{name, value + " > 0", "must be positive"}
	case "beta2":
		return torchLimit{name, "0 <= " + value + " < 1", "must be at least 0 and below 1"}
	}
	return torchLimit{name, value + " >= 0", "cannot be negative"}
}

// Torch writes a Python module with the optimizer. An own damping, unless it is "", replaces the method's.
func Torch(w io.Writer, method string, stages []scheme.Stage, values map[string]float64, ownDamping string) {
	m, ok := torchMethods[method]
	if !ok {
		fault.Raisef("%s has no export to PyTorch; these have: %s", method, strings.Join(slices.Sorted(maps.Keys(torchMethods)), ", "))
	}
	var list, names, defaults []string
	var limits []torchLimit
	for _, s := range stages {
		weight, isNumber := rounding.Value(bridge.Poly(s.Weight))
		if !isNumber {
			fault.Raisef("stage %v: the export needs a real number for each weight", s)
		}
		list = append(list, fmt.Sprintf("(%q, %v)", s.Term, weight))
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if slices.Contains(strings.Fields(pythonKeywords+torchKeys), name) {
			fault.Raisef("a parameter of the export cannot be called %s", name)
		}
		if name != "step" {
			names, defaults = append(names, name), append(defaults, fmt.Sprint(name, ": float = ", values[name]))
			if ownDamping == "" || name == "beta2" || name == "epsilon" {
				limits = append(limits, limitOf(name))
			}
		}
	}
	var own strings.Builder
	if ownDamping != "" {
		rate, arguments := damping.Parse(ownDamping), `k, k * g["lr"], loss, g["lr"]`
		for _, name := range rate.Parameters() {
			arguments += fmt.Sprintf(", g[%q]", name)
		}
		Write(&own, Python, nil, func(name string) string { return name }, rate.Inputs, []Function{
			{Name: "own_rate", Comment: "gives " + render.String(rate.Value) + ", and its slope by the loss.", Outputs: []ring.Poly{rate.Value, rate.Slope}, List: true},
		})
		m.Flow, m.NeedsLoss, m.Rate = "", !rate.Slope.IsZero(), "return own_rate("+arguments+")"
	}
	ownCode := strings.TrimSpace(strings.Replace(own.String(), mathImports[Python], "", 1))
	fault.Check(template.Must(template.New("").Parse(torchSource)).Execute(w, struct {
		torchMethod
		Method, Own             string
		Step                    float64
		Stages, Names, Defaults []string
		Limits                  []torchLimit
		UsesMath, TakesMomentum bool
	}{m, method, ownCode, values["step"], list, names, defaults, limits, m.Flow != "action", !slices.Contains(names, "momentum")}))
}
