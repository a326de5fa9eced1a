package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"
	"unicode/utf8"

	"golang.org/x/term"

	"github.com/bchcalc/bchcalc/internal/base/work"
)

// console is standard error: messages, and on a terminal the progress of long jobs.
type console struct {
	w       io.Writer
	mutex   sync.Mutex
	drawn   int // the width of the progress line on the screen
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
	if c.drawn > 0 {
		fmt.Fprintf(c.w, "\r%*s\r", c.drawn, "")
		c.drawn = 0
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
		start := time.Now()
		time.Sleep(patience)
		for ctx.Err() == nil {
			c.draw(meter.Current(), time.Since(start))
			time.Sleep(refresh)
		}
	}()
	return ctx
}

// draw needs no library: the usual one links a web server in, which costs every start two milliseconds.
func (c *console) draw(phase *work.Phase, elapsed time.Duration) {
	const cells = 20
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.stopped {
		return
	}
	line := phase.Name
	if phase.Total > 0 {
		done := min(phase.Done(), phase.Total-1) // a job that still runs is never at 100%
		share := float64(done) / float64(phase.Total)
		line += fmt.Sprintf(" %2d%% |%-*s|", int(100*share), cells, strings.Repeat("█", int(cells*share)))
	}
	line += fmt.Sprintf(" %.1f s", elapsed.Seconds())
	c.drawn = max(c.drawn, utf8.RuneCountInString(line))
	fmt.Fprintf(c.w, "\r%-*s", c.drawn, line)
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
