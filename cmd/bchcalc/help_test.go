package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// Each example goes to a shell as the help prints it, with its continued lines.
func TestTheExamplesOfTheHelpRun(t *testing.T) {
	topics := []string{""} // the root
	for line := range strings.Lines(output(t, "__complete", "")) {
		name, _, isCommand := strings.Cut(line, "\t")
		if isCommand && name != "help" && name != "completion" {
			topics = append(topics, name)
		}
	}
	Equal(t, "the commands are found", true, len(topics) > 1)
	for _, topic := range topics {
		t.Run("help "+topic, func(t *testing.T) {
			_, examples, _ := strings.Cut(output(t, strings.Fields("help "+topic)...), "Examples:\n")
			examples, _, _ = strings.Cut(examples, "\n\n")
			Equal(t, "it has an example", true, strings.Contains(examples, "bchcalc "+topic))
			t.Parallel()
			for _, example := range strings.Split("\n"+examples, "\n  bchcalc")[1:] {
				runExample(t, "bchcalc"+example)
			}
		})
	}
}

func runExample(t *testing.T, example string) {
	shell := exec.Command("sh", "-c", example)
	shell.Dir = t.TempDir()
	const strang = "A,B\n1/2,1\n1/2,\n"
	Equal(t, "writing the table", nil, os.WriteFile(filepath.Join(shell.Dir, "weights.csv"), []byte(strang), 0o644))
	text, _ := shell.CombinedOutput()
	status := 0
	if strings.Contains(example, "weights.csv --expect-order 4") {
		status = 1 // Strang's weights have the order 2
	}
	Equal(t, example+"\n"+string(text), status, shell.ProcessState.ExitCode())
}
