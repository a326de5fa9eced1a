package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

func heisenberg(qubits int) string {
	return fmt.Sprintf(`--operator=H=\sum_{j=0}^{%d} (X_j X_{j+1} + Y_j Y_{j+1} + Z_j Z_{j+1})`, qubits-2)
}

// trotter times counts of steps, and shows what each found.
func (b *bench) trotter() {
	const tolerance, lithiumHydride = "--tolerance=1e-3", "examples/trotter/lih.txt"
	heading("job", "time and memory", "proved", "needed", "on a state")
	count := func(name string, args ...string) {
		measured := b.ours("count.json", append(args, tolerance, "--format=json")...)
		var result struct {
			Bound struct {
				Steps, Needed float64
				State         struct{ Steps float64 }
			}
		}
		fault.Check(json.Unmarshal(fault.Must(os.ReadFile(b.file("count.json"))), &result))
		found := result.Bound
		row(name, measured.String(), fmt.Sprint(found.Steps), fmt.Sprint(found.Needed), fmt.Sprint(found.State.Steps))
	}
	for _, qubits := range []int{8, 10, 12, 24, 100, 400} {
		time := fmt.Sprint("--time=", min(qubits, 100))
		count(fmt.Sprint("a chain of ", qubits), "suzuki4", "--split=groups", heisenberg(qubits), time)
	}
	molecules := []string{lithiumHydride}
	if folder := os.Getenv("BCHCALC_MOLECULES"); folder != "" {
		molecules = append(molecules, filepath.Join(folder, "h2o.txt"), filepath.Join(folder, "n2.txt"))
	}
	for _, path := range molecules {
		for _, scheme := range []string{"strang", "suzuki4"} {
			count(filepath.Base(path)+" by "+scheme, scheme, "--split=strings", "--operator=H=@"+path, "--time=10")
		}
	}
	heading("`schemes`", "time and memory")
	row("a chain of 8", b.ours("ours", "schemes", heisenberg(8), "--time=8", tolerance).String())
	row("LiH", b.ours("ours", "schemes", "--operator=H=@"+lithiumHydride, "--time=10", tolerance).String())
}
