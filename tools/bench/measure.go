package main

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"time"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
)

// measurement is the median time of a command and its largest resident memory.
type measurement struct {
	time  time.Duration
	bytes float64
}

// measure runs a command with its output in a file: up to nine times, as far as five seconds allow.
func measure(output string, command ...string) (m measurement) {
	const mostRuns, budget = 9, 5 * time.Second
	var times []time.Duration
	var total time.Duration
	for len(times) < mostRuns && total < budget {
		file := fault.Must(os.Create(output))
		process := exec.Command(command[0], command[1:]...)
		process.Stdout, process.Stderr = file, os.Stderr
		start := time.Now()
		fault.Check(process.Run())
		elapsed := time.Since(start)
		times = append(times, elapsed)
		total += elapsed
		m.bytes = max(m.bytes, peakMemory(process.ProcessState))
		fault.Check(file.Close())
	}
	slices.Sort(times)
	m.time = times[len(times)/2]
	return m
}

func (m measurement) String() string {
	if m.time == 0 {
		return ""
	}
	return fmt.Sprintf("%.3g s, %s", m.time.Seconds(), limit.Bytes(m.bytes))
}

func ratio(peer, ours measurement) string {
	if peer.time == 0 {
		return ""
	}
	return fmt.Sprintf("%.3g", peer.time.Seconds()/ours.time.Seconds())
}

func digest(path string) string {
	file, hash := fault.Must(os.Open(path)), sha256.New()
	defer file.Close()
	fault.Must(io.Copy(hash, file))
	return fmt.Sprintf("%x", hash.Sum(nil))
}
