package main

import (
	"flag"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

func main() {
	target := flag.String("target", runtime.GOOS+"/"+runtime.GOARCH, "the `system/processor` of the build")
	tags := flag.String("tags", "", "the tags of the build")
	flag.Parse()
	err := fault.Try(func() {
		if flag.NArg() != 1 {
			fault.Raisef("name one program, such as ./cmd/bchcalc")
		}
		write(os.Stdout, components(flag.Arg(0), *target, *tags))
	})
	if err != nil {
		fmt.Fprintln(os.Stderr, "notices:", err)
		os.Exit(1)
	}
}

// component is a work of others that a program holds.
type component struct {
	name, version, dir string
	notices            []string // the paths of its licence files within dir
}

func goCommand(target string, args ...string) string {
	system, processor, _ := strings.Cut(target, "/")
	command := exec.Command("go", args...)
	command.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+processor)
	command.Stderr = os.Stderr
	return strings.TrimSpace(string(fault.Must(command.Output())))
}

// fontLicences holds, by the folder above their packages, the fonts whose licence no search by name would find.
var fontLicences = map[string]string{"golang.org/x/image/font/gofont": "font/gofont/ttfs/README"}

// components returns Go, and then the modules that the program links for the target.
func components(program, target, tags string) []component {
	const format = "{{with .Module}}{{if not .Main}}{{.Path}}\t{{.Version}}\t{{.Dir}}\t{{$.ImportPath}}{{end}}{{end}}"
	modules, linked := map[string]component{}, map[string][]string{}
	for line := range strings.Lines(goCommand(target, "list", "-deps", "-tags", tags, "-f", format, program)) {
		fields := strings.Split(strings.TrimSpace(line), "\t")
		name, version, dir, importPath := fields[0], fields[1], fields[2], fields[3]
		modules[name] = component{name: name, version: version, dir: dir}
		linked[name] = append(linked[name], path.Join(".", strings.TrimPrefix(importPath, name)))
	}
	var list []component
	for _, name := range slices.Sorted(maps.Keys(modules)) {
		module := modules[name]
		module.notices = noticesIn(os.DirFS(module.dir), linked[name])
		for _, folder := range linked[name] {
			file, ok := fontLicences[path.Join(name, path.Dir(folder))]
			if ok && !slices.Contains(module.notices, file) {
				module.notices = append(module.notices, file)
			}
		}
		list = append(list, module)
	}
	version, root, _ := strings.Cut(goCommand(target, "env", "GOVERSION", "GOROOT"), "\n")
	return slices.Insert(list, 0, toolchain(version, root, list))
}

// toolchain is Go's runtime and standard library. Some distributions move its licence out of the root,
// and then the copy in one of the Go project's own modules serves.
func toolchain(version, root string, modules []component) component {
	own := component{name: "Go", version: version, dir: root, notices: noticesIn(os.DirFS(root), nil)}
	for _, module := range modules {
		if own.notices == nil && strings.HasPrefix(module.name, "golang.org/x/") {
			own.dir, own.notices = module.dir, noticesIn(os.DirFS(module.dir), nil)
		}
	}
	return own
}

var (
	noticeFile   = regexp.MustCompile(`(?i)^(licen[cs]e|copying|copyright|notice|patents)`)
	noticeFolder = regexp.MustCompile(`(?i)licen[cs]es$`)
)

// noticesIn finds the licence files at the root, in the folders of the linked packages, and in the folders between.
// A folder such as THIRD_PARTY_LICENSES in one of those counts whole.
func noticesIn(module fs.FS, packages []string) (found []string) {
	folders := map[string]bool{".": true}
	for _, folder := range packages {
		for ; !folders[folder]; folder = path.Dir(folder) {
			folders[folder] = true
		}
	}
	for folder := range folders {
		for _, entry := range fault.Must(fs.ReadDir(module, folder)) {
			name := path.Join(folder, entry.Name())
			switch {
			case entry.IsDir() && noticeFolder.MatchString(entry.Name()):
				found = append(found, fault.Must(fs.Glob(module, name+"/*"))...)
			case !entry.IsDir() && noticeFile.MatchString(entry.Name()) && path.Ext(name) != ".go":
				found = append(found, name)
			}
		}
	}
	slices.Sort(found)
	return found
}

// choices holds the modules that offer two licences: the file of the one that we decline, and a statement
// of the other, with the credit that it asks for.
var choices = map[string]struct{ declined, statement string }{
	"github.com/golang/freetype": {
		"licenses/gpl.txt",
		"Used under the FreeType License. This software is based in part on the work of the FreeType Team.",
	},
}

// write refuses a component without a licence, so that none is shipped without its notice.
func write(w io.Writer, list []component) {
	var text strings.Builder
	text.WriteString("bchcalc holds the following works of others, under these terms.\n")
	for _, c := range list {
		if len(c.notices) == 0 {
			fault.Raisef("%s has no licence file in %s", c.name, c.dir)
		}
		fmt.Fprintf(&text, "\n%s\n%s %s\n", strings.Repeat("=", 80), c.name, c.version)
		choice, hasChoice := choices[c.name]
		if hasChoice {
			fmt.Fprintln(&text, choice.statement)
		}
		for _, name := range c.notices {
			if name != choice.declined {
				content := fault.Must(os.ReadFile(filepath.Join(c.dir, name)))
				fmt.Fprintf(&text, "\n--- %s\n\n%s\n", name, asUTF8(content))
			}
		}
	}
	fault.Must(io.WriteString(w, text.String()))
}

// asUTF8 reads a file that is not UTF-8 as Latin-1, in which FreeType's licence writes its ©.
func asUTF8(content []byte) string {
	if utf8.Valid(content) {
		return string(content)
	}
	var text strings.Builder
	for _, b := range content {
		text.WriteRune(rune(b))
	}
	return text.String()
}
