package source

import (
	"slices"
	"strings"
)

// containers are further names that only hold an array, or change the type of its entries.
var containers = strings.Fields(`Vector SVector vector array arr1 constant from r_ deque DoubleTensor FloatTensor
	longdouble float float32 float64 big BigFloat sym vpa N FT Double64 SA_F64`)

// WithPlainAssignments writes assignments with only their name and their value. It takes any word before the name
// for a type, as in scalar a[] = …, drops the owner in p.a = …, and opens containers such as tf.constant([…]).
func (ts Tokens) WithPlainAssignments() (plain Tokens) {
	ts = ts.withoutOwners()
	start := 0
	for i := 0; i < len(ts); i++ {
		switch t := ts[i]; {
		case t.Kind == Break || t.Is(";", ","):
			plain = append(plain, ts[start:i+1]...)
			start = i + 1
		case t.Is("=", ":=", "<-"):
			plain = append(append(plain, ts[start:i].plainTarget()...), t)
			array, count := ts[i+1:].contained()
			plain = append(plain, array...)
			i += count
			start = i + 1
		}
	}
	return append(plain, ts[start:]...)
}

// withoutOwners writes p.r as r in the values, if the text assigns p.r.
func (ts Tokens) withoutOwners() Tokens {
	isAssigned := map[string]bool{}
	for i := range ts {
		if words, count := ts.Path(i); len(words) > 1 && ts[i+1].Is(".") && ts.At(i+count).Is("=", ":=", "<-") {
			isAssigned[ts[i:i+count].String()] = true
		}
	}
	return ts.Rewrite(func(ts Tokens, i int) (Tokens, int) {
		words, count := ts.Path(i)
		if len(words) < 2 || !isAssigned[ts[i:i+count].String()] || ts.At(i+count).Is("=", ":=", "<-") {
			return nil, 0
		}
		return Tokens{ts[i:i+count].As(Word, words[len(words)-1])}, count
	})
}

func (ts Tokens) plainTarget() Tokens {
	if len(ts) == 1 && ts[0].Kind == Quoted {
		return ts[0].Unquoted()
	}
	name := len(ts) - 1
	hasOpenSize := ts.Last().IsGroup("[(") && (len(ts.Last().Inside) == 0 || ts.Last().Inside.String() == "*")
	for ts.At(name).IsGroup("[(") {
		name--
	}
	if !ts.At(name).IsPlainWord() || ts[name].InLaTeX && !ts[0].Is("my") { // Perl's my $a
		return ts
	}
	qualifiers := ts[:name]
	isOwner := qualifiers.Last().Is(".", "->") && !slices.ContainsFunc(qualifiers, func(t Token) bool {
		return !t.IsPlainWord() && !t.Is(".", "->")
	})
	areTypes := !slices.ContainsFunc(qualifiers, func(t Token) bool {
		return !t.Is("@") && (!t.IsPlainWord() || len(t.Text) == 1) // a letter is more likely a factor
	})
	switch {
	case isOwner:
		return ts[name:]
	case areTypes && (name > 0 || hasOpenSize):
		return slices.Concat(Tokens{ts.As(Word, "auto")}, ts[name:])
	}
	return ts
}

// contained returns the array in a container with which the tokens start, and how many of them it stands for.
func (ts Tokens) contained() (array Tokens, count int) {
	const longestType = 12
	_, count = ts.Path(0)
	if !ts.At(count - 1).Is(containers...) {
		return nil, 0
	}
	hasParameters := ts.At(count).IsGroup("{") && ts.At(count+1).Kind == Group
	switch {
	case hasParameters, ts.At(count).Is("!"):
		count++
	case ts.At(count).Is("<"):
		count += ts[count:min(len(ts), count+longestType)].Index(">") + 1
	}
	group := ts.At(count)
	inside := group.Inside.Trimmed()
	if inside.At(0).Is("&") {
		inside = inside[1:]
	}
	switch {
	case group.Kind == Group && len(inside) == 1 && inside[0].IsGroup("[{"):
		group = inside[0]
	case inside.Index(",") < 0 || group.IsGroup("(") && !hasParameters:
		return nil, 0
	}
	call := ts[:count+1].As(Group, "(")
	call.Inside = Tokens{group}
	return Tokens{ts[:count].As(Word, "array"), call}, count + 1
}
