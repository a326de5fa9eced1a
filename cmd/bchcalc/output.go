package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/bchcalc/bchcalc/cmd/internal/commands"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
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
var descriptorPath = pattern.New(`^/(dev|proc/\w+(/task/\d+)?)/fd/\d+$|^/dev/std(out|err)$`)

// resolve follows symbolic links, also to a file that does not exist yet. It stops at an
// open descriptor, behind which may lie a log that the shell is appending to.
func resolve(path string) (target string, isDescriptor bool, err error) {
	const mostLinks = 40
	for range mostLinks {
		if dir, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
			path = filepath.Join(dir, filepath.Base(path))
		}
		if absolute, err := filepath.Abs(path); err == nil {
			path = absolute
		}
		if descriptorPath().MatchString(path) {
			return path, true, nil
		}
		link, err := os.Readlink(path)
		if err != nil {
			return path, false, nil
		}
		if !filepath.IsAbs(link) {
			link = filepath.Dir(path) + string(filepath.Separator) + link
		}
		path = link
	}
	return "", false, errors.New("too many symbolic links")
}

func (p *pendingFiles) Create(path string) (commands.File, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	f, err := p.create(path)
	if pathError := new(fs.PathError); errors.As(err, &pathError) {
		err = pathError.Err // its path may be that of the temporary file
	}
	if err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", path, err)
	}
	return f, nil
}

func (p *pendingFiles) create(path string) (*pendingFile, error) {
	target, isDescriptor, err := resolve(path)
	if err != nil {
		return nil, err
	}
	info, statErr := os.Stat(target)
	if statErr == nil || isDescriptor {
		// Opening tells whether the user may write it, which renaming would not.
		f, err := os.OpenFile(target, os.O_WRONLY|os.O_APPEND, 0)
		if err != nil || isDescriptor || !info.Mode().IsRegular() {
			return &pendingFile{File: f}, err
		}
		if err := f.Close(); err != nil {
			return nil, err
		}
	}
	if slices.ContainsFunc(p.list, func(f *pendingFile) bool { return f.target == target }) {
		return nil, errors.New("it is named for two results, and one would replace the other")
	}
	temporary := filepath.Join(filepath.Dir(target), fmt.Sprintf(".bchcalc-%x.tmp", rand.Uint64()))
	f, err := os.OpenFile(temporary, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	pending := &pendingFile{f, target}
	p.list = append(p.list, pending)
	if statErr == nil {
		return pending, f.Chmod(info.Mode().Perm())
	}
	return pending, nil
}

// Commit syncs first, so that a crash leaves the old file or the whole new one.
func (f *pendingFile) Commit() error {
	if f.target == "" {
		return f.Close()
	}
	if err := errors.Join(f.Sync(), f.Close()); err != nil {
		return err
	}
	return os.Rename(f.Name(), f.target)
}

func (f *pendingFile) Withdraw() (io.Reader, error) {
	if f.target == "" {
		return nil, nil
	}
	_, err := f.Seek(0, io.SeekStart)
	return f.File, err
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
