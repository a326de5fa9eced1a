package work

import (
	"context"
	"sync"
)

type memoKey struct{}

// WithMemo returns a context under which Remember computes each value once. The values live as long as it does.
func WithMemo(ctx context.Context) context.Context {
	if ctx.Value(memoKey{}) != nil {
		return ctx
	}
	return context.WithValue(ctx, memoKey{}, new(sync.Map))
}

// Remember returns what compute gave for this key before, or calls it. Each caller has its own type of key.
func Remember[K comparable, V any](ctx context.Context, key K, compute func() V) V {
	memo, ok := ctx.Value(memoKey{}).(*sync.Map)
	if !ok {
		return compute()
	}
	if known, ok := memo.Load(key); ok {
		return known.(V)
	}
	value := compute()
	memo.Store(key, value)
	return value
}
