package main

import (
	"bytes"
	"slices"
	"strings"
	"testing"
)

// Every command takes every kind of method, or says why that has no meaning.
func TestEachCommandTakesEachKindOfMethod(t *testing.T) {
	system := []string{"--potential", "f(x)", "--damping", "0"}
	kinds := map[string][]string{
		"scheme":           {"--scheme", "strang"},
		"rule":             {"--rule", "velocity-verlet"},
		"implicit rule":    {"--rule", "implicit-midpoint"},
		"tableau":          {"--tableau", "heun"},
		"implicit tableau": {"--tableau", "trapezoid"},
	}
	const noProduct, noContactMap = "is no such product", "only contact maps"
	for _, c := range []struct {
		command string
		// All five methods have the order 2, so one pattern serves them all.
		want    string
		refused map[string]string
	}{
		{command: "modified", want: "h²"},
		{command: "order", want: "Order      2"},
		{command: "verify --expect-order 2", want: "pass"},
		{command: "stability", want: "Limit"},
		{command: "run --steps 2", want: "\n0.2,0.96"}, // x = 1 − t² + … under the force −x³ − x
		{command: "run --format c", want: "void ", refused: map[string]string{"implicit": "has no closed form"}},
		{command: "schemes", want: "by work", refused: map[string]string{"implicit": "depends on how its equations are solved"}},
		{
			command: "schemes --time 1 --tolerance 1e-4", want: "bchcalc run",
			refused: map[string]string{"implicit": "depends on how its equations are solved"},
		},
		{command: "certify", want: "proved ", refused: map[string]string{"rule": noContactMap, "tableau": noContactMap}},
		{command: "series", want: "Z3", refused: map[string]string{"rule": noProduct, "tableau": noProduct}},
		{command: "design --order 2 --stages 2", want: "Order", refused: map[string]string{"rule": noProduct, "tableau": noProduct}},
	} {
		for kind, method := range kinds {
			args := strings.Fields(c.command)
			if kind == "scheme" {
				method = method[1:]
			}
			switch args[0] {
			case "series":
				args = slices.Concat(args, method)
			case "design":
				args = slices.Concat(args, method[:len(method)/2*2])
			case "certify":
				args = slices.Concat(args, method, []string{"--potential", "x^2/2", "--damping", "s"})
			default:
				args = slices.Concat(args, method, system)
			}
			wantStatus, want := 0, c.want
			for part, reason := range c.refused {
				if strings.Contains(kind, part) {
					wantStatus, want = 2, reason
				}
			}
			var out bytes.Buffer
			if status := execute(t.Context(), args, &out, &out); status != wantStatus || !strings.Contains(out.String(), want) {
				t.Errorf("%q: exit status %d, want %d and %q in\n%s", args, status, wantStatus, want, &out)
			}
		}
	}
}
