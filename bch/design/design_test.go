package design_test

import (
	"context"
	"fmt"
	"log"

	"github.com/bchcalc/bchcalc/bch/design"
)

// The two stages of least error are those of McLachlan, with the weight 0.1931833.
func ExampleSearch() {
	found, err := design.Search(context.Background(), design.Request{Order: 2, Stages: 2})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.11s… in %d stages\n", found.Stages[0], design.StageCount(found.Stages))
	// Output: A(0.1931833… in 2 stages
}
