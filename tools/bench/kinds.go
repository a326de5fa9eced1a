package main

import (
	"context"
	"fmt"
	"strconv"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/modified"
)

var lotka = []string{"A: u' = u*(2-v)", "B: v' = v*(u-1)"}

func (b *bench) kinds() {
	const order = 30
	n := strconv.Itoa(order)
	heading("Strang", "bchcalc", "FORM", "ratio")
	ours := b.ours("ours", "strang", "--field", lotka[0], "--field", lotka[1], "--order", n)
	peer := b.form("lotka", "lotka.frm", n)
	if peer.time > 0 {
		b.checks = append(b.checks, func() { compareLotka(b.file("lotka"), order) })
	}
	row("Lotka–Volterra through h^"+n, ours.String(), peer.String(), ratio(peer, ours))
	for _, qubits := range []int{100, 1000} {
		bonds := func(name string, first int) string {
			const bond = `X_{2j+%[1]d} X_{2j+%[2]d} + Y_{2j+%[1]d} Y_{2j+%[2]d} + Z_{2j+%[1]d} Z_{2j+%[2]d}`
			return fmt.Sprintf(`%s=\sum_{j=0}^{%d} (%s)`, name, qubits/2-1-first, fmt.Sprintf(bond, first, first+1))
		}
		chain := b.ours("ours", "strang", "--operator", bonds("A", 0), "--operator", bonds("B", 1),
			"--order", "6", "--format", "json")
		row(fmt.Sprintf("Heisenberg chain of %d qubits through h^6", qubits), chain.String(), "", "")
	}
}

func compareLotka(formPath string, order int) {
	want := make([]ring.Poly, order+1)
	contact.ByStep(want, 0, bridge.Poly(fault.Must(algebra.Parse(formResult(formPath)))))
	system := fault.Must(bracket.NewFields(lotka))
	series := fault.Must(modified.Derive(context.Background(), system, scheme.Strang(), order))
	inner := map[*ring.Gen]ring.Poly{
		ring.Symbol("u"): ring.Var("x1"), ring.Symbol("v"): ring.Var("x2"),
		ring.Symbol("du"): ring.Var("p1"), ring.Symbol("dv"): ring.Var("p2"),
	}
	for k, p := range want {
		if !p.Substitute(inner).Equal(bridge.Poly(series.Hamiltonian(k))) {
			fault.Raisef("Lotka–Volterra: the term in h^%d differs from FORM's", k)
		}
	}
	fmt.Printf("\nLotka–Volterra: every coefficient equals FORM's; h^%d has %d terms.\n", order, want[order].Len())
}
