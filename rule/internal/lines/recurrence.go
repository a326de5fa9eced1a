package lines

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/symbolic/source"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// recurrence is a rule whose lines are equations between iterates.
type recurrence struct {
	*Step
	letter    string
	forms     map[byte]bool // of the targets
	sequences map[string]*sequence
	order     []*sequence
	present   int // the offset whose time is the t of the state
}

// fromRecurrence turns a recurrence into assignments, and reports whether the rule is one.
func (s *Step) fromRecurrence() bool {
	r := &recurrence{Step: s, forms: map[byte]bool{}, sequences: map[string]*sequence{}}
	for _, line := range s.Lines {
		for _, it := range s.iterates(line.Targets...) {
			r.forms[it.form] = true
			r.letter = cmp.Or(r.letter, it.letter)
		}
	}
	// Without an indexed target, cos(t + h) and x^(n-1) are what they seem.
	isShifted := func(it iterate) bool { return it.offset != 0 && (it.form == '_' || r.forms[it.form]) }
	if r.letter == "" || !slices.ContainsFunc(s.iterates(s.Formulas()...), isShifted) {
		return false
	}
	s.Counter = r.letter
	tick := r.takeTick()
	r.findTargets()
	r.repeatDefinitions()
	r.findState()
	r.present = r.findPresent()
	r.warnOfOtherTimes()
	r.warnOfChangedTime()
	r.warnOfBareNames()
	hasTimeAsIndex := r.hasTimeAsIndex()
	s.rewrite(r.rename)
	if hasTimeAsIndex {
		s.rewrite(r.shiftPlainTime)
	}
	s.orderEquations(r.definedNames())
	for _, q := range r.order {
		for offset := q.earliest; offset < q.latest; offset += ticks {
			s.assign(q.at, q.nameAt(offset), q.nameAt(offset+ticks))
		}
	}
	s.Lines = append(s.Lines, tick...)
	return true
}

// findTargets notes what each line defines. If its left side is a formula, that is the latest iterate there.
func (r *recurrence) findTargets() {
	for n, line := range r.Lines {
		r.Lines[n].Lefts = make([]source.Tokens, len(line.Targets))
		for i, target := range line.Targets {
			found := r.iterates(target)
			if found == nil {
				continue
			}
			latest := slices.MaxFunc(found, func(a, b iterate) int { return a.offset - b.offset })
			if len(latest.tokens) < len(target) || latest.tokens[0].Place != target[0].Place {
				line.Targets[i], r.Lines[n].Lefts[i] = latest.tokens, target
			}
			q := r.sequenceOf(latest)
			q.defined = append(q.defined, latest.offset)
		}
	}
}

// repeatDefinitions adds a line for a_{n+1} if that is read, since a_n = -x_n^3 says what a is at any time.
func (r *recurrence) repeatDefinitions() {
	definitions, assigned := map[string]Line{}, r.assigned()
	for _, line := range r.Lines {
		its := r.iterates(slices.Concat(line.Targets, line.Values)...)
		isPlain := len(line.Targets) == 1 && line.Lefts[0] == nil && line.Operator == ""
		isShifted := func(it iterate) bool { return it.offset != its[0].offset }
		if !isPlain || r.iterates(line.Targets...) == nil || slices.ContainsFunc(its, isShifted) {
			continue
		}
		holdsStage := line.Values[0].Rewrite(r.hideIndexedTime).Holds(func(t source.Token) bool {
			return t.Is("t") || assigned[t.Text] && r.iterates(source.Tokens{t}) == nil
		})
		if !holdsStage {
			definitions[its[0].stem] = line
		}
	}
	for n := 0; n < len(r.Lines); n++ {
		for _, read := range r.iterates(r.Lines[n].Values...) {
			line, isDefined := definitions[read.stem]
			if _, _, ok := r.resolve(read); !ok || !isDefined {
				continue
			}
			q := r.sequences[read.stem]
			if read.offset > q.defined[0] && !slices.Contains(q.defined, read.offset) {
				q.defined = append(q.defined, read.offset)
				r.Lines = append(r.Lines, r.movedTo(line, read.offset))
			}
		}
	}
}

// movedTo returns a line with this offset in all its iterates.
func (r *recurrence) movedTo(line Line, offset int) Line {
	counter := r.letter
	if offset != 0 {
		counter += fmt.Sprintf("%+d/%d", offset, ticks)
	}
	move := func(ts source.Tokens, i int) (source.Tokens, int) {
		it, ok := r.iterateAt(ts, i)
		if ok {
			_, _, ok = r.resolve(it)
		}
		if !ok {
			return nil, 0
		}
		index := it.tokens.As(source.Group, "{")
		index.Gap, index.Inside = "", source.Read(counter).Tokens
		return source.Tokens{it.tokens.As(source.Word, it.stem+"_"), index}, len(it.tokens)
	}
	line.Targets = []source.Tokens{line.Targets[0].Rewrite(move)}
	line.Values = []source.Tokens{line.Values[0].Rewrite(move)}
	return line
}

func (r *recurrence) sequenceOf(it iterate) *sequence {
	if r.sequences[it.stem] == nil {
		r.sequences[it.stem] = &sequence{stem: it.stem, at: it.tokens}
		r.order = append(r.order, r.sequences[it.stem])
	}
	return r.sequences[it.stem]
}

