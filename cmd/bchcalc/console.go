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

// console is standard error: messages, and the progress of long jobs.
type console struct {
	w         io.Writer
	mutex     sync.Mutex
	hasBar    bool          // on a terminal, until a result appears on it
	drawn     int           // the width of the bar on the screen
	isMidLine bool          // the result has left the terminal's last line unfinished
	lastLine  time.Duration // when progress was last written as a line
	stopped   bool
}

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

func (c *console) Say(message string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.say(message)
}

func (c *console) say(message string) {
	c.clearBar()
	if c.isMidLine {
		fmt.Fprintln(c.w)
		c.isMidLine = false
	}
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

// showProgress returns a context whose jobs are watched until it ends.
func (c *console) showProgress(ctx context.Context) context.Context {
	const refresh = 100 * time.Millisecond
	meter := new(work.Meter)
	c.hasBar = isTerminal(c.w)
	go func() {
		start, watcher := time.Now(), meter.Watch()
		for ctx.Err() == nil {
			time.Sleep(refresh)
			elapsed := time.Since(start)
			c.show(watcher.Look(elapsed), elapsed)
		}
	}()
	return work.WithMeter(ctx, meter)
}

// show keeps quiet about a short job. Where there is no bar, the gaps between lines double, so that a log stays short.
func (c *console) show(status work.Status, elapsed time.Duration) {
	const barPatience, shortestGap, longestGap = 1500 * time.Millisecond, time.Minute, time.Hour
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.stopped {
		return
	}
	if status.Notice != "" {
		c.say("note: " + status.Notice)
	}
	gap := min(max(c.lastLine, shortestGap), longestGap)
	switch {
	case c.hasBar && elapsed >= barPatience:
		c.draw(status, elapsed)
	case !c.hasBar && elapsed >= c.lastLine+gap:
		c.lastLine = elapsed
		c.say(fmt.Sprintf("progress: %s after %s%s", nameAndShare(status), work.Span(elapsed.Seconds()), status.Left()))
	}
}

func nameAndShare(status work.Status) string {
	if status.Total <= 0 {
		return status.Name
	}
	return fmt.Sprintf("%s %d%%", status.Name, int(100*status.Share()))
}

// draw needs no library: the usual one links a web server in, which costs every start two milliseconds.
func (c *console) draw(status work.Status, elapsed time.Duration) {
	const cells = 16 // the whole line must fit 80 columns
	line := nameAndShare(status)
	if status.Total > 0 {
		line += fmt.Sprintf(" |%-*s|", cells, strings.Repeat("█", int(cells*status.Share())))
	}
	line += fmt.Sprintf(" %.1f s%s", elapsed.Seconds(), status.Left())
	c.drawn = max(c.drawn, utf8.RuneCountInString(line))
	fmt.Fprintf(c.w, "\r%-*s", c.drawn, line)
}

// screen is a terminal that results share with the progress bar.
type screen struct {
	io.Writer
	console *console
}

func (s screen) Write(p []byte) (int, error) {
	s.console.yieldTo(p)
	return s.Writer.Write(p)
}

// yieldTo takes the bar away for good, since it would overwrite the result.
func (c *console) yieldTo(result []byte) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.clearBar()
	c.hasBar = false
	c.isMidLine = isTerminal(c.w) && len(result) > 0 && result[len(result)-1] != '\n'
}
