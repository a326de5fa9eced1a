package main

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// The outer solar system, in the terms of docs/particles.md.
const (
	planetsTable = "examples/solar/planets.csv"
	gravity      = "2.95912208286e-4"
	sunMass      = "1.00000597682"

	planetDays      = 1e6
	planetTolerance = 2e-12
	planetSamples   = 200 // times at which the energy is compared
)

var wisdomHolman = []string{
	"--bodies", planetsTable, "--set=G=" + gravity, "--set=M=" + sunMass,
	`--term=A=\sum_i (|p_i|^2/(2 m_i) - G M m_i/|x_i|)`,
	`--term=S=|\sum_i p_i|^2/(2 M)`,
	`--term=B=-G \sum_{i<j} m_i m_j/|x_i-x_j|`,
}

// contender is a program that takes the days, the samples, the steps between samples and a mode.
// In the mode error it prints the largest relative error of the energy, and in the mode time its best seconds.
type contender struct {
	name    string
	command []string
	steps   int // between samples
	miss    float64
	seconds float64
}

func (c *contender) ask(mode string, steps int) float64 {
	arguments := []string{fmt.Sprint(planetDays), strconv.Itoa(planetSamples), strconv.Itoa(steps), mode}
	process := exec.Command(c.command[0], slices.Concat(c.command[1:], arguments)...)
	process.Stderr = os.Stderr
	return fault.Must(strconv.ParseFloat(strings.TrimSpace(string(fault.Must(process.Output()))), 64))
}

// tune finds by bisection, to within 3%, the fewest steps that meet the tolerance.
func (c *contender) tune() {
	const fewest, most = 4, 1 << 14
	low := fewest
	for c.steps = 2 * low; ; low, c.steps = c.steps, 2*c.steps {
		if c.miss = c.ask("error", c.steps); c.miss <= planetTolerance {
			break
		}
		if c.steps > most {
			fault.Raisef("%s does not reach %g", c.name, planetTolerance)
		}
	}
	for c.steps-low > max(1, low/32) {
		middle := (low + c.steps) / 2
		if miss := c.ask("error", middle); miss <= planetTolerance {
			c.steps, c.miss = middle, miss
		} else {
			low = middle
		}
	}
}

// planets times exported steppers beside REBOUND, each at the longest step that keeps the energy within the tolerance.
func (b *bench) planets() {
	var contenders []*contender
	for _, method := range []string{"aba1064 --process 8", "aba1064", "plf764-kernel --process 8", "strang --process 6"} {
		contenders = append(contenders, &contender{name: "exported C, " + method, command: b.planetStepper(method)})
	}
	if python := os.Getenv("REBOUND_PYTHON"); python != "" {
		for _, peer := range [][2]string{
			{"whfast", "WHFast, corrector 17"},
			{"lazy", "WHFast, corrector 17 and the lazy kernel"},
			{"saba", "REBOUND's SABA(10,6,4)"},
		} {
			command := []string{python, "tools/bench/testdata/planets.py", planetsTable, gravity, sunMass, peer[0]}
			contenders = append(contenders, &contender{name: peer[1], command: command})
		}
	}
	for _, c := range contenders {
		c.tune()
		c.seconds = math.Inf(1)
	}
	const rounds = 3
	for range rounds {
		for _, c := range contenders {
			c.seconds = min(c.seconds, c.ask("time", c.steps))
		}
	}
	heading("a million days", "step in days", "energy error", "time", "ratio")
	for _, c := range contenders {
		row(c.name, fmt.Sprintf("%.3g", planetDays/planetSamples/float64(c.steps)), fmt.Sprintf("%.1e", c.miss),
			fmt.Sprintf("%.3g ms", 1000*c.seconds), fmt.Sprintf("%.3g", c.seconds/contenders[0].seconds))
	}
}

// planetStepper compiles a stepper with its driver, and returns the command.
func (b *bench) planetStepper(method string) []string {
	table := fault.Must(os.Open(planetsTable))
	defer table.Close()
	bodies := fault.Must(bracket.ReadBodies(table))
	var masses, start []string
	for _, mass := range bodies.Masses {
		masses = append(masses, fmt.Sprint(fault.Must(mass.Evaluate(nil))))
	}
	for _, value := range slices.Concat(bodies.Positions, bodies.Momenta) {
		start = append(start, fmt.Sprint(fault.Must(value.Evaluate(nil))))
	}
	words := strings.Fields(method)
	program := b.file(strings.Join(words, ""))
	source, isProcessed := program+".c", len(words) > 1
	arguments := slices.Concat([]string{"run", "--format=c", "-o", source}, words, wisdomHolman)
	fault.Check(exec.Command(b.binary, arguments...).Run())
	compile := exec.Command("cc", "-O2", "-DG="+gravity, "-DSUN="+sunMass, "-DMASSES="+strings.Join(masses, ","),
		"-DSTART="+strings.Join(start, ","), fmt.Sprint("-DPROCESSED=", isProcessed),
		"-o", program, "tools/bench/testdata/planets.c", source, "-lm")
	compile.Stderr = os.Stderr
	fault.Check(compile.Run())
	return []string{program}
}
