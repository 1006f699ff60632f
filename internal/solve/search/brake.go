package search

import (
	"context"
	"sync"
)

// Brake lets another goroutine end the searches under a context as their time limits would, each with its incumbent.
type Brake struct {
	mu      sync.Mutex
	running map[*Run]context.CancelFunc
}

type brakeKey struct{}

// WithBrake returns a context whose searches the brake can end.
func WithBrake(ctx context.Context) (context.Context, *Brake) {
	brake := &Brake{running: map[*Run]context.CancelFunc{}}
	return context.WithValue(ctx, brakeKey{}, brake), brake
}

// IsAttached reports whether a search is running.
func (b *Brake) IsAttached() bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return len(b.running) > 0
}

// Pull ends the searches that are running. Later ones run as usual.
func (b *Brake) Pull() {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, cancel := range b.running {
		cancel()
	}
}

// attach puts a run under the brake. The searches within it do not see the brake: they end with an error as the run's
// context does, so that it cannot take them for finished.
func (b *Brake) attach(r *Run) (detach func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	ctx, cancel := context.WithCancel(context.WithValue(r.ctx, brakeKey{}, nil))
	r.ctx, b.running[r] = ctx, cancel
	return func() {
		b.mu.Lock()
		defer b.mu.Unlock()
		delete(b.running, r)
		cancel()
	}
}
