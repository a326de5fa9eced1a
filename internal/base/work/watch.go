package work

import (
	"fmt"
	"math"
	"time"

	"github.com/bchcalc/bchcalc/internal/base/limit"
)

const (
	// The pace of a phase is trusted once it has been timed for so long.
	steadyTiming, unevenTiming = 300 * time.Millisecond, 20 * time.Second
	// A phase that needs more seconds than this, or writes more bytes, is announced.
	longPhase, largeOutput = 10 * 60, 10 << 30
)

// Watcher times the phases of a meter. It has no clock: whoever looks tells it the time.
type Watcher struct {
	meter       *Meter
	phase       *Phase
	first, last sighting // those at which the count had moved
	announced   map[string]bool
}

type sighting struct {
	at   time.Duration
	done int64
}

// Status is what a look at a job shows.
type Status struct {
	Name        string
	Done, Total float64
	// SecondsLeft is 0 while the pace is unknown.
	SecondsLeft float64
	// Notice warns of a long phase or a large output. It is set at one look only.
	Notice string
}

// Watch returns a watcher for one goroutine.
func (m *Meter) Watch() *Watcher { return &Watcher{meter: m, announced: map[string]bool{}} }

// Look returns the status at a time since the start of the job.
func (w *Watcher) Look(now time.Duration) Status {
	phase := w.meter.Current()
	if phase == nil {
		return Status{Name: "working"}
	}
	if phase != w.phase {
		w.phase, w.first, w.last = phase, sighting{}, sighting{}
	}
	if done := phase.Done(); done > w.last.done {
		w.last = sighting{now, done}
	}
	if w.first.done == 0 { // the timing starts after the first unit, which may pay for preparations
		w.first = w.last
	}
	status := Status{Name: phase.Name, Done: float64(w.last.done), Total: phase.Total()}
	timed, enough := w.last.at-w.first.at, unevenTiming
	if phase.isSteady {
		enough = steadyTiming
	}
	if timed >= enough && status.Done < status.Total {
		secondsEach := timed.Seconds() / float64(w.last.done-w.first.done)
		status.SecondsLeft = secondsEach * (status.Total - status.Done)
		status.Notice = w.notice(status)
	}
	return status
}

func (w *Watcher) notice(s Status) string {
	output := w.phase.expectedOutput()
	if w.announced[s.Name] || s.SecondsLeft < longPhase && output < largeOutput {
		return ""
	}
	w.announced[s.Name] = true
	notice := fmt.Sprintf("at this pace, %s will take about %s", s.Name, Span(s.SecondsLeft))
	if output >= largeOutput {
		notice += " and write about " + limit.Bytes(output)
	}
	return notice
}

// Share returns the part of the phase that is done. A job that still runs is never at 100%.
func (s Status) Share() float64 {
	const almostAll = 0.999
	return min(s.Done/s.Total, almostAll)
}

// Left says how long the phase still needs, as in ", about 3 hours left". It is "" if that is unknown.
func (s Status) Left() string {
	if s.SecondsLeft == 0 {
		return ""
	}
	return ", about " + Span(s.SecondsLeft) + " left"
}

// Span writes a time roughly, in the largest unit of which it holds two.
func Span(seconds float64) string {
	const minute, hour, day = 60, 60 * 60, 24 * 60 * 60
	units := []struct {
		name    string
		seconds float64
	}{{"years", 365.25 * day}, {"days", day}, {"hours", hour}, {"minutes", minute}}
	for _, unit := range units {
		if count := seconds / unit.seconds; count >= 2 {
			return fmt.Sprintf("%.0f %s", twoDigits(count), unit.name)
		}
	}
	return fmt.Sprintf("%.0f s", math.Ceil(seconds))
}

// twoDigits rounds a number of at least 1 to a whole one with two significant digits.
func twoDigits(x float64) float64 {
	unit := math.Pow(10, max(0, math.Floor(math.Log10(x))-1))
	return math.Round(x/unit) * unit
}
