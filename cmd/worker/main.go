//go:build js && wasm

// Command worker gives the page's worker the function bchcalc, which takes a request in JSON.
package main

import (
	"context"
	"encoding/json"
	"runtime/debug"
	"syscall/js"
	"time"

	"github.com/bchcalc/bchcalc/cmd/internal/job"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
)

type progress struct {
	Phase string  `json:"phase"`
	Done  float64 `json:"done"`
	Total float64 `json:"total"`
}

type message struct {
	Progress *progress   `json:"progress,omitempty"`
	Result   *job.Result `json:"result,omitempty"`
}

const (
	progressInterval = 200 * time.Millisecond
	softMemoryLimit  = 1 << 30 // the budget of a job
)

func post(m message) {
	text := fault.Must(json.Marshal(m))
	js.Global().Call("postMessage", string(text))
}

// run posts the progress of a request, and at last its result.
func run(text string) {
	var request job.Request
	fault.Check(json.Unmarshal([]byte(text), &request))
	meter, done := new(work.Meter), make(chan job.Result)
	go func() { done <- job.Run(context.Background(), request, meter) }()
	ticks, start, watcher := time.Tick(progressInterval), time.Now(), meter.Watch()
	for {
		select {
		case result := <-done:
			post(message{Result: &result})
			return
		case <-ticks:
			status := watcher.Look(time.Since(start))
			post(message{Progress: &progress{status.Name + status.Left(), status.Done, status.Total}})
		}
	}
}

func main() {
	debug.SetMemoryLimit(softMemoryLimit)
	js.Global().Set("bchcalc", js.FuncOf(func(_ js.Value, args []js.Value) any {
		go run(args[0].String()) // a callback of JavaScript must not block
		return nil
	}))
	select {} // the function can be called only while main runs
}
