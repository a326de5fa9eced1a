package main

import (
	"slices"
	"testing"

	"codeberg.org/go-fonts/liberation/liberationserifregular"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/plot/font"

	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func TestAFontWithoutOutlinesMeasuresTheSame(t *testing.T) {
	faceOf := func(ttf []byte) font.Face {
		return font.Face{Font: font.Font{Size: 12}, Face: Must(opentype.Parse(ttf))}
	}
	whole, blank := faceOf(liberationserifregular.TTF), faceOf(withoutOutlines(slices.Clone(liberationserifregular.TTF)))
	Equal(t, "the width", whole.Width("AV error σ 1e-06"), blank.Width("AV error σ 1e-06"))
	Equal(t, "the heights", whole.Extents(), blank.Extents())
}
