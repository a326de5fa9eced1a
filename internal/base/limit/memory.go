package limit

import (
	"context"
	"errors"
	"fmt"
)

// defaultMemory is the budget on a machine that has at least this much to give.
const defaultMemory = 8 << 30

type memoryKey struct{}

// WithMemory returns a context whose jobs may plan on this many bytes.
func WithMemory(ctx context.Context, bytes float64) context.Context {
	return context.WithValue(ctx, memoryKey{}, bytes)
}

// Memory returns the budget of the context's jobs in bytes.
func Memory(ctx context.Context) float64 {
	if bytes, ok := ctx.Value(memoryKey{}).(float64); ok {
		return bytes
	}
	return min(defaultMemory, availableMemory())
}

// ErrMemory is the cause of every error of Fit.
var ErrMemory = errors.New("memory")

// Fit returns an error if the job's estimated bytes exceed the budget.
func Fit(ctx context.Context, job string, bytes float64) error {
	if budget := Memory(ctx); !(bytes <= budget) {
		return fmt.Errorf("%s needs an estimated %s of %w and the limit is %s",
			job, Bytes(bytes), ErrMemory, Bytes(budget))
	}
	return nil
}

// Bytes formats an amount of memory.
func Bytes(n float64) string {
	for _, unit := range []string{"B", "KB", "MB", "GB", "TB"} {
		if n < 999.5 {
			return fmt.Sprintf("%.3g %s", n, unit)
		}
		n /= 1024
	}
	return fmt.Sprintf("%.3g PB", n)
}
