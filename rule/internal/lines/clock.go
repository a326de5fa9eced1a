package lines

import (
	"fmt"
	"slices"

	"github.com/bchcalc/bchcalc/internal/symbolic/source"
)

// takeTick removes the line t_{n+1} = t_n + h, and returns it as t = t + h. It says only what holds of the time
// anyway, and its index need not be that of the other lines. Any other line for t makes t a sequence like the rest.
func (r *recurrence) takeTick() []Line {
	definesTime := func(line Line) bool {
		return slices.ContainsFunc(r.iterates(line.Targets...), func(it iterate) bool { return it.stem == "t" })
	}
	n := slices.IndexFunc(r.Lines, definesTime)
	if n < 0 || slices.ContainsFunc(r.Lines[n+1:], definesTime) || !r.isTick(r.Lines[n]) {
		return nil
	}
	tick, at := r.Lines[n], r.Lines[n].Targets[0]
	r.Lines = slices.Delete(r.Lines, n, n+1)
	tick.Targets = []source.Tokens{r.word(at, "t")}
	tick.Values = []source.Tokens{{at.As(source.Symbol, "t + "+r.Name)}}
	return []Line{tick}
}

// isTick reports whether a line only adds the step to the iterate before its target.
func (r *recurrence) isTick(line Line) bool {
	summands := line.Values[0].Split("+")
	if len(line.Targets) != 1 || line.Operator != "" || len(summands) != 2 {
		return false
	}
	target, isIterate := r.soleIterate(line.Targets[0])
	isStep := func(summand source.Tokens) bool { return nameOf(summand) == r.Name }
	isPrevious := func(summand source.Tokens) bool {
		it, ok := r.soleIterate(summand)
		return ok && it.stem == target.stem && it.letter == target.letter && it.offset == target.offset-ticks
	}
	return isIterate && slices.ContainsFunc(summands, isStep) && slices.ContainsFunc(summands, isPrevious)
}

func (r *recurrence) soleIterate(ts source.Tokens) (it iterate, ok bool) {
	if len(ts) == 0 {
		return it, false
	}
	it, ok = r.iterateAt(ts, 0)
	return it, ok && len(it.tokens) == len(ts)
}

// findPresent returns the offset whose time is the t of the state: that of the latest known value. Where some values
// stand at whole steps and others between them, as in the leapfrog, those at whole steps decide.
func (r *recurrence) findPresent() int {
	var whole, between []int
	for _, q := range r.order {
		switch {
		case !q.hasState || q.isNoise || q.stem == "t":
		case q.present()%ticks == 0:
			whole = append(whole, q.present())
		default:
			between = append(between, q.present())
		}
	}
	switch {
	case whole != nil:
		return slices.Max(whole)
	case between != nil:
		return slices.Max(between)
	case r.sequences["t"] != nil:
		return r.sequences["t"].present()
	}
	return 0
}

// warnOfOtherTimes finds the parts of the state that do not stand at the present.
func (r *recurrence) warnOfOtherTimes() {
	for _, q := range r.order {
		switch {
		case !q.hasState:
		case (q.present()-r.present)%ticks != 0:
			warning := "the state holds %s half a step behind, and the order compares it with %[1]s at the whole step"
			r.Warnings = append(r.Warnings, fmt.Sprintf(warning, q.stem))
		case q.stem == "t" && q.present() != r.present:
			r.warnAt(q.at.Place(), "the state holds t at another step than the other variables; "+
				"give this line the same index as theirs")
		}
	}
}

// warnOfChangedTime finds a t_n after a line that assigns a plain t.
func (r *recurrence) warnOfChangedTime() {
	isChanged := false
	for _, line := range r.Lines {
		for _, it := range r.iterates(line.Values...) {
			if isChanged && it.stem == "t" && r.sequences["t"] == nil {
				r.warnAt(it.tokens.Place(), "%v is reckoned from the t that an earlier line has changed; "+
					"give that line an index, or leave it out", it.tokens)
				return
			}
		}
		for _, target := range line.Targets {
			isChanged = isChanged || nameOf(target) == "t"
		}
	}
}

// timeAt writes the time at an offset by means of the t of the state.
func (r *recurrence) timeAt(at source.Tokens, offset int) source.Tokens {
	if offset == r.present {
		return r.word(at, "t")
	}
	return source.Tokens{at.As(source.Symbol, fmt.Sprintf("(t%+d*%s/%d)", offset-r.present, r.Name, ticks))}
}

// hasTimeAsIndex tells y(t - h), beside which a plain t is the time of y(t), from y_{t-1}, where t counts the steps.
func (r *recurrence) hasTimeAsIndex() bool {
	holdsStep := func(it iterate) bool {
		return r.sequences[it.stem] != nil && it.tokens[1:].Holds(func(t source.Token) bool { return t.Is(r.Name) })
	}
	return r.letter == "t" && !r.assigned()["t"] && slices.ContainsFunc(r.iterates(r.Formulas()...), holdsStep)
}

// shiftPlainTime writes the t beside y(t) by means of the t of the state, once the iterates have their plain names.
func (r *recurrence) shiftPlainTime(ts source.Tokens, i int) (with source.Tokens, count int) {
	if !ts[i].Is("t") || r.present == 0 {
		return nil, 0
	}
	return r.timeAt(ts[i:i+1], 0), 1
}

// hideIndexedTime puts a number for t[n], which moves with its line as a plain t does not.
func (r *recurrence) hideIndexedTime(ts source.Tokens, i int) (with source.Tokens, count int) {
	it, ok := r.iterateAt(ts, i)
	if !ok || it.stem != "t" || it.letter != r.letter {
		return nil, 0
	}
	return source.Tokens{it.tokens.As(source.Number, "0")}, len(it.tokens)
}
