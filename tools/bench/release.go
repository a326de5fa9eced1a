package main

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// release measures the jobs on which users wait longest, beside the build that BCHCALC_RELEASE names.
func (b *bench) release() {
	released := os.Getenv("BCHCALC_RELEASE")
	if released == "" {
		fault.Raisef("the suite release needs BCHCALC_RELEASE, the path of a build to compare with")
	}
	const outer, inner = "suzuki6(0.35958464934999225) ", "suzuki6(-0.438338597399969) "
	heading("job", "bchcalc", "floor", "release", "ratio", "same bytes")
	for _, job := range []struct {
		name string
		args []string
	}{
		{"triple-jump8, exact", []string{"triple-jump8", damping}},
		{"order of five suzuki6 stages", []string{"order", outer + outer + inner + outer + outer}},
		{"verify yoshida8", []string{"verify", "yoshida8", damping}},
		{"Strang through h^16, any dimension", strings.Fields("strang --order 16 " + damping)},
		{"Strang through h^22, one dimension", strings.Fields("strang --dim 1 --order 22 " + damping)},
		{"symmetric BCH, degree 23", strings.Fields("series --degree 23 --format table " + symmetric)},
		{"design, order 6 with 10 stages", strings.Fields("design --order 6 --stages 10 --norm ostmeyer")},
		{"design, order 6 with 14 stages", strings.Fields("design --order 6 --stages 14 --norm ostmeyer")},
		{"design, order 8 with 21 stages", strings.Fields("design --order 8 --stages 21 --norm ostmeyer")},
		{"BCH, degree 26", strings.Fields("series --degree 26 --format table " + plain)},
	} {
		ours := b.ours("ours", job.args...)
		theirs := measure(b.file("theirs"), slices.Concat([]string{released}, job.args)...)
		isSame := digest(b.file("ours")) == digest(b.file("theirs"))
		row(job.name, ours.String(), b.floor("ours"), theirs.String(), ratio(theirs, ours), fmt.Sprint(isSame))
	}
}
