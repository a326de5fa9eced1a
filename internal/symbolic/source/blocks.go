package source

// WithBlockLists writes YAML's lists of one item a line in brackets: "a:" above "- 1" and "- 2" is a: [1, 2].
func (ts Tokens) WithBlockLists() Tokens {
	return ts.Rewrite(func(ts Tokens, i int) (with Tokens, count int) {
		if !ts[i].Is(":") || ts.At(i-2).Kind != Break {
			return nil, 0
		}
		var inside Tokens
		end := i + 1
		for item, after := ts.blockItem(end); item != nil; item, after = ts.blockItem(end) {
			inside = append(append(inside, item...), item.As(Symbol, ","))
			end = after
		}
		if inside == nil {
			return nil, 0
		}
		list := inside.As(Group, "[")
		list.Inside = inside
		return Tokens{ts[i], list}, end - i
	})
}

// blockItem returns what follows the dash of the next line, and where that line ends. The dash of -1 is a sign.
func (ts Tokens) blockItem(at int) (item Tokens, end int) {
	dash := at
	for dash < len(ts) && ts[dash].Kind == Break {
		dash++
	}
	if dash == at || !ts.At(dash).Is("-") || ts.At(dash+1).IsAttached() || ts.At(dash+1).Kind == Break {
		return nil, at
	}
	end = dash + 1
	for ts.At(end).Kind != Break {
		end++
	}
	return ts[dash+1 : end], end
}

// startsWithDash reports whether a line starts as an item of a YAML list does.
func startsWithDash(line Tokens) bool {
	return len(line) > 1 && line[0].Is("-") && !line[1].IsAttached()
}

// BlockItems returns the lines without their dashes and their key, if they are one list of YAML, and otherwise nil.
// The lists may be nested.
func BlockItems(lines []Tokens) (items []Tokens) {
	if len(lines) < 2 {
		return nil
	}
	if len(lines[0]) == 2 && lines[0][1].Is(":") {
		lines = lines[1:]
	}
	for _, line := range lines {
		if !startsWithDash(line) {
			return nil
		}
		for startsWithDash(line) {
			line = line[1:]
		}
		items = append(items, line)
	}
	return items
}
