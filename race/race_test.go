package race_test

import (
	"context"
	"fmt"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/numeric"
	"github.com/bchcalc/bchcalc/race"
)

func ExampleRun() {
	pendulum := Must(bracket.Master("p^2/2", "1-cos(x)", "0"))
	table := Must(race.Run(context.Background(), pendulum, []scheme.Scheme{scheme.Strang(), scheme.Yoshida4()}, numeric.State{X: []float64{1}, P: []float64{0}}, 10))
	for _, runner := range table.Runners {
		fmt.Printf("%s: twice the work divides the error by %.0f\n", runner.Name, runner.Errors[4]/runner.Errors[5])
	}
	// Output:
	// strang: twice the work divides the error by 4
	// yoshida4: twice the work divides the error by 16
}
