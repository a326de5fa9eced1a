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

var (
	//go:embed torch.py.tmpl
	torchSource string
	// lawsSource defines the Python function rate for each method that has a law in package damping.
	//go:embed laws.py.tmpl
	lawsSource string
)

// rateHead opens the function through which the template reads a damping.
const rateHead = `def rate(g: Group, k: int, loss: float) -> tuple[float, float]:
    """Return the damping at the iteration k, and its derivative by the loss."""
`

// torchMethod chooses among the parts of the template.
type torchMethod struct {
	Flow                string // the way in which D is advanced, if it needs more than a rate in k and the loss
	HasMetric, TakesTwo bool
}

var torchMethods = map[string]torchMethod{
	"c-hb":             {},
	"c-nag":            {},
	"c-adapt":          {},
	"c-invgrad":        {},
	"c-selfreg":        {Flow: "action"},
	"c-transfer":       {Flow: "transfer"},
	"c-sgd":            {},
	"c-sgd-nag":        {},
	"c-sgd-lf":         {TakesTwo: true},
	"c-adam":           {HasMetric: true},
	"c-adam-scheduled": {HasMetric: true},
	"c-adam-adaptive":  {HasMetric: true, Flow: "adaptive"},
}

// torchModule is what the template is filled with.
type torchModule struct {
	torchMethod
	Method                             string
	Rate, Own                          string // Python for the function rate, and for the user's formula that it calls
	Step                               float64
	Stages, Names, Defaults            []string
	Limits                             []torchLimit
	NeedsLoss, UsesMath, TakesMomentum bool
}

// torchKeys are those that the template keeps in a parameter group, or takes as arguments.
const torchKeys = "lr weight_decay params self defaults iteration action speed previous"

// torchLimit is the range of a hyperparameter, as a test in Python and in words.
type torchLimit struct{ Name, Test, Words string }

func limitOf(name string) torchLimit {
	value := fmt.Sprintf("g[%q]", name)
	switch damping.RangeOf(name) {
	case damping.Finite:
		return torchLimit{name, "abs(" + value + `) < float("inf")`, "must be finite"}
	case damping.Positive:
		return torchLimit{name, value + " > 0", "must be positive"}
	case damping.BelowOne:
		return torchLimit{name, "0 <= " + value + " < 1", "must be at least 0 and below 1"}
	}
	return torchLimit{name, value + " >= 0", "cannot be negative"}
}

// Torch writes a Python module with the optimizer. An own damping, unless it is "", replaces the method's.
func Torch(w io.Writer, method string, stages []scheme.Stage, values map[string]float64, ownDamping string) {
	parts, ok := torchMethods[method]
	if !ok {
		exported := strings.Join(slices.Sorted(maps.Keys(torchMethods)), ", ")
		fault.Raisef("%s has no export to PyTorch; these have: %s", method, exported)
	}
	m := torchModule{torchMethod: parts, Method: method, Step: values["step"]}
	m.setStages(stages)
	m.setParameters(values, ownDamping != "")
	if ownDamping == "" {
		m.setLaw()
	} else {
		m.setOwnDamping(damping.Parse(ownDamping))
	}
	m.UsesMath, m.TakesMomentum = m.Flow != "action", !slices.Contains(m.Names, "momentum")
	fault.Check(template.Must(template.New("").Parse(torchSource)).Execute(w, m))
}

func (m *torchModule) setStages(stages []scheme.Stage) {
	for _, s := range stages {
		weight, isNumber := rounding.Value(bridge.Poly(s.Weight))
		if !isNumber {
			fault.Raisef("stage %v: the export needs a real number for each weight", s)
		}
		m.Stages = append(m.Stages, fmt.Sprintf("(%q, %v)", s.Term, weight))
	}
}

func (m *torchModule) setParameters(values map[string]float64, hasOwnDamping bool) {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if slices.Contains(strings.Fields(pythonKeywords+torchKeys), name) {
			fault.Raisef("a parameter of the export cannot be called %s", name)
		}
		if name == "step" { // the template calls it lr
			continue
		}
		m.Names = append(m.Names, name)
		m.Defaults = append(m.Defaults, fmt.Sprint(name, ": float = ", values[name]))
		// The parameters of a user's formula may have any value; those of the metric may not.
		if !hasOwnDamping || name == "beta2" || name == "epsilon" {
			m.Limits = append(m.Limits, limitOf(name))
		}
	}
}

func (m *torchModule) setLaw() {
	law, ok := damping.Laws[m.Method]
	if !ok {
		m.NeedsLoss = true // such a flow reads the action s, which the loss drives
		return
	}
	var rate strings.Builder
	fault.Check(template.Must(template.New("").Parse(lawsSource)).ExecuteTemplate(&rate, m.Method, nil))
	m.Rate, m.NeedsLoss = rate.String(), law.NeedsLoss
}

func (m *torchModule) setOwnDamping(rate damping.Rate) {
	var own strings.Builder
	Write(&own, Python, nil, func(name string) string { return name }, rate.Inputs, []Function{{
		Name:    "own_rate",
		Comment: "gives " + render.String(rate.Value) + ", and its slope by the loss.",
		Outputs: []ring.Poly{rate.Value, rate.Slope},
		List:    true,
	}})
	// The template imports math itself.
	m.Own = strings.TrimSpace(strings.Replace(own.String(), mathImports[Python], "", 1))

	arguments := `k, k * g["lr"], loss, g["lr"]`
	for _, name := range rate.Parameters() {
		arguments += fmt.Sprintf(", g[%q]", name)
	}
	m.Rate = rateHead + "    return own_rate(" + arguments + ")"
	m.Flow, m.NeedsLoss = "", !rate.Slope.IsZero()
}
