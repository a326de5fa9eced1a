package main

import (
	"strings"
	"testing"
	"time"

	"github.com/bchcalc/bchcalc/internal/base/work"
)

func TestProgressInALogIsSparing(t *testing.T) {
	const whole = 3 * time.Hour
	var log strings.Builder
	c := &console{w: &log}
	for elapsed := time.Second; elapsed < whole; elapsed += time.Second {
		status := work.Status{Name: "running", Done: elapsed.Seconds(), Total: whole.Seconds()}
		status.SecondsLeft = status.Total - status.Done
		if elapsed == time.Second {
			status.Notice = "this takes long"
		}
		c.show(status, elapsed)
	}
	const want = `bchcalc: note: this takes long
bchcalc: progress: running 0% after 60 s, about 3 hours left
bchcalc: progress: running 1% after 2 minutes, about 3 hours left
bchcalc: progress: running 2% after 4 minutes, about 3 hours left
bchcalc: progress: running 4% after 8 minutes, about 3 hours left
bchcalc: progress: running 8% after 16 minutes, about 3 hours left
bchcalc: progress: running 17% after 32 minutes, about 2 hours left
bchcalc: progress: running 35% after 64 minutes, about 120 minutes left
bchcalc: progress: running 68% after 2 hours, about 56 minutes left
`
	if log.String() != want {
		t.Errorf("got\n%s", &log)
	}
}

func TestBarYieldsToTheResult(t *testing.T) {
	var terminal strings.Builder
	c := &console{w: &terminal, hasBar: true}
	status := work.Status{Name: "running", Done: 1, Total: 4, SecondsLeft: 6}
	c.show(status, time.Second)
	c.show(status, 2*time.Second)
	if want := "\rrunning 25% |████            | 2.0 s, about 6 s left"; terminal.String() != want {
		t.Errorf("got %q", &terminal)
	}
	if _, err := (screen{&terminal, c}).Write([]byte("t,x\n")); err != nil {
		t.Fatal(err)
	}
	c.show(status, 3*time.Second)
	if !strings.HasSuffix(terminal.String(), " \rt,x\n") {
		t.Errorf("got %q", &terminal)
	}
}
