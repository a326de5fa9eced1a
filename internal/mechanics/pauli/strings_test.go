package pauli

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/internal/testkit"
)

// Strings on the far sites must multiply as those in the masks do, and those as XY = iZ says.
func TestProductsAreTheSameOnAllSites(t *testing.T) {
	product, power := single(3, 1).times(single(3, 2))
	testkit.Equal(t, "XY = iZ", true, product == single(3, 3) && power == 1)
	testkit.Property(t, 200, func(t *rapid.T) {
		left, right := rapid.SliceOfN(rapid.IntRange(0, 3), 6, 6).Draw(t, "left"), rapid.SliceOfN(rapid.IntRange(0, 3), 6, 6).Draw(t, "right")
		describe := func(first int) (text string) {
			build := func(axes []int) (p String) {
				for i, axis := range axes {
					if axis > 0 {
						p, _ = p.times(single(first+i, axis))
					}
				}
				return p
			}
			product, power := build(left).times(build(right))
			for site, axis := range product.Letters {
				text += fmt.Sprint(site-first, axis, ";")
			}
			testkit.Equal(t, "anticommutes", power%2 == 1, build(left).Anticommutes(build(right)))
			return text + fmt.Sprint(power)
		}
		testkit.Equal(t, "across the border", describe(0), describe(61))
		testkit.Equal(t, "far out", describe(0), describe(5000))
	})
}
