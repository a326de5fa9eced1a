package sampled

import (
	"slices"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Options says how far to derive, and for which temperature.
type Options struct {
	// Temperature is the T of exp(−Ṽ/T). A scheme needs it. For a rule the default is its parameter T, kT or
	// the like, or else the temperature at which it samples its potential.
	Temperature algebra.Expr
	// Order is the last power of h. The default is that of the first correction.
	Order *int
}

// Series is Ṽ through some power of h. It is fixed up to a constant.
type Series struct {
	// Potential holds the coefficient of each power.
	Potential   []algebra.Expr
	Temperature algebra.Expr
	// IsOwnTemperature says that none was given or named, so it is the one at which the rule samples.
	IsOwnTemperature bool
	// Factor is the constant c if Ṽ starts with c times the method's own potential, which is then sampled at
	// the temperature T/c. It is nil if Ṽ starts otherwise, or if a rule names no potential.
	Factor *algebra.Expr
	// Tolerance is 0 unless the method has decimals of six places or more. A Factor within it of 1 is then 1,
	// and a power that holds only what their rounding can cause is 0.
	Tolerance float64
	// Stop is set if the power after the last has no formula.
	Stop *Stop
	// Cure lists the potentials to use in place of the method's own, so that the first correction and a wrong
	// factor cancel. It is empty beside a Metric, which no formula of the input can hold.
	Cure []Named
	// HasKink says that the potential is not smooth. The series then holds only between its kinks, and these add
	// a bias of their own.
	HasKink bool

	// Dim is the number of components, or 0 for vector notation.
	Dim int
	// Named says what the functions of vector notation stand for, where a term is more than an unknown function.
	Named []Named
	// Metric names the matrix M of a kinetic term p·M·p/2. In vector notation u·v then stands for u·M·v,
	// and Δf for the trace of M·f″.
	Metric string

	// Positions names the variables of a rule that Ṽ is for, and Conditions, such as "|mu| < 1", make its others fade.
	Positions, Conditions []string
	// Force is set if an unknown function of a rule was taken for the slope of a potential.
	Force *Named
	// Friction is set for a rule with momenta, for which Ṽ is that at high friction.
	Friction Friction
}

// Friction is the parameter of a rule that goes like a power of h: −1 for a rate γ, so that γh is held fixed,
// 1 for a time, and 0 for a factor that was set to a function of h.
type Friction struct {
	Name  string
	Power int
}

// Named is a term or a function with its formula. The name is "" for a rule that only writes out its drift,
// to which the gradient of the formula is then to be added.
type Named struct {
	Name    string
	Formula algebra.Expr
}

// Stop says why the series ends.
type Stop struct {
	Reason Reason
	// Slope is, in one dimension, the derivative of the missing coefficient. It may be nil.
	Slope *algebra.Expr
}

// Reason is why a coefficient of Ṽ has no formula.
type Reason string

// The reasons.
const (
	// NotLocal is proved: for a general potential the coefficient is no polynomial in its derivatives.
	NotLocal Reason = "not-local"
	// NotFound says that the search for a closed form has failed.
	NotFound Reason = "not-found"
	// Current says that the steps drive the positions round a periodic potential, so that no formula is periodic.
	Current Reason = "current"
	// HalfPower says that a power such as h^(3/2) comes first.
	HalfPower Reason = "half-power"
	// NeedsComponents says that vector notation cannot write the coefficient.
	NeedsComponents Reason = "needs-components"
)

// FirstCorrection returns the lowest power of h above 0 with a term, whether or not that has a formula.
// If the series shows none, ok is false.
func (s *Series) FirstCorrection() (power int, ok bool) {
	defer ring.Begin().End(nil)
	for k := 1; k < len(s.Potential); k++ {
		if !bridge.Poly(s.Potential[k]).IsZero() {
			return k, true
		}
	}
	return len(s.Potential), s.Stop != nil && s.Stop.Reason != HalfPower
}

// untilFirstCorrection is the order that stands for the default.
const untilFirstCorrection = -1

func (o Options) order() int {
	const highest = 12
	if o.Order == nil {
		return untilFirstCorrection
	}
	if *o.Order < 0 || *o.Order > highest {
		fault.Raisef("the order of a sampled potential must be between 0 and %d, not %d", highest, *o.Order)
	}
	return *o.Order
}

// solution is Ṽ/T by powers of h.
type solution struct {
	powers []ring.Poly
	stop   Reason
	slope  *ring.Poly
	// edges bounds the pairs of derivatives in a term of the equation. In so many dimensions no two formulas agree.
	edges int
}

// firstCorrection returns 0 if no correction has a formula.
func (s solution) firstCorrection() int {
	return 1 + slices.IndexFunc(s.powers[1:], func(p ring.Poly) bool { return !p.IsZero() })
}

// bias returns that correction with its power of h.
func (s solution) bias() ring.Poly {
	if k := s.firstCorrection(); k > 0 {
		return s.powers[k].Mul(contact.Step.Poly().Pow(k))
	}
	return ring.Poly{}
}

// series writes a solution for a temperature.
func (s solution) series(temperature ring.Poly, publish func(ring.Poly) algebra.Expr) *Series {
	scaled := func(p ring.Poly) algebra.Expr { return publish(p.Mul(temperature)) }
	series := &Series{Potential: list.Map(s.powers, scaled), Temperature: publish(temperature)}
	if s.stop != "" {
		series.Stop = &Stop{Reason: s.stop}
	}
	if s.slope != nil {
		series.Stop.Slope = new(scaled(*s.slope))
	}
	return series
}
