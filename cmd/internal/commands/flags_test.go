package commands

import (
	"context"
	"os/exec"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func TestSizesCountInPowersOfTwo(t *testing.T) {
	sizes := map[string]float64{"1MB": 1048576, "2048 k": 2097152, "1.5GiB": 1610612736, "2000000": 2e6}
	for text, bytes := range sizes {
		Equal(t, text, bytes, Must(parseSize(text)))
	}
	for _, text := range []string{"", "8", "1023KB", "-1GB", "2XB", "2000000TB"} {
		_, err := parseSize(text)
		Fails(t, text, err, "--max-memory takes a size")
	}
}

func TestAShellReadsQuotedWordsBack(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("needs a shell")
	}
	for _, word := range []string{"", "strang", "V(1/2) K", "--rule=x = x - h*f'(x)", "--set=", `a"$b\c`, "a*b", "a\nb"} {
		read := Must(exec.Command("sh", "-c", "printf '<%s>' "+quoted(word)).Output())
		Equal(t, word, "<"+word+">", string(read))
	}
}

func TestAnyTwoOfStepStepsAndTimeGiveTheThird(t *testing.T) {
	for _, c := range []struct {
		flags string
		step  float64
		steps int
	}{
		{"", 0.1, 100},
		{"--time 3 --steps 4", 0.75, 4},
		{"--step 1/4 --steps 6 --time 3/2", 0.25, 6},
		{"--time 0.07 --step 0.01", 0.01, 7}, // the quotient is 7.000000000000001
		{"--time=-2 --step=-0.5", -0.5, 4},
	} {
		a := &app{ctx: context.Background(), front: silentFront{}}
		r := a.newProblemFlags(new(cobra.Command)).withRun()
		Equal(t, "parsing", nil, r.command.ParseFlags(strings.Fields(c.flags)))
		step, steps := r.schedule()
		Equal(t, c.flags, c.step, step)
		Equal(t, c.flags, c.steps, steps)
	}
}