// resolve tells an iterate from what only looks like one, and takes the step off hp_n.
func (r *recurrence) resolve(it iterate) (_ iterate, hasStep, ok bool) {
	stem, isProduct := strings.CutPrefix(it.stem, r.Name)
	if isProduct && r.sequences[it.stem] == nil && r.sequences[stem] != nil {
		it.stem, hasStep = stem, true
	}
	isKnown := r.sequences[it.stem] != nil || slices.Contains(r.Noise, it.stem)
	switch {
	case it.form == '^' || it.form == '(':
		// Where t counts the steps, F(t) is a call and β^t a power.
		isCall := r.letter == "t" || syntax.IsElementary(it.stem) || r.helpers[it.stem] != nil
		ok = r.forms[it.form] && it.letter == r.letter && (isKnown || !isCall)
	case it.letter == r.letter:
		ok = true
	case isKnown || it.offset != 0:
		it.tokens.Place().Raisef("the steps are counted by %s, and this has the index %s", r.letter, it.letter)
	}
	return it, hasStep, ok
}

// findState keeps each iterate that is read and that no line defines.
func (r *recurrence) findState() {
	var read []iterate
	for _, it := range r.iterates(r.Formulas()...) {
		if it, _, ok := r.resolve(it); ok {
			read = append(read, it)
		}
	}
	for _, it := range read {
		if slices.Contains(r.Noise, it.stem) { // the latest one is this step's draw
			q := r.sequenceOf(it)
			q.isNoise, q.defined = true, []int{slices.Max(append(q.defined, it.offset))}
		}
	}
	for _, it := range read {
		q := r.sequences[it.stem]
		if q == nil && (it.stem == "t" || r.isLossOfBatch(it)) {
			continue
		}
		if q == nil {
			it.tokens.Place().Raisef(undefined+"; add one, or call it t if it is the time", it.tokens)
		}
		if !slices.Contains(q.defined, it.offset) {
			q.keep(it)
		}
	}
}

// isLossOfBatch reports whether an iterate is the f_n of f_n(x), which is read as one function for all steps.
func (r *recurrence) isLossOfBatch(it iterate) bool {
	isLoss := it.stem == "f" || it.stem == "L"
	return isLoss && it.form == '_' && it.offset == 0 && r.calls(it.tokens[0].Text, nil)
}

// warnOfBareNames finds an x beside x_n.
func (r *recurrence) warnOfBareNames() {
	seen := map[string]bool{}
	for _, formula := range r.Formulas() {
		formula.Rewrite(func(ts source.Tokens, i int) (source.Tokens, int) {
			if it, ok := r.iterateAt(ts, i); ok && (it.form != '^' || r.forms['^']) {
				return nil, len(it.tokens)
			}
			name := nameOf(ts[i : i+1])
			isCall := ts.At(i+1).IsGroup("(") && ts.At(i+1).IsAttached() || ts.At(i+1).Is("'")
			isDifferential := ts.At(i-1).Is(`\partial`, "∂")
			if ts[i].Kind != source.Word || isCall || isDifferential || seen[name] {
				return nil, 0
			}
			seen[name] = true
			if r.sequences[name] != nil {
				r.warnAt(ts[i].Place, "%s has no index here, and is read as its value at the start of the step", name)
			}
			return nil, 0
		})
	}
}

// rename gives an iterate its plain name, and writes the time one step after the present as t + h.
func (r *recurrence) rename(ts source.Tokens, i int) (with source.Tokens, count int) {
	it, ok := r.iterateAt(ts, i)
	hasStep := false
	if ok {
		it, hasStep, ok = r.resolve(it)
	}
	if !ok {
		return nil, 0
	}
	switch q := r.sequences[it.stem]; {
	case q != nil:
		with = r.word(it.tokens, q.nameAt(it.offset))
	case it.stem == "t":
		with = r.timeAt(it.tokens, it.offset)
	default:
		with = r.word(it.tokens, it.stem)
	}
	if hasStep {
		with = append(r.word(it.tokens, r.Name), it.tokens.As(source.Symbol, "*"), with[0])
	}
	if i > 0 && ts[i-1].Kind == source.Word { // the two must not run together
		with[0].Gap = " "
	}
	after := ts.At(i + len(it.tokens))
	isFactor := after.Kind == source.Word || after.IsGroup("(") && r.sequences[it.stem] != nil
	if isFactor && after.IsAttached() {
		with = append(with, it.tokens.As(source.Symbol, " "))
	}
	return with, len(it.tokens)
}

// definedNames returns those of the iterates, and each plain name that one line assigns without needing an earlier
// value of it. A stage may hold itself beside h or within a function, and is then implicit.
func (r *recurrence) definedNames() map[string]bool {
	defined, isVariable := map[string]bool{}, map[string]bool{}
	for _, line := range r.Lines {
		for _, target := range line.Targets {
			name := nameOf(target)
			isKept := slices.ContainsFunc(line.Values, func(value source.Tokens) bool { return r.carries(value, name) })
			isVariable[name] = defined[name] || isKept || line.Operator != ""
			defined[name] = true
		}
	}
	maps.DeleteFunc(defined, func(name string, _ bool) bool { return isVariable[name] })
	for _, q := range r.order {
		for _, offset := range q.defined {
			defined[q.nameAt(offset)] = !q.isNoise
		}
	}
	return defined
}
