package commands

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
)

// app is what all commands share.
type app struct {
	ctx     context.Context
	front   Front
	console *console
	version string
	origins map[string]string // the file of each setting that came from one

	outputPath, reportPath, maxMemory string
}

const rootDescription = `bchcalc derives exactly what a splitting of contact Hamiltonian flows really
solves, its modified Hamiltonian and its conformal rate, and checks that by running it.

It does the same for update rules and Runge–Kutta tableaux, and on many particles, vector fields and
Poisson systems. It finds the largest stable step, counts Trotter steps, chooses, improves or
designs a scheme, writes code in C, Python or Go, and minimises functions with contact optimizers.

"bchcalc SCHEME" is short for "bchcalc modified SCHEME".`

const rootExamples = `  bchcalc strang --damping='beta(x)s'
  bchcalc verify strang --damping='beta(x)s'
  bchcalc modified --rule "b = mu*b + ∇f(x); x = x - h*b"
  bchcalc order --tableau rk4
  bchcalc stability --rule momentum --curvature 1:100 --tune
  bchcalc strang --operator 'H=X0 X1+Z0+Z1' --time 10 --tolerance 1e-3
  bchcalc run bm4 --potential '1-cos(x)' --damping 0 --format c
  bchcalc series 'log(exp(A)*exp(B))' --degree 5`

func (a *app) root() *cobra.Command {
	root := &cobra.Command{
		Use:           "bchcalc",
		Short:         "Exact modified Hamiltonians of contact splittings, and their numerical check",
		Long:          rootDescription,
		Example:       rootExamples,
		Version:       a.version,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	generated := &redirect{a.front.Stdout()}
	root.SetOut(generated)
	root.SetErr(io.Discard) // errors are returned
	root.SetHelpFunc(showHelp)
	root.SetFlagErrorFunc(explainFlagError)

	flags := root.PersistentFlags()
	flags.StringVarP(&a.outputPath, "output", "o", "", "write the result to `FILE`, which is replaced only on success")
	flags.StringVar(&a.maxMemory, "max-memory", "",
		"refuse jobs that need more than this `SIZE`, such as 2GB (default 8GB, or less on a small machine)")
	// The Python package gets the JSON and the report from one run.
	flags.StringVar(&a.reportPath, "report", "", "also write the result as text to `FILE`")
	fault.Check(flags.MarkHidden("report"))

	addGroup(root, "Analyse a method", a.modifiedCommand(), a.orderCommand(), a.stabilityCommand())
	addGroup(root, "Run a method", a.runCommand(), a.verifyCommand())
	addGroup(root, "Choose a method", a.designCommand(), a.improveCommand(), a.schemesCommand())
	addGroup(root, "Calculate and prove",
		a.bracketCommand(), a.checkCommand(), a.identitiesCommand(), a.magnusCommand(), a.seriesCommand())
	addGroup(root, "Optimize", a.certifyCommand(), a.optimizeCommand(), a.studyCommand())
	a.addCobraCommands(root, generated)
	return root
}

// addGroup adds commands that the help lists under one heading.
func addGroup(root *cobra.Command, heading string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: heading, Title: heading})
	for _, command := range commands {
		command.GroupID = heading
	}
	root.AddCommand(commands...)
}

// addCobraCommands adds help and completion.
func (a *app) addCobraCommands(root *cobra.Command, generated *redirect) {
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

// dispatch runs the command that the arguments name, which is modified if they name none.
func (a *app) dispatch(args []string) {
	root := a.root()
	command, _, _ := root.Find(args)
	if !asksCobra(args) {
		if command == root {
			refuseMisspeltCommand(root, args[0])
			args = append([]string{"modified"}, args...)
			command, _, _ = root.Find(args)
		}
		args = a.protectFormulas(command, args)
		a.warnOfRepeatedFlags(command, args)
	}
	root.SetArgs(append([]string{}, args...)) // for nil, cobra would read os.Args
	fault.Check(root.Execute())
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
			if a.reportPath != "" {
				a.ctx = report.Also(a.ctx, a.writeReport)
			}
			a.withOutput(func(w io.Writer) { body(w, args) })
		})
	}
}
