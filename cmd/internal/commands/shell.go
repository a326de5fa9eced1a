package commands

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/race"
)

// commandFor returns the command that runs a choice. That of a tableau or a rule states the start,
// the dimension and the defaults, since run would choose others for it than for a scheme.
func (r *runFlags) commandFor(best race.Choice, entered race.Race, defaults []string) string {
	words := []string{"--steps", fmt.Sprint(best.Steps)}
	if best.Kind == race.Scheme {
		words = append([]string{"run", best.Name, "--nest", strings.Join(best.Nest, ",")}, words...)
		return r.commandLine(words, "tableau", "rule", "step-name", "state")
	}
	for _, setting := range slices.Concat(defaults, best.Settings) {
		words = append(words, "--set="+setting)
	}
	if best.Kind == race.Rule {
		return r.ruleCommand(best, words)
	}
	name := best.Name
	if r.given("tableau") && name == label(r.tableau, "tableau") {
		name = r.tableau
	}
	return r.tableauCommand(entered, append([]string{"run", "--tableau", name}, words...))
}

// ruleCommand leaves out the system, which the rule and its settings stand for.
func (r *runFlags) ruleCommand(best race.Choice, stated []string) string {
	words := slices.Concat([]string{"run"}, stated, []string{"--x0=" + commaList(best.Start)})
	if best.Dim > 1 {
		words = append(words, fmt.Sprint("--dim=", best.Dim))
	}
	var leftOut []string
	r.command.Flags().Visit(func(flag *pflag.Flag) {
		if !slices.Contains([]string{"rule", "step-name", "state", "set", "time"}, flag.Name) {
			leftOut = append(leftOut, flag.Name)
		}
	})
	return r.commandLine(words, leftOut...)
}

func (r *runFlags) tableauCommand(entered race.Race, words []string) string {
	system, start := entered.System, entered.Start
	if dim := system.Space().Dim; dim > 1 && start.P != nil && !r.given("dim", "particles") {
		words = append(words, fmt.Sprint("--dim=", dim))
	}
	leftOut := []string{"tableau", "rule", "step-name", "state", "mirror", "share", "improve", "process", "small"}
	leftOut = append(leftOut, "t0")
	if clock := slices.Index(system.Coordinates(), "t"); clock >= 0 {
		words = append(words, fmt.Sprint("--t0=", start.X[clock]))
	}
	if system.Space().Lifted { // the time and its momentum come last
		start.X, start.P = start.X[:len(start.X)-1], start.P[:len(start.P)-1]
	}
	isFieldWithTime := start.P == nil && slices.Contains(system.Coordinates(), "t")
	if !r.given("x0", "bodies") || isFieldWithTime || system.Space().Lifted {
		words, leftOut = append(words, "--x0="+commaList(start.X)), append(leftOut, "x0")
	}
	if start.P != nil && (!r.given("p0", "bodies") || system.Space().Lifted) {
		words, leftOut = append(words, "--p0="+commaList(start.P)), append(leftOut, "p0")
	}
	return r.commandLine(words, leftOut...)
}

// commandLine returns a command for a shell: these words, and the given flags that describe the system and its start,
// except those that are to be left out.
func (r *runFlags) commandLine(words []string, leftOut ...string) string {
	leftOut = append(leftOut, "tolerance", "format", "output", "norm", "nest", "split", "terms")
	r.command.Flags().Visit(func(flag *pflag.Flag) {
		if slices.Contains(leftOut, flag.Name) {
			return
		}
		values := []string{flag.Value.String()}
		if repeated, ok := flag.Value.(pflag.SliceValue); ok {
			values = repeated.GetSlice()
		}
		for _, value := range values {
			words = append(words, "--"+flag.Name+"="+value)
		}
	})
	return "bchcalc " + strings.Join(list.Map(words, quoted), " ")
}

// quoted protects a word from a shell. Of --name=value, only the value is put in quotes.
func quoted(word string) string {
	head, value := "", word
	if name, rest, ok := strings.Cut(word, "="); ok && strings.HasPrefix(word, "--") {
		head, value = name+"=", rest
	}
	if isPlainWord(value) {
		return word
	}
	return head + "'" + strings.ReplaceAll(value, "'", `'\''`) + "'"
}

// isPlainWord reports whether a shell needs no quotes around a word.
func isPlainWord(word string) bool {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.,/=@+-"
	return word != "" && strings.Trim(word, plain) == ""
}

func commaList(values []float64) string {
	return strings.Join(list.Map(values, func(value float64) string { return fmt.Sprint(value) }), ",")
}
