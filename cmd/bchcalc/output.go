package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"sync"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/cli/figure"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
)

// pendingFile is written beside its target, and takes its place only when it is complete.
type pendingFile struct {
	*os.File
	target string // "" for a device or a pipe, which is written directly
}

// pendingFiles are removed if the command ends before they are complete.
type pendingFiles struct {
	mutex sync.Mutex
	list  []*pendingFile
}

// descriptorPath matches the names under which a process finds the files that it has open.
var descriptorPath = regexp.MustCompile(`^/(dev|proc/\w+(/task/\d+)?)/fd/\d+$|^/dev/std(out|err)$`)

// resolve follows symbolic links, also to a file that does not exist yet. It stops at an
// open descriptor, behind which may lie a log that the shell is appending to.
func resolve(path string) (target string, isDescriptor bool) {
	const mostLinks = 40
	for range mostLinks {
		if dir, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
			path = filepath.Join(dir, filepath.Base(path))
		}
		if absolute, err := filepath.Abs(path); err == nil {
			path = absolute
		}
		if descriptorPath.MatchString(path) {
			return path, true
		}
		link, err := os.Readlink(path)
		if err != nil {
			return path, false
		}
		if !filepath.IsAbs(link) {
			link = filepath.Dir(path) + string(filepath.Separator) + link
		}
		path = link
	}
	fault.Raisef("cannot write %s: too many symbolic links", path)
	return "", false
}

func (p *pendingFiles) create(path string) *pendingFile {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	check := func(err error) {
		if pathError := new(fs.PathError); errors.As(err, &pathError) {
			fault.Raisef("cannot write %s: %w", path, pathError.Err)
		}
	}
	target, isDescriptor := resolve(path)
	info, statErr := os.Stat(target)
	if statErr == nil || isDescriptor {
		// Opening tells whether the user may write it, which renaming would not.
		f, err := os.OpenFile(target, os.O_WRONLY|os.O_APPEND, 0)
		check(err)
		if isDescriptor || !info.Mode().IsRegular() {
			return &pendingFile{File: f}
		}
		fault.Check(f.Close())
	}
	if slices.ContainsFunc(p.list, func(f *pendingFile) bool { return f.target == target }) {
		fault.Raisef("%s is named for two results, and one would replace the other", path)
	}
	f, err := os.OpenFile(filepath.Join(filepath.Dir(target), fmt.Sprintf(".bchcalc-%x.tmp", rand.Uint64())), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	check(err)
	p.list = append(p.list, &pendingFile{f, target})
	if statErr == nil {
		check(f.Chmod(info.Mode().Perm()))
	}
	return p.list[len(p.list)-1]
}

// commit syncs first, so that a crash leaves the old file or the whole new one.
func (f *pendingFile) commit() {
	if f.target == "" {
		fault.Check(f.Close())
		return
	}
	fault.Check(f.Sync())
	fault.Check(f.Close())
	fault.Check(os.Rename(f.Name(), f.target))
}

// discard has nothing left to do for a committed file.
func (p *pendingFiles) discard() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for _, f := range p.list {
		_ = f.Close()
		_ = os.Remove(f.Name())
	}
}

// screen is a terminal that results share with the progress bar.
type screen struct {
	io.Writer
	console *console
}

func (s screen) Write(p []byte) (int, error) {
	s.console.stopProgress()
	return s.Writer.Write(p)
}

// withOutput runs body on the output. The report of a failed check and the rows before
// a blow-up are worth having, and are no success: they go to standard output.
func (a *app) withOutput(body func(w io.Writer)) {
	destination, file := a.stdout, (*pendingFile)(nil)
	if a.outputPath != "" && a.outputPath != "-" {
		file = a.files.create(a.outputPath)
		destination = file
	} else if isTerminal(destination) {
		destination = screen{destination, a.console}
	}
	buffered := bufio.NewWriterSize(destination, 64<<10)
	err := fault.Try(func() { body(buffered) })
	if err != nil && !errors.As(err, new(failed)) && !errors.As(err, new(*flow.Failure)) {
		fault.Raise(err)
	}
	if flushErr := buffered.Flush(); err == nil {
		fault.Check(flushErr)
	}
	switch {
	case file == nil:
	case err == nil:
		fault.Check(a.ctx.Err())
		file.commit()
	case file.target != "":
		a.console.note(a.outputPath + " is left as it was, and the result goes to standard output")
		fault.Must(file.Seek(0, io.SeekStart))
		_, _ = io.Copy(a.stdout, file) // the error of the command matters more
	}
	fault.Check(err)
}

// plotter opens the file of a plot before the work starts, and returns the function that
// draws it. For the path "" that function does nothing.
func (a *app) plotter(path string) func(panels func() []figure.Panel) {
	if path == "" {
		return func(func() []figure.Panel) {}
	}
	format := fault.Must(figure.Format(path))
	file := a.files.create(path)
	return func(panels func() []figure.Panel) {
		figure.Draw(file, format, panels()...)
		file.commit()
	}
}
