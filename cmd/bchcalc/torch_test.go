package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// Debian's torch is installed for the system's Python.
const systemPython = "/usr/bin/python3"

func TestExportedOptimizersFollowOursAndResume(t *testing.T) {
	Needs(t, systemPython+" -c 'import torch'")
	type run struct {
		Name, Module string
		X            []float64
	}
	var runs []run
	for _, flags := range []string{
		"c-hb", "c-nag", "c-adapt --param scale=30000 --step 0.004", "c-invgrad", "c-selfreg", "c-transfer", "c-sgd --param r=2", "c-sgd-nag --step 0.004", "c-sgd-lf",
		"c-adam --step 0.05", "c-adam-scheduled --param horizon=20", "c-adam-adaptive --param inverse=1",
		"c-hb --scheme yoshida4 --param tau=0.005 --param beta_tau=0.01", "c-adapt --scheme rate4", "c-hb --scheme lie --step 0.004",
		"c-hb --damping (a+3/(k+2)+t+log(1+loss)/50)*s --param a=0.5", "c-adam --damping 2/(1+t)*s",
	} {
		output := func(format string) []byte {
			return Must(exec.Command("bchcalc", strings.Fields("optimize --problem wood --iterations 30 --format "+format+" --method "+flags)...).Output())
		}
		r := run{Name: flags, Module: string(output("torch"))}
		Equal(t, flags, nil, json.Unmarshal(output("json"), &r))
		runs = append(runs, r)
	}
	script := exec.Command(systemPython, "-B", filepath.Join("testdata", "torch_check.py"))
	script.Stdin = strings.NewReader(string(Must(json.Marshal(runs))))
	script.Env = append(os.Environ(), "PYTHONPATH="+filepath.Join(Root(t), "examples", "learning"))
	if text, err := script.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, text)
	}
}
