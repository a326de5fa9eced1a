package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/bchcalc/bchcalc/internal/base/work"
)

// console is standard error: messages, and on a terminal the progress of long jobs.
type console struct {
	w       io.Writer
	mutex   sync.Mutex
	bar     *progressbar.ProgressBar
	stopped bool
}

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

func (c *console) Say(message string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.clearBar()
	fmt.Fprintln(c.w, "bchcalc:", message)
}

func (c *console) clearBar() {
	if c.bar != nil {
		_ = c.bar.Clear() // a terminal that fails cannot be told so
		c.bar = nil
	}
}

func (c *console) stopProgress() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.clearBar()
	c.stopped = true
}

// showProgress returns a context whose jobs appear on a terminal once they have run for a while.
func (c *console) showProgress(ctx context.Context) context.Context {
	if !isTerminal(c.w) {
		return ctx
	}
	const patience, refresh = 1500 * time.Millisecond, 100 * time.Millisecond
	meter := new(work.Meter)
	ctx = work.WithMeter(ctx, meter)
	work.Begin(ctx, "working", 0)
	go func() {
		var shown *work.Phase
		for time.Sleep(patience); ctx.Err() == nil; time.Sleep(refresh) {
			shown = c.draw(meter.Current(), shown)
		}
	}()
	return ctx
}

func (c *console) draw(phase, shown *work.Phase) *work.Phase {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.stopped {
		return shown
	}
	if c.bar == nil || phase != shown {
		c.clearBar()
		c.bar = progressbar.NewOptions64(cmp.Or(phase.Total, -1), progressbar.OptionSetWriter(c.w), progressbar.OptionSetDescription(phase.Name),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetRenderBlankState(true), progressbar.OptionSetSpinnerChangeInterval(0))
	}
	if phase.Total == 0 {
		_ = c.bar.Add(1)
	} else {
		_ = c.bar.Set64(min(phase.Done(), phase.Total-1))
	}
	return phase
}

// screen is a terminal that results share with the progress bar.
type screen struct {
	io.Writer
	console *console
}

func (s screen) Write(p []byte) (int, error) {
	s.console.stopProgress()
	return s.Writer.Write(p)
}
