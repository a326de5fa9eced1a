package main

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// series times tables of BCH coefficients, and compares them with the golden file and the program in BCH_PEER.
func (b *bench) series() {
	const strang = "log(exp(1/2*A)*exp(1/2*B)*exp(C)*exp(1/2*B)*exp(1/2*A))"
	var golden []struct {
		Expression, Basis, SHA256 string
		Degree                    int
	}
	fault.Check(json.Unmarshal(fault.Must(os.ReadFile("testdata/golden/series.json")), &golden))
	heading("table", "bchcalc", "floor", "bch", "ratio", "same bytes as")
	// The peer's expressions 0 and 1 are its fast paths for plain and symmetric BCH.
	for _, c := range []struct {
		name, expression, peerExpression, basis string
		degree                                  int
	}{
		{"BCH", plain, "0", "lyndon", 20}, {"BCH", plain, "0", "lyndon", 22}, {"BCH", plain, "0", "lyndon", 24},
		{"symmetric BCH", symmetric, "1", "lyndon", 21}, {"three-term Strang", strang, strang, "lyndon", 13},
		{"BCH, Hall basis", plain, "0", "hall", 18}, {"BCH, right-normed basis", plain, "0", "right-normed", 20},
	} {
		n := strconv.Itoa(c.degree)
		ours := b.ours("ours", "series", c.expression, "--degree", n, "--basis", c.basis, "--format", "table")
		var peer measurement
		var witnesses []string
		agree := func(witness, sum string) {
			witnesses = append(witnesses, witness)
			if sum != digest(b.file("ours")) {
				fault.Raisef("%s of degree %d differs from %s", c.name, c.degree, witness)
			}
		}
		if path := os.Getenv("BCH_PEER"); path != "" {
			basis := slices.Index([]string{"lyndon", "right-normed", "hall"}, c.basis)
			peer = measure(b.file("peer"), path, "N="+n, fmt.Sprint("basis=", basis),
				"table_output=1", "expression="+c.peerExpression)
			agree("bch", digest(b.file("peer")))
		}
		for _, g := range golden {
			if g.Expression == c.expression && g.Basis == c.basis && g.Degree == c.degree {
				agree("the golden file", g.SHA256)
			}
		}
		sameAs := strings.Join(witnesses, ", ")
		row(c.name+", degree "+n, ours.String(), b.floor("ours"), peer.String(), ratio(peer, ours), sameAs)
	}
}
