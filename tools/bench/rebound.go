package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

const (
	softenedGravity = `-\sum_{i<j} m_i m_j/sqrt(|x_i-x_j|^2+0.01)`
	softening       = "0.1"
	// shortStep keeps the longest run here so short that chaos does not part two programs.
	shortStep = "0.000001"
	// rounds is the number of runs of which the fastest counts.
	rounds = 5
)

// manyBodies times whole runs of the command. REBOUND's times are those of its steps alone.
func (b *bench) manyBodies() {
	heading("softened gravity, a step", "`run`", "REBOUND", "ratio", "memory of `run`")
	for _, job := range []struct{ count, steps int }{{6, 3_000_000}, {100, 50_000}, {1000, 1000}, {10_000, 20}} {
		table := b.cluster(job.count)
		ours, peer, memory := math.Inf(1), math.Inf(1), ""
		for range rounds {
			seconds, peak := b.runBodies(table, softenedGravity, job.steps)
			ours, memory = min(ours, seconds), fmt.Sprintf("%.0f MB", peak/1e6)
			if seconds, positions := leapfrog(table, job.steps); positions != nil {
				peer = min(peer, seconds)
				b.checkPositions(positions)
			}
		}
		stepRow(fmt.Sprint(job.count, " bodies"), ours/float64(job.steps), peer/float64(job.steps), memory)
	}
	b.exportedBodies()
	b.summands()
}

func stepRow(name string, ours, peer float64, memory string) {
	show := func(seconds float64) string { return time.Duration(seconds * 1e9).String() }
	if math.IsInf(peer, 1) {
		row(name, show(ours), "", "", memory)
		return
	}
	row(name, show(ours), show(peer), fmt.Sprintf("%.2f", peer/ours), memory)
}

// cluster writes a table of bodies near the points of a cubic lattice, and returns its path.
func (b *bench) cluster(count int) string {
	const spacing, jitter = 1.1, 0.1
	random, side := rand.New(rand.NewPCG(1, 2)), int(math.Ceil(math.Cbrt(float64(count))))
	var table strings.Builder
	table.WriteString("name,mass,x,y,z,vx,vy,vz\n")
	for i := range count {
		fmt.Fprintf(&table, "b%d,%.6g", i, (0.5+random.Float64())/float64(count))
		for _, cell := range []int{i % side, i / side % side, i / side / side} {
			fmt.Fprintf(&table, ",%.6f", spacing*float64(cell)+jitter*random.Float64())
		}
		for range 3 {
			fmt.Fprintf(&table, ",%.6f", jitter*random.NormFloat64())
		}
		table.WriteByte('\n')
	}
	path := b.file(fmt.Sprint(count, ".csv"))
	fault.Check(os.WriteFile(path, []byte(table.String()), 0o600))
	return path
}

// runBodies writes an orbit to the file "orbit", and returns the time and the peak memory of the command.
func (b *bench) runBodies(table, potential string, steps int) (seconds, bytes float64) {
	output, n := fault.Must(os.Create(b.file("orbit"))), strconv.Itoa(steps)
	defer output.Close()
	process := exec.Command(b.binary, "run", "strang", "--damping=0", "--bodies", table, "--potential", potential,
		"--step", shortStep, "--steps", n, "--every", n)
	process.Stdout, process.Stderr = output, os.Stderr
	start := time.Now()
	fault.Check(process.Run())
	return time.Since(start).Seconds(), peakMemory(process.ProcessState)
}

// leapfrog runs REBOUND. It returns no positions unless REBOUND_PYTHON names a Python that has it.
func leapfrog(table string, steps int) (seconds float64, positions []float64) {
	python := os.Getenv("REBOUND_PYTHON")
	if python == "" {
		return math.Inf(1), nil
	}
	const script = "tools/bench/testdata/leapfrog.py"
	process := exec.Command(python, script, table, softening, shortStep, strconv.Itoa(steps))
	process.Stderr = os.Stderr
	printed := parseFloats(strings.Fields(string(fault.Must(process.Output()))))
	return printed[0], printed[1:]
}

func parseFloats(texts []string) (values []float64) {
	for _, text := range texts {
		values = append(values, fault.Must(strconv.ParseFloat(text, 64)))
	}
	return values
}

// checkPositions compares the end of the last orbit with REBOUND's. Its leapfrog drifts first and ours kicks first,
// which differs by the square of the step, so the tolerance is for rounding.
func (b *bench) checkPositions(peer []float64) {
	const tolerance = 1e-10
	rows := strings.Fields(string(fault.Must(os.ReadFile(b.file("orbit")))))
	ours := parseFloats(strings.Split(rows[len(rows)-1], ","))[1:]
	for i, want := range peer {
		if !(math.Abs(ours[i]-want) <= tolerance) {
			fault.Raisef("position %d ends at %v, and in REBOUND at %v", i+1, ours[i], want)
		}
	}
}

func (b *bench) exportedBodies() {
	const count, steps = 6, 1_000_000
	table := b.cluster(count)
	b.ours("step.c", "run", "strang", "--format=c", "--damping=0", "--bodies", table, "--potential", softenedGravity)
	ours, peer := b.nanosecondsInC(count, fmt.Sprintf("-DEXPORT=%q", b.file("step.c")))/1e9, math.Inf(1)
	for range rounds {
		seconds, _ := leapfrog(table, steps)
		peer = min(peer, seconds/steps)
	}
	stepRow("6 bodies, exported C", ours, peer, "")
}

func (b *bench) summands() {
	heading("`run`", "bodies", "ns a summand")
	for _, job := range []struct {
		name, potential        string
		count, summands, steps int
	}{
		{"Lennard-Jones", `\sum_{i<j} 4*(1/|x_i-x_j|^12 - 1/|x_i-x_j|^6)`, 200, 200 * 199 / 2, 10_000},
		{"Morse", `\sum_{i<j} (1-exp(-2*(|x_i-x_j|-1)))^2`, 200, 200 * 199 / 2, 5000},
		{"a chain of springs", `\sum_{i=1}^{N-1} (|x_{i+1}-x_i|-1)^2`, 1000, 999, 20_000},
		{"triples", `\sum_{i<j<k} 1/(|x_i-x_j|^2*|x_j-x_k|^2*|x_k-x_i|^2)`, 60, 60 * 59 * 58 / 6, 2000},
	} {
		table, best := b.cluster(job.count), math.Inf(1)
		for range rounds {
			seconds, _ := b.runBodies(table, job.potential, job.steps)
			best = min(best, seconds)
		}
		row(job.name, strconv.Itoa(job.count), fmt.Sprintf("%.2g", 1e9*best/float64(job.steps)/float64(job.summands)))
	}
}
