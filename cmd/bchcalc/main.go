package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"syscall"
	"time"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

func main() {
	signal.Ignore(syscall.SIGPIPE)
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	status := execute(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(status)
}

// failed is the error of a complete report in which a check fails.
type failed struct{ error }

func failf(format string, args ...any) { fault.Raise(failed{fmt.Errorf(format, args...)}) }

// execute runs one command line and returns the exit status.
func execute(interrupt context.Context, args []string, stdout, stderr io.Writer) int {
	ctx, cancel := context.WithCancelCause(interrupt)
	defer cancel(nil)
	a := &app{ctx: ctx, cancel: cancel, stdout: stdout, console: &console{w: stderr}}
	done := make(chan error, 1)
	go func() { done <- fault.Try(func() { a.dispatch(args) }) }()

	var err error
	select {
	case err = <-done:
	case <-ctx.Done():
		// Not every computation looks at its context, and none is worth waiting for.
		select {
		case <-done:
		case <-time.After(200 * time.Millisecond):
		}
		err = context.Canceled
	}
	a.console.stopProgress()
	a.files.discard()
	switch {
	case err == nil || isClosedPipe(err):
		return 0
	case interrupt.Err() != nil:
		a.console.say("interrupted")
		return 130
	case errors.Is(err, context.Canceled):
		err = context.Cause(ctx)
	}
	if a.console.say(err.Error()); errors.As(err, new(failed)) {
		return 1
	}
	return 2
}

func isClosedPipe(err error) bool {
	const windowsBrokenPipe, windowsNoData = 109, 232
	var code syscall.Errno
	return errors.As(err, &code) && (code == syscall.EPIPE || runtime.GOOS == "windows" && (code == windowsBrokenPipe || code == windowsNoData))
}
