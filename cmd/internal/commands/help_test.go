package commands

import (
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// withDescendants returns a command and all below it, with the flags that cobra adds as one runs.
func withDescendants(command *cobra.Command) []*cobra.Command {
	command.InitDefaultHelpFlag()
	command.InitDefaultVersionFlag()
	all := []*cobra.Command{command}
	for _, child := range command.Commands() {
		all = append(all, withDescendants(child)...)
	}
	return all
}

func allCommands() []*cobra.Command {
	return withDescendants((&app{front: silentFront{}, version: "v1"}).root())
}

func TestEveryFlagStandsOnceUnderAHeading(t *testing.T) {
	for _, command := range allCommands() {
		headings := []string{otherFlags}
		for _, section := range flagSections(command) {
			if slices.Contains(headings, section.heading) {
				t.Errorf("%s: give --%s a group in groups.go", command.Name(), section.flags[0].Name)
			}
			headings = append(headings, section.heading)
		}
		listed := map[string]int{}
		for line := range strings.Lines(helpOf(command)) {
			if strings.HasPrefix(line, "  -") {
				_, label, _ := strings.Cut(line, "--")
				listed[strings.Fields(label)[0]]++
			}
		}
		visible := map[string]int{}
		command.Flags().VisitAll(func(flag *pflag.Flag) {
			if !flag.Hidden {
				visible[flag.Name] = 1
			}
		})
		Equal(t, command.Name(), visible, listed)
	}
}

func TestGroupsNameOnlyFlagsThatExist(t *testing.T) {
	commands := allCommands()
	check := func(groups []flagGroup, owner string) {
		for _, group := range groups {
			for name := range strings.FieldsSeq(group.names) {
				hasFlag := func(c *cobra.Command) bool { return (owner == "" || c.Name() == owner) && c.Flag(name) != nil }
				Equal(t, owner+" --"+name+" exists", true, slices.ContainsFunc(commands, hasFlag))
			}
		}
	}
	check(sharedGroups, "")
	for owner, groups := range ownGroups {
		check(groups, owner)
	}
}

func TestEveryCommandHasAGroup(t *testing.T) {
	var ungrouped []string
	for _, command := range allCommands()[0].Commands() {
		if command.GroupID == "" {
			ungrouped = append(ungrouped, command.Name())
		}
	}
	Equal(t, "commands in no group", []string{"completion", "help"}, ungrouped)
}

func TestHelpFitsATerminal(t *testing.T) {
	for _, command := range allCommands() {
		for line := range strings.SplitSeq(helpOf(command), "\n") {
			// The tables and the code of a description are not wrapped.
			isVerbatim := strings.TrimLeft(line, " \t") != line && strings.Contains(command.Long, line)
			if len([]rune(strings.ReplaceAll(line, "H̃", "H"))) > 80 && !isVerbatim {
				t.Errorf("%s: %s", command.Name(), line)
			}
		}
	}
}
