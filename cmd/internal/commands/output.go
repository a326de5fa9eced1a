package commands

import (
	"bufio"
	"errors"
	"io"

	"github.com/bchcalc/bchcalc/cmd/internal/figure"
	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
)

// withOutput runs body on the output. The report of a failed check and the rows before
// a blow-up are worth having, and are no success: they go to standard output.
func (a *app) withOutput(body func(w io.Writer)) {
	destination, file := a.front.Stdout(), File(nil)
	if a.outputPath != "" && a.outputPath != "-" {
		file = fault.Must(a.front.Create(a.outputPath))
		destination = file
	}
	const bufferBytes = 64 << 10
	buffered := bufio.NewWriterSize(destination, bufferBytes)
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
		fault.Check(file.Commit())
	default:
		if written := fault.Must(file.Withdraw()); written != nil {
			a.console.note(a.outputPath + " is left as it was, and the result goes to standard output")
			_, _ = io.Copy(a.front.Stdout(), written) // the error of the command matters more
		}
	}
	fault.Check(err)
}

// writeReport writes the text of a result to the file of --report.
func (a *app) writeReport(result report.Result) {
	file := fault.Must(a.front.Create(a.reportPath))
	buffered := bufio.NewWriter(file)
	result.Text(a.ctx, buffered)
	fault.Check(buffered.Flush())
	fault.Check(file.Commit())
}

// plotter opens the file of a plot before the work starts, and returns the function that
// draws it. For the path "" that function does nothing.
func (a *app) plotter(path string) func(panels func() []figure.Panel) {
	if path == "" {
		return func(func() []figure.Panel) {}
	}
	format := fault.Must(figure.Format(path))
	file := fault.Must(a.front.Create(path))
	return func(panels func() []figure.Panel) {
		figure.Draw(file, format, panels()...)
		fault.Check(file.Commit())
	}
}
