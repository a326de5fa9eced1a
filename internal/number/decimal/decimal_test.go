package decimal

import (
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestEveryGroupOfFourDigits(t *testing.T) {
	for n := range uint64(1e4) {
		for _, v := range []uint64{n, n * 1e4, n*1e4 + 9999, n * 1e15, ^n} {
			if got := string(AppendWord([]byte("x"), v)); got != "x"+strconv.FormatUint(v, 10) {
				t.Fatalf("%d gave %s", v, got)
			}
		}
	}
}

func TestLongNumbers(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for length := range 140 {
		power := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(length)), nil)
		for _, n := range []*big.Int{power, new(big.Int).Sub(power, big.NewInt(1)), new(big.Int).Lsh(big.NewInt(random.Int64()), uint(3*length))} {
			if got := string(Append(nil, n.Bits())); got != n.String() {
				t.Fatalf("%s gave %s", n, got)
			}
		}
	}
}
