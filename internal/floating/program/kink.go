package program

import (
	"math"
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// kinked compiles the terms of p that hold some |u|, and returns the other terms.
//
// The ring has |u| as sqrt(u²), with u² multiplied out, so the derivative of |x−1|³ is a
// cubic over that root: 0/0 at x = 1, and inaccurate near it. Here the powers of u are
// cancelled first, which leaves 3·|u|·u.
func (b *Builder) kinked(p ring.Poly) (at int32, rest ring.Poly, ok bool) {
	gens := slices.DeleteFunc(p.Gens(), func(g *ring.Gen) bool { return !mayBeAbs(g) })
	slices.SortFunc(gens, ring.CompareGens)
	for _, root := range gens {
		u, isSquare := root.Args[0].SquareRoot()
		if !isSquare {
			continue
		}
		// Each odd power of the root is sign(u) times that power of u.
		byPower, lowest := p.Collect(func(g *ring.Gen) bool { return g == root }), 1
		rest = byPower[""]
		delete(byPower, "")
		for m := range byPower {
			lowest = min(lowest, m.Exponent(root))
		}
		var factor ring.Poly
		for m, coefficient := range byPower {
			factor = factor.Add(coefficient.Mul(u.Pow(m.Exponent(root) - lowest)))
		}
		if factor.IsZero() {
			return b.constant(new(big.Rat)), rest, true
		}
		factor, power := withoutFactor(factor, u)
		return b.emit(Mul, b.poly(factor), b.signedPower(b.poly(u), int32(lowest+power))), rest, true
	}
	return 0, p, false
}

// mayBeAbs reports whether g is a square root of something other than a single generator, which is no square.
func mayBeAbs(g *ring.Gen) bool {
	return g.Kind == ring.KindRoot && g.Index == 2 && (g.Args[0].Len() != 1 || g.Args[0].Gen() == nil)
}

// withoutFactor returns q and the highest n with p = q·uⁿ. For a single generator u, n may be negative.
func withoutFactor(p, u ring.Poly) (q ring.Poly, n int) {
	if g := u.Gen(); g != nil {
		n = math.MaxInt
		for _, t := range p.Terms() {
			n = min(n, t.Mono.Exponent(g))
		}
		return p.Mul(u.Pow(-n)), n
	}
	for ; u.Len() > 1; n++ {
		quotient, divides := p.Quotient(u)
		if !divides {
			break
		}
		p = quotient
	}
	return p, n
}

// signedPower returns sign(u)·uⁿ.
func (b *Builder) signedPower(u, n int32) int32 {
	switch {
	case n == 0:
		return b.emit(Sign, u, 0)
	case n < 0:
		return b.emit(Div, b.constant(big.NewRat(1, 1)), b.signedPower(u, -n))
	case n == 1:
		return b.emit(Abs, u, 0)
	}
	return b.emit(Mul, b.emit(Abs, u, 0), b.power(u, n-1))
}
