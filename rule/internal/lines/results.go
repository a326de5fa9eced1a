package lines

import (
	"maps"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/symbolic/source"
)

// addResults makes what a function returns the next state, and its default values settings.
func (s *Step) addResults(f source.Function) {
	var variables []string
	for _, parameter := range f.Parameters {
		switch name := parameter.Name.Text; {
		case parameter.Default != nil && name == s.Name:
			s.warnAt(parameter.Default.Place(), "the step stays a symbol, so its default value is left out")
		case parameter.Default != nil:
			s.Settings = append(s.Settings, name+"="+parameter.Default.WithoutCasts().String())
		case name != s.Name && !s.calls(name, f.Results):
			variables = append(variables, name)
		}
	}
	if f.Results == nil {
		return
	}
	targets := s.resultTargets(f, variables)
	if len(f.Results) == 1 && s.vanishes(parsed(f.Results[0].WithoutCasts(), nil)) {
		f.Results[0].Place().Raisef("this vanishes with the step, as an increment does; "+
			"return the next state, as in %s + …", targets[0])
	}
	for name := range s.assigned() {
		if slices.Contains(variables, name) && !slices.Contains(targets, name) {
			s.warnAt(f.Place, "%s is changed and not returned; "+
				"it is read as changed in place, and so as part of the state", name)
		}
	}
	line := Line{Place: f.Results[0].Place()}
	for i, result := range f.Results {
		refuseBranch(result)
		if slices.Contains(plainSteps, targets[i]) && !strings.HasPrefix(result.String(), targets[i]) {
			result.Place().Raisef("by its position this would be the next %s; %s is the step, "+
				"so a variable of the state needs another name", targets[i], s.Name)
		}
		if result.String() != targets[i] {
			line.Targets = append(line.Targets, s.word(result, targets[i]))
			line.Values = append(line.Values, result.WithoutCasts())
		}
	}
	if clock, ok := s.clockOf(f, variables, targets); ok {
		s.warnAt(clock.Place(), "%v is read as the time, which grows by %s in each step", clock, s.Name)
		later := clock.As(source.Symbol, clock.String()+" + "+s.Name)
		line.Targets, line.Values = append(line.Targets, clock), append(line.Values, source.Tokens{later})
	}
	if line.Targets != nil {
		s.Lines = append(s.Lines, line)
	}
}

// clockOf finds the parameter that the caller advances: a t0, or the x of a step for y′ = f(x, y).
// A plain t needs no such line.
func (s *Step) clockOf(f source.Function, variables, targets []string) (clock source.Tokens, ok bool) {
	assigned, read := s.assigned(), Mentions(append(s.Formulas(), f.Results...)...)
	for _, parameter := range f.Parameters {
		name := parameter.Name.Text
		if !slices.Contains(variables, name) || slices.Contains(targets, name) || assigned[name] || !read[name] {
			continue
		}
		for _, suffix := range []string{"", "0", "_0", "n", "_n", "i", "_i", "k", "_k"} {
			isTime := name == "t"+suffix && name != "t" || name == "time"
			isAbscissa := name == "x"+suffix && slices.Contains(targets, "y"+suffix) && !slices.Contains(variables, "t")
			if isTime || isAbscissa {
				return s.word(source.Tokens{parameter.Name}, name), true
			}
		}
	}
	return nil, false
}

// carriedIn returns a test for the names that a result holds at h = 0, itself or through the lines before it.
func (s *Step) carriedIn(result source.Tokens) func(name string) bool {
	formulas := []source.Tokens{result.WithoutCasts()}
	isCarried := func(name string) bool {
		return slices.ContainsFunc(formulas, func(formula source.Tokens) bool { return s.carries(formula, name) })
	}
	for _, line := range slices.Backward(s.Lines) {
		for i, target := range line.Targets {
			if isCarried(nameOf(target)) {
				formulas = append(formulas, line.Values[i])
			}
		}
	}
	return isCarried
}

// carriedBy returns for each result the one variable that it holds at h = 0. If that does not tell, it returns nil.
func (s *Step) carriedBy(results []source.Tokens, variables []string) (targets []string) {
	for _, result := range results {
		isCarried := s.carriedIn(result)
		carried := slices.DeleteFunc(slices.Clone(variables), func(name string) bool { return !isCarried(name) })
		if len(carried) != 1 || slices.Contains(targets, carried[0]) {
			return nil
		}
		targets = append(targets, carried[0])
	}
	return targets
}

// resultTargets matches the results with the variables: by their names, else by their values, else by their order.
func (s *Step) resultTargets(f source.Function, variables []string) (targets []string) {
	assigned := s.assigned()
	for _, result := range f.Results {
		name := result.String()
		if stem, isNext := stemOfNext(name); isNext && !slices.Contains(variables, name) {
			name = stem
		}
		isKept := slices.Contains(variables, name) || len(variables) == 0 && assigned[name]
		if isKept && !slices.Contains(targets, name) {
			targets = append(targets, name)
		}
	}
	if len(targets) == len(f.Results) {
		return targets
	}
	if stems := stemsOfOutputs(f.Results, variables); stems != nil {
		return stems
	}
	if carried := s.carriedBy(f.Results, variables); carried != nil {
		return carried
	}
	if len(variables) > len(f.Results) {
		variables = slices.DeleteFunc(slices.Clone(variables), func(name string) bool { return name == "t" })
	}
	if len(variables) < len(f.Results) {
		f.Place.Raisef("%s returns %d values, and takes only %d that could be its state",
			f.Name, len(f.Results), len(variables))
	}
	if len(targets) > 0 {
		s.refuseExtraResults(f, variables, targets)
	}
	if len(variables) > len(f.Results) {
		next := strings.Join(variables[:len(f.Results)], ", ")
		s.warnAt(f.Place, "what %s returns is read as the next %s", f.Name, next)
	}
	return variables[:len(f.Results)]
}

// refuseExtraResults finds a result, such as an energy, that its position alone would give to a parameter.
// The other results have the names of their variables.
func (s *Step) refuseExtraResults(f source.Function, variables, named []string) {
	read := map[string]bool{}
	for _, line := range s.Lines {
		maps.Copy(read, Mentions(line.Values...))
	}
	for i, result := range f.Results {
		name, variable := result.String(), variables[i]
		holds := s.carriedIn(result)
		isNext := false
		switch {
		case slices.Contains(variables, name):
			isNext = name == variable
		case len(result) > 1:
			isNext = !slices.ContainsFunc(named, holds) || holds(variable) && len(named) == 1
		default:
			isAkin := strings.HasPrefix(strings.ToLower(name), strings.ToLower(variable))
			isAkin = isAkin || strings.HasSuffix(name, "_"+variable)
			isNext = isAkin || holds(variable) && (read[name] || len(named) == 1)
		}
		if !isNext {
			result.Place().Raisef("by its position this would be the next %s; "+
				"return only the next state, under the names of the parameters", variable)
		}
	}
}

// stemsOfOutputs returns the v and x of results such as vn, xn or v1, x1, in whatever order. Else it returns nil.
func stemsOfOutputs(results []source.Tokens, variables []string) []string {
	for _, suffix := range []string{"n", "_n", "1", "_1", "out", "_out"} {
		var stems []string
		for _, result := range results {
			stem, hasSuffix := strings.CutSuffix(result.String(), suffix)
			if hasSuffix && slices.Contains(variables, stem) && !slices.Contains(variables, result.String()) {
				stems = append(stems, stem)
			}
		}
		if len(stems) == len(results) {
			return stems
		}
	}
	return nil
}
