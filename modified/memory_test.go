package modified_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/modified"
)

func unrelated(tag string, count int) (kept []algebra.Expr) {
	for i := range count {
		kept = append(kept, Must(algebra.Parse(fmt.Sprintf("%[1]s%[2]d*tanh(x+%[2]d)/sqrt(1+%[1]s%[2]d)", tag, i))))
	}
	return kept
}

// settledHeap collects until the cleanups of dropped generators have run.
func settledHeap() float64 {
	var stats runtime.MemStats
	for range 8 {
		runtime.GC()
		time.Sleep(10 * time.Millisecond)
	}
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc) / (1 << 20)
}

func TestMemoryComesBack(t *testing.T) {
	before := settledHeap()
	kept := unrelated("u", 10_000)
	full := settledHeap()
	runtime.KeepAlive(kept)
	if after := settledHeap(); after-before > (full-before)/5 {
		t.Errorf("the heap went from %.1f MB to %.1f MB, and back to %.1f MB", before, full, after)
	}
}

// Each kind of value must keep its own generators while the table lets go of all others.
func TestValuesOutliveTheirJobs(t *testing.T) {
	ctx := t.Context()
	system := Must(bracket.Master("p^2/(2*kept1)", "sqrt(1+kept2(x))", "kept3*s"))
	composition := Must(scheme.Parse("D V(kept4) K(7^(1/5)) V(1-kept4)"))
	series := Must(modified.Derive(ctx, Must(bracket.Master("p^2", "kept5(x)", "kept6(x)*s")), scheme.Strang(), 2))
	expression := Must(bch.Parse("log(exp(kept7*A)*exp(11^(1/6)*B))"))
	expanded := Must(Must(bch.Parse("log(exp(kept8*A)*exp(13^(1/6)*B))")).Expand(ctx, 3, bch.Lyndon))
	use := func() string {
		text := fmt.Sprint(Must(modified.Derive(ctx, system, composition, 1)).Hamiltonian(1), Must(series.Sigma(ctx)), series.Rate(2))
		for _, s := range []*bch.Series{expanded, Must(expression.Expand(ctx, 3, bch.Lyndon))} {
			for term := range s.Terms(3) {
				text += term.Coefficient.String()
			}
		}
		return text
	}
	want := use()
	for round := range 3 {
		unrelated(fmt.Sprint("round", round, "_"), 1500)
		settledHeap()
		var group sync.WaitGroup
		group.Go(func() { unrelated("meanwhile", 1500) })
		Equal(t, "after a collection", want, use())
		group.Wait()
	}
}

func TestALibraryUserSetsTheBudget(t *testing.T) {
	_, err := modified.Derive(algebra.WithMemoryBudget(t.Context(), 1<<20), Must(bracket.Master("p^2/2", "f(x)", "beta(x)s")), scheme.Strang(), 20)
	Equal(t, fmt.Sprint(err), true, errors.Is(err, algebra.ErrMemory) && !strings.Contains(err.Error(), "--"))
}

// BenchmarkDrag times one small derivation in a fresh process, beside 100,000 unrelated expressions, and after they are dropped.
func BenchmarkDrag(b *testing.B) {
	derive := func(name string) {
		heap := settledHeap()
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Must(modified.Derive(context.Background(), Must(bracket.Master("p^2/2", "f(x)", "beta(x)s")), scheme.Strang(), 4))
			}
			b.ReportMetric(heap, "heap-MB")
		})
	}
	derive("fresh")
	kept := unrelated("u", 100_000)
	derive("beside")
	runtime.KeepAlive(kept)
	derive("after")
}
