package commands

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// choice is a flag with a fixed set of values, the first being its default.
type choice struct {
	value   string
	allowed []string
}

func addChoice(command *cobra.Command, name, usage string, allowed ...string) *choice {
	c := &choice{allowed[0], allowed}
	command.Flags().Var(c, name, usage+": "+strings.Join(allowed, ", "))
	completeWith(command, name, allowed)
	return c
}

// completeWith lets a shell offer these values for a flag.
func completeWith(command *cobra.Command, flag string, values []string) {
	complete := cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)
	fault.Check(command.RegisterFlagCompletionFunc(flag, complete))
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
