package main

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	ossignal "os/signal"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/rogpeppe/go-internal/testscript"

	"github.com/bchcalc/bchcalc/algebra"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"bchcalc": main}) }

// The transcripts use "status N ARGS", which runs bchcalc and expects that exit status.
func TestTranscripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata/script", UpdateScripts: *Update, Setup: func(env *testscript.Env) error {
		env.Setenv("WEIGHTS", filepath.Join(Root(t), "testdata", "weights"))
		return nil
	}, Cmds: map[string]func(*testscript.TestScript, bool, []string){
		"status": func(ts *testscript.TestScript, _ bool, args []string) {
			got := 0
			if exit, ok := ts.Exec("bchcalc", args[1:]...).(*exec.ExitError); ok {
				got = exit.ExitCode()
			}
			if strconv.Itoa(got) != args[0] || strings.Contains(ts.ReadFile("stderr"), "goroutine ") {
				ts.Fatalf("exit status %d, want %s", got, args[0])
			}
		},
	}})
}

func output(t *testing.T, args ...string) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if status := execute(context.Background(), args, &stdout, &stderr); status != 0 {
		t.Fatalf("%q: exit status %d: %s", args, status, &stderr)
	}
	return stdout.String()
}

func TestJSONReadsBackAsTheGoldenHamiltonians(t *testing.T) {
	for _, c := range Cases[struct {
		Name, Scheme string
		Terms        map[string]string
		Dim, Order   int
		H            []string
	}](t, "modified.json") {
		args := []string{"modified", "--scheme", c.Scheme, "--dim", fmt.Sprint(c.Dim), "--order", fmt.Sprint(c.Order), "--format", "json"}
		for name, text := range c.Terms {
			args = append(args, "--term", name+"="+text)
		}
		var document struct {
			Version     int
			Hamiltonian []struct {
				Terms []struct{ Coefficient, Monomial string }
			}
		}
		Equal(t, "JSON error", nil, json.Unmarshal([]byte(output(t, args...)), &document))
		Equal(t, "version and length", []int{1, len(c.H)}, []int{document.Version, len(document.Hamiltonian)})
		for k, power := range document.Hamiltonian {
			sum := "0"
			for _, term := range power.Terms {
				sum += "+(" + term.Coefficient + ")*(" + term.Monomial + ")"
			}
			Equal(t, fmt.Sprint(c.Name, k), Must(algebra.Parse(c.H[k])), Must(algebra.Parse(sum)))
		}
	}
}

func TestAClosedPipeEndsQuietly(t *testing.T) {
	for _, args := range [][]string{{"series", "--degree", "18", "--format", "table"}, {"run", "--potential", "x^2", "--damping", "0", "--steps", "100000000"}, {"strang", "--order", "10", "--damping", "beta(x)s"}} {
		var stderr bytes.Buffer
		command := exec.Command("bchcalc", args...)
		pipe := Must(command.StdoutPipe())
		command.Stderr = &stderr
		Equal(t, "start", nil, command.Start())
		Must(pipe.Read(make([]byte, 10)))
		Equal(t, "close", nil, pipe.Close())
		Equal(t, fmt.Sprint(args), "<nil>", fmt.Sprint(command.Wait(), stderr.String()))
	}
}

func TestAnInterruptLeavesTheOutputAlone(t *testing.T) {
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGHUP} {
		if !ossignal.Ignored(signal) { // else the command inherits that
			interruptWith(t, signal)
		}
	}
}

func interruptWith(t *testing.T, signal os.Signal) {
	dir := t.TempDir()
	path := filepath.Join(dir, "orbit.csv")
	Equal(t, "write", nil, os.WriteFile(path, []byte("old"), 0o644))
	command := exec.Command("bchcalc", "run", "--steps", "100000000", "--output", path)
	notes := Must(command.StderrPipe())
	Equal(t, "start", nil, command.Start())
	Must(notes.Read(make([]byte, 1))) // the note on defaults says that the run has begun
	Equal(t, "signal", nil, command.Process.Signal(signal))
	Fails(t, "status", command.Wait(), "exit status 130")
	Equal(t, "file", "old", string(Must(os.ReadFile(path))))
	Equal(t, "files", 1, len(Must(os.ReadDir(dir))))
}

// For x²/2 + p²/2 + s/2 from rest at 1, the envelope is e^(−t/2)/2, and C is 4μ/(4μ − γ²) = 16/15.
func TestCertifyWritesJSONAndCSV(t *testing.T) {
	args := []string{"certify", "--potential", "x^2/2", "--damping", "s/2", "--step", "0.1", "--steps", "40", "--region=-2:2", "--format"}
	var document struct {
		Envelope   float64
		Hypotheses []struct{ Name, Status string }
		Quadratic  struct{ Comparison float64 }
		Lyapunov   struct{ Rate float64 }
	}
	Equal(t, "JSON error", nil, json.Unmarshal([]byte(output(t, append(args, "json")...)), &document))
	Equal(t, "figures", []float64{math.Exp(-2) / 2, 16.0 / 15, 0.125}, []float64{document.Envelope, document.Quadratic.Comparison, document.Lyapunov.Rate}, cmpopts.EquateApprox(1e-12, 0))
	Equal(t, "label", "ass:cert(ii) proved", document.Hypotheses[3].Name+" "+document.Hypotheses[3].Status)

	rows := Must(csv.NewReader(strings.NewReader(output(t, append(args, "csv")...))).ReadAll())
	Equal(t, "first rows", [][]string{{"step", "t", "certificate", "envelope", "gap", "rate"}, {"0", "0", "0.5", "0.5", "0.5", "0.5"}}, rows[:2])
	Equal(t, "last envelope", document.Envelope, Must(strconv.ParseFloat(rows[41][3], 64)))
}
