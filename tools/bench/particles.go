package main

import (
	"fmt"
	"math"
	"os/exec"
	"strconv"
	"strings"
	"time"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/numeric"
)

const (
	bodiesKinetic   = `\sum_i |p_i|^2/(2 m_i)`
	bodiesPotential = `-\sum_{i<j} m_i m_j/|x_i-x_j|`
	lennardJones    = `\sum_{i=1}^{N-1} 4*(1/(x_{i+1}-x_i)^12 - 1/(x_{i+1}-x_i)^6)`
)

var solarSystem = []string{
	"--bodies=examples/solar/bodies.csv", "--damping=0",
	"--potential=G*(" + bodiesPotential + ")", "--set=G=2.95912208286e-4",
}

func masses(count int) string {
	return "m=" + strings.Join(strings.Fields("1 0.3 0.2 0.1 0.05 0.02")[:count], ",")
}

func (b *bench) particles() {
	heading("job", "time and memory")
	for _, job := range []string{"strang", "strang --format=json", "verify strang", "verify yoshida4"} {
		args := append(strings.Fields(job), solarSystem...)
		row("six bodies: `"+job+"`", b.ours("ours", args...).String())
	}
	for _, count := range []string{"1000", "10000"} {
		chain := b.ours("ours", "strang", "--particles", count, "--damping=0",
			"--potential", lennardJones, "--format=json")
		row("a Lennard-Jones chain of "+count+", as JSON", chain.String())
	}
	b.decisionsOnBodies()
	heading("a Strang step", "by hand in C", "numeric.New", "exported C")
	for _, count := range []int{1, 2, 6} {
		terms := []string{
			"--dim=3", "--damping=0", "--particles", strconv.Itoa(count),
			"--kinetic", bodiesKinetic, "--potential", bodiesPotential, "--set", masses(count),
		}
		name, inGo := fmt.Sprint(count, " bodies"), ""
		if count == 1 {
			name, terms = "Kepler", []string{"--dim=3", "--damping=0", "--potential=-1/|x|"}
		} else {
			inGo = fmt.Sprintf("%.0f ns", stepInGo(count))
		}
		b.ours("step.c", append([]string{"run", "--format=c"}, terms...)...)
		row(name, b.stepInC(count), inGo, b.stepInC(count, fmt.Sprintf("-DEXPORT=%q", b.file("step.c"))))
	}
	b.manyBodies()
}

func (b *bench) decisionsOnBodies() {
	for _, job := range []struct {
		command string
		count   int
	}{
		{"modified strang", 2000}, {"verify strang", 100}, {"verify yoshida4", 100},
		{"schemes --tolerance=1e-6 --time=1", 100},
	} {
		args := append(strings.Fields(job.command), "--bodies", b.cluster(job.count), "--potential", softenedGravity)
		measured := b.ours("ours", append(args, "--damping=0")...)
		row(fmt.Sprintf("%d bodies: `%s`", job.count, job.command), measured.String())
	}
}

func (b *bench) stepInC(count int, flags ...string) string {
	return fmt.Sprintf("%.0f ns", b.nanosecondsInC(count, flags...))
}

func (b *bench) nanosecondsInC(count int, flags ...string) float64 {
	const source = "tools/bench/testdata/bodies.c"
	flags = append(flags, "-O2", fmt.Sprint("-DN=", count), "-o", b.file("bodies"), source, "-lm")
	fault.Check(exec.Command("cc", flags...).Run())
	printed := string(fault.Must(exec.Command(b.file("bodies")).Output()))
	return fault.Must(strconv.ParseFloat(strings.TrimSpace(printed), 64))
}

// stepInGo returns the nanoseconds of one step, at best in five rounds.
func stepInGo(count int) float64 {
	const steps = 1_000_000
	system := fault.Must(bracket.Master(bodiesKinetic, bodiesPotential, "0",
		bracket.Particles(count), bracket.Dim(3), bracket.Set(masses(count))))
	integrator, best := fault.Must(numeric.New(system, scheme.Strang(), 1e-7)), math.Inf(1)
	var z numeric.State
	for k := range 3 * count {
		z.X = append(z.X, 4*float64(k/3+1)*math.Cos(float64(k*k)))
		z.P = append(z.P, 0.01*math.Sin(float64(k)))
	}
	for range 5 {
		start := time.Now()
		for range steps {
			fault.Must(integrator.Step(&z))
		}
		best = min(best, float64(time.Since(start).Nanoseconds())/steps)
	}
	return best
}
