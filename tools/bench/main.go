package main

import (
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

type bench struct {
	dir, binary string
	// Linux counts this process's peak memory into its children's, so the large comparisons wait for the end.
	checks []func()
}

func main() {
	if err := fault.Try(run); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run() {
	b := &bench{dir: fault.Must(os.MkdirTemp("", "bchcalc-bench"))}
	defer os.RemoveAll(b.dir)
	b.binary = filepath.Join(b.dir, "bchcalc")
	build := exec.Command("go", "build", "-o", b.binary, "./cmd/bchcalc")
	build.Env, build.Stderr = append(os.Environ(), "CGO_ENABLED=0"), os.Stderr // as a release is built
	fault.Check(build.Run())

	suites := map[string]func(){
		"modified": b.modified, "kinds": b.kinds, "series": b.series, "other": b.other,
		"decisions": b.decisions, "driven": b.driven, "particles": b.particles, "release": b.release,
		"trotter": b.trotter, "catalogue": b.catalogue, "reach": b.reach, "planets": b.planets,
	}
	names := os.Args[1:]
	if len(names) == 0 {
		names = []string{"modified", "kinds", "series", "other"}
	}
	for _, name := range names {
		if suites[name] == nil {
			known := strings.Join(slices.Sorted(maps.Keys(suites)), ", ")
			fault.Raisef("unknown suite %q; choose from %s", name, known)
		}
		suites[name]()
	}
	for _, check := range b.checks {
		check()
	}
}

func row(cells ...string) { fmt.Printf("| %s |\n", strings.Join(cells, " | ")) }

func heading(columns ...string) {
	fmt.Println()
	row(columns...)
	row(slices.Repeat([]string{"---"}, len(columns))...)
}

func (b *bench) file(name string) string { return filepath.Join(b.dir, name) }

func (b *bench) ours(output string, args ...string) measurement {
	return measure(b.file(output), append([]string{b.binary}, args...)...)
}

const (
	damping   = "--damping=beta(x)s"
	plain     = "log(exp(A)*exp(B))"
	symmetric = "log(exp(1/2*A)*exp(B)*exp(1/2*A))"
)

// floor is the time that it takes only to write an output again.
func (b *bench) floor(output string) string {
	source, copied := fault.Must(os.Open(b.file(output))), fault.Must(os.Create(b.file("copy")))
	defer os.Remove(copied.Name())
	defer source.Close()
	start := time.Now()
	// The wrappers keep the system from copying without reading.
	fault.Must(io.CopyBuffer(struct{ io.Writer }{copied}, struct{ io.Reader }{source}, make([]byte, 1<<20)))
	fault.Check(copied.Close())
	return fmt.Sprintf("%.2g s", time.Since(start).Seconds())
}

func (b *bench) modified() {
	heading("Strang, one dimension", "bchcalc", "floor", "FLINT", "ratio", "FORM", "ratio")
	for _, order := range []int{14, 16, 20} {
		n := strconv.Itoa(order)
		ours := b.ours("ours"+n, "strang", damping, "--dim", "1", "--order", n)
		var flint, form measurement
		if order < 20 {
			flint, form = b.flint("flint"+n, n), b.form("form"+n, "damped.frm", n)
		}
		for name, peer := range map[string]measurement{"FLINT": flint, "FORM": form} {
			if peer.time > 0 {
				printed := b.file(strings.ToLower(name) + n)
				b.checks = append(b.checks, func() { compareWithPeer(b.file("ours"+n), name, printed, order) })
			}
		}
		row("through h^"+n, ours.String(), b.floor("ours"+n), flint.String(), ratio(flint, ours),
			form.String(), ratio(form, ours))
	}
}

func (b *bench) each(commands ...string) {
	heading("bchcalc …", "time and memory")
	for _, command := range commands {
		row("`"+command+"`", b.ours("ours", strings.Fields(command)...).String())
	}
}

func (b *bench) other() {
	b.each("--version", "strang "+damping, "yoshida4 "+damping+" --dim 1 --order 8",
		"yoshida4 "+damping+" --order 8",
		"strang "+damping+" --dim 3 --order 6", "strang "+damping+" --order 10", "order yoshida8 --nest A,B,C",
		"order kahan-li8 --nest A,B,C", "verify strang "+damping)
}

// reach takes four minutes, 4 GB of memory and 10 GB of disk.
func (b *bench) reach() {
	heading("bchcalc …", "time and memory", "floor")
	for _, command := range []string{
		"series --degree 28 --format table", "series --degree 30 --format table",
		"series " + symmetric + " --degree 27 --format table",
		"series " + symmetric + " --degree 29 --format table",
		"series --degree 22 --basis right-normed --format table",
		"strang " + damping + " --order 16", "strang " + damping + " --order 18",
	} {
		row("`"+command+"`", b.ours("ours", strings.Fields(command)...).String(), b.floor("ours"))
	}
}
