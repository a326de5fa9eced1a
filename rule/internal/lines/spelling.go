package lines

import (
	"strings"

	"github.com/bchcalc/bchcalc/internal/symbolic/source"
)

// inSmallLetters is for Fortran, in which X and x are one name.
func inSmallLetters(ts source.Tokens, i int) (with source.Tokens, count int) {
	if ts[i].Kind != source.Word {
		return nil, 0
	}
	return source.Tokens{ts[i:i+1].As(source.Word, strings.ToLower(ts[i].Text))}, 1
}

// plainTokens rewrites what programs and papers spell in their own ways: Δt, 0.5d0, 0.5f and 1//2.
func (s *Step) plainTokens(ts source.Tokens) source.Tokens {
	return ts.Rewrite(func(ts source.Tokens, i int) (source.Tokens, int) {
		t, next := ts[i], ts.At(i+1)
		isCalled := ts.At(i+2).IsGroup("([") || ts.At(i+2).Is("'", "′")
		isSuffix := next.Is("f", "f0", "f32", "f64") && next.IsAttached() && !isCalled
		switch {
		case t.Is(`\Delta`, "Δ", `\delta`, "∆") && next.Is("t"):
			return s.word(ts[i:i+2], "dt"), 2
		case t.Is("Δt", "δt"):
			return s.word(ts[i:i+1], "dt"), 1
		case t.Is("@") && next.Is(".") && ts.At(i+3).Is("=", "+=", "-=", "*=", "/="):
			return source.Tokens{ts[i+2], next}, 3 // @. x += v is x .+= v
		case t.Is("@") && next.Is(".", "inbounds") && ts.At(i-1).Kind == source.Break: // Julia's macros change no value
			return nil, 2
		case t.Kind == source.Number && strings.ContainsAny(t.Text, ".eE") && isSuffix:
			return source.Tokens{ts[i:i+2].As(source.Number, t.Text)}, 2
		case t.Kind == source.Number && strings.ContainsAny(t.Text, "dD"):
			t.Text = strings.NewReplacer("d", "e", "D", "e").Replace(t.Text)
			return source.Tokens{t}, 1
		case t.Is("//"):
			s.warnAt(t.Place, "// is read as an exact fraction, as in Julia, "+
				"and not as Python's division that rounds down")
			t.Text = "/"
			return source.Tokens{t}, 1
		case t.Is("%"):
			t.Place.Raisef("the remainder %% is not smooth, so leave it out; a comment starts with #")
		case t.Is("⊙", `\odot`, "∘"): // a rule works entry by entry anyway
			t.Text = "*"
			return source.Tokens{t}, 1
		}
		return nil, 0
	})
}

// withoutComponentIndex reads x[i] += h*v[i] and x[:] as x, and the y[0] and y[1] of a state vector as y_0 and y_1.
func (s *Step) withoutComponentIndex() {
	indices := map[string]bool{}
	for _, line := range s.Lines {
		for _, target := range line.Targets {
			if len(target) == 2 && target[1].IsGroup("[") && len(target[1].Inside) == 1 {
				indices[target[1].Inside[0].Text] = true
			}
		}
	}
	if len(indices) == 0 {
		return
	}
	s.separateFromEntries()
	arrayOf := map[string]string{}
	s.rewrite(func(ts source.Tokens, i int) (source.Tokens, int) {
		index := ts.At(i + 1)
		if ts[i].Kind != source.Word || !index.IsGroup("[") || !index.IsAttached() {
			return nil, 0
		}
		if entry, ok := entryAt(ts, i); ok {
			arrayOf[entry] = ts[i].Text
			return s.word(ts[i:i+2], entry), 2
		}
		if len(indices) == 1 && indices[index.Inside.String()] {
			return s.word(ts[i:i+2], ts[i].Text), 2
		}
		index.Place.Raisef("a rule treats every component alike, so all of its variables have one and the same index")
		return nil, 0
	})
	s.refuseWholeArrays(arrayOf)
}
