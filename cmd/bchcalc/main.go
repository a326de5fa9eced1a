package main

import (
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"strings"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/bchcalc/bchcalc/cmd/internal/commands"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

func main() {
	ring.Begin() // This job never ends, so the generators are not released just before the process exits.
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

// version is set when a release is built.
var version string

func buildVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" {
		return strings.Trim(info.Main.Version, "()")
	}
	return version
}

// process is the front of the command line.
type process struct {
	*console
	pendingFiles
	stdout   io.Writer
	cancel   context.CancelCauseFunc
	finishes atomic.Bool
}

func (p *process) FinishOnInterrupt() { p.finishes.Store(true) }

func (p *process) Stdout() io.Writer {
	if isTerminal(p.stdout) {
		return screen{p.stdout, p.console}
	}
	return p.stdout
}

func (p *process) Open(path string) (io.ReadCloser, error) {
	if path == "-" {
		return io.NopCloser(os.Stdin), nil
	}
	return os.Open(path)
}

func (p *process) Supervise(ctx context.Context) context.Context {
	watchMemory(ctx, p.cancel)
	return p.showProgress(ctx)
}

// interruptedStatus is what a shell reports after Ctrl-C: 128 and the number of SIGINT.
const interruptedStatus = 130

// run returns when the command does, or soon after its context ends.
func (p *process) run(ctx, interrupt context.Context, args []string) error {
	done := make(chan error, 1)
	go func() { done <- commands.Run(ctx, p, buildVersion(), args) }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
	}
	// Not every computation looks at its context, and few are worth waiting for.
	patience := 200 * time.Millisecond
	if p.finishes.Load() && interrupt.Err() != nil {
		patience = 30 * time.Second
	}
	select {
	case <-done:
	case <-time.After(patience):
	}
	return context.Canceled
}

// execute runs one command line and returns the exit status.
func execute(interrupt context.Context, args []string, stdout, stderr io.Writer) int {
	ctx, cancel := context.WithCancelCause(interrupt)
	defer cancel(nil)
	p := &process{console: &console{w: stderr}, stdout: stdout, cancel: cancel}

	err := p.run(ctx, interrupt, args)
	p.stopProgress()
	p.discard()

	switch {
	case err == nil || isClosedPipe(err):
		return 0
	case interrupt.Err() != nil:
		p.Say("interrupted")
		return interruptedStatus
	case errors.Is(err, context.Canceled):
		err = context.Cause(ctx)
	}
	p.Say(commands.Message(err))
	return commands.Status(err)
}

// isClosedPipe reports whether the reader of the output has had enough, as head does.
func isClosedPipe(err error) bool {
	const windowsBrokenPipe, windowsNoData = 109, 232
	var code syscall.Errno
	if !errors.As(err, &code) {
		return false
	}
	isWindowsCode := code == windowsBrokenPipe || code == windowsNoData
	return code == syscall.EPIPE || runtime.GOOS == "windows" && isWindowsCode
}
