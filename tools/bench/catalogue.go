package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// catalogue runs the everyday commands once on each named scheme.
// It prints the slowest, all that fail, and all that are refused.
func (b *bench) catalogue() {
	var listed struct{ Schemes []struct{ Name string } }
	fault.Check(json.Unmarshal(fault.Must(exec.Command(b.binary, "schemes", "--format", "json").Output()), &listed))
	var outcomes []outcome
	for _, s := range listed.Schemes {
		outcomes = append(outcomes, b.once("order "+s.Name))
		for _, terms := range []string{"", " --damping=0", " " + damping} {
			outcomes = append(outcomes, b.once("modified "+s.Name+terms), b.once("verify "+s.Name+terms))
		}
	}
	const failed, refused = 1, 2
	var refusals []string
	for _, o := range outcomes {
		if o.status == refused {
			refusals = append(refusals, o.command)
		}
	}
	slices.SortFunc(outcomes, func(a, b outcome) int { return cmp.Compare(b.time, a.time) })
	const slowest = 8
	heading("bchcalc …", "time", "exit status")
	for i, o := range outcomes {
		if i < slowest || o.status == failed {
			row("`"+o.command+"`", fmt.Sprintf("%.2g s", o.time.Seconds()), fmt.Sprint(o.status))
		}
	}
	median := outcomes[len(outcomes)/2].time.Seconds()
	fmt.Printf("\n%d commands on %d schemes; the median takes %.2g s.\n", len(outcomes), len(listed.Schemes), median)
	fmt.Printf("%d are refused: %s.\n", len(refusals), strings.Join(refusals, "; "))
}

type outcome struct {
	command string
	time    time.Duration
	status  int
}

func (b *bench) once(command string) outcome {
	process, start := exec.Command(b.binary, strings.Fields(command)...), time.Now()
	if err := process.Run(); !errors.As(err, new(*exec.ExitError)) {
		fault.Check(err)
	}
	return outcome{command, time.Since(start), process.ProcessState.ExitCode()}
}
