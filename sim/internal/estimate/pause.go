package estimate

import (
	"context"
	"sync"
	"time"
)

// Pause holds runs still. The zero value is not paused, nor is nil.
type Pause struct {
	mu      sync.Mutex
	resumed chan struct{} // open while paused
	since   time.Time
	total   time.Duration
}

// Set pauses or resumes every run that was given p.
func (p *Pause) Set(paused bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case paused && p.resumed == nil:
		p.resumed, p.since = make(chan struct{}), time.Now()
	case !paused && p.resumed != nil:
		close(p.resumed)
		p.resumed = nil
		p.total += time.Since(p.since)
	}
}

func (p *Pause) state() (resumed <-chan struct{}, total time.Duration) {
	if p == nil {
		return nil, 0
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.resumed != nil {
		return p.resumed, p.total + time.Since(p.since)
	}
	return nil, p.total
}

func (p *Pause) wait(ctx context.Context) {
	if resumed, _ := p.state(); resumed != nil {
		select {
		case <-resumed:
		case <-ctx.Done():
		}
	}
}

// Stopwatch returns a function that tells the time since now, less pauses.
func Stopwatch(p *Pause) func() time.Duration {
	start := time.Now()
	_, before := p.state()
	return func() time.Duration {
		_, after := p.state()
		return max(0, time.Since(start)-(after-before))
	}
}

// WithTimeLimit is context.WithTimeout on a clock that stands still during
// pauses. At the limit, the context's cause is context.DeadlineExceeded.
func WithTimeLimit(parent context.Context, limit time.Duration, p *Pause) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(parent)
	elapsed := Stopwatch(p)
	go func() {
		for left := limit; left > 0; left = limit - elapsed() {
			select {
			case <-ctx.Done():
				return
			case <-time.After(left):
				p.wait(ctx)
			}
		}
		cancel(context.DeadlineExceeded)
	}()
	return ctx, func() { cancel(nil) }
}
