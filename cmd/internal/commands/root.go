package commands

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
)

// app is what all commands share.
type app struct {
	origins map[string]string // the file of each setting that came from one

	ctx     context.Context
	front   Front
	console *console
	version string

	outputPath, maxMemory string
}

func (a *app) root() *cobra.Command {
	root := &cobra.Command{
		Use:   "bchcalc",
		Short: "Exact modified Hamiltonians of contact splittings, and their numerical check",
		Long: `bchcalc derives what a splitting of contact Hamiltonian flows really solves, and
checks the result by running it. "bchcalc SCHEME" is short for "bchcalc modified SCHEME".`,
		Example: `  bchcalc strang --damping='beta(x)s'
  bchcalc verify strang --damping='beta(x)s'
  bchcalc series 'log(exp(A)*exp(B))' --degree 5`,
		Version:       a.version,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	generated := &redirect{a.front.Stdout()}
	root.SetOut(generated)
	root.SetErr(io.Discard) // errors are returned
	root.PersistentFlags().StringVarP(&a.outputPath, "output", "o", "", "write the result to `FILE`, which is replaced only on success")
	root.PersistentFlags().StringVar(&a.maxMemory, "max-memory", "", "refuse jobs that need more than this `SIZE`, such as 2GB (default 8GB, or less on a small machine)")
	root.SetFlagErrorFunc(suggestFlag)
	root.AddCommand(a.modifiedCommand(), a.bracketCommand(), a.checkCommand(), a.identitiesCommand(), a.schemesCommand(), a.orderCommand(), a.designCommand(),
		a.seriesCommand(), a.runCommand(), a.verifyCommand(), a.stabilityCommand(), a.certifyCommand(), a.optimizeCommand(), a.studyCommand())
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, command := range root.Commands() {
		switch command.Name() {
		case "help":
			a.adoptHelp(command, generated)
		case "completion":
			for _, shell := range command.Commands() {
				a.adopt(shell, generated, shell.RunE)
			}
		}
	}
	return root
}

// redirect is where cobra's own commands write.
type redirect struct{ io.Writer }

// adopt makes one of cobra's own commands heed --output.
func (a *app) adopt(command *cobra.Command, generated *redirect, run func(*cobra.Command, []string) error) {
	command.RunE = a.action(func(w io.Writer, args []string) {
		generated.Writer = w
		fault.Check(run(command, args))
	})
}

func (a *app) adoptHelp(help *cobra.Command, generated *redirect) {
	show := help.Run
	a.adopt(help, generated, func(command *cobra.Command, args []string) error {
		if topic, rest, _ := command.Root().Find(args); len(rest) > 0 {
			return fmt.Errorf("there is no help on %q%s", rest[0], fault.Suggestion(rest[0], commandNames(topic)))
		}
		show(command, args)
		return nil
	})
}

func commandNames(parent *cobra.Command) (names []string) {
	for _, c := range parent.Commands() {
		names = append(names, c.Name())
	}
	return names
}

func (a *app) dispatch(args []string) {
	root := a.root()
	command, _, _ := root.Find(args)
	isRequest := len(args) == 0 || slices.Contains([]string{"-h", "--help", "-v", "--version"}, args[0]) || strings.HasPrefix(args[0], "__complete")
	if command == root && !isRequest {
		refuseMisspeltCommand(root, args[0])
		args = append([]string{"modified"}, args...)
		command, _, _ = root.Find(args)
	}
	if !isRequest {
		args = a.protectFormulas(command, args)
		a.warnOfRepeatedFlags(command, args)
	}
	root.SetArgs(append([]string{}, args...))
	fault.Check(root.Execute())
}

func refuseMisspeltCommand(root *cobra.Command, word string) {
	names := commandNames(root)
	if s, err := scheme.Parse(word); len(word) > 2 && (err != nil || !s.Sweeps()) && !strings.ContainsAny(word, " -(") {
		if near := fault.Nearest(word, append(names, "--version")); near != "" {
			fault.Raisef("unknown command or scheme %q; did you mean %s?", word, near)
		}
	}
}

// attachedOutput matches -o=FILE, and -oFILE where that is plainly no formula such as -omega/2.
var attachedOutput = pattern.New(`^-o(=|\.*/|[\w./-]*\.[A-Za-z]\w*$)`)

// warnOfRepeatedFlags finds a flag that takes one value and is given several.
func (a *app) warnOfRepeatedFlags(command *cobra.Command, args []string) {
	seen := map[*pflag.Flag]bool{}
	for _, arg := range args {
		name, _, _ := strings.Cut(arg, "=")
		flag := command.Flag(strings.TrimPrefix(name, "--"))
		if !strings.HasPrefix(arg, "--") || flag == nil {
			continue
		}
		if _, isList := flag.Value.(pflag.SliceValue); seen[flag] && !isList && flag.NoOptDefVal == "" {
			a.console.warn(name + " is given more than once, and only the last counts")
		}
		seen[flag] = true
	}
}

// protectFormulas keeps an argument such as -x^2 from being taken for flags.
func (a *app) protectFormulas(command *cobra.Command, args []string) []string {
	args = slices.Clone(args)
	for i := 1; i < len(args) && args[i-1] != "--"; i++ {
		arg := args[i]
		if before := command.Flag(strings.TrimPrefix(args[i-1], "--")); strings.HasPrefix(args[i-1], "--") && before != nil && before.NoOptDefVal == "" {
			continue
		}
		if len(arg) < 2 || arg[0] != '-' || arg[1] == '-' || arg == "-h" || arg == "-o" || attachedOutput().MatchString(arg) {
			continue
		}
		if strings.HasPrefix(arg, "-o") && !strings.HasPrefix(arg, "-omega") {
			a.console.warn(arg + " is read as a formula; for a file write -o " + arg[2:])
		}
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

func suggestFlag(command *cobra.Command, err error) error {
	typed, ok := strings.CutPrefix(err.Error(), "unknown flag: ")
	if invalid, isInvalid := errors.AsType[*pflag.InvalidValueError](err); isInvalid && errors.As(err, new(*strconv.NumError)) {
		what := "a number"
		if invalid.GetFlag().Value.Type() != "float64" {
			what = "a whole number"
		}
		return fmt.Errorf("--%s takes %s, not %q", invalid.GetFlag().Name, what, invalid.GetValue())
	}
	if !ok {
		return err
	}
	if reason := whyOnlySchemes[command.Name()]; reason != "" && (typed == "--rule" || typed == "--tableau") {
		return fmt.Errorf("%s has no flag %s: %s", command.Name(), typed, reason)
	}
	var names []string
	command.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, "--"+f.Name) })
	return fmt.Errorf("%s has no flag %s%s", command.Name(), typed, fault.Suggestion(typed, names))
}

