package bracket

import (
	"cmp"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
)

// Option changes how formulas are read.
type Option func(*options)

type options struct {
	dim, particles     int
	positions, momenta []string
	settings           []string
	warn, assume       func(string)
	splitting          Splitting
	driven             bool
	grouped            bool // keep the sums as they are typed
	loopsFrom          int  // the number of summands from which a sum over particles stays a loop; 0 for never
}

// A sum over particles is written out while that is cheap, since the exact algebra needs its summands.
const (
	longSum  = 201
	shortSum = 2
)

// Dim asks for n components. Without it, formulas hold in any dimension if they can
// be read so, and otherwise in the dimension that they imply.
func Dim(n int) Option { return func(o *options) { o.dim = n } }

// Particles makes x_i and p_i, for i from 1 to n, vectors with the components that Dim gives, by default one.
// The system's coordinates x1, x2, … list them particle by particle.
// A sum may then run over \sum_i, \sum_{i<j} or \sum_{i \ne j}.
func Particles(n int) Option { return func(o *options) { o.particles = n } }

// Positions names the positions: one name for the whole vector, such as "q", or one for
// each component. The system's expressions then speak these names.
func Positions(names ...string) Option { return func(o *options) { o.positions = names } }

// Momenta names the momenta, as Positions does the positions.
func Momenta(names ...string) Option { return func(o *options) { o.momenta = names } }

// Set gives parameters and opaque functions values, as in "gamma=1/2" or "f(x)=x^4/4".
func Set(settings ...string) Option {
	return func(o *options) { o.settings = append(o.settings, settings...) }
}

// Driven keeps the time t a parameter, which the terms of any kind may then hold. Such a system is for package magnus.
// No scheme acts on it, since none of its terms advances the time.
func Driven() Option { return func(o *options) { o.driven = true } }

// OnWarning passes on each warning about input that has two readings, such as "1/2s".
func OnWarning(warn func(message string)) Option { return func(o *options) { o.warn = warn } }

// OnAssumption passes on each condition under which an identity was read, such as "x > 0" for a cube root of x.
func OnAssumption(assume func(condition string)) Option {
	return func(o *options) { o.assume = assume }
}

func gather(opts []Option) options {
	o := options{warn: func(string) {}, assume: func(string) {}}
	for _, opt := range opts {
		opt(&o)
	}
	return o
}

// withLoops returns the options with long sums over particles kept as loops.
func withLoops(opts []Option) []Option {
	return append(slices.Clip(opts), func(o *options) {
		if o.particles > 0 {
			o.loopsFrom = cmp.Or(o.loopsFrom, longSum)
		}
	})
}

// read runs f with a reader of contact Hamiltonians.
func read(opts []Option, f func(r *reader.Reader, dim int)) {
	o := gather(opts)
	if o.particles < 0 || o.particles > limit.Dimension {
		fault.Raisef("the number of particles must be between 1 and %d, not %d", limit.Dimension, o.particles)
	}
	if o.particles > 0 && o.dim >= 0 {
		components := min(o.dim, limit.Dimension+1) // still beyond the limit, but the product cannot overflow
		o.dim = o.particles * max(1, components)
	}
	o.readIn(reader.NewChart(o.positions, o.momenta), func(r *reader.Reader) { f(r, o.dim) })
}

// readIn runs f with a reader for the options, and passes its warnings on.
func (o options) readIn(chart reader.Chart, f func(r *reader.Reader)) {
	r := reader.NewWithLoops(chart, o.particles, o.loopsFrom, o.settings)
	r.Grouped = o.grouped
	defer func() {
		for _, warning := range r.Warnings() {
			o.warn(warning)
		}
		for _, condition := range r.Assumptions() {
			o.assume(condition)
		}
	}()
	f(r)
}
