package design

import (
	"context"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/design"
)

// Places is [design.Places].
const Places = design.Places

// Norm is as [design.Norm].
type Norm string

// The norms.
const (
	Lyndon   = Norm(design.Lyndon)
	Ostmeyer = Norm(design.Ostmeyer)
)

// Request is as [design.Request].
type Request struct {
	Order     int
	Stages    int
	Terms     []string
	Template  *scheme.Scheme
	System    *bracket.System
	RateOrder int
	Norm      Norm
	Complex   bool
	Positive  []string
	Effective bool
	Seed      uint64
	Starts    int
}

func (r Request) forwarded() design.Request {
	return design.Request{
		Order: r.Order, Stages: r.Stages, Terms: r.Terms, Template: r.Template,
		System: r.System, RateOrder: r.RateOrder,
		Norm: design.Norm(r.Norm), Complex: r.Complex, Positive: r.Positive, Effective: r.Effective,
		Seed: r.Seed, Starts: r.Starts,
	}
}

// Result is as [design.Result].
type Result design.Result

// Target is as [design.Target].
type Target design.Target

// Rival is as [design.Rival].
type Rival design.Rival

// Comparison is as [design.Comparison].
type Comparison struct {
	Error               float64
	SameOrder, AnyOrder Rival
}

func comparisonOf(c design.Comparison) Comparison {
	return Comparison{c.Error, Rival(c.SameOrder), Rival(c.AnyOrder)}
}

// Fitted is as [design.Fitted].
type Fitted struct {
	Result
	IsGeneral          bool
	Work               int
	AtStep, AtHalfStep Comparison
}

// ErrNoneFound is [design.ErrNoneFound].
var ErrNoneFound = design.ErrNoneFound

// Search calls [design.Search].
func Search(ctx context.Context, r Request) (*Result, error) {
	found, err := design.Search(ctx, r.forwarded())
	return (*Result)(found), err
}

// Fit calls [design.Fit].
func Fit(ctx context.Context, r Request, target Target) (*Fitted, error) {
	f, err := design.Fit(ctx, r.forwarded(), design.Target(target))
	if f == nil {
		return nil, err
	}
	return &Fitted{Result(f.Result), f.IsGeneral, f.Work, comparisonOf(f.AtStep), comparisonOf(f.AtHalfStep)}, err
}

// Efficiency calls [design.Efficiency].
func Efficiency(
	ctx context.Context, stages []scheme.Stage, order int, norm Norm, system *bracket.System,
) (float64, error) {
	return design.Efficiency(ctx, stages, order, design.Norm(norm), system)
}

// StageCount calls [design.StageCount].
func StageCount(stages []scheme.Stage) int { return design.StageCount(stages) }
