package commands

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// The layout of the help, in columns.
const (
	helpWidth     = 80
	commandColumn = 14 // where the summary of a command starts
	flagColumn    = 24 // where the meaning of a flag starts
)

// showHelp stands in place of cobra's help, which has all flags in one list and wraps nothing.
func showHelp(command *cobra.Command, _ []string) { command.Print(helpOf(command)) }

func helpOf(command *cobra.Command) string {
	parts := []string{description(command), "Usage:\n" + usage(command)}
	if command.HasExample() {
		parts = append(parts, "Examples:\n"+examples(command))
	}
	parts = append(parts, commandLists(command)...)
	for _, section := range flagSections(command) {
		part := section.heading + ":\n"
		for _, flag := range section.flags {
			part += flagEntry(flag)
		}
		parts = append(parts, part)
	}
	if command.HasAvailableSubCommands() {
		parts = append(parts, fmt.Sprintf("\"%s COMMAND --help\" tells more of a command.\n", command.CommandPath()))
	}
	return strings.Join(parts, "\n")
}

// description fills each paragraph. One that is indented is a table or code, and stays as it is.
func description(command *cobra.Command) string {
	text := command.Long
	if text == "" {
		text = command.Short + "."
	}
	paragraphs := strings.Split(strings.TrimSpace(text), "\n\n")
	for i, paragraph := range paragraphs {
		if strings.TrimLeft(paragraph, " \t") == paragraph {
			paragraphs[i] = strings.Join(fill(strings.Fields(paragraph), helpWidth), "\n")
		}
	}
	return strings.Join(paragraphs, "\n\n") + "\n"
}

func usage(command *cobra.Command) string {
	if command.HasAvailableSubCommands() {
		return "  " + command.CommandPath() + " COMMAND [flags]\n"
	}
	return "  " + command.UseLine() + "\n"
}

// examples breaks a long command before a flag, in a way that a shell reads as one line.
func examples(command *cobra.Command) (text string) {
	const indent, continued = "      ", " \\"
	for example := range strings.SplitSeq(command.Example, "\n") {
		if width(example) > helpWidth {
			pieces := strings.Split(strings.ReplaceAll(example, " --", "\n--"), "\n")
			example = strings.Join(fill(pieces, helpWidth-len(indent+continued)), continued+"\n"+indent)
		}
		text += example + "\n"
	}
	return text
}

// commandLists returns a list for each group of subcommands, and then one of those in no group.
func commandLists(parent *cobra.Command) (lists []string) {
	ungrouped := &cobra.Group{Title: "Other commands"}
	if len(parent.Groups()) == 0 {
		ungrouped.Title = "Commands"
	}
	for _, group := range append(slices.Clone(parent.Groups()), ungrouped) {
		entries := ""
		for _, command := range parent.Commands() {
			if command.GroupID == group.ID && !command.Hidden {
				entries += helpEntry(command.Name(), command.Short, commandColumn)
			}
		}
		if entries != "" {
			lists = append(lists, group.Title+":\n"+entries)
		}
	}
	return lists
}

func flagEntry(flag *pflag.Flag) string {
	placeholder, meaning := pflag.UnquoteUsage(flag)
	label := strings.TrimSpace("--" + flag.Name + " " + placeholder)
	if flag.Shorthand != "" {
		label = "-" + flag.Shorthand + ", " + label
	}
	// A list shows its default in brackets.
	usual := strings.Trim(flag.DefValue, "[]")
	if !slices.Contains([]string{"", "0", "false"}, usual) {
		meaning += " (default " + usual + ")"
	}
	return helpEntry(label, meaning, flagColumn)
}

// helpEntry sets a text beside its label, from the column on, or below a label that is too long for that.
func helpEntry(label, text string, column int) string {
	const gap = "  "
	newLine := "\n" + strings.Repeat(" ", column)
	head := fmt.Sprintf("%-*s", column, gap+label+gap)
	if width(head) > column {
		head = gap + label + newLine
	}
	return head + strings.Join(fill(strings.Fields(text), helpWidth-column), newLine) + "\n"
}

// fill joins words by spaces into lines of at most this many columns. A longer word has a line of its own.
func fill(words []string, columns int) (lines []string) {
	for _, word := range words {
		last := len(lines) - 1
		if last >= 0 && width(lines[last]+" "+word) <= columns {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// width counts the columns of a text. The tilde of H̃ takes none.
func width(text string) int {
	const combiningTilde = "\u0303"
	return utf8.RuneCountInString(text) - strings.Count(text, combiningTilde)
}