// action makes the body of a command. It runs with the memory limit and the progress
// meter in a.ctx, and writes to standard output or to the file of --output.
func (a *app) action(body func(w io.Writer, args []string)) func(*cobra.Command, []string) error {
	return func(_ *cobra.Command, args []string) error {
		return fault.Try(func() {
			if a.maxMemory != "" {
				a.ctx = limit.WithMemory(a.ctx, fault.Must(parseSize(a.maxMemory)))
			}
			a.ctx = a.front.Supervise(a.ctx)
			a.withOutput(func(w io.Writer) { body(w, args) })
		})
	}
}

// choice is a flag with a fixed set of values, the first being its default.
type choice struct {
	value   string
	allowed []string
}

func addChoice(command *cobra.Command, name, usage string, allowed ...string) *choice {
	c := &choice{allowed[0], allowed}
	command.Flags().Var(c, name, usage+": "+strings.Join(allowed, ", "))
	fault.Check(command.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(allowed, cobra.ShellCompDirectiveNoFileComp)))
	return c
}

// addFormat offers the formats that a type of result has.
func addFormat[T report.Result](command *cobra.Command) *choice {
	return addChoice(command, "format", "the format of the result", report.FormatsOf[T]()...)
}

func (c *choice) String() string { return c.value }
func (c *choice) Type() string   { return "NAME" }

func (c *choice) Set(value string) error {
	if !slices.Contains(c.allowed, strings.ToLower(value)) {
		return fmt.Errorf("no such value%s", fault.Choices(value, c.allowed))
	}
	c.value = strings.ToLower(value)
	return nil
}

// takes accepts between least and most arguments, and says what they are.
func takes(least, most int, what string) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		switch {
		case len(args) > 0 && most == 0:
			return fmt.Errorf("%s takes %s, not the argument %q", command.Name(), what, args[0])
		case len(args) > most:
			return fmt.Errorf("%s takes %s, and %q is one too many; quote what holds spaces", command.Name(), what, args[most])
		case len(args) < least:
			return fmt.Errorf("%s takes %s, as in:\n%s", command.Name(), what, command.Example)
		}
		return nil
	}
}
