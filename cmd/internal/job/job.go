package job

import (
	"context"
	"errors"
	"io"
	"strings"
	"sync"
	"unicode/utf16"

	"github.com/bchcalc/bchcalc/cmd/internal/commands"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/option"
	"github.com/bchcalc/bchcalc/internal/base/work"
)

// Request is a command line, and its standard input.
type Request struct {
	Args  []string `json:"args"`
	Input string   `json:"input"`
}

// Result is all that a command has written.
type Result struct {
	Output   string   `json:"output"`
	Plot     string   `json:"plot"`
	Messages []string `json:"messages"`
	Status   int      `json:"status"`
	Error    string   `json:"error"`
	Place    *Place   `json:"place"`
}

// Place is the text at fault, with a range in JavaScript's units.
type Place struct {
	Reason string `json:"reason"`
	Source string `json:"source"`
	Start  int    `json:"start"`
	End    int    `json:"end"`
}

// A browser gives a worker 2 to 4 GB, and the estimates of memory are rough.
const (
	memoryBudget = 1 << 30
	mostOutput   = 8 << 20
)

// buffer is a commands.File.
type buffer struct{ strings.Builder }

func (b *buffer) Write(text []byte) (int, error) {
	if b.Len()+len(text) > mostOutput {
		return 0, errors.New("the result is too long for the page; run the command line")
	}
	return b.Builder.Write(text)
}

func (*buffer) Commit() error                { return nil }
func (*buffer) Withdraw() (io.Reader, error) { return nil, nil }

// front is the commands.Front of the page, which has no files and keeps all that is written.
type front struct {
	input        string
	meter        *work.Meter
	output, plot buffer
	mutex        sync.Mutex
	messages     []string
}

func (f *front) Stdout() io.Writer             { return &f.output }
func (*front) ExpectLargeHeap(context.Context) {}
func (*front) FinishOnInterrupt()              {}

func (f *front) Say(message string) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	f.messages = append(f.messages, message)
}

func (f *front) Open(path string) (io.ReadCloser, error) {
	if path != "-" {
		return nil, errors.New("the page reads no files; paste the text")
	}
	return io.NopCloser(strings.NewReader(f.input)), nil
}

func (f *front) Create(path string) (commands.File, error) {
	if !strings.HasSuffix(path, ".svg") {
		return nil, errors.New("the page writes no file but a plot whose name ends in .svg")
	}
	return &f.plot, nil
}

// Supervise lets --max-memory lower the budget, and not raise it.
func (f *front) Supervise(ctx context.Context) context.Context {
	budget := min(memoryBudget, limit.Memory(ctx))
	return work.WithMeter(limit.WithMemory(ctx, budget), f.meter)
}

// Run runs a request, and reports its progress to the meter.
func Run(ctx context.Context, request Request, meter *work.Meter) Result {
	f := &front{input: request.Input, meter: meter, messages: []string{}}
	err := commands.Run(ctx, f, "web", request.Args)
	result := Result{
		Output:   f.output.String(),
		Plot:     f.plot.String(),
		Messages: f.messages,
		Status:   commands.Status(err),
	}
	if err != nil {
		result.Error = option.AsFlags(err.Error())
	}
	if placed, ok := errors.AsType[*fault.Error](err); ok {
		source, start, end := placed.Span()
		reason := option.AsFlags(placed.Reason())
		result.Place = &Place{reason, source, unitsBefore(source, start), unitsBefore(source, end)}
	}
	return result
}

// unitsBefore turns an offset in bytes into one in UTF-16, in which JavaScript counts.
func unitsBefore(text string, offset int) int {
	before := text[:min(offset, len(text))]
	return len(utf16.Encode([]rune(before)))
}
