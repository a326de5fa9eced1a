package commands

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
)

// asksCobra reports whether the arguments ask only for the help, the version or a completion.
func asksCobra(args []string) bool {
	if len(args) == 0 {
		return true
	}
	isFlag := slices.Contains([]string{"-h", "--help", "-v", "--version"}, args[0])
	return isFlag || strings.HasPrefix(args[0], cobra.ShellCompRequestCmd)
}

// refuseMisspeltCommand looks at a first word that is no command, and would be taken for a scheme.
func refuseMisspeltCommand(root *cobra.Command, word string) {
	s, err := scheme.Parse(word)
	isNamedScheme := err == nil && s.Sweeps()
	mayBeStages := len(word) <= 2 || strings.ContainsAny(word, " -(")
	if isNamedScheme || mayBeStages {
		return
	}
	if near := fault.Nearest(word, append(commandNames(root), "--version")); near != "" {
		fault.Raisef("unknown command or scheme %q; did you mean %s?", word, near)
	}
}

// longFlag returns the flag that a word such as --step names, or nil.
func longFlag(command *cobra.Command, word string) *pflag.Flag {
	if name, isLong := strings.CutPrefix(word, "--"); isLong {
		return command.Flag(name)
	}
	return nil
}

// takesValue is false for a switch such as --mirror, and for nil.
func takesValue(flag *pflag.Flag) bool { return flag != nil && flag.NoOptDefVal == "" }

// warnOfRepeatedFlags finds a flag that takes one value and is given several.
func (a *app) warnOfRepeatedFlags(command *cobra.Command, args []string) {
	seen := map[*pflag.Flag]bool{}
	for _, arg := range args {
		name, _, _ := strings.Cut(arg, "=")
		flag := longFlag(command, name)
		if !takesValue(flag) {
			continue
		}
		if _, isList := flag.Value.(pflag.SliceValue); seen[flag] && !isList {
			a.console.warn(name + " is given more than once, and only the last counts")
		}
		seen[flag] = true
	}
}

// attachedOutput matches -o=FILE, and -oFILE where that is plainly no formula such as -omega/2.
var attachedOutput = pattern.New(`^-o(=|\.*/|[\w./-]*\.[A-Za-z]\w*$)`)

// protectFormulas keeps an argument such as -x^2 from being taken for flags, by a space before it.
func (a *app) protectFormulas(command *cobra.Command, args []string) []string {
	args = slices.Clone(args)
	for i := 1; i < len(args) && args[i-1] != "--"; i++ {
		arg := args[i]
		isValue := takesValue(longFlag(command, args[i-1]))
		hasOneDash := len(arg) >= 2 && arg[0] == '-' && arg[1] != '-'
		if isValue || !hasOneDash || arg == "-h" || arg == "-o" || attachedOutput().MatchString(arg) {
			continue
		}
		if strings.HasPrefix(arg, "-o") && !strings.HasPrefix(arg, "-omega") {
			a.console.warn(arg + " is read as a formula; for a file write -o " + arg[2:])
		}
		// A short name such as that of -x0 may well be a variable.
		if name, _, _ := strings.Cut(arg[1:], "="); len(name) > 2 && command.Flag(name) != nil {
			fault.Raisef("unknown flag -%s; did you mean --%[1]s?", name)
		}
		args[i] = " " + arg
	}
	return args
}

// whyOnlySchemes says, for each command that takes a scheme, why it takes no rule and no tableau.
var whyOnlySchemes = map[string]string{
	"certify": "a certificate is a contact Hamiltonian, which only contact maps such as a splitting's steps follow; " +
		"if a rule is a splitting, modified --rule prints its stages",
	"series": "a Lie series is the logarithm of a product of flows, and a rule or a tableau is no such product; " +
		"modified gives its series",
	"design": "the search solves the conditions of a product of flows, and a rule or a tableau is no such product",
}

// explainFlagError rewords the errors of pflag for a number that is none, and for an unknown flag.
func explainFlagError(command *cobra.Command, err error) error {
	invalid, isInvalid := errors.AsType[*pflag.InvalidValueError](err)
	if isInvalid && errors.As(err, new(*strconv.NumError)) {
		what := "a number"
		if invalid.GetFlag().Value.Type() != "float64" {
			what = "a whole number"
		}
		return fmt.Errorf("--%s takes %s, not %q", invalid.GetFlag().Name, what, invalid.GetValue())
	}
	typed, isUnknown := strings.CutPrefix(err.Error(), "unknown flag: ")
	if !isUnknown {
		return err
	}
	if reason := whyOnlySchemes[command.Name()]; reason != "" && (typed == "--rule" || typed == "--tableau") {
		return fmt.Errorf("%s has no flag %s: %s", command.Name(), typed, reason)
	}
	var names []string
	command.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, "--"+f.Name) })
	return fmt.Errorf("%s has no flag %s%s", command.Name(), typed, fault.Suggestion(typed, names))
}

// takes accepts between least and most arguments, and says what they are.
func takes(least, most int, what string) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		switch {
		case len(args) > 0 && most == 0:
			return fmt.Errorf("%s takes %s, not the argument %q", command.Name(), what, args[0])
		case len(args) > most:
			return fmt.Errorf("%s takes %s, and %q is one too many; quote what holds spaces",
				command.Name(), what, args[most])
		case len(args) < least:
			return fmt.Errorf("%s takes %s, as in:\n%s", command.Name(), what, command.Example)
		}
		return nil
	}
}
