package commands

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// flagGroup is a heading of the help, with the names of its flags in the order in which they are shown.
type flagGroup struct{ heading, names string }

// sharedGroups hold the flags that mean the same in every command.
var sharedGroups = []flagGroup{
	{"The method", "scheme scheme-file mirror share complex nest shear rule step-name state tableau " +
		"improve process small"},
	{"The system", "kinetic potential damping hamiltonian term set dim positions momenta particles bodies " +
		"field poisson operator split"},
	{"The run", "step steps time x0 p0 s0 t0"},
	{"The noise", "temperature noise seed"},
	{"The output", "format output plot every modified versus trace"},
	{"General", "max-memory help version no-descriptions"},
}

// ownGroups hold, by command, the flags that only it has or that mean something else in it.
var ownGroups = map[string][]flagGroup{
	"certify":  {{"The certificate", "minimum region s-bound"}},
	"check":    {{"The comparison", "rule tableau scheme step-name state order"}},
	"design":   {{"The search", "order stages rate-order effective positive complex fit norm starts seed"}},
	"improve":  {{"The improvement", "order process small"}},
	"magnus":   {{"The series", "order frequency gauge"}},
	"modified": {{"The derivation", "order sigma components general time tolerance initial"}},
	"optimize": {
		{"The objective", "problem objective set dim noise"},
		{"The method", "method step param damping scheme tune network"},
		{"The run", "x0 iterations target"},
	},
	"order":     {{"The audit", "expect-order tolerance small norm magnus"}},
	"schemes":   {{"The choice", "tolerance norm"}},
	"series":    {{"The series", "degree basis coefficient zassenhaus set"}},
	"stability": {{"The analysis", "curvature step tune symbolic"}},
	"verify":    {{"The checks", "order claim expect-order curvature magnus frequency gauge"}},
}

// otherFlags heads the flags that no group names, so that the help loses none. A test keeps it empty.
const otherFlags = "Other flags"

// flagSection is a group as one command has it.
type flagSection struct {
	heading string
	flags   []*pflag.Flag
}

// flagSections puts each visible flag of a command into the first group that names it. Its own groups come first.
func flagSections(command *cobra.Command) (sections []flagSection) {
	var names []string
	unplaced := map[string]*pflag.Flag{}
	collect := func(flag *pflag.Flag) {
		if !flag.Hidden {
			names = append(names, flag.Name)
			unplaced[flag.Name] = flag
		}
	}
	command.LocalFlags().VisitAll(collect)
	command.InheritedFlags().VisitAll(collect)

	rest := []flagGroup{{otherFlags, strings.Join(names, " ")}}
	for _, group := range slices.Concat(ownGroups[command.Name()], sharedGroups, rest) {
		section := flagSection{heading: group.heading}
		for name := range strings.FieldsSeq(group.names) {
			if flag := unplaced[name]; flag != nil {
				section.flags = append(section.flags, flag)
				delete(unplaced, name)
			}
		}
		if section.flags != nil {
			sections = append(sections, section)
		}
	}
	return sections
}
