package main

import (
	"bytes"
	"cmp"
	"embed"
	"flag"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

const module = "github.com/bchcalc/bchcalc"

//go:embed site
var site embed.FS

func main() {
	dir := flag.String("o", "", "write the site to this `DIR`, and do not serve it")
	flag.Parse()
	err := fault.Try(func() {
		switch {
		case flag.NArg() > 0:
			fault.Raisef("unexpected argument %q; the folder follows -o", flag.Arg(0))
		case *dir == "":
			serve()
		default:
			fault.Check(os.MkdirAll(*dir, 0o755))
			for name, content := range build() {
				fault.Check(os.WriteFile(filepath.Join(*dir, name), content, 0o644))
			}
		}
	})
	if err != nil {
		fmt.Fprintln(os.Stderr, "web:", err)
		os.Exit(1)
	}
}

// goCommand runs the Go tool for WebAssembly, and returns its output.
func goCommand(args ...string) string {
	command := exec.Command("go", args...)
	command.Env, command.Stderr = append(os.Environ(), "GOOS=js", "GOARCH=wasm"), os.Stderr
	return strings.TrimSpace(string(fault.Must(command.Output())))
}

// inliningFlags switches inlining off, which saves a tenth of the download, but for the kernels in which a job spends
// its time and what they call. Of two flags for a package, the later one counts.
func inliningFlags() []string {
	const ours = `internal/number/... internal/exact/modular internal/exact/scalars internal/floating/...
		internal/symbolic/ring internal/mechanics/pauli internal/mechanics/words modified/internal/engine
		bch/internal/lie design/internal/...`
	const others = `runtime internal/... sync/... math/... slices maps cmp strings bytes strconv unicode/utf8
		encoding/binary gonum.org/v1/gonum/internal/... gonum.org/v1/gonum/floats`
	// The libraries check their arguments themselves, so only our own code keeps the compiler's check of each index.
	flags := []string{"-gcflags=all=-l -B", "-gcflags=" + module + "/...=-l"}
	for pattern := range strings.FieldsSeq(ours) {
		flags = append(flags, "-gcflags="+module+"/"+pattern+"=")
	}
	for pattern := range strings.FieldsSeq(others) {
		flags = append(flags, "-gcflags="+pattern+"=-B")
	}
	return flags
}

// files holds the site by name.
type files map[string][]byte

func build() files {
	staging := fault.Must(os.MkdirTemp("", "bchcalc-web"))
	defer os.RemoveAll(staging)
	binary := filepath.Join(staging, "bchcalc.wasm")
	flags := []string{"-modfile", withOneFont(staging), "-tags", "minimal", "-trimpath", "-ldflags", "-s -w"}
	flags = append(flags, inliningFlags()...)
	goCommand(slices.Concat([]string{"build", "-o", binary}, flags, []string{module + "/cmd/worker"})...)
	loader := filepath.Join(goCommand("env", "GOROOT"), "lib", "wasm", "wasm_exec.js")
	built := files{
		"manual.html":  manual(),
		"bchcalc.wasm": withoutLineNumbers(fault.Must(os.ReadFile(binary))),
		"wasm_exec.js": fault.Must(os.ReadFile(loader)),
	}
	for _, path := range fault.Must(fs.Glob(site, "site/*")) {
		built[filepath.Base(path)] = fault.Must(site.ReadFile(path))
	}
	return built
}

func (f files) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	name := cmp.Or(strings.TrimPrefix(r.URL.Path, "/"), "index.html")
	if content, ok := f[name]; ok {
		http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(content))
	} else {
		http.NotFound(w, r)
	}
}

func serve() {
	built := build()
	listener := fault.Must(net.Listen("tcp", "127.0.0.1:0"))
	fmt.Printf("http://%s/\n", listener.Addr())
	fault.Check(http.Serve(listener, built))
}
