package commands

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/option"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Front is the world in which a command runs.
type Front interface {
	// Stdout takes the result, unless --output names a file.
	Stdout() io.Writer
	// Say takes a warning or a note.
	Say(message string)
	// Open returns a file that the user names; "-" is standard input.
	Open(path string) (io.ReadCloser, error)
	// Create returns a file that replaces the one at the path only when it is committed.
	Create(path string) (File, error)
	// Supervise is called as the work starts, under the memory budget in its context. It may add a progress meter.
	Supervise(ctx context.Context) context.Context
	// ExpectLargeHeap announces a job that fills many megabytes at once.
	ExpectLargeHeap(ctx context.Context)
	// FinishOnInterrupt announces a job that has a result to write once its context ends.
	FinishOnInterrupt()
}

// File is a result on its way to the user.
type File interface {
	io.Writer
	Commit() error
	// Withdraw leaves the user's file as it was, and returns what was written.
	// That is nil if it has been delivered already.
	Withdraw() (io.Reader, error)
}

// Run runs one command line. The version is what --version prints.
func Run(ctx context.Context, front Front, version string, args []string) (err error) {
	defer ring.Begin().End(&err)
	a := &app{
		ctx:     work.WithMemo(ctx),
		front:   front,
		console: &console{front: front, said: map[string]bool{}},
		version: version,
		origins: map[string]string{},
	}
	return a.withOrigin(fault.Try(func() { a.dispatch(args) }))
}

// withOrigin names the file from which the faulty setting came, if any.
func (a *app) withOrigin(err error) error {
	if placed, ok := errors.AsType[*fault.Error](err); ok && a.origins[placed.Place.Source] != "" {
		return fmt.Errorf("%s: %w", a.origins[placed.Place.Source], err)
	}
	return err
}

// failed is the error of a complete report in which a check fails.
type failed struct{ error }

func failf(format string, args ...any) { fault.Raise(failed{fmt.Errorf(format, args...)}) }

// Status returns the exit status for the error of Run: 1 if a check failed, and 2 for bad input or a limit.
func Status(err error) int {
	switch {
	case err == nil:
		return 0
	case errors.As(err, new(failed)):
		return 1
	}
	return 2
}

// Message returns the text of an error, with the flag that moves a limit.
func Message(err error) string {
	if errors.Is(err, limit.ErrMemory) {
		return err.Error() + " (--max-memory moves it)"
	}
	return option.AsFlags(err.Error())
}

// console says each message once.
type console struct {
	front Front
	mutex sync.Mutex
	said  map[string]bool
}

func (c *console) say(message string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if !c.said[message] {
		c.said[message] = true
		c.front.Say(option.AsFlags(message))
	}
}

func (c *console) warn(message string) { c.say("warning: " + message) }
func (c *console) note(message string) { c.say("note: " + message) }
