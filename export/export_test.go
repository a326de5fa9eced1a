package export_test

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"testing"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/export"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func ExampleWeights() {
	stages := Must(scheme.Strang().Stages([]string{"V", "K"}))
	if err := export.Weights(os.Stdout, export.CSV, stages); err != nil {
		fmt.Println(err)
	}
	// Output:
	// # The arrays act in turn: the first weight of V, then of K, then their second weights, and so on.
	// V,K
	// 0.5,1.0
	// 0.5,0.0
}

func TestEveryCatalogueSchemeReadsBackWithItsOrder(t *testing.T) {
	languages := []export.Language{export.C, export.Python, export.Go, export.Fortran, export.Julia, export.CSV}
	for _, entry := range scheme.Catalogue() {
		t.Run(entry.Name, func(t *testing.T) {
			t.Parallel()
			terms := entry.Terms
			if terms == nil {
				terms = []string{"A", "B"}
			}
			stages := Must(Must(scheme.Parse(entry.Name)).Stages(terms))
			var first []scheme.Stage
			for _, language := range languages {
				var text bytes.Buffer
				Equal(t, entry.Name, nil, export.Weights(&text, language, stages, "a note\nx = [1.5, 2.5] \\"))
				read, err := scheme.Reader{}.ReadTable(&text)
				if err != nil {
					t.Fatalf("%s in %s: %v", entry.Name, language, err)
				}
				back := Must(read.Stages(terms))
				if warnings := read.Warnings(); len(warnings) > 0 {
					t.Errorf("%s in %s warns: %v", entry.Name, language, warnings)
				}
				if first == nil {
					first = back
					Equal(t, entry.Name+" order", entry.Order, Must(bch.Audit{Stages: back, Terms: terms}.Order(t.Context())).Order)
				}
				Equal(t, entry.Name+" in "+string(language), fmt.Sprint(first), fmt.Sprint(back))
			}
		})
	}
}

func TestFlowWithoutClosedFormIsRefusedByName(t *testing.T) {
	system := Must(bracket.New([]string{"A=p^2/2", "Mixed=sin(x*p)"}, bracket.Dim(1)))
	Fails(t, "a mixed term", export.Stepper(io.Discard, export.C, system, scheme.Strang()), "Mixed has no closed form")
}
