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

// withoutInlining returns the flags that keep small the packages which mostly read, arrange and write.
// The kernels in which a job spends its time are compiled as usual. This saves a tenth of the download.
func withoutInlining() (flags []string) {
	const ours = `cmd/... rule/... method stability race verify trotter export design bracket bch/scheme
		bch/internal/slip internal/codegen internal/symbolic/source internal/symbolic/syntax internal/symbolic/reader
		internal/mechanics/equation internal/mechanics/splitting internal/mechanics/general algebra bch modified
		internal/symbolic/matrix internal/symbolic/primitive internal/exact/digits numeric/optimize`
	const others = `encoding/json encoding/xml image/... regexp/... text/... github.com/spf13/... codeberg.org/...
		golang.org/x/image/... golang.org/x/text/... gonum.org/v1/plot/... gonum.org/v1/gonum/graph/...
		gonum.org/v1/gonum/mat gonum.org/v1/gonum/optimize/... compress/... crypto/... net/... os time`
	for pattern := range strings.FieldsSeq(ours) {
		flags = append(flags, "-gcflags="+module+"/"+pattern+"=-l")
	}
	for pattern := range strings.FieldsSeq(others) {
		flags = append(flags, "-gcflags="+pattern+"=-l")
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
	flags = append(flags, withoutInlining()...)
	goCommand(slices.Concat([]string{"build", "-o", binary}, flags, []string{module + "/cmd/worker"})...)
	loader := filepath.Join(goCommand("env", "GOROOT"), "lib", "wasm", "wasm_exec.js")
	built := files{
		"manual.html":  manual(),
		"bchcalc.wasm": fault.Must(os.ReadFile(binary)),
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
