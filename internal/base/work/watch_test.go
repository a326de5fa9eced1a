package work

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

const tick = 100 * time.Millisecond

// watched looks at a phase at every tick, while it does so many units in each period.
// It returns the notices, and the time of the first.
func watched(begin func(context.Context) *Phase, units int, period time.Duration) (notices []string, at time.Duration) {
	meter := new(Meter)
	phase, watcher := begin(WithMeter(context.Background(), meter)), meter.Watch()
	for now := tick; now < time.Minute; now += tick {
		if now%period == 0 {
			phase.Add(units)
		}
		if notice := watcher.Look(now).Notice; notice != "" {
			if notices = append(notices, notice); at == 0 {
				at = now
			}
		}
	}
	return notices, at
}

func TestNotices(t *testing.T) {
	steps := func(total, output float64) func(context.Context) *Phase {
		return func(ctx context.Context) *Phase {
			phase := BeginSteps(ctx, "running", total)
			phase.ExpectOutput(output)
			return phase
		}
	}
	uneven := func(ctx context.Context) *Phase { return Begin(ctx, "running", 36_000) }
	for name, c := range map[string]struct {
		begin      func(context.Context) *Phase
		units      int
		period, at time.Duration
		want       string
	}{
		"cheap steps":  {steps(1e15, 0), 100_000, tick, 4 * tick, "32 years"},
		"costly steps": {steps(3600, 0), 1, 5 * time.Second, 10 * time.Second, "5 hours"},
		"large output": {steps(3000, 50<<30), 1, tick, 4 * tick, "5 minutes and write about 50 GB"},
		"uneven units": {uneven, 1, tick, unevenTiming + tick, "60 minutes"},
		"five minutes": {steps(3000, 1<<30), 1, tick, 0, ""},
		"no total":     {steps(0, 0), 1, tick, 0, ""},
	} {
		var want []string
		if c.want != "" {
			want = []string{"at this pace, running will take about " + c.want}
		}
		if got, at := watched(c.begin, c.units, c.period); !slices.Equal(got, want) || at != c.at {
			t.Errorf("%s: %q at %v, want %q at %v", name, got, at, want, c.at)
		}
	}
}

func TestCounterCorrectsTheTotal(t *testing.T) {
	ctx := context.Background()
	phase := BeginSteps(ctx, "running", 3000)
	counter := phase.Counter(ctx, 2000)
	for range 777 {
		counter.Add(1)
	}
	counter.Close()
	if phase.Done() != 777 || phase.Total() != 1777 {
		t.Errorf("%d of %v are done, want 777 of 1777", phase.Done(), phase.Total())
	}
}

func TestCounterStopsAfterOneCostlyUnit(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	counter := BeginSteps(ctx, "running", 10).Counter(ctx, 10)
	if err := fault.Try(func() { counter.Add(1) }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
