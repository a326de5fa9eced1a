package wheel

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// The system's Python is the one that sees Debian's packages.
const python = "/usr/bin/python3"

func run(t *testing.T, env []string, command ...string) {
	t.Helper()
	process := exec.Command(command[0], command[1:]...)
	process.Dir, process.Env = filepath.Join(Root(t), "python"), append(os.Environ(), env...)
	if output, err := process.CombinedOutput(); err != nil {
		t.Fatalf("%v: %v\n%s", command, err, output)
	}
}

// The tests see only the installed wheel, and no Go.
func TestWheel(t *testing.T) {
	Needs(t, python+" -c 'import pip'")
	folder := t.TempDir()
	run(t, nil, python, "-m", "pip", "wheel", "--no-build-isolation", "--no-deps", "--no-index", "--wheel-dir", folder, ".")
	site := filepath.Join(folder, "site")
	run(t, nil, python, "-m", "pip", "install", "--no-deps", "--no-index", "--target", site, Must(filepath.Glob(filepath.Join(folder, "*.whl")))[0])
	notices := Must(filepath.Glob(filepath.Join(site, "*.dist-info", "licenses", "THIRD_PARTY_NOTICES.txt")))
	if len(notices) != 1 || !strings.Contains(string(Must(os.ReadFile(notices[0]))), "SIL OPEN FONT LICENSE") {
		t.Errorf("the installed wheel lacks the fonts' licence: %v", notices)
	}
	quantum := cmp.Or(os.Getenv("BCHCALC_QUANTUM_PYTHON"), python)
	for _, suite := range []struct{ name, python, needs string }{
		{"sympy", python, "sympy, numpy, pandas, torch"},
		{"inputs", python, "sympy, numpy, pandas"},
		{"notebooks", python, "sympy, nbclient, ipykernel"},
		{"quantum", quantum, "qiskit, openfermion, cirq"},
	} {
		t.Run(suite.name, func(t *testing.T) {
			t.Parallel()
			Needs(t, suite.python+" -c 'import "+suite.needs+"'")
			env := []string{"PYTHONPATH=" + site, "PATH=/usr/bin:/bin", "PYTHONDONTWRITEBYTECODE=1"}
			run(t, env, suite.python, "-I", "-c", fmt.Sprintf(
				"import sys, unittest; sys.path[:0] = [%q, 'tests']; unittest.main('test_%s')", site, suite.name))
		})
	}
}

// Each way to install must give a package that runs the main job far from the checkout.
func TestOtherInstalls(t *testing.T) {
	Needs(t, python+" -c 'import pip, sympy, build' && git --version")
	const mainJob = `import bchcalc, sys
assert bchcalc.__version__ == "0.dev0" and bchcalc._program.path().startswith(sys.prefix)
assert str(bchcalc.modified("strang", damping="beta(x)s").rate[0]) == "beta(x)"`
	dist := t.TempDir()
	run(t, nil, python, "-m", "build", "--no-isolation", "--sdist", "--outdir", dist, ".")
	// A repository of its own holds the files as they are now, committed or not.
	repository := t.TempDir()
	git := []string{"git", "--git-dir", repository, "--work-tree", Root(t), "-c", "user.name=test", "-c", "user.email=test@example.org"}
	run(t, nil, "git", "init", "--bare", repository)
	run(t, nil, append(git, "add", Root(t))...)
	run(t, nil, append(git, "commit", "--no-gpg-sign", "-m", "the working tree")...)
	for name, source := range map[string][]string{
		"source distribution": Must(filepath.Glob(filepath.Join(dist, "*.tar.gz"))),
		"editable":            {"--editable", "."},
		"git":                 {"git+file://" + repository + "#subdirectory=python"},
	} {
		t.Run(name, func(t *testing.T) {
			environment := t.TempDir()
			own := filepath.Join(environment, "bin", "python")
			run(t, nil, python, "-m", "venv", "--without-pip", "--system-site-packages", environment)
			run(t, nil, append([]string{own, "-m", "pip", "install", "--no-deps", "--no-index"}, source...)...)
			run(t, []string{"PATH=/usr/bin:/bin"}, own, "-I", "-B", "-c", mainJob)
		})
	}
}
