package source

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// IsFortran reports whether a line starts as only those of Fortran do.
func (d *Document) IsFortran() bool {
	return slices.ContainsFunc(d.Tokens.Lines(), func(line Tokens) bool {
		switch strings.ToLower(line[0].Text) {
		case "subroutine":
			return line.At(2).IsGroup("(")
		case "implicit":
			return strings.EqualFold(line.At(1).Text, "none")
		case "real", "double":
			return line.Index("::") > 0 || line.At(1).Is("*") && line.At(2).Kind == Number
		}
		return false
	})
}

// IsC reports whether a line declares something as C and its kin do.
func (d *Document) IsC() bool {
	return slices.ContainsFunc(d.Tokens.Lines(), func(line Tokens) bool {
		at := line.Index("double", "float", "void")
		isCode := line.IsAssignment() || line.Last().Kind == Group
		return at >= 0 && isCode && (line.At(at+1).Kind == Word || line.At(at+1).IsGroup("["))
	})
}

// IsPython reports whether a text defines, imports or makes an array as only Python does.
func (d *Document) IsPython() bool {
	return slices.ContainsFunc(d.Tokens.Lines(), func(line Tokens) bool {
		library := line.Index("np", "numpy", "jnp", "torch", "sp", "sympy", "mpmath")
		usesLibrary := library >= 0 && (line[0].Is("import") || line.At(library+1).Is("."))
		return usesLibrary || line[0].Is("def") || line[0].Is("from") && line.Index("import") > 0
	})
}

// isMATLAB reports whether a function names its results in its head, or a line ends as MATLAB's do.
func (d *Document) isMATLAB() bool {
	return slices.ContainsFunc(d.Tokens.Lines(), func(line Tokens) bool {
		return line[0].Is("function") && line.At(2).Is("=") || line.IsAssignment() && line.Last().Is(";")
	})
}

// doubtArithmetic warns where the language of a text computes something else than mathematics does.
func (d *Document) doubtArithmetic() {
	dividesWhole, isMATLAB := d.IsC() || d.IsFortran(), d.isMATLAB()
	if !dividesWhole && !isMATLAB {
		return
	}
	d.Tokens.Rewrite(func(ts Tokens, i int) (Tokens, int) {
		switch {
		case dividesWhole && ts.isWholeQuotient(i):
			d.warnf(ts[i-1:i+2].Place(), "read as a fraction, although C and Fortran round a quotient of integers down")
		case isMATLAB && ts.isSignAmongCommas(i):
			d.warnf(ts[i].Inside.Place(), "only the commas part these entries, although MATLAB cuts 1 -2 in two as well")
		case isMATLAB && ts.isTower(i):
			d.warnf(ts[i:i+3].Place(), "a^b^c is read as a^(b^c), although MATLAB computes (a^b)^c; write brackets")
		}
		return nil, 0
	})
}

// isSignAmongCommas reports whether the token at i is an array with a row like that of [1 -2, 3].
func (ts Tokens) isSignAmongCommas(i int) bool {
	hasLooseSign := func(item Tokens) bool {
		parts := item.Trimmed().Operands()
		return len(parts) > 1 && parts[1][0].IsSign()
	}
	return ts[i].IsGroup("[") && slices.ContainsFunc(ts[i].Inside.rows(), func(row Tokens) bool {
		return row.Index(",") >= 0 && slices.ContainsFunc(row.Split(","), hasLooseSign)
	})
}

// isTower reports whether the token at i is the first ^ of a^b^c or of a.^b.^c.
func (ts Tokens) isTower(i int) bool {
	return ts[i].Is("^") && (ts.At(i+2).Is("^") || ts.At(i+2).Is(".") && ts.At(i+3).Is("^"))
}

// isWholeQuotient reports whether the token at i divides integers and leaves a remainder. In h*1/2 it divides h*1.
func (ts Tokens) isWholeQuotient(i int) bool {
	if !ts[i].Is("/") || i == 0 {
		return false
	}
	above, isWholeAbove := ts[i-1 : i].Integer()
	below, isWholeBelow := Tokens{ts.At(i + 1)}.Integer()
	before := ts.At(i - 2)
	startsProduct := !before.Is("*", "**") && before.Kind != Group && (!before.Is("/") || i == 2)
	return isWholeAbove && isWholeBelow && startsProduct && below != 0 && above%below != 0
}

// DropEquationNumbers takes the (4) or (2.3a) off the end of each line.
func (d *Document) DropEquationNumbers() {
	var kept Tokens
	for i, t := range d.Tokens {
		if !t.isEquationNumber() || d.Tokens.At(i+1).Kind != Break {
			kept = append(kept, t)
			continue
		}
		before := kept.Last()
		isSetOff := before.Is(`\quad`, `\qquad`, `\hfill`, `\eqno`)
		_, isFamiliar := syntax.Familiar(before.Text)
		name := strings.TrimPrefix(before.Text, `\`)
		takesIt := isFamiliar || syntax.IsElementary(name) || name == "sqrt" || before.Is("X", "Y", "Z", "I", "return")
		endsFormula := before.Kind != Break && (before.Kind != Symbol || before.Is(",", ".", ";"))
		switch {
		case !endsFormula || takesIt || before.IsOperator() || before.Is(assignmentSigns...):
			kept = append(kept, t)
		case isSetOff:
			kept = kept[:len(kept)-1]
		case t.IsAttached():
			kept = append(kept, t)
		default:
			d.warnf(t.Place, "read as the number of the equation, and left out; write * before a factor")
		}
	}
	d.Tokens = kept
}

func (t Token) isEquationNumber() bool {
	number := t.Inside.At(0)
	if !t.IsGroup("(") || number.Kind != Number || number.Text[0] == '0' {
		return false
	}
	return strings.Trim(strings.TrimRight(t.Inside.String(), "abcd"), "0123456789.") == ""
}
