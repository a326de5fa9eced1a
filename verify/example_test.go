package verify_test

import (
	"context"
	"fmt"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/verify"
)

func ExampleRun() {
	system, _ := bracket.Master("p^2/2", "x^4/4", "(1+x^2)*s/2")
	report, _ := verify.Run(context.Background(), system, scheme.Strang(), verify.Options{})
	for _, check := range report.Checks[:2] {
		fmt.Printf("%s: %.1f, %s\n", check.Name, check.Measured, check.Status)
	}
	// Output:
	// global-order: 2.0, pass
	// shadowing-order: 4.0, pass
}
